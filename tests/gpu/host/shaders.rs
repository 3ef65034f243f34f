//! Fragment shaders of different shapes, which all draw their vertices' colour.

pub const VERTEX: &str = "
struct Varyings { @builtin(position) position: vec4<f32>, @location(0) color: vec4<f32> }

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) rect: vec4<f32>, @location(1) color: vec4<f32>) -> Varyings {
    let at = (rect.xy + rect.zw * vec2(f32(index & 1u), f32((index >> 1u) & 1u))) / 8.0 - 1.0;
    return Varyings(vec4(at.x, -at.y, 0.5, 1.0), color);
}";

#[derive(Clone, Copy, Debug)]
pub struct Shader {
    pub fragment: &'static str,
    pub overrides: &'static [(&'static str, f64)],
    pub targets: usize,
    /// How many bind groups it takes. Each holds a uniform of four ones.
    pub groups: usize,
    pub has_depth: bool,
    /// It discards what lies left of this.
    pub first_column: usize,
}

pub const BARE: Shader = Shader {
    fragment: "@fragment fn main(@location(0) color: vec4<f32>) -> @location(0) vec4<f32> { return color; }",
    overrides: &[],
    targets: 1,
    groups: 0,
    has_depth: false,
    first_column: 0,
};

const POSITION_DISCARD_AND_DEPTH: Shader = Shader {
    fragment: "
        struct Out { @builtin(frag_depth) depth: f32, @location(0) color: vec4<f32> }
        @fragment fn fs1(in: Varyings, @builtin(front_facing) front: bool) -> Out {
            if in.position.x < 3.0 { discard; }
            return Out(0.1, in.color);
        }",
    has_depth: true,
    first_column: 3,
    ..BARE
};

pub const TWO_TARGETS: Shader = Shader {
    fragment: "
        struct Out { @location(1) second: vec4<f32>, @location(0) first: vec4<f32> }
        @fragment fn main(@location(0) color: vec4<f32>, @builtin(position) at: vec4<f32>) -> Out {
            return Out(color * at.w, color);
        }",
    targets: 2,
    ..BARE
};

const OVERRIDES: Shader = Shader {
    fragment: "
        override gain2: f32;
        @id(7) override bias: f32 = 1.0;
        override derived = gain2 * 2.0;
        @fragment fn main(in: Varyings) -> @location(0) vec4<f32> { return in.color * derived + bias; }",
    overrides: &[("gain2", 0.5), ("7", 0.0)],
    ..BARE
};

const COLLIDING_NAMES_AND_GROUPS: Shader = Shader {
    fragment: "
        struct D3d9BlendInputs { value: vec4<f32> }
        @group(0) @binding(0) var<uniform> d3d9_constants: D3d9BlendInputs;
        @group(2) @binding(0) var<uniform> d3d9_copy0: vec4<f32>;
        fn d3d9_blend(color: vec4<f32>) -> vec4<f32> { return color * d3d9_constants.value * d3d9_copy0; }
        @fragment fn d3d9_main(in: Varyings) -> @location(0) vec4<f32> { return d3d9_blend(in.color); }",
    groups: 3,
    ..BARE
};

const CONTROL_FLOW_AND_BUILT_INS: Shader = Shader {
    fragment: "
        alias Color = vec4<f32>;
        const WEIGHTS = array(0.5, 0.25, 0.25);
        var<private> total: Color;
        struct Out { @location(0) color: Color, @builtin(sample_mask) mask: u32 }
        fn saturate(value: f32) -> f32 { return 0.0; }
        fn add(sum: ptr<function, Color>, part: Color) { *sum += part; }
        @diagnostic(off, derivative_uniformity)
        @fragment fn select(@invariant @builtin(position) at: vec4f, @location(0) color: Color) -> Out {
            var sum = Color(saturate(1.0));
            for (var index = 0; index < 9; index++) {
                switch index {
                    case 0, 1, 2: { add(&sum, color * WEIGHTS[index]); }
                    default: { continue; }
                }
            }
            total = sum * (1.0 + modf(floor(at.x)).fract) * f32(frexp(1.0 + color.r / 2.0).exp);
            if at.x > 8.0 { return Out(total * round(dpdx(at.x)), ~0u); }
            return Out(total, 0xffffffffu);
        }",
    ..BARE
};

pub const ALL: [Shader; 6] = [
    BARE,
    POSITION_DISCARD_AND_DEPTH,
    TWO_TARGETS,
    OVERRIDES,
    COLLIDING_NAMES_AND_GROUPS,
    CONTROL_FLOW_AND_BUILT_INS,
];
