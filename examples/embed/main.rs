//! Steps 2 and 3: a plain wgpu renderer that draws straight to its window's sRGB surface.

mod fountains;
#[path = "../window/mod.rs"]
mod window;

use fountains::Fountains;
use window::Result;

impl window::Example for Fountains {
    const TITLE: &str = "d3d9-blend: embed";
    const KEYS: &str = "  M    pass the blend factors on to the next fountain";

    fn new(_: &wgpu::Adapter, device: &wgpu::Device, format: wgpu::TextureFormat) -> Result<Self> {
        Self::new(device, format)
    }

    fn press(&mut self, key: char) {
        self.materials.rotate_right(usize::from(key == 'm'));
    }

    fn draw(&mut self, frame: &wgpu::Texture, seconds: f32) -> Result<()> {
        self.draw(frame, seconds)
    }
}

fn main() -> std::process::ExitCode {
    window::run::<Fountains>()
}
