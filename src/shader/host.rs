//! Turns a host's fragment entry point into a plain function that ours can call.

use naga::back::pipeline_constants::process_overrides;
use naga::common::wgsl::TypeContext;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Binding, Handle, Module, ScalarKind, ShaderStage, Type, TypeInner};

pub(super) const FUNCTION: &str = "d3d9_host_fragment";

/// One input or output of the host's entry point.
#[derive(Debug)]
pub(super) struct Varying {
    /// An expression for its value, in the wrapper.
    pub value: String,
    pub binding: Binding,
    pub ty: String,
    /// How many floats it has, if it is made of floats.
    pub floats: Option<u8>,
}

#[derive(Debug)]
pub(super) struct Parameter {
    pub name: String,
    pub ty: String,
    /// A struct carries its bindings in its members.
    pub binding: Option<Binding>,
}

/// A host's WGSL, with nothing left in it but its fragment function and what that uses.
#[derive(Debug)]
pub(crate) struct HostShader {
    pub(super) text: String,
    pub(super) parameters: Vec<Parameter>,
    pub(super) inputs: Vec<Varying>,
    pub(super) outputs: Vec<Varying>,
}

impl HostShader {
    /// The error says what is wrong and, where naga knows, on which line.
    pub fn new(
        wgsl: &str,
        entry_point: Option<&str>,
        constants: &[(&str, f64)],
    ) -> Result<Self, String> {
        let mut module = parse(wgsl)?;
        keep_entry_point(&mut module, entry_point)?;
        let mut module = with_overrides_set(&module, &validate(&module, wgsl)?, constants)?;
        naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
        check_writable(&module)?;
        prefix_names(&mut module);

        let mut function = module.entry_points.remove(0).function;
        let bindings: Vec<_> = function.arguments.iter_mut().map(|it| it.binding.take()).collect();
        let result_binding = function.result.as_mut().and_then(|result| result.binding.take());
        function.name = Some(FUNCTION.into());
        module.functions.append(function, naga::Span::UNDEFINED);

        let info = validate(&module, wgsl)?;
        let flags = naga::back::wgsl::WriterFlags::empty();
        let text = naga::back::wgsl::write_string(&module, &info, flags)
            .map_err(|error| format!("naga cannot write it out again: {error}"))?;
        // The writer renames freely, so the names are read from what it wrote.
        let module = parse(&text)?;
        let mut functions = module.functions.iter().map(|(_, function)| function);
        let function = functions
            .find(|function| function.name.as_deref() == Some(FUNCTION))
            .ok_or("naga renamed the entry point")?;

        let (mut parameters, mut inputs) = (Vec::new(), Vec::new());
        for (index, (argument, binding)) in function.arguments.iter().zip(bindings).enumerate() {
            let name = format!("d3d9_input_{index}");
            inputs.extend(varyings(&module, &name, argument.ty, binding.clone()));
            parameters.push(Parameter {
                name,
                ty: module.types.type_to_string(argument.ty),
                binding,
            });
        }
        let result = function.result.as_ref();
        let outputs = result.map(|it| varyings(&module, "d3d9_result", it.ty, result_binding));
        Ok(Self { text, parameters, inputs, outputs: outputs.unwrap_or_default() })
    }

    /// How many floats the shader writes to target `index`.
    pub fn floats_at(&self, index: u32) -> Option<u8> {
        self.color(index, None)?.floats
    }

    /// The float output at a location, and with dual-source blending, of a source.
    pub(super) fn color(&self, index: u32, source: Option<u32>) -> Option<&Varying> {
        self.outputs.iter().filter(|output| output.floats.is_some()).find(|output| {
            matches!(output.binding, Binding::Location { location, blend_src, .. }
                if location == index && blend_src.filter(|source| *source > 0) == source)
        })
    }
}

fn parse(wgsl: &str) -> Result<Module, String> {
    naga::front::wgsl::parse_str(wgsl).map_err(|error| error.emit_to_string(wgsl))
}

fn validate(module: &Module, wgsl: &str) -> Result<ModuleInfo, String> {
    Validator::new(ValidationFlags::all(), Capabilities::all())
        .validate(module)
        .map_err(|error| error.emit_to_string(wgsl))
}

fn keep_entry_point(module: &mut Module, name: Option<&str>) -> Result<(), String> {
    module.entry_points.retain(|entry| entry.stage == ShaderStage::Fragment);
    let names: Vec<_> = module.entry_points.iter().map(|entry| entry.name.clone()).collect();
    module.entry_points.retain(|entry| name.is_none_or(|name| entry.name == name));
    match (module.entry_points.len(), name) {
        (1, _) => Ok(()),
        (_, Some(name)) => Err(format!("it has no @fragment function `{name}`, only {names:?}")),
        (_, None) => Err(format!("it has the @fragment functions {names:?}; name exactly one")),
    }
}

/// naga's writer renames overrides, and panics at one that is computed from another.
fn with_overrides_set(
    module: &Module,
    info: &ModuleInfo,
    constants: &[(&str, f64)],
) -> Result<Module, String> {
    let constants = constants.iter().map(|&(key, value)| (key.into(), value)).collect();
    let (module, _) =
        process_overrides(module, info, None, &constants).map_err(|it| it.to_string())?;
    let mut module = module.into_owned();
    // They are constants now.
    module.overrides.clear();
    Ok(module)
}

/// naga's writer panics at ray queries.
fn check_writable(module: &Module) -> Result<(), String> {
    if module.types.iter().any(|(_, ty)| matches!(ty.inner, TypeInner::RayQuery { .. })) {
        return Err("it uses a ray_query, which naga cannot write out again".into());
    }
    Ok(())
}

/// No name of the host's can then hide one of ours, or a built-in function that we call.
fn prefix_names(module: &mut Module) {
    let prefix =
        |name: &mut Option<String>| name.iter_mut().for_each(|it| it.insert_str(0, "host_"));
    module.constants.iter_mut().for_each(|(_, item)| prefix(&mut item.name));
    module.global_variables.iter_mut().for_each(|(_, item)| prefix(&mut item.name));
    module.functions.iter_mut().for_each(|(_, item)| prefix(&mut item.name));
    // WGSL's own structs, such as the result of `frexp`, start with two underscores.
    let is_hosts = |ty: &Type| ty.name.as_ref().is_some_and(|name| !name.starts_with("__"));
    let types = module.types.iter().filter(|(_, ty)| is_hosts(ty));
    let mut types: Vec<_> = types.map(|(handle, ty)| (handle, ty.clone())).collect();
    // Longest first, or `A` could become `host_A` while that name is still taken.
    types.sort_by_key(|(_, ty)| std::cmp::Reverse(ty.name.as_ref().map(String::len)));
    for (handle, mut ty) in types {
        prefix(&mut ty.name);
        module.types.replace(handle, ty);
    }
}

fn varyings(
    module: &Module,
    value: &str,
    ty: Handle<Type>,
    binding: Option<Binding>,
) -> Vec<Varying> {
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
    Vec::from_iter(binding.map(|binding| Varying { value: value.into(), binding, ty, floats }))
}
