//! Writes the entry point that calls a host's fragment function and then blends its result.

use naga::common::wgsl::{ToWgsl, TryToWgsl};
use naga::{Binding, BuiltIn};

use super::host::{FUNCTION, Varying};
use super::{Epilogue, HostShader};
use crate::d3d9::MAX_TARGETS;
use crate::plan::Output;

pub(crate) const ENTRY_POINT: &str = "d3d9_fragment";

impl HostShader {
    /// A module whose [`ENTRY_POINT`] is the host's shader followed by `output`.
    pub fn wrap(&self, output: &Output, group: u32) -> Result<String, String> {
        if output.alpha_test.is_some() && self.color(0, None).is_none() {
            return Err(
                "the alpha test reads a float @location(0), which it does not return".into()
            );
        }
        let epilogue = Epilogue::new(output, group);
        let (parameters, mut body) = self.parameters(output)?;

        let arguments: Vec<_> = self.parameters.iter().map(|it| it.name.as_str()).collect();
        let kept = if self.outputs.is_empty() { "" } else { "let d3d9_result = " };
        body += &format!("    {kept}{FUNCTION}({});\n", arguments.join(", "));
        for index in 0..MAX_TARGETS as u32 {
            body +=
                &format!("    let d3d9_color_{index} = {};\n", widened(self.color(index, None)));
        }
        let second = self.color(0, Some(1)).or(self.color(1, None));
        body += &format!("    let d3d9_second = {};\n{}", widened(second), epilogue.alpha_test);

        let (mut members, mut values) = (String::new(), Vec::new());
        for (index, [attributes, ty, value]) in
            self.fields(output, &epilogue)?.into_iter().enumerate()
        {
            members += &format!("    {attributes} field_{index}: {ty},\n");
            values.push(value);
        }
        let (mut declarations, mut result) = (epilogue.declarations, "");
        if !values.is_empty() {
            declarations += &format!("struct D3d9Fragment {{\n{members}}}\n");
            body += &format!("    return D3d9Fragment({});\n", values.join(", "));
            result = " -> D3d9Fragment";
        }
        let (directives, text, parameters) =
            (epilogue.directives, &self.text, parameters.join(", "));
        Ok(format!(
            "{directives}{text}\n{declarations}@fragment\nfn {ENTRY_POINT}({parameters}){result} {{\n{body}}}\n"
        ))
    }

    /// The host's parameters, the built-ins that it lacks, and the lines that name those it has.
    fn parameters(&self, output: &Output) -> Result<(Vec<String>, String), String> {
        let (mut parameters, mut body) = (Vec::new(), String::new());
        for parameter in &self.parameters {
            let attributes = parameter.binding.as_ref().map(attributes).transpose()?;
            let (name, ty) = (&parameter.name, &parameter.ty);
            parameters.push(format!("{} {name}: {ty}", attributes.unwrap_or_default()));
        }
        let mut need = |name: &str, ty: &str, is_it: fn(&BuiltIn) -> bool| {
            let mut inputs = self.inputs.iter();
            match inputs.find(|it| matches!(&it.binding, Binding::BuiltIn(it) if is_it(it))) {
                Some(input) => body += &format!("    let d3d9_{name} = {};\n", input.value),
                None => parameters.push(format!("@builtin({name}) d3d9_{name}: {ty}")),
            }
        };
        if output.reads_copy() {
            need("position", "vec4f", |it| matches!(it, BuiltIn::Position { .. }));
        }
        if output.reads_copy_by_sample_index() {
            need("sample_index", "u32", |it| *it == BuiltIn::SampleIndex);
        }
        Ok((parameters, body))
    }

    /// The attributes, type and value of each field of the result.
    fn fields(&self, output: &Output, epilogue: &Epilogue) -> Result<Vec<[String; 3]>, String> {
        let mut fields = Vec::new();
        for varying in &self.outputs {
            let planned = |index: usize| output.keys.get(index).is_some_and(Option::is_some);
            match varying.binding {
                Binding::Location { blend_src: Some(1), .. } if planned(0) => {}
                Binding::Location { location, .. }
                    if planned(location as usize) || epilogue.dual_source =>
                {
                    let ours = epilogue.fields(location as usize).into_iter();
                    fields.extend(
                        ours.map(|(attributes, value)| [attributes, "vec4f".into(), value]),
                    );
                }
                _ => {
                    let Varying { binding, ty, value, .. } = varying;
                    fields.push([attributes(binding)?, ty.clone(), value.clone()]);
                }
            }
        }
        Ok(fields)
    }
}

/// An output as four floats. One without alpha is opaque.
fn widened(output: Option<&Varying>) -> String {
    match output.map(|output| (output.floats, &output.value)) {
        Some((Some(1), value)) => format!("vec4f(f32({value}), 0.0, 0.0, 1.0)"),
        Some((Some(2), value)) => format!("vec4f(vec2f({value}), 0.0, 1.0)"),
        Some((Some(3), value)) => format!("vec4f(vec3f({value}), 1.0)"),
        Some((_, value)) => format!("vec4f({value})"),
        None => "vec4f()".into(),
    }
}

fn attributes(binding: &Binding) -> Result<String, String> {
    match *binding {
        Binding::BuiltIn(built_in) => {
            let name =
                built_in.try_to_wgsl().ok_or(format!("WGSL has no name for {built_in:?}"))?;
            Ok(format!("@builtin({name})"))
        }
        Binding::Location { location, interpolation, sampling, blend_src, per_primitive } => {
            let mut text = format!("@location({location})");
            if let Some(interpolation) = interpolation {
                let sampling = sampling.map(ToWgsl::to_wgsl).unwrap_or_default();
                text += &format!(" @interpolate({}, {sampling})", interpolation.to_wgsl());
            }
            text.extend(blend_src.map(|source| format!(" @blend_src({source})")));
            text.extend(per_primitive.then_some(" @per_primitive"));
            Ok(text)
        }
    }
}
