//! Turns a host's fragment entry point into a plain function that ours can call.

use std::collections::HashMap;

use naga::common::wgsl::TypeContext;
use naga::valid::GlobalUse;
use naga::{AddressSpace, Binding, BuiltIn, Handle, Module, ScalarKind, Type, TypeInner};

use super::module::{find_entry_point, parse_with_info, to_wgsl};
use super::names::without_collisions;
use super::text::{Cursor, WgslAttribute, blank, edited, tokens};

/// One input or output of the host's entry point.
#[derive(Debug)]
pub(super) struct InterfaceValue {
    /// An expression for its value, in the wrapper.
    pub value: String,
    pub binding: Binding,
    pub ty: String,
    /// How many floats it has, if it is made of floats.
    pub floats: Option<u8>,
}

/// A host's WGSL, whose fragment entry point has lost its attributes and nothing else.
#[derive(Debug)]
pub(crate) struct HostShader {
    pub(super) text: String,
    pub(super) function: String,
    /// Those of the entry point that ours has to have in its place.
    pub(super) attributes: String,
    /// Each as the host declared it, under the name `d3d9_input_N`.
    pub(super) parameters: Vec<String>,
    pub(super) inputs: Vec<InterfaceValue>,
    pub(super) outputs: Vec<InterfaceValue>,
    /// The values of the overrides, under the names that they have in `text`.
    pub constants: Vec<(String, f64)>,
    /// How many uniform buffers it declares.
    pub uniforms: usize,
    /// Whether the entry point writes to a storage buffer or texture.
    pub has_side_effects: bool,
}

impl HostShader {
    /// The error says what is wrong and, where naga knows, on which line.
    pub fn new(
        wgsl: &str,
        entry_point: Option<&str>,
        constants: &[(&str, f64)],
    ) -> Result<Self, String> {
        let (module, info) = parse_with_info(wgsl)?;
        let entry_index = find_entry_point(&module, entry_point)?;
        let entry = &module.entry_points[entry_index];
        let has_side_effects = module.global_variables.iter().any(|(handle, global)| {
            matches!(global.space, AddressSpace::Storage { .. } | AddressSpace::Handle)
                && info.get_entry_point(entry_index)[handle]
                    .intersects(GlobalUse::WRITE | GlobalUse::ATOMIC)
        });
        let (wgsl, renamed) = without_collisions(wgsl);
        let function = new_name(&renamed, &entry.name);
        let (text, attributes, parameters) = without_attributes(&wgsl, &function)
            .ok_or_else(|| format!("the signature of `{function}` was not found"))?;

        let arguments = entry.function.arguments.iter().enumerate();
        let inputs = arguments.flat_map(|(index, argument)| {
            varyings(&module, &format!("d3d9_input_{index}"), argument.ty, argument.binding.clone())
        });
        let results = entry.function.result.iter();
        let outputs = results
            .flat_map(|result| varyings(&module, "d3d9_result", result.ty, result.binding.clone()));
        let globals = module.global_variables.iter();
        Ok(Self {
            text,
            function,
            attributes,
            parameters,
            inputs: inputs.collect(),
            outputs: outputs.collect(),
            constants: constants
                .iter()
                .map(|(key, value)| (new_name(&renamed, key), *value))
                .collect(),
            uniforms: globals.filter(|(_, global)| global.space == AddressSpace::Uniform).count(),
            has_side_effects,
        })
    }

    pub fn of_module(
        module: &Module,
        entry_point: Option<&str>,
        constants: &[(&str, f64)],
    ) -> Result<Self, String> {
        Self::new(&to_wgsl(module, entry_point, constants)?, None, &[])
    }

    pub fn reads_primitive_index(&self) -> bool {
        self.input(|built_in| *built_in == BuiltIn::PrimitiveIndex).is_some()
    }

    /// Whether depth and stencil are written for samples that the shader leaves out.
    pub fn forces_early_tests(&self) -> bool {
        self.attributes.contains("force")
    }

    /// An expression for a built-in input, if the host has it.
    pub(super) fn input(&self, is_wanted: fn(&BuiltIn) -> bool) -> Option<&str> {
        let mut inputs = self.inputs.iter();
        Some(
            &inputs
                .find(
                    |input| matches!(&input.binding, Binding::BuiltIn(input) if is_wanted(input)),
                )?
                .value,
        )
    }

    /// How many floats the shader writes to target `index`.
    pub fn floats_at(&self, index: u32) -> Option<u8> {
        self.color(index, None)?.floats
    }

    /// The float output at a location, and with dual-source blending, of a source.
    pub(super) fn color(&self, index: u32, source: Option<u32>) -> Option<&InterfaceValue> {
        self.outputs.iter().filter(|output| output.floats.is_some()).find(|output| {
            matches!(output.binding, Binding::Location { location, blend_src, .. }
                if location == index && blend_src.filter(|source| *source > 0) == source)
        })
    }
}

fn new_name(renamed: &HashMap<String, String>, name: &str) -> String {
    renamed.get(name).map_or(name, String::as_str).into()
}

/// The text with `function` made a plain one, the attributes that it had, and its parameters.
fn without_attributes(wgsl: &str, function: &str) -> Option<(String, String, Vec<String>)> {
    let tokens = tokens(wgsl);
    let mut items = Cursor(&tokens).items().into_iter();
    let (mut taken, _, mut item) =
        items.find(|(_, keyword, item)| *keyword == "fn" && item.peek() == function)?;
    let spelt = |attributes: &[WgslAttribute<'_>]| -> String {
        attributes.iter().flat_map(|attribute| [&wgsl[attribute.span.clone()], " "]).collect()
    };
    // It is about the host's own statements.
    taken.retain(|attribute| attribute.name != "diagnostic");
    let attributes = spelt(&taken);
    let mut parameters = Vec::new();
    item.take();
    for (index, (attributes, _, ty)) in item.bracketed().declarations().into_iter().enumerate() {
        parameters.push(format!("{}d3d9_input_{index}:{}", spelt(&attributes), &wgsl[ty]));
        taken.extend(attributes);
    }
    if item.peek() == "-" {
        item.0 = item.0.get(2..)?;
        taken.extend(item.attributes());
    }
    let text =
        edited(wgsl, taken.into_iter().map(|attribute| blank(wgsl, attribute.span)).collect());
    Some((text, attributes, parameters))
}

fn varyings(
    module: &Module,
    value: &str,
    ty: Handle<Type>,
    binding: Option<Binding>,
) -> Vec<InterfaceValue> {
    let inner = &module.types[ty].inner;
    if let TypeInner::Struct { members, .. } = inner {
        let member = |member: &naga::StructMember| {
            let value = format!("{value}.{}", member.name.as_deref().unwrap_or_default());
            varyings(module, &value, member.ty, member.binding.clone())
        };
        return members.iter().flat_map(member).collect();
    }
    let floats = inner
        .vector_size_and_scalar()
        .filter(|(_, scalar)| scalar.kind == ScalarKind::Float)
        .map(|(size, _)| size.map_or(1, |size| size as u8));
    let ty = module.types.type_to_string(ty);
    Vec::from_iter(binding.map(|binding| InterfaceValue {
        value: value.into(),
        binding,
        ty,
        floats,
    }))
}
