// The alpha test. `compare` is a D3DCMP number, and `reference` is (D3DRS_ALPHAREF & 0xff) / 255.

fn d3d9_compare(compare: u32, value: f32, reference: f32) -> bool {
    switch compare {
        case 1u: { return false; }
        case 2u: { return value < reference; }
        case 3u: { return value == reference; }
        case 4u: { return value <= reference; }
        case 5u: { return value > reference; }
        case 6u: { return value != reference; }
        case 7u: { return value >= reference; }
        default: { return true; }
    }
}

// Whether a pixel is drawn to an integer target. `steps` is 255 for 8 bits and fewer.
fn d3d9_alpha_test(compare: u32, alpha: f32, reference: f32, steps: f32) -> bool {
    let rounded = floor(saturate(vec2(alpha, reference)) * steps + 0.5);
    return d3d9_compare(compare, rounded.x, rounded.y);
}

// The same for a float16 target, which keeps ten bits of a mantissa.
fn d3d9_alpha_test_half(compare: u32, alpha: f32, reference: f32) -> bool {
    let bits = (bitcast<vec2<u32>>(vec2(alpha, reference)) + 0x1000u) & vec2(0xffffe000u);
    let rounded = bitcast<vec2<f32>>(bits);
    return d3d9_compare(compare, rounded.x, rounded.y);
}

// The same for a float32 target. Interpolation disturbs the last bits, which must not count.
fn d3d9_alpha_test_float(compare: u32, alpha: f32, reference: f32) -> bool {
    let is_equal = abs(alpha - reference) <= reference * 1e-6;
    return d3d9_compare(compare, select(alpha, reference, is_equal), reference);
}
