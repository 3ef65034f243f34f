//! Draws one frame three ways, side by side, into `washed_out.png` or the file that is named.
//!
//! Left: a plain target. Middle: an sRGB target, blended as wgpu blends on one. Right: the same
//! sRGB target through a `Recorder`.

#[path = "embed/fountains.rs"]
mod fountains;

use d3d9_blend::{Device, Policy, d3d9::*, image};
use fountains::Fountains;
use wgpu::TextureFormat::{Rgba8Unorm, Rgba8UnormSrgb};

const WIDTH: u32 = 320;
const HEIGHT: u32 = 240;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut device = Device::headless(Policy::Standard)?;
    let mut picture = image::RgbaImage::new(3 * WIDTH, HEIGHT);
    let panels = [(Rgba8Unorm, false), (Rgba8UnormSrgb, true), (Rgba8UnormSrgb, false)];
    for (panel, (format, blends_in_linear_light)) in (0..).zip(panels) {
        let mut fountains = Fountains::new(device.raw(), format)?;
        for states in &mut fountains.materials {
            states.set_render_state(D3DRS_SRGBWRITEENABLE, blends_in_linear_light);
        }
        let texture = device.raw().create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: WIDTH, height: HEIGHT, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        fountains.draw(&texture, 0.0)?;
        let target = device.import_texture(&texture, Format::X8B8G8R8)?;
        image::imageops::replace(
            &mut picture,
            &device.read_image(&target)?,
            panel * i64::from(WIDTH),
            0,
        );
    }
    let path = std::env::args().nth(1).unwrap_or("washed_out.png".into());
    picture.save(&path)?;
    println!("Wrote {path}");
    Ok(())
}
