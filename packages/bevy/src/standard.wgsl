// StandardMaterial's lighting, followed by D3D9's alpha test and blend.

#import bevy_d3d9_blend::output::{d3d9_discard, d3d9_linear_output}

#ifdef PREPASS_PIPELINE
// The material is in the sorted phase, so its only prepass is for shadows.
#import bevy_pbr::{pbr_bindings, pbr_types, prepass_io::{FragmentOutput, VertexOutput}}

fn base_alpha(in: VertexOutput) -> f32 {
    var alpha = pbr_bindings::material.base_color.a;
#ifdef VERTEX_COLORS
    alpha *= in.color.a;
#endif
#ifdef VERTEX_UVS
#ifdef STANDARD_MATERIAL_BASE_COLOR_UV_B
    let uv = pbr_bindings::material.uv_transform * vec3(in.uv_b, 1.0);
#else
    let uv = pbr_bindings::material.uv_transform * vec3(in.uv, 1.0);
#endif
    if (pbr_bindings::material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_BASE_COLOR_TEXTURE_BIT) != 0u {
        alpha *= textureSample(pbr_bindings::base_color_texture, pbr_bindings::base_color_sampler, uv.xy).a;
    }
#endif
    return alpha;
}

#ifdef UNCLIPPED_DEPTH_ORTHO_EMULATION
@fragment
fn fragment(in: VertexOutput) -> FragmentOutput {
    d3d9_discard(base_alpha(in));
    return FragmentOutput(in.unclipped_depth);
}
#else
@fragment
fn fragment(in: VertexOutput) {
    d3d9_discard(base_alpha(in));
}
#endif

#else
#import bevy_pbr::{forward_io::VertexOutput, pbr_fragment, pbr_functions, pbr_types}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    var input = pbr_fragment::pbr_input_from_standard_material(in, is_front);
    // The base's own alpha mode must not change the colour.
    input.material.flags &= ~pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_RESERVED_BITS;
    var color = input.material.base_color;
    if (input.material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_UNLIT_BIT) == 0u {
        color = pbr_functions::apply_pbr_lighting(input);
    }
    return d3d9_linear_output(pbr_functions::main_pass_post_lighting_processing(input, color));
}
#endif
