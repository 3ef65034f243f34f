//! A ball on the block. The room's lamps light it, and a second pass adds a reflection.

use std::f32::consts::PI;

use d3d9_blend::device::{
    Error, FvfVertex, Geometry, IndexBuffer, NormalVertex, Texture, VertexBuffer,
};
use d3d9_blend::{Device, Pass, d3d9::*};
use glam::{Mat4, Vec3, vec2, vec3};
use image::RgbaImage;

use crate::room::{BLOCK, LAMPS, pixel};

const RADIUS: f32 = 0.16;
/// Around, and from pole to pole.
const STEPS: u16 = 40;

pub struct Ball {
    vertices: VertexBuffer,
    indices: IndexBuffer,
    paint: Texture,
    reflection: Texture,
}

impl Ball {
    pub fn new(device: &mut Device) -> Result<Self, Error> {
        let centre = BLOCK[0].midpoint(BLOCK[1]).with_y(BLOCK[1].y + RADIUS);
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        for (row, column) in
            (0..=STEPS).flat_map(|row| (0..=STEPS).map(move |column| (row, column)))
        {
            let uv = [column, row].map(|step| f32::from(step) / f32::from(STEPS));
            let (around, down) = (2.0 * PI * uv[0], PI * uv[1]);
            let normal = vec3(down.sin() * around.cos(), down.cos(), down.sin() * around.sin());
            vertices.push(NormalVertex {
                position: (centre + RADIUS * normal).into(),
                normal: normal.into(),
                uv,
            });
            if row < STEPS && column < STEPS {
                let corners = [0, 1, STEPS + 1, STEPS + 1, 1, STEPS + 2];
                indices.extend(corners.map(|corner| row * (STEPS + 1) + column + corner));
            }
        }
        Ok(Self {
            vertices: device.create_vertex_buffer(&vertices)?,
            indices: device.create_index_buffer(IndexFormat::Index16, &indices)?,
            paint: device.create_texture(
                1,
                1,
                Format::X8R8G8B8,
                &[&0x00_40_a0_90_u32.to_le_bytes()],
            )?,
            reflection: device.create_texture_from_image(&surroundings())?,
        })
    }

    pub fn draw(&self, device: &mut Device, reflects: bool) -> Result<(), Error> {
        for (index, [position, color]) in (0..).zip(LAMPS) {
            let (kind, diffuse) = (LightType::Point, color.extend(1.0).into());
            let (position, range, attenuation) = (position.into(), 4.0, [0.4, 0.0, 0.3]);
            device.set_light(
                index,
                Light { kind, diffuse, position, range, attenuation, ..Light::default() },
            );
            device.light_enable(index, true);
        }
        device.set_render_state(D3DRS_AMBIENT, 0x40_40_40);
        device.set_material(Material {
            diffuse: [1.0; 4],
            ambient: [1.0; 4],
            ..Material::default()
        });
        device.set_fvf(NormalVertex::FVF);
        device.set_stream_source(0, Some(&self.vertices), 0, size_of::<NormalVertex>() as u32)?;
        device.set_indices(Some(&self.indices))?;
        let normal_to_texture =
            Mat4::from_translation(vec3(0.5, 0.5, 0.0)) * Mat4::from_scale(Vec3::splat(0.5));
        device.set_transform(Transform::Texture0, normal_to_texture.to_cols_array());
        let passes = [
            Pass::base(self.paint.clone()),
            Pass::glow(self.reflection.clone())
                .with_stage_state(D3DTSS_TEXCOORDINDEX, D3DTSS_TCI_CAMERASPACENORMAL)
                .with_stage_state(D3DTSS_TEXTURETRANSFORMFLAGS, D3DTTFF_COUNT2),
        ];
        let triangles = 2 * u32::from(STEPS).pow(2);
        let geometry = Geometry::buffered_indexed(PrimitiveType::TriangleList, 0, 0, triangles);
        device.draw_multipass(geometry, &passes[..1 + usize::from(reflects)])
    }
}

/// A window of four panes, in a dim glow.
fn surroundings() -> RgbaImage {
    RgbaImage::from_fn(128, 128, |x, y| {
        let from_window = (vec2(x as f32, y as f32) / 128.0 - vec2(0.33, 0.72)).abs();
        let is_pane = from_window.max_element() < 0.09 && from_window.min_element() > 0.008;
        pixel(
            (vec3(0.2, 0.14, 0.08) * y as f32 / 128.0 + Vec3::splat(0.6 * f32::from(is_pane)))
                .extend(1.0),
        )
    })
}
