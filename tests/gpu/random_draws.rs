//! Random states, stages, formats and overlapping primitives against the CPU reference.

use d3d9_blend::{Device, Policy, States, d3d9::*, reference};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::seeded;
use crate::fixture::*;

#[derive(Clone, Debug)]
struct Stage {
    states: Vec<(u32, u32)>,
    texel: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Sprite {
    rect: Rect,
    diffuse: u32,
    specular: u32,
}

fn state(state: u32, value: impl Strategy<Value = u32> + 'static) -> BoxedStrategy<(u32, u32)> {
    (Just(state), value).boxed()
}

fn render_states() -> impl Strategy<Value = Vec<(u32, u32)>> {
    let on = |often| prop::bool::weighted(often).prop_map(u32::from);
    let op = || select(&[1, 1, 1, 1, 2, 3, 4, 5][..]);
    vec![
        state(D3DRS_ALPHABLENDENABLE, on(0.9)),
        state(D3DRS_SEPARATEALPHABLENDENABLE, on(0.5)),
        state(D3DRS_SRCBLEND, 1..=15u32),
        state(D3DRS_DESTBLEND, 1..=15u32),
        state(D3DRS_BLENDOP, op()),
        state(D3DRS_SRCBLENDALPHA, 1..=15u32),
        state(D3DRS_DESTBLENDALPHA, 1..=15u32),
        state(D3DRS_BLENDOPALPHA, op()),
        state(D3DRS_BLENDFACTOR, any::<u32>()),
        state(D3DRS_COLORWRITEENABLE, prop_oneof![3 => Just(15), 1 => 0..16u32]),
        state(D3DRS_ALPHATESTENABLE, on(0.3)),
        state(D3DRS_ALPHAFUNC, 1..=8u32),
        state(D3DRS_ALPHAREF, 0..256u32),
        state(D3DRS_TEXTUREFACTOR, any::<u32>()),
        state(D3DRS_SPECULARENABLE, on(0.3)),
        state(D3DRS_FOGENABLE, on(0.3)),
        state(D3DRS_FOGCOLOR, any::<u32>()),
        state(D3DRS_SRGBWRITEENABLE, on(0.2)),
    ]
}

fn stage() -> impl Strategy<Value = Stage> {
    let argument = || (0..=6u32, select(&[0, 0, 0, 0x10, 0x20, 0x30][..])).prop_map(|(a, b)| a | b);
    let mut states = vec![
        state(D3DTSS_COLOROP, 2..=26u32),
        state(D3DTSS_ALPHAOP, 1..=26u32),
        state(D3DTSS_RESULTARG, select(&[D3DTA_CURRENT, D3DTA_CURRENT, D3DTA_TEMP][..])),
        state(D3DTSS_CONSTANT, any::<u32>()),
        state(D3DTSS_BUMPENVLSCALE, (0.0f32..2.0).prop_map(f32::to_bits)),
        state(D3DTSS_BUMPENVLOFFSET, (-0.5f32..0.5).prop_map(f32::to_bits)),
    ];
    let colors = [D3DTSS_COLORARG0, D3DTSS_COLORARG1, D3DTSS_COLORARG2];
    let alphas = [D3DTSS_ALPHAARG0, D3DTSS_ALPHAARG1, D3DTSS_ALPHAARG2];
    states.extend(colors.into_iter().chain(alphas).map(|slot| state(slot, argument())));
    (states, prop::option::weighted(0.9, any::<u32>()))
        .prop_map(|(states, texel)| Stage { states, texel })
}

fn sprite() -> impl Strategy<Value = Sprite> {
    (0..9u32, 0..9u32, 1..12u32, 1..12u32, any::<[u32; 2]>()).prop_map(
        |(x, y, width, height, [diffuse, specular])| Sprite {
            rect: Rect::at(x, y, width, height),
            diffuse,
            specular,
        },
    )
}

impl Sprite {
    fn vertices(&self) -> [Vertex; 6] {
        quad(self.rect, 0.5, self.diffuse, self.specular)
    }

    fn shade(&self, states: &States, stages: &[Stage]) -> [f32; 4] {
        let specular = rgba(self.specular);
        let texel = |stage: u32, _| stages.get(stage as usize)?.texel.map(rgba);
        let color = reference::cascade(states, rgba(self.diffuse), specular, texel);
        reference::fog(states, reference::add_specular(states, color, specular), specular[3])
    }
}

/// Whether `seen` is what the reference gives, for a source that may be off in its last bits.
fn is_right(
    states: &States,
    format: Format,
    source: [f32; 4],
    under: [f32; 4],
    seen: [f32; 4],
) -> bool {
    [-1e-5, 0.0, 1e-5].into_iter().any(|error| {
        let source = source.map(|channel| channel + error);
        if !reference::alpha_test(states, format, source[3]) {
            return seen == under;
        }
        let wanted = reference::blend(states, format, source, under);
        let tolerance = |channel: f32| tolerance(format) * channel.abs().max(1.0);
        wanted
            .into_iter()
            .zip(seen)
            .all(|(wanted, seen)| (wanted - seen).abs() <= tolerance(wanted))
    })
}

/// A fixed-point blender rounds the source and each product, not only the result.
fn tolerance(format: Format) -> f32 {
    use Format::*;
    match format {
        A8R8G8B8 | X8R8G8B8 | A8B8G8R8 | X8B8G8R8 | A8 | L8 => 2.01 / 255.0,
        A2R10G10B10 | A2B10G10R10 | R16F | G16R16F | A16B16G16R16F => 2.01 / 1023.0,
        _ => 1e-4,
    }
}

fn set_up(device: &mut Device, states: &[(u32, u32)], stages: &[Stage]) {
    states.iter().for_each(|&(state, value)| device.set_render_state(state, value));
    for (index, stage) in (0..).zip(stages) {
        for &(state, value) in &stage.states {
            device.set_texture_stage_state(index, state, value).unwrap();
        }
        let texture = stage.texel.map(|texel| solid(device, texel));
        device.set_texture(index, texture.as_ref()).unwrap();
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Each sprite is held to the reference over what was really there, so that rounding does not
    /// pile up. Then one draw of them all must give the same pixels.
    #[test]
    fn the_gpu_equals_the_reference(
        policy in select(Policy::ALL),
        baseline in any::<bool>(),
        format in select(Vec::from_iter(Format::ALL.iter().copied().filter(|it| it.is_renderable()))),
        states in render_states(),
        stages in prop_oneof![3 => prop::collection::vec(stage(), 0..4), 1 => prop::collection::vec(stage(), 4..=8)],
        sprites in prop::collection::vec(sprite(), 2..7),
    ) {
        let mut device = if baseline { BASELINE.d3d9(policy) } else { FULL.d3d9(policy) };
        let together = bind_target(&mut device, format);
        let singly = bind_target(&mut device, format);
        set_up(&mut device, &states, &stages);

        let mut before = pixels(&mut device, &singly);
        for sprite in &sprites {
            device.draw(triangles(&sprite.vertices())).unwrap();
            let (after, source) = (pixels(&mut device, &singly), sprite.shade(device.states(), &stages));
            for (index, (&under, &seen)) in before.iter().zip(&after).enumerate() {
                let right = match covers(sprite.rect, index) {
                    true => is_right(device.states(), format, source, under, seen),
                    false => seen == under,
                };
                let wanted = || reference::blend(device.states(), format, source, under);
                prop_assert!(right, "{source:?} over {under:?} gave {seen:?}, not {:?}", wanted());
            }
            before = after;
        }

        device.set_render_target(0, Some(&together)).unwrap();
        device.draw(triangles(&Vec::from_iter(sprites.iter().flat_map(Sprite::vertices)))).unwrap();
        prop_assert!(pixels(&mut device, &together) == before, "one draw differs");
    }
}
