// Resolves and presents by drawing. Each entry point reads the one of the two bindings that it needs.

@group(0) @binding(0) var plain: texture_2d<f32>;
@group(0) @binding(1) var multisampled: texture_multisampled_2d<f32>;

// For `present`: the source's channels, three bits each, and how its values relate to the view's.
override channels: u32 = 0u;
override source_is_srgb: bool = false;
override view_is_srgb: bool = false;

@fragment
fn resolve(corner: Corner) -> @location(0) vec4<f32> {
    let samples = i32(textureNumSamples(multisampled));
    var sum = vec4(0.0);
    for (var index = 0; index < samples; index++) {
        sum += textureLoad(multisampled, vec2<i32>(corner.position.xy), index);
    }
    return sum / f32(samples);
}

@fragment
fn present(corner: Corner) -> @location(0) vec4<f32> {
    let swizzle = (vec4(channels) >> vec4(0u, 3u, 6u, 9u)) & vec4(7u);
    let conversion = select(0u, 2u, source_is_srgb);
    let how = D3d9Sampling(vec3(3u), vec3(2u, 2u, 0u), swizzle, conversion, vec4(0.0), 0.0, 0.0, 0.0);
    let color = d3d9_sample_level(plain, corner.uv, 0, true, how);
    return select(color, d3d9_srgb_to_store(color), view_is_srgb);
}
