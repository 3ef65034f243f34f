// Moves a view's picture between its textures. `copies.rs` declares the type `Source`, and the
// core's colour functions follow this text.

@group(0) @binding(0) var source: Source;
// What `source` held earlier.
@group(0) @binding(1) var before: Source;
// `source` resolved before D3D9's first draw, after its last, and at the end.
@group(0) @binding(2) var resolved_before: texture_2d<f32>;
@group(0) @binding(3) var resolved_after: texture_2d<f32>;
@group(0) @binding(4) var resolved: texture_2d<f32>;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

// In each of these, `index` is a sample, or level 0.

fn same(at: vec2<i32>, index: u32) -> vec4<f32> {
    return textureLoad(source, at, i32(index));
}

fn to_stand_in(at: vec2<i32>, index: u32) -> vec4<f32> {
    return d3d9_srgb_stored(same(at, index));
}

// A pixel that D3D9 left alone keeps its floats, also those above 1.
fn from_stand_in(at: vec2<i32>, index: u32) -> vec4<f32> {
    if all(same(at, index) == textureLoad(before, at, i32(index))) {
        discard;
    }
    return d3d9_srgb_decode(same(at, index));
}

// D3D9 averages samples as gamma values, and Bevy as light. Each pixel follows whoever changed it.
fn resolve(at: vec2<i32>, samples: u32) -> vec4<f32> {
    let in_light = textureLoad(resolved, at, 0);
    if all(textureLoad(resolved_before, at, 0) == textureLoad(resolved_after, at, 0)) {
        return in_light;
    }
    var in_gamma = vec4(0.0);
    var overbright = vec4(0.0);
    var is_edge = false;
    for (var index = 1u; index < samples; index++) {
        is_edge |= any(same(at, index) != same(at, 0u));
    }
    if !is_edge {
        return same(at, 0u);
    }
    for (var index = 0u; index < samples; index++) {
        in_gamma += d3d9_srgb_encode(same(at, index));
        overbright += vec4(max(same(at, index).rgb - 1.0, vec3(0.0)), 0.0);
    }
    return d3d9_srgb_decode(in_gamma / f32(samples)) + overbright / f32(samples);
}

