// D3d9Material's entry points. `stage_shader.rs` adds `stages`, `coordinates` and the textures.

#import bevy_d3d9_blend::output::{d3d9_discard, d3d9_output}
#ifdef PREPASS_PIPELINE
#import bevy_pbr::{mesh_view_bindings::view, prepass_bindings, prepass_io::{FragmentOutput, VertexOutput}}
#else
#import bevy_pbr::forward_io::VertexOutput
#endif

struct TextureRead {
    // The first two columns of the texture matrix.
    u: vec3<f32>,
    lod_bias: f32,
    v: vec3<f32>,
}

struct Constants {
    stages: D3d9StageConstants,
    reads: array<TextureRead, 4>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> constants: Constants;

// A set that the mesh lacks is all zeros. The third component is what a matrix's translation multiplies.
fn uv_set(in: VertexOutput, index: u32) -> vec3<f32> {
#ifdef VERTEX_UVS_A
    if index == 0u {
        return vec3(in.uv, 1.0);
    }
#endif
#ifdef VERTEX_UVS_B
    if index == 1u {
        return vec3(in.uv_b, 1.0);
    }
#endif
    return vec3(0.0);
}

fn transformed(uv: vec3<f32>, slot: u32) -> vec2<f32> {
    return vec2(dot(uv, constants.reads[slot].u), dot(uv, constants.reads[slot].v));
}

fn shade(in: VertexOutput) -> vec4<f32> {
#ifdef VERTEX_COLORS
    let diffuse = saturate(in.color);
#else
    let diffuse = vec4(1.0);
#endif
    return stages(diffuse, vec4(0.0), coordinates(in), constants.stages);
}

#ifndef PREPASS_PIPELINE
@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    return d3d9_output(shade(in));
}
#else ifdef PREPASS_FRAGMENT
@fragment
fn fragment(in: VertexOutput) -> FragmentOutput {
#ifdef D3D9_ALPHA_FUNC
    d3d9_discard(shade(in).a);
#endif
    var out: FragmentOutput;
#ifdef NORMAL_PREPASS
    out.normal = vec4(0.5 * in.world_normal + 0.5, 1.0);
#endif
#ifdef MOTION_VECTOR_PREPASS
    let now = view.unjittered_clip_from_world * in.world_position;
    let before = prepass_bindings::previous_view_uniforms.clip_from_world * in.previous_world_position;
    out.motion_vector = (now.xy / now.w - before.xy / before.w) * vec2(0.5, -0.5);
#endif
#ifdef UNCLIPPED_DEPTH_ORTHO_EMULATION
    out.frag_depth = in.unclipped_depth;
#endif
    return out;
}
#else
@fragment
fn fragment(in: VertexOutput) {
#ifdef D3D9_ALPHA_FUNC
    d3d9_discard(shade(in).a);
#endif
}
#endif

