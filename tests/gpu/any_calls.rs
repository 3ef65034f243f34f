//! Arbitrary calls with arbitrary values never panic, and never reach wgpu's validation.

use std::cell::RefCell;

use d3d9_blend::device::{
    DepthSurface, Error, Geometry, IndexBuffer, StateBlock, Texture, VertexBuffer,
};
use d3d9_blend::{Device, Pass, Policy, d3d9::*};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::seeded;
use crate::fixture::*;

/// Mostly small, so that calls are often valid, and otherwise at an edge.
fn word() -> impl Strategy<Value = u32> {
    let floats = [f32::NAN, f32::INFINITY, f32::MIN, -0.0, 1e-40, 1.0, 0.5, -1.0];
    prop_oneof![
        6 => 0..3u32,
        6 => 0..28u32,
        1 => select(&[u32::MAX, 1 << 31, (1 << 31) - 1, 1 << 16, 16385][..]),
        1 => select(floats.map(f32::to_bits).to_vec()),
        1 => (-20.0f32..20.0).prop_map(f32::to_bits),
        1 => any::<u32>(),
    ]
}

fn pick<T>(values: &[T], word: u32) -> Option<&T> {
    values.get(word as usize % (values.len() + 1))
}

fn one_of<T: Copy>(values: &[T], word: u32) -> T {
    values[word as usize % values.len()]
}

#[derive(Default)]
struct Resources {
    textures: Vec<Texture>,
    depths: Vec<DepthSurface>,
    blocks: Vec<StateBlock>,
    vertices: Vec<VertexBuffer>,
    indices: Vec<IndexBuffer>,
}

impl Resources {
    fn call(
        &mut self,
        device: &mut Device,
        kind: u8,
        choice: u32,
        words: &[u32; 32],
    ) -> Result<(), Error> {
        let [a, b, c, d, e, f, ..] = *words;
        let floats = words.map(|word| if word < 28 { word as f32 } else { f32::from_bits(word) });
        let (texture, format) = (pick(&self.textures, choice), one_of(Format::ALL, choice));
        let (width, height) = one_of(&[(SIZE, SIZE), (SIZE, SIZE), (1, 1), (a % 40, b % 40)], c);
        let samples = one_of(&[1, 1, 1, 4, e], d);
        let rect = Rect { left: a as i32, top: b as i32, right: c as i32, bottom: d as i32 };
        let vertices = floats.map(f32::to_bits);
        let fvf = one_of(&[D3DFVF_XYZ, D3DFVF_XYZRHW, D3DFVF_XYZRHW, b], a) | choice & 0x1f0;
        let mut geometry =
            Geometry::new(one_of(PrimitiveType::ALL, c), d.min(1 + choice % 3), &vertices)
                .with_fvf(fvf)
                .with_stride(one_of(&[40, 40, 44, e as usize], f));
        if choice.is_multiple_of(5) {
            geometry = geometry.with_indices32(words);
        }
        let (primitives, count) = (one_of(PrimitiveType::ALL, c), d.min(1 + choice % 3));
        geometry = match choice % 7 {
            0 | 1 => Geometry::buffered(primitives, e, count).with_fvf(fvf),
            2 | 3 => Geometry::buffered_indexed(primitives, f as i32, e, count).with_fvf(fvf),
            _ => geometry,
        };
        match kind {
            38 | 39 => {
                self.vertices
                    .push(device.create_vertex_buffer(&vertices.repeat(choice as usize % 9))?);
                device.set_stream_source(
                    0,
                    self.vertices.last(),
                    one_of(&[0, 0, 8, a], b),
                    one_of(&[40, 40, 64, c], d),
                )?;
            }
            40 => {
                self.indices
                    .push(device.create_index_buffer(one_of(IndexFormat::ALL, choice), words)?);
                device.set_indices(self.indices.last())?;
            }
            41 => device.set_stream_source(a, pick(&self.vertices, choice), b, c)?,
            42 => pick(&self.vertices, choice).map_or(Ok(()), |it| {
                device.update_vertex_buffer(it, a, &vertices[..b as usize % 32])
            })?,
            43 => pick(&self.indices, choice).map_or(Ok(()), |it| {
                device.update_index_buffer(it, a, &[c as u8; 9][..b as usize % 10])
            })?,
            44 => {
                let [diffuse, specular, ambient, [range, falloff, theta, phi]] =
                    *floats.as_chunks().0.first_chunk().unwrap();
                let [position, direction, attenuation] =
                    *floats[16..].as_chunks().0.first_chunk().unwrap();
                let kind = one_of(LightType::ALL, choice);
                device.set_light(
                    a,
                    Light {
                        kind,
                        diffuse,
                        specular,
                        ambient,
                        position,
                        direction,
                        range,
                        falloff,
                        attenuation,
                        theta,
                        phi,
                    },
                );
                device.light_enable(b, c != 0);
            }
            45 => device.set_clip_plane(a, floats.as_chunks().0[1])?,
            0 => self.textures.push(device.create_render_target(width, height, format, samples)?),
            1 => self.depths.push(device.create_depth_surface(
                width,
                height,
                one_of(DepthFormat::ALL, choice),
                samples,
            )?),
            2 => {
                let mut create = |bytes: usize| {
                    device.create_texture(width, height, format, &[&vec![f as u8; bytes]])
                };
                let created = match create(0) {
                    Err(Error::WrongTexelCount { needed, .. }) => create(needed as usize),
                    other => other,
                };
                self.textures.push(created?);
            }
            3 | 4 => device.set_render_target(a, texture)?,
            5 => device.set_depth_surface(pick(&self.depths, choice))?,
            6 | 7 => device.set_texture(a, texture)?,
            8 => device.set_transform(
                one_of(Transform::ALL, choice),
                std::array::from_fn(|at| floats[at]),
            ),
            9 => device.set_viewport(Viewport {
                x: a,
                y: b,
                width: c,
                height: d,
                min_z: floats[4],
                max_z: floats[5],
            }),
            10 => device.set_scissor_rect(rect),
            11 => device.clear(a, b, floats[2], d)?,
            12 => device.set_constant_shader(&floats.as_chunks().0[..a as usize % 6])?,
            13 => texture.map_or(Ok(()), |it| device.read_pixels(it, rect).map(drop))?,
            14 => texture
                .map_or(Ok(()), |it| device.update_texture(it, a, &[0; 64][..b as usize % 64]))?,
            15 if a == 0 => device.begin_state_block()?,
            15 => self.blocks.push(device.end_state_block()?),
            16 => self.blocks.push(device.create_state_block(one_of(StateBlockType::ALL, choice))?),
            17 => pick(&self.blocks, choice).map_or(Ok(()), |it| device.apply_state_block(it))?,
            18 => drop(self.textures.pop()),
            19 => device.set_policy(one_of(Policy::ALL, choice)),
            20 => {
                let passes = self.textures.iter().take(3).map(|it| Pass::new(it.clone(), e, f));
                device.draw_multipass(geometry, &Vec::from_iter(passes))?;
            }
            21..24 | 46.. => device.draw(geometry)?,
            24..28 => (0..).zip(&words[1..5]).try_for_each(|(at, &value)| {
                device.set_texture_stage_state(a, (choice >> (8 * at)) % 34, value)
            })?,
            28..30 => (0..).zip(&words[1..5]).try_for_each(|(at, &value)| {
                device.set_sampler_state(a, (choice >> (8 * at)) % 15, value)
            })?,
            30..38 => (0..).zip(&words[..4]).for_each(|(at, &value)| {
                device.set_render_state(one_of(RenderState::ALL, choice >> (8 * at)), value)
            }),
        }
        Ok(())
    }
}

#[test]
fn any_calls_leave_a_device_that_works() {
    let devices = RefCell::new([&FULL, &BASELINE].map(|gpu| gpu.d3d9(Policy::Standard)));
    let call = (0..64u8, any::<u32>(), prop::array::uniform32(word()));
    proptest!(seeded(100), |(calls in prop::collection::vec(call, 1..160), gpu in 0..2usize)| {
        let device = &mut devices.borrow_mut()[gpu];
        let first = bind_target(device, Format::A8R8G8B8);
        let mut resources = Resources { textures: vec![first], ..Default::default() };
        for (kind, choice, words) in &calls {
            let result = resources.call(device, *kind, *choice, words);
            prop_assert!(!matches!(result, Err(Error::Refused(_) | Error::Lost(_))), "{result:?}");
        }
        prop_assert_eq!(device.wait().and(device.reset()), Ok(()));
        let target = bind_target(device, Format::A8R8G8B8);
        fill(device, WHOLE, 0x1234_5678);
        prop_assert_eq!(color_at(device, &target, 3, 3), 0x1234_5678);
    });
    let draws: u64 = devices.into_inner().iter().map(|device| device.stats().draws).sum();
    assert!(draws > 300, "only {draws} draws were valid");
}
