//! Step 1: blend numbers from a game file become wgpu's types. No GPU is needed.

use d3d9_blend::{Plan, Planner, Policy, States, blend_state, d3d9::*};

fn main() {
    // Alpha, additive, BOTHSRCALPHA, and one with a number that D3D9 does not have.
    let materials: [(u32, u32); 4] = [(5, 6), (2, 2), (12, 0), (7, 99)];

    for (source, destination) in materials {
        let blend = blend_state(source, destination, Format::X8R8G8B8);
        println!("({source}, {destination}) is {:?}", blend.color);
    }

    // With the other blend states, a plan gives the whole target, and a key for your own cache.
    let mut states = States::default();
    states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
    states.set_render_state(D3DRS_DESTBLEND, D3DBLEND_ONE);
    states.set_render_state(D3DRS_BLENDOP, D3DBLENDOP_REVSUBTRACT);

    for format in [Format::X8R8G8B8, Format::R5G6B5] {
        match Planner::new(Policy::Native).plan(&states, format) {
            Plan::Native(native) => println!("{format}: {:?}", native.color_target()),
            Plan::Programmable(plan) => println!("{format} needs the shader: {}", plan.reason()),
        }
    }
}
