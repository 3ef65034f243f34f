//! Writes the entry point that calls a host's fragment function and then blends its result.

use naga::common::wgsl::{ToWgsl, TryToWgsl};
use naga::{Binding, BuiltIn};

use super::function::{HostShader, InterfaceValue};
use super::module::parse;
use crate::d3d9::MAX_TARGETS;
use crate::plan::OutputMergerKey;
use crate::shader::Epilogue;

pub(crate) const ENTRY_POINT: &str = "d3d9_fragment";

impl HostShader {
    /// A module whose [`ENTRY_POINT`] is the host's shader followed by `output`.
    pub fn wrap(&self, output: &OutputMergerKey, group: u32) -> Result<String, String> {
        if output.alpha_test.is_some() && self.color(0, None).is_none() {
            return Err(
                "the alpha test reads a float @location(0), which it does not return".into()
            );
        }
        let epilogue = Epilogue::new(output, group);
        let (parameters, mut body) = self.parameters(output);

        let arguments =
            Vec::from_iter((0..self.parameters.len()).map(|index| format!("d3d9_own_{index}")));
        let kept = if self.outputs.is_empty() { "" } else { "let d3d9_result = " };
        body += &format!("    {kept}{}({});\n", self.function, arguments.join(", "));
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
        let Self { text, attributes, .. } = self;
        let (directives, parameters) = (epilogue.directives, parameters.join(", "));
        let wgsl = format!(
            "{directives}{text}\n{declarations}{attributes}\nfn {ENTRY_POINT}({parameters}){result} {{\n{body}}}\n"
        );
        parse(&wgsl).map(|_| wgsl)
    }

    /// The host's parameters with any that it lacks, and the lines that make its arguments.
    fn parameters(&self, output: &OutputMergerKey) -> (Vec<String>, String) {
        let mut parameters = self.parameters.clone();
        let copy = |index| format!("    var d3d9_own_{index} = d3d9_input_{index};\n");
        let mut body: String = (0..parameters.len()).map(copy).collect();
        if output.reads_copy() {
            match self.input(|built_in| matches!(built_in, BuiltIn::Position { .. })) {
                Some(position) => body += &format!("    let d3d9_position = {position};\n"),
                None => parameters.push("@builtin(position) d3d9_position: vec4f".into()),
            }
            // Each part of a split draw counts its primitives from 0.
            if let Some(index) = self.input(|input| *input == BuiltIn::PrimitiveIndex) {
                let index = index.replacen("d3d9_input", "d3d9_own", 1);
                if output.discards_gaps() {
                    body += &format!(
                        "    if ((d3d9_call.gaps >> min({index}, 31u)) & 1u) == 1u {{ discard; }}\n"
                    );
                }
                body += &format!("    {index} += d3d9_constants.first_primitive;\n");
            }
        }
        (parameters, body)
    }

    /// The attributes, type and value of each field of the result.
    fn fields(
        &self,
        output: &OutputMergerKey,
        epilogue: &Epilogue,
    ) -> Result<Vec<[String; 3]>, String> {
        let (mut fields, mut masks) = (Vec::new(), Vec::from_iter(epilogue.sample_mask));
        for varying in &self.outputs {
            let planned = |index: usize| output.keys.get(index).is_some_and(Option::is_some);
            match varying.binding {
                Binding::BuiltIn(BuiltIn::SampleMask) => masks.push(&varying.value),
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
                    let InterfaceValue { binding, ty, value, .. } = varying;
                    fields.push([attributes(binding)?, ty.clone(), value.clone()]);
                }
            }
        }
        if !masks.is_empty() {
            fields.push(["@builtin(sample_mask)".into(), "u32".into(), masks.join(" & ")]);
        }
        Ok(fields)
    }
}

/// An output as four floats. One without alpha is opaque.
fn widened(output: Option<&InterfaceValue>) -> String {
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
