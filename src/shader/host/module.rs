//! Parses WGSL, and writes a host's `naga::Module` as WGSL that means the same.

use naga::back::pipeline_constants::process_overrides;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{EarlyDepthTest, Handle, Module, ShaderStage, Type, TypeInner};

use super::text::{Cursor, edited, tokens};

/// The error is naga's diagnostic, which points into `wgsl`.
pub(super) fn parse(wgsl: &str) -> Result<Module, String> {
    parse_with_info(wgsl).map(|(module, _)| module)
}

/// The same, with what validation found out about the module.
pub(super) fn parse_with_info(wgsl: &str) -> Result<(Module, ModuleInfo), String> {
    let module = naga::front::wgsl::parse_str(wgsl).map_err(|error| error.emit_to_string(wgsl))?;
    let info = validator().validate(&module).map_err(|error| error.emit_to_string(wgsl))?;
    Ok((module, info))
}

fn validator() -> Validator {
    Validator::new(ValidationFlags::all(), Capabilities::all())
}

fn validate(module: &Module) -> Result<ModuleInfo, String> {
    validator().validate(module).map_err(|error| {
        let causes =
            std::iter::successors(Some(&error as &dyn std::error::Error), |cause| cause.source());
        Vec::from_iter(causes.map(ToString::to_string)).join(": ")
    })
}

/// The place among the entry points of the fragment one called `name`, or of the only one.
pub(super) fn find_entry_point(module: &Module, name: Option<&str>) -> Result<usize, String> {
    let entries = module.entry_points.iter().enumerate();
    let fragments = entries.filter(|(_, entry)| entry.stage == ShaderStage::Fragment);
    let names = Vec::from_iter(fragments.clone().map(|(_, entry)| &entry.name));
    let named = fragments.filter(|(_, entry)| name.is_none_or(|name| entry.name == name));
    match (Vec::from_iter(named).as_slice(), name) {
        ([(index, _)], _) => Ok(*index),
        (_, Some(name)) => Err(format!("it has no @fragment function `{name}`, only {names:?}")),
        (_, None) => Err(format!("it has the @fragment functions {names:?}; name exactly one")),
    }
}

/// One fragment entry point of `module` and what it uses, with its overrides set.
pub(super) fn to_wgsl(
    module: &Module,
    entry_point: Option<&str>,
    constants: &[(&str, f64)],
) -> Result<String, String> {
    let mut module = module.clone();
    module.entry_points = vec![module.entry_points.remove(find_entry_point(&module, entry_point)?)];
    // naga's writer renames overrides, and panics at one that is computed from another.
    let constants = constants.iter().map(|&(key, value)| (key.into(), value)).collect();
    let info = validate(&module)?;
    let set =
        process_overrides(&module, &info, None, &constants).map_err(|error| error.to_string())?;
    let mut module = set.0.into_owned();
    module.overrides.clear();
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    if module.types.iter().any(|(_, ty)| matches!(ty.inner, TypeInner::RayQuery { .. })) {
        return Err("it uses a ray_query, which naga cannot write as WGSL".into());
    }
    name_structs(&mut module);

    let (info, flags) = (validate(&module)?, naga::back::wgsl::WriterFlags::empty());
    let write =
        std::panic::AssertUnwindSafe(|| naga::back::wgsl::write_string(&module, &info, flags));
    let written = std::panic::catch_unwind(write).map_err(|_| "naga cannot write it as WGSL")?;
    let wgsl = written.map_err(|error| format!("naga cannot write it as WGSL: {error}"))?;
    let mut wgsl = with_lost_attributes(&wgsl, &module);
    // The writer misses a half float that is only ever a value.
    if naga::front::wgsl::parse_str(&wgsl).is_err() {
        wgsl.insert_str(0, "enable f16; ");
    }
    check_unchanged(&module, &parse(&wgsl)?)?;
    Ok(wgsl)
}

/// A name that the writer leaves alone.
fn struct_name(handle: Handle<Type>) -> String {
    format!("Host{}Struct", handle.index())
}

fn name_structs(module: &mut Module) {
    let is_built_in = |handle| {
        module.special_types.predeclared_types.values().any(|declared| *declared == handle)
    };
    let structs = module.types.iter().filter(|(handle, ty)| {
        matches!(ty.inner, TypeInner::Struct { .. }) && !is_built_in(*handle)
    });
    for (handle, ty) in Vec::from_iter(structs.map(|(handle, ty)| (handle, ty.clone()))) {
        let name = Some(struct_name(handle));
        if ty.name != name && module.types.get(&Type { name: name.clone(), ..ty.clone() }).is_none()
        {
            module.types.replace(handle, Type { name, ..ty });
        }
    }
}

/// Puts back the sizes of members and the early depth test.
fn with_lost_attributes(wgsl: &str, module: &Module) -> String {
    let (tokens, mut edits) = (tokens(wgsl), Vec::new());
    for (attributes, keyword, mut item) in Cursor(&tokens).items() {
        if let (Some(test), Some(stage)) =
            (module.entry_points[0].early_depth_test, attributes.first())
            && stage.name == "fragment"
        {
            let mode = match test {
                EarlyDepthTest::Force => "force",
                EarlyDepthTest::Allow { conservative } => match conservative {
                    naga::ConservativeDepth::GreaterEqual => "greater_equal",
                    naga::ConservativeDepth::LessEqual => "less_equal",
                    naga::ConservativeDepth::Unchanged => "unchanged",
                },
            };
            edits.push((stage.span.end..stage.span.end, format!(" @early_depth_test({mode})")));
        }
        let name = item.take().filter(|_| keyword == "struct").map(|token| token.text);
        let found = module.types.iter().find(|(handle, _)| name == Some(&struct_name(*handle)));
        let Some(TypeInner::Struct { members, span }) = found.map(|(_, ty)| &ty.inner) else {
            continue;
        };
        let ends = members.iter().skip(1).map(|member| member.offset).chain([*span]);
        for ((member, end), (_, name, _)) in
            members.iter().zip(ends).zip(item.bracketed().declarations())
        {
            let (size, inner) = (end - member.offset, &module.types[member.ty].inner);
            let is_padded =
                size > inner.size(module.to_ctx()) && !inner.is_dynamically_sized(&module.types);
            if is_padded && member.binding.is_none() {
                edits.push((name.start..name.start, format!("@size({size}) ")));
            }
        }
    }
    edited(wgsl, edits)
}

fn check_unchanged(module: &Module, written: &Module) -> Result<(), String> {
    use naga::AddressSpace::*;
    for (_, global) in module.global_variables.iter() {
        let mut twins = written.global_variables.iter().map(|(_, twin)| twin);
        let twin =
            twins.find(|twin| (&twin.binding, twin.space) == (&global.binding, global.space));
        if matches!(global.space, Uniform | Storage { .. } | Immediate)
            && twin.map(|twin| layout(written, twin.ty)) != Some(layout(module, global.ty))
        {
            let name = global.name.as_deref().unwrap_or("a buffer");
            return Err(format!(
                "WGSL cannot express the layout of `{name}`, such as an array of padded elements"
            ));
        }
    }
    let early_tests = [module, written].map(|module| module.entry_points[0].early_depth_test);
    if early_tests[0] != early_tests[1] {
        return Err("naga changes its early depth test when it writes it as WGSL".into());
    }
    Ok(())
}

/// Every offset and stride within a type.
fn layout(module: &Module, ty: Handle<Type>) -> Vec<u32> {
    match &module.types[ty].inner {
        TypeInner::Struct { members, .. } => members
            .iter()
            .flat_map(|member| [vec![member.offset], layout(module, member.ty)].concat())
            .collect(),
        TypeInner::Array { base, stride, .. } => [vec![*stride], layout(module, *base)].concat(),
        TypeInner::BindingArray { base, .. } => layout(module, *base),
        _ => Vec::new(),
    }
}
