// Sampling by hand, for what a wgpu sampler lacks: border colours, MIRRORONCE, and filtering of
// float32 textures and of sRGB ones that have no view of the right kind.

struct D3d9Sampling {
    // D3DTADDRESS numbers.
    address: vec3<u32>,
    // D3DTEXF numbers: magnification, minification and mip.
    filters: vec3<u32>,
    channels: vec4<u32>,
    // 1 decodes sRGB, and 2 undoes a view's decoding.
    conversion: u32,
    border: vec4<f32>,
    lod_bias: f32,
    first_level: f32,
    last_level: f32,
}

// Each channel of the result is red, green, blue or alpha of the texel (0 to 3), zero or one.
fn d3d9_channels(texel: vec4<f32>, channels: vec4<u32>) -> vec4<f32> {
    var result = select(vec4(0.0), vec4(1.0), channels == vec4(5u));
    result = select(result, texel.rrrr, channels == vec4(0u));
    result = select(result, texel.gggg, channels == vec4(1u));
    result = select(result, texel.bbbb, channels == vec4(2u));
    return select(result, texel.aaaa, channels == vec4(3u));
}

// The texel that the whole number `at` stands for. Outside a border, it stays outside.
fn d3d9_address(mode: u32, at: f32, size: f32) -> f32 {
    switch mode {
        case 2u: {
            let folded = at - 2.0 * size * floor((at + 0.5) / (2.0 * size));
            return min(folded, 2.0 * size - 1.0 - folded);
        }
        case 3u: { return clamp(at, 0.0, size - 1.0); }
        case 4u: { return at; }
        case 5u: { return min(max(at, -1.0 - at), size - 1.0); }
        default: { return at - size * floor((at + 0.5) / size); }
    }
}

// A stored texel as the stage sees it.
fn d3d9_converted(texel: vec4<f32>, conversion: u32, channels: vec4<u32>) -> vec4<f32> {
    switch conversion {
        case 1u: { return d3d9_channels(d3d9_srgb_decode(texel), channels); }
        case 2u: { return d3d9_channels(d3d9_srgb_stored(texel), channels); }
        default: { return d3d9_channels(texel, channels); }
    }
}

fn d3d9_texel(image: texture_2d<f32>, at: vec2<f32>, level: i32, how: D3d9Sampling) -> vec4<f32> {
    let size = vec2<f32>(textureDimensions(image, level));
    let wanted = vec2(d3d9_address(how.address.x, at.x, size.x), d3d9_address(how.address.y, at.y, size.y));
    let inside = clamp(wanted, vec2(0.0), size - 1.0);
    let texel = d3d9_converted(textureLoad(image, vec2<i32>(inside), level), how.conversion, how.channels);
    return select(texel, how.border, any((wanted != inside) & (how.address.xy == vec2(4u))));
}

fn d3d9_sample_level(image: texture_2d<f32>, uv: vec2<f32>, level: i32, filtered: bool, how: D3d9Sampling) -> vec4<f32> {
    let at = uv * vec2<f32>(textureDimensions(image, level));
    if !filtered {
        return d3d9_texel(image, floor(at), level, how);
    }
    let corner = floor(at - 0.5);
    let weight = at - 0.5 - corner;
    let top_left = d3d9_texel(image, corner, level, how);
    let top_right = d3d9_texel(image, corner + vec2(1.0, 0.0), level, how);
    let bottom_left = d3d9_texel(image, corner + vec2(0.0, 1.0), level, how);
    let bottom_right = d3d9_texel(image, corner + 1.0, level, how);
    return mix(mix(top_left, top_right, weight.x), mix(bottom_left, bottom_right, weight.x), weight.y);
}

struct D3d9Levels {
    finer: i32,
    coarser: i32,
    // How much of the coarser one is mixed in.
    weight: f32,
    filtered: bool,
}

// The levels to read, where neighbouring pixels are `step` texels of the first level apart.
fn d3d9_levels(step: f32, how: D3d9Sampling) -> D3d9Levels {
    let lod = log2(max(step, 1e-9)) + how.lod_bias;
    var filtered = how.filters.x >= 2u;
    if how.filters.x != how.filters.y && lod > 0.0 {
        filtered = how.filters.y >= 2u;
    }
    let level = min(how.first_level + max(lod, 0.0), how.last_level);
    switch how.filters.z {
        case 0u: { return D3d9Levels(i32(how.first_level), 0, 0.0, filtered); }
        case 1u: { return D3d9Levels(i32(ceil(level - 0.5)), 0, 0.0, filtered); }
        default: { return D3d9Levels(i32(floor(level)), i32(ceil(level)), fract(level), filtered); }
    }
}

fn d3d9_sample(image: texture_2d<f32>, uv: vec2<f32>, how: D3d9Sampling) -> vec4<f32> {
    let at = uv * vec2<f32>(textureDimensions(image, i32(how.first_level)));
    let levels = d3d9_levels(max(length(dpdx(at)), length(dpdy(at))), how);
    let finer = d3d9_sample_level(image, uv, levels.finer, levels.filtered, how);
    if how.filters.z < 2u {
        return finer;
    }
    return mix(finer, d3d9_sample_level(image, uv, levels.coarser, levels.filtered, how), levels.weight);
}

// The mip level of a cube, from how far neighbouring pixels are apart on its face. Some drivers'
// own choice is half a level off.
fn d3d9_cube_lod(image: texture_cube<f32>, direction: vec3<f32>) -> f32 {
    let size = abs(direction);
    let is_x = size.x > max(size.y, size.z);
    let axis = select(select(vec3(0.0, 0.0, 1.0), vec3(0.0, 1.0, 0.0), size.y > size.z), vec3(1.0, 0.0, 0.0), is_x);
    let major = dot(direction, axis);
    let across = dpdx(direction) * major - direction * dot(dpdx(direction), axis);
    let down = dpdy(direction) * major - direction * dot(dpdy(direction), axis);
    let step = max(length(across), length(down)) / max(major * major, 1e-30);
    return log2(max(0.5 * f32(textureDimensions(image).x) * step, 1e-9));
}
