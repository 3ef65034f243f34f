// Fog. `mode` is a D3DFOG number, and `range` is (D3DRS_FOGSTART, D3DRS_FOGEND, D3DRS_FOGDENSITY).
// A factor of 1 is clear, and 0 is all fog.

// For a pixel, from its z or w. An empty linear range is a step.
fn d3d9_table_fog(mode: u32, depth: f32, range: vec3<f32>) -> f32 {
    let thickness = depth * range.z;
    switch mode {
        case 1u: { return saturate(exp(-thickness)); }
        case 2u: { return saturate(exp(-thickness * thickness)); }
        case 3u: {
            if range.x == range.y {
                return f32(depth < range.y);
            }
            return saturate((range.y - depth) / (range.y - range.x));
        }
        default: { return 1.0; }
    }
}

// For a vertex, from its z or distance in eye space. An empty linear range fogs everything.
fn d3d9_vertex_fog(mode: u32, depth: f32, range: vec3<f32>) -> f32 {
    if mode == 3u && range.x == range.y {
        return 0.0;
    }
    return d3d9_table_fog(mode, abs(depth), range);
}

fn d3d9_fog(color: vec4<f32>, fog_color: vec3<f32>, factor: f32) -> vec4<f32> {
    return vec4(mix(fog_color, color.rgb, factor), color.a);
}
