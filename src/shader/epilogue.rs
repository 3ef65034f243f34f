//! Writes the end of a fragment shader: the alpha test, and the blend of each target.

use super::{ALPHA_TEST, BLEND};
use crate::d3d9::MAX_TARGETS;
use crate::plan::{AlphaTest, Equation, Key, OutputMergerKey, Precision, SrgbConversion};

pub(crate) const CONSTANTS_BINDING: u32 = 0;
pub(crate) const SAMPLER_BINDING: u32 = 1;
/// For the copy of target 0. The other targets follow.
pub(crate) const COPY_BINDING: u32 = 2;
/// For the constants once more, at the offset that tells which primitives of a call to discard.
pub(crate) const GAPS_BINDING: u32 = COPY_BINDING + MAX_TARGETS as u32;

/// A WGSL function called `name` that does all that `key` does, to be joined with [`BLEND`].
///
/// It takes `(source, second, destination, constant)`, each a `vec4<f32>`, and returns the value
/// to write with wgpu's blending off and the key's write mask.
pub fn blend_function(name: &str, key: Key) -> String {
    let clamped =
        |value: &str| if key.is_clamped() { format!("saturate({value})") } else { value.into() };
    let rounded = |value: String| match key.rounding.map(|format| format.steps()) {
        Some([r, g, b, a]) => format!("d3d9_round({value}, vec4({r:?}, {g:?}, {b:?}, {a:?}))"),
        None => value,
    };
    let source = clamped(if key.encodes_source { "d3d9_srgb_encode(source)" } else { "source" });
    let second = clamped("second");
    // Values are rounded as D3D9 stores them, so a view of linear light is encoded around that.
    let (stored, to_view) = match key.srgb_conversion {
        SrgbConversion::InGamma => ("d3d9_srgb_stored(destination)", "d3d9_srgb_to_store"),
        _ if key.linear_floats => ("d3d9_srgb_encode(destination)", "d3d9_srgb_decode"),
        _ => ("destination", ""),
    };
    let call = |function: &str, value: String| match function {
        "" => value,
        _ => format!("{function}({value})"),
    };
    let (decode, encode) = match key.srgb_conversion {
        SrgbConversion::InLinear => ("d3d9_srgb_decode", "d3d9_srgb_encode"),
        _ => ("", ""),
    };
    let read = call(decode, rounded(stored.into()));
    let write = call(to_view, rounded(call(encode, "blended".into())));
    let [color, alpha] = [key.color, key.alpha].map(equation);
    format!(
        "fn {name}(source: vec4f, second: vec4f, destination: vec4f, constant: vec4f) -> vec4f {{
    let inputs = D3d9BlendInputs({source}, {second}, {read}, constant);
    let blended = d3d9_blend({color}, {alpha}, inputs);
    return {write};
}}
"
    )
}

fn equation(equation: Equation) -> String {
    let (source, destination) = (equation.source().raw(), equation.destination().raw());
    format!("vec3({source}u, {destination}u, {}u)", equation.op().raw())
}

/// The pieces that finish an entry point.
///
/// They expect `d3d9_color_N` for each output N that the shader has, and `d3d9_second`. If the
/// output reads a copy, they expect `d3d9_position`.
pub(crate) struct Epilogue {
    /// What the module has to start with. It takes no line of its own.
    pub directives: &'static str,
    pub declarations: String,
    pub alpha_test: String,
    /// What to write to each target.
    pub colors: [String; MAX_TARGETS],
    pub dual_source: bool,
    /// The only samples that may be written.
    pub sample_mask: Option<&'static str>,
}

impl Epilogue {
    /// `group` is the index of the output's bind group.
    pub fn new(output: &OutputMergerKey, group: u32) -> Self {
        let mut declarations = String::from(BLEND);
        if output.needs_bind_group() {
            declarations += &format!(
                "struct D3d9Constants {{ blend_factor: vec4f, alpha_reference: f32, sample: u32, first_primitive: u32, gaps: u32 }}
@group({group}) @binding({CONSTANTS_BINDING}) var<uniform> d3d9_constants: D3d9Constants;\n"
            );
        }
        if output.discards_gaps() {
            declarations += &format!(
                "@group({group}) @binding({GAPS_BINDING}) var<uniform> d3d9_call: D3d9Constants;\n"
            );
        }
        if output.reads_copy_by_sampler() {
            declarations += &format!(
                "@group({group}) @binding({SAMPLER_BINDING}) var d3d9_nearest: sampler;\n"
            );
        }
        if output.alpha_test.is_some() {
            declarations += ALPHA_TEST;
        }
        let colors = std::array::from_fn(|index| match output.keys[index] {
            Some(key) if key.programmable && key.write_mask != 0 => {
                programmable(key, index, output.multisampled, group, &mut declarations)
            }
            Some(key) if key.encodes_source => format!("d3d9_srgb_encode(d3d9_color_{index})"),
            _ => format!("d3d9_color_{index}"),
        });
        let dual_source = output.uses_native_second_source();
        Self {
            directives: if dual_source { "enable dual_source_blending; " } else { "" },
            declarations,
            alpha_test: output.alpha_test.map(alpha_test).unwrap_or_default(),
            colors,
            dual_source,
            sample_mask: output.draws_each_sample().then_some("(1u << d3d9_constants.sample)"),
        }
    }

    /// The attributes and the value of each field of the entry point's result, for target `index`.
    pub fn fields(&self, index: usize) -> Vec<(String, String)> {
        let color = self.colors.get(index).cloned().unwrap_or_default();
        match index {
            0 if self.dual_source => vec![
                ("@location(0) @blend_src(0)".into(), color),
                ("@location(0) @blend_src(1)".into(), "d3d9_second".into()),
            ],
            _ if self.dual_source => Vec::new(),
            _ => vec![(format!("@location({index})"), color)],
        }
    }
}

fn programmable(
    key: Key,
    index: usize,
    multisampled: bool,
    group: u32,
    declarations: &mut String,
) -> String {
    let function = format!("d3d9_blend_target_{index}");
    *declarations += &blend_function(&function, key);
    let mut destination = String::from("vec4f()");
    if key.reads_copy() {
        let kind = if multisampled { "multisampled_2d" } else { "2d" };
        let binding = COPY_BINDING + index as u32;
        *declarations += &format!(
            "@group({group}) @binding({binding}) var d3d9_copy_{index}: texture_{kind}<f32>;\n"
        );
        destination = if multisampled {
            format!(
                "textureLoad(d3d9_copy_{index}, vec2i(d3d9_position.xy), i32(d3d9_constants.sample))"
            )
        } else {
            // On lavapipe, this is quicker than `textureLoad`, and than reading the size from a buffer.
            let at = format!("d3d9_position.xy / vec2f(textureDimensions(d3d9_copy_{index}))");
            format!("textureSampleLevel(d3d9_copy_{index}, d3d9_nearest, {at}, 0.0)")
        };
    }
    let constant =
        if key.uses_blend_constant() { "d3d9_constants.blend_factor" } else { "vec4f()" };
    format!("{function}(d3d9_color_{index}, d3d9_second, {destination}, {constant})")
}

fn alpha_test(AlphaTest { compare, precision, reference }: AlphaTest) -> String {
    let reference = reference.map_or("d3d9_constants.alpha_reference".into(), |reference| {
        format!("{:?}f", f32::from(reference) / 255.0)
    });
    let arguments = format!("{}u, d3d9_color_0.a, {reference}", compare.raw());
    let passes = match precision {
        Precision::Steps(steps) => format!("d3d9_alpha_test({arguments}, {steps}.0)"),
        Precision::Float16 => format!("d3d9_alpha_test_half({arguments})"),
        Precision::Float32 => format!("d3d9_alpha_test_float({arguments})"),
    };
    format!("    if !{passes} {{ discard; }}\n")
}
