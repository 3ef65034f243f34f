//! A draw after any one change of state is the same as on a device that has drawn nothing before.

use d3d9_blend::device::{Geometry, Texture};
use d3d9_blend::{Device, Policy, d3d9::*};
use proptest::prelude::*;

use crate::fixture::*;

#[derive(Clone, Copy, Debug)]
enum Change {
    Render(u32, u32),
    Stage(u32, u32),
    Sampler(u32, u32),
    Transform(Transform),
    WorldMatrix(u8),
    Light(LightType),
    LightOff,
    Material,
    ClipPlane,
    Viewport,
    Scissor,
    NoTexture,
}

const ATOC: u32 = u32::from_le_bytes(*b"ATOC");
const HALF: u32 = 0.5f32.to_bits();
const SHIFT: Matrix = [0.8, 0.1, 0., 0.1, 0., 0.7, 0., 0., 0., 0., 0.9, 0., 0.1, 0.2, 0., 1.];

/// Each of these makes other states matter.
const SWITCHES: [Change; 16] = [
    Change::Render(D3DRS_ALPHABLENDENABLE, 1),
    Change::Render(D3DRS_SRCBLEND, D3DBLEND_BLENDFACTOR),
    Change::Render(D3DRS_DESTBLEND, D3DBLEND_INVSRCALPHA),
    Change::Render(D3DRS_ALPHATESTENABLE, 1),
    Change::Render(D3DRS_ADAPTIVETESS_Y, ATOC),
    Change::Render(D3DRS_LIGHTING, 0),
    Change::Render(D3DRS_SPECULARENABLE, 1),
    Change::Render(D3DRS_FOGENABLE, 1),
    Change::Render(D3DRS_FOGTABLEMODE, D3DFOG_LINEAR),
    Change::Render(D3DRS_ZENABLE, 1),
    Change::Render(D3DRS_STENCILENABLE, 1),
    Change::Render(D3DRS_SCISSORTESTENABLE, 1),
    Change::Render(D3DRS_CLIPPLANEENABLE, 1),
    Change::Render(D3DRS_VERTEXBLEND, 1),
    Change::Render(D3DRS_INDEXEDVERTEXBLENDENABLE, 1),
    Change::Stage(D3DTSS_TEXTURETRANSFORMFLAGS, 2),
];

/// One change of every state that there is.
fn changes(value: impl Fn(usize) -> u32) -> Vec<Change> {
    use Change::*;
    let numbered = RenderState::ALL.iter().map(|state| (Render as fn(_, _) -> _, state.raw()));
    let numbered = numbered.chain(StageState::ALL.iter().map(|state| (Stage as _, state.raw())));
    let numbered =
        numbered.chain(SamplerState::ALL.iter().map(|state| (Sampler as _, state.raw())));
    let others = [
        WorldMatrix(5),
        Light(LightType::Directional),
        Light(LightType::Point),
        LightOff,
        Material,
        ClipPlane,
        Viewport,
        Scissor,
        NoTexture,
    ];
    let transforms = d3d9_blend::d3d9::Transform::ALL.iter().copied().map(Transform);
    let switched = SWITCHES.into_iter().flat_map(|switch| {
        if let Render(state, _) = switch { vec![switch, Render(state, 0)] } else { vec![] }
    });
    numbered
        .enumerate()
        .map(|(index, (change, state))| change(state, value(index)))
        .chain(transforms)
        .chain(others)
        .chain(switched)
        .collect()
}

fn apply(device: &mut Device, change: Change) {
    match change {
        Change::Render(state, value) => device.set_render_state(state, value),
        Change::Stage(state, value) => device.set_texture_stage_state(0, state, value).unwrap(),
        Change::Sampler(state, value) => device.set_sampler_state(0, state, value).unwrap(),
        Change::Transform(transform) => device.set_transform(transform, SHIFT),
        Change::WorldMatrix(index) => device.set_world_matrix(index, SHIFT),
        Change::Light(kind) => device.set_light(
            0,
            Light {
                kind,
                diffuse: [0.3, 0.9, 0.5, 1.0],
                range: 9.0,
                attenuation: [1.0; 3],
                ..Light::default()
            },
        ),
        Change::LightOff => device.light_enable(0, false),
        Change::Material => {
            device.set_material(Material { emissive: [0.4; 4], ..Material::default() })
        }
        Change::ClipPlane => device.set_clip_plane(0, [1.0, 0.0, 0.0, 0.2]).unwrap(),
        Change::Viewport => device.set_viewport(Viewport {
            x: 2,
            y: 3,
            width: 9,
            height: 8,
            min_z: 0.1,
            max_z: 0.9,
        }),
        Change::Scissor => device.set_scissor_rect(Rect::at(3, 2, 8, 9)),
        Change::NoTexture => device.set_texture(0, None).unwrap(),
    }
}

/// Draws, makes the change, and draws again. Unless `keeps`, all that was worked out is dropped in between.
fn two_draws(
    device: &mut Device,
    (target, texture): (&Texture, &Texture),
    switches: &[Change],
    change: Change,
    keeps: bool,
) -> Vec<[f32; 4]> {
    let depth = device
        .create_depth_surface(SIZE, SIZE, DepthFormat::D24S8, target.raw().sample_count())
        .unwrap();
    let corner = |[x, y]: [f32; 2]| {
        let [x, y, half, back, u, v] = [x, y, 0.5, -1.0, 1.5 * x, 1.5 * y].map(f32::to_bits);
        [x, y, half, half, 0x0105, 0, 0, back, 0x80ff_c080, 0x4020_4060, u, v]
    };
    let buffer = device
        .create_vertex_buffer(&[[-0.9, -0.8], [-0.7, 0.9], [0.8, -0.6], [0.9, 0.9]].map(corner))
        .unwrap();
    let bind = |device: &mut Device| {
        device.reset().unwrap();
        device.set_render_target(0, Some(target)).unwrap();
        device.set_depth_surface(Some(&depth)).unwrap();
        device.set_texture(0, Some(texture)).unwrap();
        device.set_stream_source(0, Some(&buffer), 0, 48).unwrap();
        device.set_fvf(
            D3DFVF_XYZB2
                | D3DFVF_LASTBETA_UBYTE4
                | D3DFVF_NORMAL
                | D3DFVF_DIFFUSE
                | D3DFVF_SPECULAR
                | D3DFVF_TEX1,
        );
        device.light_enable(0, true);
        switches.iter().for_each(|switch| apply(device, *switch));
    };
    bind(device);
    device.clear(7, BACKGROUND, 1.0, 0).unwrap();
    device.draw(Geometry::buffered(PrimitiveType::TriangleStrip, 0, 2)).unwrap();
    if !keeps {
        bind(device);
        // A new version of the buffer has no converted lists.
        device.update_vertex_buffer(&buffer, 8, &[HALF]).unwrap();
    }
    apply(device, change);
    device.draw(Geometry::buffered(PrimitiveType::TriangleStrip, 0, 2)).unwrap();
    pixels(device, target)
}

proptest! {
    #![proptest_config(crate::common::seeded(5))]

    #[test]
    fn no_cache_outlives_a_state(
        switches in prop::sample::subsequence(&SWITCHES[..], 8..=16),
        values in prop::collection::vec(prop::sample::select(&[0, 1, 2, 3, 5, HALF][..]), 256),
        policy in prop::sample::select(&[Policy::Native, Policy::Shader][..]),
        samples in prop::sample::select(&[1, 4, 4][..]),
    ) {
        let mut device = FULL.d3d9(policy);
        let target = device.create_render_target(SIZE, SIZE, Format::A8R8G8B8, samples).unwrap();
        let texels = bytemuck::cast_slice(&[0xffff_4020u32, 0x8020_ff40, 0x6040_20ff, 0xc0ff_ffff]);
        let texture = device.create_auto_mip_texture(2, 2, Format::A8R8G8B8, texels).unwrap();
        for change in changes(|index| values[index]) {
            let [kept, fresh] = [true, false].map(|keeps| two_draws(&mut device, (&target, &texture), &switches, change, keeps));
            assert!(kept == fresh, "{change:?}");
        }
    }
}
