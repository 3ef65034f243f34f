// The states that the device's shaders read while they run.

struct D3d9StageUniforms {
    constant: vec4<f32>,
    bump_matrix: vec4<f32>,
    border: vec4<f32>,
    luminance: vec2<f32>,
    lod_bias: f32,
    first_level: f32,
    last_level: f32,
}

struct D3d9Uniforms {
    texture_factor: vec4<f32>,
    fog_color: vec4<f32>,
    fog_range: vec3<f32>,
    depth_bias: f32,
    outputs: array<vec4<f32>, 4>,
    stages: array<D3d9StageUniforms, 8>,
}
