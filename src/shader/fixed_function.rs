//! Writes the device's shaders. They hold only the stages that run.

use super::stages::cascade;
use super::vertex_stage::{declared_varyings, vertex_stage};
use super::{Epilogue, FOG, SAMPLING, STAGES, UNIFORMS};
use crate::d3d9::MAX_TARGETS;
use crate::plan::*;

pub(crate) const TEXTURE_GROUP: u32 = 0;

/// Where the other bind groups are. wgpu binds again all that follow a group that is set, so the
/// uniforms, which change with each object, come last. A group that is not needed leaves no gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GroupIndices {
    pub output: u32,
    pub uniforms: u32,
}

impl GroupIndices {
    pub const fn new(has_textures: bool, has_output: bool) -> Self {
        Self { output: has_textures as u32, uniforms: has_textures as u32 + has_output as u32 }
    }
}

/// The bindings of a stage's texture and sampler.
pub(crate) const fn texture_bindings(stage: usize) -> [u32; 2] {
    [2 * stage as u32, 2 * stage as u32 + 1]
}

/// Which of a pixel's samples the shader lets through. Metal and OpenGL ignore a pipeline's mask.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct SampleCoverage {
    pub mask: Option<u32>,
    /// With alpha to coverage, how many a pixel has.
    pub by_alpha: Option<u32>,
    /// naga cannot write a sample mask for OpenGL, so there each sample is shaded or discarded.
    pub by_discarding: bool,
}

/// A module with one vertex and one fragment entry point. `present` has a bit for each of the
/// shading's inputs that the vertices have.
pub(crate) fn fixed_function(
    shading: &FixedFunctionKey,
    present: u16,
    output: &OutputMergerKey,
    samples: SampleCoverage,
) -> String {
    let has_textures = shading.texture_reads.iter().any(Option::is_some);
    let groups = GroupIndices::new(has_textures, output.needs_bind_group());
    let epilogue = Epilogue::new(output, groups.output);
    let mut module = [epilogue.directives, &epilogue.declarations].concat();
    module.extend([
        if shading.uniform_stages().is_some() { UNIFORMS } else { "" },
        if shading.fog.is_some() { FOG } else { "" },
        if has_textures { SAMPLING } else { "" },
        STAGES,
        &textures(shading),
        &uniforms(shading, groups.uniforms),
        &vertex_stage(shading, present),
    ]);

    let mut body = colors(shading) + &epilogue.alpha_test;
    for set in 0..shading.clip_planes.div_ceil(3) {
        body += &format!("    if any(clearances_{set} < vec3f()) {{ discard; }}\n");
    }
    let targets = (0..MAX_TARGETS).filter(|index| output.keys[*index].is_some());
    let mut fields =
        Vec::from_iter(targets.flat_map(|it| epilogue.fields(it)).map(|it| (it, "vec4f")));
    let masks = [
        epilogue.sample_mask.map(String::from),
        samples.mask.map(|mask| format!("{mask}u")),
        samples.by_alpha.map(|count| format!("d3d9_coverage(d3d9_color_0.a, {count}.0)")),
    ];
    let mask = masks.into_iter().flatten().reduce(|all, mask| format!("{all} & {mask}"));
    let mut parameters = declared_varyings(shading, "");
    match mask {
        Some(mask) if samples.by_discarding => {
            parameters += "@builtin(sample_index) sample: u32";
            body += &format!("    if ((({mask}) >> sample) & 1u) == 0u {{ discard; }}\n");
        }
        Some(mask) => fields.push((("@builtin(sample_mask)".into(), mask), "u32")),
        None => {}
    }

    let (mut members, mut values, mut result) = (String::new(), String::new(), "");
    for (index, ((attributes, value), ty)) in fields.iter().enumerate() {
        members += &format!("{attributes} field_{index}: {ty}, ");
        values += &format!("{value}, ");
    }
    if !fields.is_empty() {
        module += &format!("struct Fragment {{ {members}}}\n");
        body += &format!("    return Fragment({values});\n");
        result = " -> Fragment";
    }
    module + &format!("@fragment fn fragment({parameters}){result} {{\n{body}}}\n")
}

fn textures(shading: &FixedFunctionKey) -> String {
    let mut text = String::new();
    for (stage, lookup) in shading.texture_reads.iter().enumerate() {
        let Some((_, lookup)) = lookup else { continue };
        let [texture, sampler] =
            texture_bindings(stage).map(|it| format!("@group({TEXTURE_GROUP}) @binding({it})"));
        text += &format!("{texture} var texture_{stage}: texture_2d<f32>;\n");
        if let SampleMethod::Sampler { .. } = lookup.method {
            text += &format!("{sampler} var sampler_{stage}: sampler;\n");
        }
    }
    text
}

fn uniforms(shading: &FixedFunctionKey, group: u32) -> String {
    let variables = [
        shading.uniform_stages().map(|_| "uniforms: D3d9Uniforms"),
        Some("object: Object"),
        shading.lighting.map(|_| "lights: array<D3d9Light, 8>"),
    ];
    let declare = |(binding, variable): (usize, Option<&str>)| {
        Some(format!("@group({group}) @binding({binding}) var<uniform> {};\n", variable?))
    };
    variables.into_iter().enumerate().filter_map(declare).collect()
}

/// Statements that end with the values which an [`Epilogue`] expects.
fn colors(shading: &FixedFunctionKey) -> String {
    let start = match (shading.constant, shading.has_diffuse()) {
        (true, _) => "uniforms.outputs[0]",
        (false, true) => "diffuse",
        (false, false) => "vec4f()",
    };
    let mut body = format!("    var current = {start};\n");
    body += &cascade(&shading.cascade, |stage, offset| texel(shading, stage, offset));
    if shading.adds_specular {
        body += "    current = d3d9_add_specular(current, specular);\n";
    }
    if let Some(fog) = shading.fog {
        let table =
            |mode: u32, depth| format!("d3d9_table_fog({mode}u, {depth}, uniforms.fog_range.xyz)");
        let factor = match fog {
            Fog::Specular | Fog::Vertex(_) => "fog".into(),
            Fog::TableZ(mode) => table(mode.raw(), "fog * d3d9_position.w"),
            Fog::TableW(mode) => table(mode.raw(), "fog"),
        };
        body += &format!("    current = d3d9_fog(current, uniforms.fog_color.rgb, {factor});\n");
    }
    body += "    let d3d9_color_0 = current;\n";
    for index in 1..MAX_TARGETS {
        let value =
            if shading.constant { format!("uniforms.outputs[{index}]") } else { "vec4f()".into() };
        body += &format!("    let d3d9_color_{index} = {value};\n");
    }
    body + "    let d3d9_second = d3d9_color_1;\n"
}

/// An expression for the texel of a stage that samples. `offset` is added to its coordinates.
fn texel(shading: &FixedFunctionKey, stage: usize, offset: &str) -> String {
    let Some((slot, TextureRead { channels: [r, g, b, a], method })) = shading.texture_reads[stage]
    else {
        return "vec4f()".into();
    };
    let mut uv = format!("uv_{slot}");
    if shading.coordinates[usize::from(slot)]
        .is_some_and(|coordinates| coordinates.divisor.is_some())
    {
        uv = format!("d3d9_projected({uv})");
    }
    uv += offset;
    let (channels, states) =
        (format!("vec4u({r}, {g}, {b}, {a})"), format!("uniforms.stages[{stage}]"));
    let sampled = format!("texture_{stage}, sampler_{stage}, {uv}");
    match method {
        SampleMethod::Sampler { biased: false } => {
            format!("d3d9_channels(textureSample({sampled}), {channels})")
        }
        SampleMethod::Sampler { biased: true } => {
            format!("d3d9_channels(textureSampleBias({sampled}, {states}.lod_bias), {channels})")
        }
        SampleMethod::ByHand(Sampling { address, magnify, minify, mip }, transfer) => {
            let ([u, v], transfer) = (address.map(u32::from), transfer as u32);
            let [magnify, minify, mip] = [magnify, minify, mip].map(u32::from);
            format!(
                "d3d9_sample(texture_{stage}, {uv}, D3d9Sampling(vec2u({u}, {v}), \
                 vec3u({magnify}, {minify}, {mip}), {channels}, {transfer}u, \
                 {states}.border, {states}.lod_bias, {states}.first_level, {states}.last_level))"
            )
        }
    }
}
