//! Writes the device's shaders. They hold only the stages that run.

use super::stages::cascade;
use super::varyings;
use super::vertex_stage::vertex_stage;
use super::{Epilogue, FOG, SAMPLING, SAMPLING_VOLUME, STAGES, UNIFORMS};
use crate::d3d9::{DeclType, MAX_TARGETS};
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

/// A module with one vertex and one fragment entry point. `types` has the type of each input, or
/// `None` for one that the vertices lack.
pub(crate) fn fixed_function(
    key: &FixedFunctionKey,
    types: &[Option<DeclType>],
    output: &OutputMergerKey,
    samples: SampleCoverage,
) -> String {
    let has_textures = key.texture_reads.iter().any(Option::is_some);
    let groups = GroupIndices::new(has_textures, output.needs_bind_group());
    let epilogue = Epilogue::new(output, groups.output);
    let mut module = [epilogue.directives, &epilogue.declarations].concat();
    module.extend([
        if key.uniform_stages().is_some() { UNIFORMS } else { "" },
        if key.fog.is_some() { FOG } else { "" },
        if has_textures { SAMPLING } else { "" },
        if key.texture_reads.iter().flatten().any(|(_, read)| read.shape == TextureShape::Volume) {
            SAMPLING_VOLUME
        } else {
            ""
        },
        STAGES,
        &textures(key),
        &uniforms(key, groups.uniforms),
        &vertex_stage(key, types),
    ]);

    let mut body = varyings::unpack(key) + &colors(key) + &epilogue.alpha_test;
    for set in 0..key.clip_planes.div_ceil(3) {
        body += &format!("    if any(clearances_{set} < vec3f()) {{ discard; }}\n");
    }
    let targets = (0..MAX_TARGETS).filter(|index| output.keys[*index].is_some());
    let mut fields = Vec::from_iter(
        targets.flat_map(|field| epilogue.fields(field)).map(|field| (field, "vec4f")),
    );
    if key.depth_bias == Some(DepthBias::PerPixel) {
        fields.push((
            (
                "@builtin(frag_depth)".into(),
                "saturate(d3d9_position.z + uniforms.depth_bias)".into(),
            ),
            "f32",
        ));
    }
    let masks = [
        key.aliased_samples.map(|_| "(1u << u32(own_sample.z))".into()),
        epilogue.sample_mask.map(String::from),
        samples.mask.map(|mask| format!("{mask}u")),
        samples.by_alpha.map(|count| format!("d3d9_coverage(d3d9_color_0.a, {count}.0)")),
    ];
    let mask = masks.into_iter().flatten().reduce(|all, mask| format!("{all} & {mask}"));
    let mut parameters = String::from("in: Varyings, ");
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
    module
        + &format!(
            "@fragment fn fragment({parameters}){result} {{\n    let d3d9_position = in.position;\n{body}}}\n"
        )
}

fn textures(key: &FixedFunctionKey) -> String {
    let mut text = String::new();
    for (stage, read) in key.texture_reads.iter().enumerate() {
        let Some((_, read)) = read else { continue };
        let [texture, sampler] = texture_bindings(stage)
            .map(|binding| format!("@group({TEXTURE_GROUP}) @binding({binding})"));
        let kind = match read.shape {
            TextureShape::Flat => "2d",
            TextureShape::Cube => "cube",
            TextureShape::Volume => "3d",
        };
        text += &format!("{texture} var texture_{stage}: texture_{kind}<f32>;\n");
        if let SampleMethod::Sampler { .. } = read.method {
            text += &format!("{sampler} var sampler_{stage}: sampler;\n");
        }
    }
    text
}

fn uniforms(key: &FixedFunctionKey, group: u32) -> String {
    let variables = [
        key.uniform_stages().map(|_| "uniforms: D3d9Uniforms"),
        Some("object: Object"),
        key.lighting.map(|_| "lights: array<D3d9Light, 8>"),
        key.skinning.map(|_| "palette: array<mat4x4f, 256>"),
    ];
    let declare = |(binding, variable): (usize, Option<&str>)| {
        Some(format!("@group({group}) @binding({binding}) var<uniform> {};\n", variable?))
    };
    variables.into_iter().enumerate().filter_map(declare).collect()
}

/// Statements that end with the values which an [`Epilogue`] expects.
fn colors(key: &FixedFunctionKey) -> String {
    let start = match key.color_source {
        ColorSource::Constant => "uniforms.outputs[0]".into(),
        ColorSource::Texel => texel(key, 0, ""),
        ColorSource::Stages if key.has_diffuse() => "diffuse".into(),
        ColorSource::Stages => "vec4f()".into(),
    };
    let mut body = format!("    var current = {start};\n");
    body += &cascade(&key.cascade, |stage, offset| texel(key, stage, offset));
    if key.adds_specular {
        body += "    current = d3d9_add_specular(current, specular);\n";
    }
    if let Some(fog) = key.fog {
        let table =
            |mode: u32, depth| format!("d3d9_table_fog({mode}u, {depth}, uniforms.fog_range)");
        let factor = match fog {
            Fog::Specular | Fog::Vertex(_) => "fog".into(),
            Fog::TableZ(mode) => table(mode.raw(), "fog.x / fog.y"),
            Fog::TableW(mode) => table(mode.raw(), "fog"),
        };
        body += &format!("    current = d3d9_fog(current, uniforms.fog_color.rgb, {factor});\n");
    }
    body += "    let d3d9_color_0 = current;\n";
    for index in 1..MAX_TARGETS {
        let value = if key.color_source == ColorSource::Constant {
            format!("uniforms.outputs[{index}]")
        } else {
            "vec4f()".into()
        };
        body += &format!("    let d3d9_color_{index} = {value};\n");
    }
    body + "    let d3d9_second = d3d9_color_1;\n"
}

/// An expression for the texel of a stage that samples. `offset` is added to its coordinates.
fn texel(key: &FixedFunctionKey, stage: usize, offset: &str) -> String {
    let Some((slot, TextureRead { shape, channels: [r, g, b, a], conversion, method })) =
        key.texture_reads[stage]
    else {
        return "vec4f()".into();
    };
    let is_projected =
        key.coordinates[usize::from(slot)].is_some_and(|coordinates| coordinates.divisor.is_some());
    let uv = match (shape, is_projected) {
        (TextureShape::Flat, false) => format!("uv_{slot}{offset}"),
        (TextureShape::Flat, true) => format!("d3d9_projected(uv_{slot}){offset}"),
        (_, false) => format!("vec3(uv_{slot}.xy{offset}, uv_{slot}.z)"),
        (_, true) => {
            format!("vec3(d3d9_projected(uv_{slot}.xyw){offset}, d3d9_projected(uv_{slot}.zzw).x)")
        }
    };
    let (channels, conversion) = (format!("vec4u({r}, {g}, {b}, {a})"), conversion as u32);
    let states = format!("uniforms.stages[{stage}]");
    match method {
        SampleMethod::Sampler { biased, picks_level, .. } => {
            let sampled = match biased {
                _ if picks_level => {
                    let bias = if biased { format!(" + {states}.lod_bias") } else { String::new() };
                    format!(
                        "textureSampleLevel(texture_{stage}, sampler_{stage}, {uv}, d3d9_cube_lod(texture_{stage}, {uv}){bias})"
                    )
                }
                true => format!(
                    "textureSampleBias(texture_{stage}, sampler_{stage}, {uv}, {states}.lod_bias)"
                ),
                false => format!("textureSample(texture_{stage}, sampler_{stage}, {uv})"),
            };
            match conversion {
                0 => format!("d3d9_channels({sampled}, {channels})"),
                _ => format!("d3d9_converted({sampled}, {conversion}u, {channels})"),
            }
        }
        SampleMethod::ByHand(Sampling { address, magnify, minify, mip }) => {
            let ([u, v, w], [magnify, minify, mip]) =
                (address.map(u32::from), [magnify, minify, mip].map(u32::from));
            let function =
                if shape == TextureShape::Volume { "d3d9_sample_volume" } else { "d3d9_sample" };
            format!(
                "{function}(texture_{stage}, {uv}, D3d9Sampling(vec3u({u}, {v}, {w}), \
                 vec3u({magnify}, {minify}, {mip}), {channels}, {conversion}u, \
                 {states}.border, {states}.lod_bias, {states}.first_level, {states}.last_level))"
            )
        }
    }
}
