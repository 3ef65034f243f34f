// Colour spaces and precision.

// To the nearest value of an integer format whose channels have this many steps above zero.
fn d3d9_round(color: vec4<f32>, steps: vec4<f32>) -> vec4<f32> {
    return floor(saturate(color) * steps + 0.5) / steps;
}

fn d3d9_srgb_encode(color: vec4<f32>) -> vec4<f32> {
    let light = saturate(color.rgb);
    let curved = 1.055 * pow(max(light, vec3(0.003)), vec3(1.0 / 2.4)) - 0.055;
    return vec4(select(curved, 12.92 * light, light <= vec3(0.0031308)), color.a);
}

fn d3d9_srgb_decode(color: vec4<f32>) -> vec4<f32> {
    let stored = saturate(color.rgb);
    let curved = pow((stored + 0.055) / 1.055, vec3(2.4));
    return vec4(select(curved, stored / 12.92, stored <= vec3(0.04045)), color.a);
}

// The bytes behind a colour that an sRGB view has decoded.
fn d3d9_srgb_stored(color: vec4<f32>) -> vec4<f32> {
    return d3d9_round(d3d9_srgb_encode(color), vec4(255.0));
}

// What to give an sRGB view so that it stores `color` as it is.
fn d3d9_srgb_to_store(color: vec4<f32>) -> vec4<f32> {
    return d3d9_srgb_decode(d3d9_round(color, vec4(255.0)));
}
