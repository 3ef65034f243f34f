//! Walks every combination of factors and operations, and holds each plan to the CPU reference.

use std::collections::HashMap;

use d3d9_blend::plan::{Key, Support};
use d3d9_blend::reference::{Blender, store};
use d3d9_blend::{Plan, Planner, Policy, States, d3d9::*, wgpu};

use crate::common::{blending, is_near};
use crate::wgpu_blender::{Inputs, is_valid};

const CONSTANT: Color = Color(0x5933_b3e6);
const SECOND: [f32; 4] = [0.85, 0.15, 0.55, 0.35];
/// Sources and destinations. Each side of the `min` in `SRCALPHASAT` is the smaller once, and
/// the last source is out of range.
const PIXELS: [([f32; 4], [f32; 4]); 3] = [
    ([0.31, 0.62, 0.17, 0.23], [0.47, 0.12, 0.73, 0.41]),
    ([0.81, 0.07, 0.52, 0.88], [0.19, 0.93, 0.36, 0.67]),
    ([1.75, -0.4, 0.26, 1.3], [0.58, 0.44, 0.09, 0.14]),
];
const FORMATS: [Format; 7] = [
    Format::A8R8G8B8,
    Format::X8R8G8B8,
    Format::A8,
    Format::L8,
    Format::A16B16G16R16F,
    Format::G32R32F,
    Format::A32B32G32R32F,
];

/// Source, destination and operation, with one value past each end of their enumerations.
fn equations() -> Vec<[u32; 3]> {
    let pairs = (0..=18).flat_map(|source| (0..=18).map(move |destination| (source, destination)));
    pairs
        .flat_map(|(source, destination)| (0..=6).map(move |op| [source, destination, op]))
        .collect()
}

/// Each equation for colour and alpha together, then beside a separate one, then under a mask.
fn for_each_state(mut visit: impl FnMut(&States)) {
    let equations = equations();
    let mut states = blending("");
    states.set_render_state(D3DRS_BLENDFACTOR, CONSTANT.0);
    for (index, color) in equations.iter().enumerate() {
        // 1009 is prime, so alpha too takes every equation.
        let alpha = equations[index * 1009 % equations.len()];
        let color_slots = [D3DRS_SRCBLEND, D3DRS_DESTBLEND, D3DRS_BLENDOP];
        let alpha_slots = [D3DRS_SRCBLENDALPHA, D3DRS_DESTBLENDALPHA, D3DRS_BLENDOPALPHA];
        for slot in 0..3 {
            states.set_render_state(color_slots[slot], color[slot]);
            states.set_render_state(alpha_slots[slot], alpha[slot]);
        }
        for (separate, mask) in [(false, 0xf), (true, 0xf), (true, index as u32 % 15)] {
            states.set_render_state(D3DRS_SEPARATEALPHABLENDENABLE, separate);
            states.set_render_state(D3DRS_COLORWRITEENABLE, mask);
            visit(&states);
        }
    }
}

fn reference(states: &States, format: Format) -> [[f32; 4]; 3] {
    let mut blender = Blender::new(format);
    blender.second_source = SECOND;
    PIXELS.map(|(source, destination)| blender.blend(states, source, destination))
}

/// Padding that the format lacks and its texture has holds garbage, not 1.
fn drawn_by_wgpu(blend: Option<wgpu::BlendState>, mask: u32, format: Format) -> [[f32; 4]; 3] {
    let is_float = store(format, [2.0; 4])[0] == 2.0;
    let zero = store(format, [0.0; 4]);
    PIXELS.map(|(source, destination)| {
        let stored = store(format, destination);
        let inputs = Inputs {
            source: if is_float { source } else { source.map(|it| it.clamp(0.0, 1.0)) },
            second: SECOND,
            destination: std::array::from_fn(
                |at| if stored[at] == zero[at] { 0.3 } else { stored[at] },
            ),
            constant: CONSTANT.to_rgba(),
        };
        store(format, inputs.blend(blend, mask))
    })
}

/// One step of the format, for a result that lies on the border between two.
fn draws_alike(a: [[f32; 4]; 3], b: [[f32; 4]; 3]) -> bool {
    a.into_iter().zip(b).all(|(a, b)| is_near(a, b, 1.01 / 255.0))
}

#[test]
fn every_native_plan_is_valid_and_equals_the_reference() {
    let mut checked = 0;
    for (format, support) in
        FORMATS.into_iter().flat_map(|it| [(it, Support::FULL), (it, Support::BASELINE)])
    {
        let planner = Planner::new(Policy::Native).with_support(support);
        for_each_state(|states| match planner.plan(states, format) {
            Plan::Native(plan) => {
                let target = plan.color_target();
                assert!(is_valid(&target, support), "{target:?}");
                let drawn = drawn_by_wgpu(target.blend, target.write_mask.bits(), format);
                assert!(draws_alike(drawn, reference(states, format)), "{format} {states:?}");
                checked += 1;
            }
            Plan::Programmable(plan) => assert_eq!(support, Support::BASELINE, "{plan:?}"),
        });
    }
    assert!(checked > FORMATS.len() * 3 * equations().len());
}

#[test]
fn states_with_one_key_draw_alike() {
    for (&policy, format) in Policy::ALL.iter().flat_map(|it| FORMATS.map(|format| (it, format))) {
        let planner = Planner::new(policy).with_support(Support::FULL);
        let (mut first_drawn, mut states_seen) = (HashMap::<Key, _>::new(), 0);
        for_each_state(|states| {
            let drawn = reference(states, format);
            let first = *first_drawn.entry(planner.plan(states, format).key()).or_insert(drawn);
            assert!(draws_alike(first, drawn), "{policy} {format} {states:?}");
            states_seen += 1;
        });
        assert!(first_drawn.len() < states_seen / 2, "{} keys on {format}", first_drawn.len());
    }
}

#[test]
fn the_one_call_translation_equals_the_reference_for_any_two_numbers() {
    let mut states = blending("");
    states.set_render_state(D3DRS_BLENDFACTOR, CONSTANT.0);
    let numbers = || (0..=18).chain([u32::MAX]);
    for (source, destination) in numbers().flat_map(|a| numbers().map(move |b| (a, b))) {
        states.set_render_state(D3DRS_SRCBLEND, source);
        states.set_render_state(D3DRS_DESTBLEND, destination);
        for format in FORMATS {
            let blend = d3d9_blend::blend_state(source, destination, format);
            let drawn = drawn_by_wgpu(Some(blend), 0xf, format);
            assert!(draws_alike(drawn, reference(&states, format)), "{format} {blend:?}");
        }
    }
}
