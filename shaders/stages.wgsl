// The texture stage operations, each named after its D3DTOP constant. All take the arguments that
// they read, in the order ARG0, ARG1, ARG2, and the BLEND* ones a weight after them.

// What the stages read beside colours and texels, as `TextureStages::constants` gives it.
struct D3d9StageConstants {
    texture_factor: vec4f,
    stages: array<D3d9StageValues, 8>,
}

struct D3d9StageValues {
    constant: vec4f,
    bump_matrix: vec4f,
    luminance: vec2f,
}

fn d3dtop_selectarg1(a: vec4f) -> vec4f { return a; }
fn d3dtop_premodulate(a: vec4f) -> vec4f { return a; }
fn d3dtop_modulate(a: vec4f, b: vec4f) -> vec4f { return a * b; }
fn d3dtop_modulate2x(a: vec4f, b: vec4f) -> vec4f { return a * b * 2.0; }
fn d3dtop_modulate4x(a: vec4f, b: vec4f) -> vec4f { return a * b * 4.0; }
fn d3dtop_add(a: vec4f, b: vec4f) -> vec4f { return a + b; }
fn d3dtop_addsigned(a: vec4f, b: vec4f) -> vec4f { return a + b - 0.5; }
fn d3dtop_addsigned2x(a: vec4f, b: vec4f) -> vec4f { return (a + b - 0.5) * 2.0; }
fn d3dtop_subtract(a: vec4f, b: vec4f) -> vec4f { return a - b; }
fn d3dtop_addsmooth(a: vec4f, b: vec4f) -> vec4f { return a + b * (1.0 - a); }
fn d3dtop_blenddiffusealpha(a: vec4f, b: vec4f, weight: f32) -> vec4f { return mix(b, a, weight); }
fn d3dtop_blendtexturealpha(a: vec4f, b: vec4f, weight: f32) -> vec4f { return mix(b, a, weight); }
fn d3dtop_blendfactoralpha(a: vec4f, b: vec4f, weight: f32) -> vec4f { return mix(b, a, weight); }
fn d3dtop_blendcurrentalpha(a: vec4f, b: vec4f, weight: f32) -> vec4f { return mix(b, a, weight); }
fn d3dtop_blendtexturealphapm(a: vec4f, b: vec4f, weight: f32) -> vec4f { return a + b * (1.0 - weight); }
fn d3dtop_modulatealpha_addcolor(a: vec4f, b: vec4f) -> vec4f { return a + a.a * b; }
fn d3dtop_modulatecolor_addalpha(a: vec4f, b: vec4f) -> vec4f { return a * b + a.a; }
fn d3dtop_modulateinvalpha_addcolor(a: vec4f, b: vec4f) -> vec4f { return a + (1.0 - a.a) * b; }
fn d3dtop_modulateinvcolor_addalpha(a: vec4f, b: vec4f) -> vec4f { return (1.0 - a) * b + a.a; }
fn d3dtop_dotproduct3(a: vec4f, b: vec4f) -> vec4f { return vec4(4.0 * dot(a.rgb - 0.5, b.rgb - 0.5)); }
fn d3dtop_multiplyadd(c: vec4f, a: vec4f, b: vec4f) -> vec4f { return c + a * b; }
fn d3dtop_lerp(c: vec4f, a: vec4f, b: vec4f) -> vec4f { return mix(b, a, c); }

// What a bump stage adds to the next stage's coordinates. The matrix is (00, 01, 10, 11).
fn d3d9_bump_offset(texel: vec4f, bump_matrix: vec4f) -> vec2f {
    return texel.r * bump_matrix.xy + texel.g * bump_matrix.zw;
}

// What a bump stage multiplies the next stage's texel by.
fn d3d9_bump_luminance(texel: vec4f, scale_and_offset: vec2f) -> f32 {
    return saturate(texel.b * scale_and_offset.x + scale_and_offset.y);
}

fn d3d9_stage_result(color: vec4f, alpha: vec4f) -> vec4f {
    return saturate(vec4(color.rgb, alpha.a));
}

fn d3d9_add_specular(color: vec4f, specular: vec4f) -> vec4f {
    return vec4(color.rgb + specular.rgb, color.a);
}

// Projected coordinates come with their divisor third.
fn d3d9_projected(uv: vec3f) -> vec2f {
    return uv.xy / select(uv.z, 1.0, uv.z == 0.0);
}

// Alpha to coverage: the share `alpha` of a pixel's samples, as a mask.
fn d3d9_coverage(alpha: f32, samples: f32) -> u32 {
    return (1u << u32(saturate(alpha) * samples + 0.5)) - 1u;
}
