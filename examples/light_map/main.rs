//! A room that is lit by multipass texture blending, or the same in a single pass. In it stands a
//! ball that lights shine on, with a reflection blended over it. Both are in static buffers.

mod ball;
mod room;
#[path = "../window/mod.rs"]
mod window;

use d3d9_blend::device::{DepthSurface, Geometry, Texture, VertexBuffer};
use d3d9_blend::{Device, Pass, Policy, d3d9::*};
use glam::{Mat4, Vec3};
use window::Result;

/// A preset, the stage operation that does the same, and the coordinates that it uses.
type Layer = (fn(Texture) -> Pass<Texture>, TextureOp, u32);

const LAYERS: [Layer; 5] = [
    (Pass::base, TextureOp::Modulate, 0),
    (Pass::detail, TextureOp::Modulate2x, 0),
    (Pass::decal, TextureOp::BlendTextureAlpha, 1),
    (Pass::light_map_2x, TextureOp::Modulate2x, 1),
    (Pass::glow, TextureOp::Add, 1),
];

struct LightMap {
    device: Device,
    surfaces: Option<(Texture, DepthSurface)>,
    textures: Vec<Texture>,
    /// Stands in for the base when that is off.
    plaster: Texture,
    vertices: VertexBuffer,
    ball: ball::Ball,
    enabled: [bool; 5],
    single_pass: bool,
    reflects: bool,
}

impl window::Example for LightMap {
    const TITLE: &str = "d3d9-blend: light map";
    const KEYS: &str = "  1-5  base, detail, decal, light map and glow, on or off\n  S    single pass or multipass\n  R    the ball's reflection, on or off";

    fn new(adapter: &wgpu::Adapter, raw: &wgpu::Device, _: wgpu::TextureFormat) -> Result<Self> {
        let mut device = Device::new(adapter, raw, &raw.queue(), Policy::Standard);
        let textures = room::images().map(|image| device.create_texture_from_image(&image));
        Ok(Self {
            textures: textures.into_iter().collect::<std::result::Result<_, _>>()?,
            plaster: device.create_texture(1, 1, Format::L8, &[&[160]])?,
            vertices: device.create_vertex_buffer(&room::vertices())?,
            ball: ball::Ball::new(&mut device)?,
            device,
            surfaces: None,
            enabled: [true; 5],
            single_pass: false,
            reflects: true,
        })
    }

    fn press(&mut self, key: char) {
        "12345".find(key).into_iter().for_each(|layer| self.enabled[layer] ^= true);
        self.single_pass ^= key == 's';
        self.reflects ^= key == 'r';
        println!(
            "{}: {:?}",
            if self.single_pass { "single pass" } else { "multipass" },
            self.enabled
        );
    }

    fn draw(&mut self, frame: &wgpu::Texture, seconds: f32) -> Result<()> {
        let target = self.begin(frame.width(), frame.height(), seconds)?;
        let device = &mut self.device;
        self.ball.draw(device, self.reflects)?;
        device.set_render_state(D3DRS_LIGHTING, false);
        device.set_fvf(D3DFVF_XYZ | D3DFVF_TEX2);
        device.set_stream_source(0, Some(&self.vertices), 0, size_of::<room::Vertex>() as u32)?;
        let geometry = Geometry::buffered(PrimitiveType::TriangleList, 0, 2 * room::FACES);
        let texture = |n: usize| if self.enabled[n] { &self.textures[n] } else { &self.plaster };
        let layers =
            (0..5).filter(|n| *n == 0 || self.enabled[*n]).map(|n| (texture(n), LAYERS[n]));
        if self.single_pass {
            for (stage, (texture, (_, op, set))) in (0..).zip(layers) {
                device.set_texture(stage, Some(texture))?;
                device.set_texture_stage_state(stage, D3DTSS_COLOROP, op)?;
                device.set_texture_stage_state(stage, D3DTSS_TEXCOORDINDEX, set)?;
            }
            device.draw(geometry)?;
        } else {
            let passes = layers.map(|(texture, (preset, _, set))| {
                preset(texture.clone()).with_stage_state(D3DTSS_TEXCOORDINDEX, set)
            });
            device.draw_multipass(geometry, &Vec::from_iter(passes))?;
        }
        Ok(device.present(&target, &frame.create_view(&Default::default()), frame.format())?)
    }
}

impl LightMap {
    /// Clears a target of this size, and sets the states that both ways of drawing share.
    fn begin(&mut self, width: u32, height: u32, seconds: f32) -> Result<Texture> {
        let device = &mut self.device;
        device.reset()?;
        let (target, depth) = match self.surfaces.take() {
            Some(held) if (held.0.width(), held.0.height()) == (width, height) => held,
            _ => (
                device.create_render_target(width, height, Format::X8R8G8B8, 1)?,
                device.create_depth_surface(width, height, DepthFormat::D24X8, 1)?,
            ),
        };
        device.set_render_target(0, Some(&target))?;
        device.set_depth_surface(Some(&depth))?;
        self.surfaces = Some((target.clone(), depth));
        device.clear(D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER, 0, 1.0, 0)?;

        let angle = 0.25 * seconds - 0.45;
        let eye = Vec3::new(-0.9 * angle.sin(), 0.05, -0.9 * angle.cos());
        let projection = Mat4::perspective_lh(1.15, width as f32 / height as f32, 0.05, 8.0);
        device.set_transform(
            Transform::View,
            Mat4::look_at_lh(eye, Vec3::NEG_Y * 0.1, Vec3::Y).to_cols_array(),
        );
        device.set_transform(Transform::Projection, projection.to_cols_array());
        device.set_render_state(D3DRS_ZENABLE, true);
        for sampler in 0..5 {
            device.set_sampler_state(sampler, D3DSAMP_MAGFILTER, D3DTEXF_LINEAR)?;
            device.set_sampler_state(sampler, D3DSAMP_MINFILTER, D3DTEXF_LINEAR)?;
        }
        Ok(target)
    }
}

fn main() -> std::process::ExitCode {
    window::run::<LightMap>()
}
