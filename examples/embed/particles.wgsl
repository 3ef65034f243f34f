// The host's own shader. It knows nothing of d3d9-blend.

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) offset: vec2f,
    @location(1) color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @location(0) bounds: vec4f, @location(1) color: vec4f) -> Varyings {
    let at = vec2(f32(corner & 1u), f32(corner >> 1u));
    let position = mix(bounds.xy, bounds.zw, at) * vec2(2.0, -2.0) + vec2(-1.0, 1.0);
    return Varyings(vec4(position, 0.0, 1.0), at * 2.0 - 1.0, color);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let density = in.color.a * smoothstep(0.0, 0.6, 1.0 - length(in.offset));
    return vec4(in.color.rgb, density);
}
