// Positions, generated coordinates and points.

struct D3d9Points {
    // D3DRS_POINTSIZE, the least and the greatest side, and the viewport's height.
    sizes: vec4f,
    // D3DRS_POINTSCALE_A, _B and _C.
    scale: vec4f,
}

// Unlike `normalize`, this leaves a zero vector as it is.
fn d3d9_unit(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-30));
}

// An rhw of 0 counts as 1.
fn d3d9_pretransformed(to_clip: mat4x4f, position: vec4f) -> vec4f {
    let is_flat = position.w == 1.0 || position.w == 0.0;
    return to_clip * vec4(position.xyz, 1.0) * select(1.0 / select(position.w, 1.0, is_flat), 1.0, is_flat);
}

// The bias must not push a vertex through the near or the far plane.
fn d3d9_biased(clip: vec4f, bias: f32) -> f32 {
    let z = clip.z + bias * clip.w;
    return select(z, min(max(z, 0.0), clip.w), clip.z >= 0.0 && clip.z <= clip.w);
}

// The corners of a square, as a clockwise strip.
fn d3d9_square_corner(index: u32) -> vec4f {
    return vec4(f32(index & 1u), f32(index >> 1u), 0.0, 0.0);
}

fn d3d9_sphere_map(reflection: vec3f) -> vec2f {
    return 0.5 * d3d9_unit(reflection + vec3(0.0, 0.0, 1.0)).xy + 0.5;
}

fn d3d9_scaled_point(size: f32, eye: vec3f, points: D3d9Points) -> f32 {
    let distance = length(eye);
    let shrinking = dot(points.scale.xyz, vec3(1.0, distance, distance * distance));
    return points.sizes.w * size * inverseSqrt(max(shrinking, 1e-30));
}

// `corner` runs from 0 to 1 across the square.
fn d3d9_point_corner(centre: vec4f, size: f32, corner: vec2f, points: D3d9Points, pixel: vec2f) -> vec4f {
    let side = min(max(size, points.sizes.y), points.sizes.z);
    return vec4(centre.xy + (corner - 0.5) * side * pixel * centre.w, centre.zw);
}
