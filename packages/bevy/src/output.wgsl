// The end of a fragment shader whose blend is D3D9's. The core's colour functions follow this text.
#define_import_path bevy_d3d9_blend::output

#ifdef D3D9_ALPHA_FUNC
@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> alpha_reference: vec4<f32>;
#endif

// Discards the pixel if it fails the alpha test.
fn d3d9_discard(alpha: f32) {
#ifdef D3D9_ALPHA_FUNC
    if !d3d9_alpha_test(#{D3D9_ALPHA_FUNC}u, alpha, alpha_reference.x, 255.0) {
        discard;
    }
#endif
}

// What to return from the fragment shader, for the colour that D3D9's pixel shader would return.
fn d3d9_output(color: vec4<f32>) -> vec4<f32> {
    d3d9_discard(color.a);
#ifdef D3D9_DECODE_OUTPUT
    return d3d9_srgb_to_store(color);
#else ifdef D3D9_ENCODE_OUTPUT
    return d3d9_srgb_encode(color);
#else
    return saturate(color);
#endif
}

// The same for a colour in linear light, such as Bevy's lighting gives.
fn d3d9_linear_output(color: vec4<f32>) -> vec4<f32> {
#ifdef D3D9_SRGB_WRITE
    return d3d9_output(color);
#else
    return d3d9_output(d3d9_srgb_encode(color));
#endif
}

