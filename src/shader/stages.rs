//! Writes the texture stage cascade, for the device's shaders and for a host's.

use crate::d3d9::*;
use crate::plan::{Cascade, StageArgument, StageOperation, TextureStage};
use crate::state::States;

/// The texture stages of a draw, as far as they are compiled into a shader.
///
/// States that give the same WGSL are equal, so this can sit in a pipeline key.
///
/// ```
/// use d3d9_blend::{States, d3d9::*, shader};
///
/// let mut states = States::default();
/// states.set_texture_stage_state(1, D3DTSS_COLOROP, D3DTOP_MODULATE2X)?;
/// let stages = shader::TextureStages::new(&states, [0, 1]);
///
/// let wgsl = [shader::STAGES, &stages.function("shade"), "
///     @group(0) @binding(0) var base: texture_2d<f32>;
///     @group(0) @binding(1) var light: texture_2d<f32>;
///     @group(0) @binding(2) var smoothly: sampler;
///     // Filled from `TextureStages::constants(&states)`.
///     @group(0) @binding(3) var<uniform> constants: D3d9StageConstants;
///
///     fn shade_texel(stage: u32, uv: vec2f) -> vec4f {
///         if stage == 0 { return textureSample(base, smoothly, uv); }
///         return textureSample(light, smoothly, uv);
///     }
///
///     @fragment fn main(@location(0) color: vec4f, @location(1) uv: vec4f) -> @location(0) vec4f {
///         var coordinates: array<vec2f, 8>;
///         coordinates[0] = uv.xy;
///         coordinates[1] = uv.zw;
///         return shade(color, vec4f(), coordinates, constants);
///     }"].concat();
/// # d3d9_blend::naga::front::wgsl::parse_str(&wgsl).unwrap();
/// # Ok::<(), d3d9_blend::state::StateError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureStages(Cascade);

impl TextureStages {
    /// The stages of `states`, when those with these numbers have a texture.
    pub fn new(states: &States, textured: impl IntoIterator<Item = u32>) -> Self {
        let mut has_texture = [false; MAX_STAGES];
        for stage in textured {
            has_texture.get_mut(stage as usize).into_iter().for_each(|slot| *slot = true);
        }
        Self(Cascade::new(states, has_texture))
    }

    /// The stages whose textures are read.
    pub fn sampled(&self) -> impl Iterator<Item = u32> {
        self.0.stages().filter(|(_, stage)| stage.samples).map(|(index, _)| index as u32)
    }

    /// A WGSL function called `name` that runs the stages, to be joined with [`STAGES`](super::STAGES).
    ///
    /// It takes the diffuse and the specular colour, an `array<vec2f, 8>` of each stage's
    /// coordinates, and a `D3d9StageConstants`. It reads textures through a function of yours,
    /// `fn NAME_texel(stage: u32, uv: vec2f) -> vec4f`.
    pub fn function(&self, name: &str) -> String {
        let body = cascade(&self.0, |stage, offset| {
            format!("{name}_texel({stage}u, coordinates[{stage}]{offset})")
        });
        format!(
            "fn {name}(diffuse: vec4f, specular: vec4f, coordinates: array<vec2f, 8>, uniforms: D3d9StageConstants) -> vec4f {{
    var current = diffuse;\n{body}    return current;\n}}\n"
        )
    }

    /// The contents of a `D3d9StageConstants`: the texture factor, and each stage's constant and
    /// bump states. They can change without a new shader.
    pub fn constants(states: &States) -> [[f32; 4]; 1 + 3 * MAX_STAGES] {
        use StageState::*;
        let mut constants = [states.color(RenderState::TextureFactor); _];
        for (stage, vectors) in constants[1..].as_chunks_mut().0.iter_mut().enumerate() {
            let float = |state: StageState| f32::from_bits(states.stage(stage, state));
            *vectors = [
                Color(states.stage(stage, Constant)).to_rgba(),
                [BumpEnvMat00, BumpEnvMat01, BumpEnvMat10, BumpEnvMat11].map(float),
                [float(BumpEnvLScale), float(BumpEnvLOffset), 0.0, 0.0],
            ];
        }
        constants
    }
}

/// Statements that take the variable `current` through the stages.
///
/// `sample(stage, offset)` is an expression for a stage's texel. `offset` is empty, or the text
/// that adds a bump map's offset to the coordinates.
pub(super) fn cascade(cascade: &Cascade, sample: impl Fn(usize, &str) -> String) -> String {
    let mut body = String::from("    var temp = vec4f();\n");
    let (mut offset, mut scale) = (String::new(), String::new());
    for (index, stage) in cascade.stages() {
        let texel = if stage.samples { sample(index, &offset) + &scale } else { "vec4f()".into() };
        body += &format!("    let texel_{index} = {texel};\n");
        (offset, scale) = Default::default();
        if !stage.color.is_bump() {
            body += &operations(index, stage);
        } else if stage.samples {
            offset =
                format!(" + d3d9_bump_offset(texel_{index}, uniforms.stages[{index}].bump_matrix)");
            if stage.color.op == TextureOp::BumpEnvMapLuminance {
                scale = format!(
                    " * d3d9_bump_luminance(texel_{index}, uniforms.stages[{index}].luminance)"
                );
            }
        }
    }
    body
}

fn operations(index: usize, stage: &TextureStage) -> String {
    let current = match [stage.premodulates_color, stage.premodulates_alpha] {
        [false, false] => "current".into(),
        [color, alpha] => {
            format!("(current * select(vec4f(1.0), texel_{index}, vec4(vec3({color}), {alpha})))")
        }
    };
    let source = |source| match source {
        TextureArg::Diffuse => "diffuse".into(),
        TextureArg::Current => current.clone(),
        TextureArg::Texture => format!("texel_{index}"),
        TextureArg::TFactor => "uniforms.texture_factor".into(),
        TextureArg::Specular => "specular".into(),
        TextureArg::Temp => "temp".into(),
        TextureArg::Constant => format!("uniforms.stages[{index}].constant"),
    };
    let argument = |argument: StageArgument| {
        let complement = if argument.complement { "1.0 - " } else { "" };
        let replicate = if argument.alpha_replicate { ".aaaa" } else { "" };
        format!("{complement}{}{replicate}", source(argument.source))
    };
    let call = |operation: StageOperation| {
        let weight = operation.weight().map(|weight| source(weight) + ".a");
        let arguments: Vec<_> =
            operation.arguments.into_iter().flatten().map(argument).chain(weight).collect();
        format!("{}({})", operation.op.to_string().to_lowercase(), arguments.join(", "))
    };
    let result = if stage.writes_temp { "temp" } else { "current" };
    let alpha = stage.alpha.map_or(result.into(), call);
    format!("    {result} = d3d9_stage_result({}, {alpha});\n", call(stage.color))
}
