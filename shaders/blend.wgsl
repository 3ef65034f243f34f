// The blend equation. Factors and operations are D3D9's numbers, as a plan resolves them.

struct D3d9BlendInputs {
    source: vec4<f32>,
    // The shader's output 1.
    second: vec4<f32>,
    destination: vec4<f32>,
    // D3DRS_BLENDFACTOR.
    constant: vec4<f32>,
}

fn d3d9_blend_factor(factor: u32, inputs: D3d9BlendInputs) -> vec4<f32> {
    switch factor {
        case 2u: { return vec4(1.0); }
        case 3u: { return inputs.source; }
        case 4u: { return 1.0 - inputs.source; }
        case 5u: { return inputs.source.aaaa; }
        case 6u: { return 1.0 - inputs.source.aaaa; }
        case 7u: { return inputs.destination.aaaa; }
        case 8u: { return 1.0 - inputs.destination.aaaa; }
        case 9u: { return inputs.destination; }
        case 10u: { return 1.0 - inputs.destination; }
        case 11u: { return vec4(vec3(min(inputs.source.a, 1.0 - inputs.destination.a)), 1.0); }
        case 14u: { return inputs.constant; }
        case 15u: { return 1.0 - inputs.constant; }
        case 16u: { return inputs.second; }
        case 17u: { return 1.0 - inputs.second; }
        default: { return vec4(0.0); }
    }
}

// An equation is (source factor, destination factor, operation).
fn d3d9_blend_equation(equation: vec3<u32>, inputs: D3d9BlendInputs) -> vec4<f32> {
    let source = inputs.source * d3d9_blend_factor(equation.x, inputs);
    let destination = inputs.destination * d3d9_blend_factor(equation.y, inputs);
    switch equation.z {
        case 2u: { return source - destination; }
        case 3u: { return destination - source; }
        case 4u: { return min(source, destination); }
        case 5u: { return max(source, destination); }
        default: { return source + destination; }
    }
}

fn d3d9_blend(color: vec3<u32>, alpha: vec3<u32>, inputs: D3d9BlendInputs) -> vec4<f32> {
    return vec4(d3d9_blend_equation(color, inputs).rgb, d3d9_blend_equation(alpha, inputs).a);
}
