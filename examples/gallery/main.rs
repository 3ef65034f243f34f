//! Every source factor against every destination factor, over a moving background.

mod sprites;
#[path = "../window/mod.rs"]
mod window;

use d3d9_blend::{Device, Plan, Policy, d3d9::*, device::Texture};
use sprites::{Font, draw_quad};
use window::Result;

const SIZE: [u32; 2] = [960, 720];
const GRID: [f32; 2] = [140.0, 160.0];
const CELL: [f32; 2] = [62.0, 37.0];
const FORMATS: [Format; 5] =
    [Format::A8R8G8B8, Format::X8R8G8B8, Format::R5G6B5, Format::A4R4G4B4, Format::A16B16G16R16F];
const ORANGE: u32 = 0xffffa020;

struct Gallery {
    device: Device,
    /// One for each of `FORMATS`.
    targets: Vec<Texture>,
    screen: Texture,
    background: Texture,
    disc: Texture,
    font: Font,
    /// How often each of `o`, `a`, `f` and `p` was pressed.
    presses: [usize; 4],
}

impl window::Example for Gallery {
    const TITLE: &str = "d3d9-blend: gallery";
    const KEYS: &str =
        "  O    blend operation\n  A    separate alpha\n  F    target format\n  P    policy";

    fn new(adapter: &wgpu::Adapter, raw: &wgpu::Device, _: wgpu::TextureFormat) -> Result<Self> {
        let mut device = Device::new(adapter, raw, &raw.queue(), Policy::Standard);
        let mut target = |format| device.create_render_target(SIZE[0], SIZE[1], format, 1);
        Ok(Self {
            screen: target(Format::X8R8G8B8)?,
            targets: FORMATS.into_iter().map(target).collect::<std::result::Result<_, _>>()?,
            background: device.create_texture_from_image(&sprites::background())?,
            disc: device.create_texture_from_image(&sprites::disc())?,
            font: Font::new(&mut device)?,
            device,
            presses: [0; 4],
        })
    }

    fn press(&mut self, key: char) {
        "oafp".find(key).into_iter().for_each(|which| self.presses[which] += 1);
    }

    fn draw(&mut self, frame: &wgpu::Texture, seconds: f32) -> Result<()> {
        let [op, separate, target, policy] = self.presses;
        let (op, separate) = (BlendOp::ALL[op % 5], separate % 2 == 1);
        let (target, policy) =
            (self.targets[target % FORMATS.len()].clone(), Policy::ALL[policy % 3]);
        self.device.set_policy(policy);
        let marked = self.draw_grid(&target, op, separate, seconds)?;
        let alpha = if separate { "separate" } else { "as colour" };
        let status =
            format!("[O] {op:?}   [A] alpha {alpha}   [F] {:?}   [P] {policy}", target.format());
        self.draw_screen(&target, &marked, &status)?;
        Ok(self.device.present(
            &self.screen,
            &frame.create_view(&Default::default()),
            frame.format(),
        )?)
    }
}

fn sources() -> impl Iterator<Item = (f32, Blend)> {
    (0..).zip(&Blend::ALL[..15]).map(|(row, factor)| (GRID[1] + row as f32 * CELL[1], *factor))
}

fn destinations() -> impl Iterator<Item = (f32, Blend)> {
    let legal = Blend::ALL[..15]
        .iter()
        .filter(|factor| !matches!(factor, Blend::BothSrcAlpha | Blend::BothInvSrcAlpha));
    (0..).zip(legal).map(|(column, factor)| (GRID[0] + column as f32 * CELL[0], *factor))
}

impl Gallery {
    /// Returns the corners of the cells that took the shader.
    fn draw_grid(
        &mut self,
        target: &Texture,
        op: BlendOp,
        separate: bool,
        seconds: f32,
    ) -> Result<Vec<[f32; 2]>> {
        let device = &mut self.device;
        device.reset()?;
        device.set_render_target(0, Some(target))?;
        device.set_sampler_state(0, D3DSAMP_MAGFILTER, D3DTEXF_LINEAR)?;
        device.set_texture(0, Some(&self.background))?;
        let drift = seconds * 0.2;
        draw_quad(
            device,
            [0.0, 0.0, SIZE[0] as f32, SIZE[1] as f32],
            [drift, 0.0, drift + 16.0, 12.0],
            u32::MAX,
        )?;

        device.set_texture(0, Some(&self.disc))?;
        device.set_render_state(D3DRS_ALPHABLENDENABLE, true);
        device.set_render_state(D3DRS_BLENDOP, op);
        device.set_render_state(D3DRS_SEPARATEALPHABLENDENABLE, separate);
        device.set_render_state(D3DRS_BLENDFACTOR, 0x8040c0ff);
        let mut marked = Vec::new();
        for (y, source) in sources() {
            for (x, destination) in destinations() {
                device.set_render_state(D3DRS_SRCBLEND, source);
                device.set_render_state(D3DRS_DESTBLEND, destination);
                draw_quad(
                    device,
                    [x + 4.0, y + 3.0, CELL[0] - 8.0, CELL[1] - 6.0],
                    [0.0, 0.0, 1.0, 1.0],
                    u32::MAX,
                )?;
                if let Plan::Programmable(_) =
                    device.planner().plan(device.states(), target.format())
                {
                    marked.push([x, y]);
                }
            }
        }
        Ok(marked)
    }

    fn draw_screen(&mut self, target: &Texture, marked: &[[f32; 2]], status: &str) -> Result<()> {
        let (device, [width, height]) = (&mut self.device, SIZE.map(|side| side as f32));
        device.reset()?;
        device.set_render_target(0, Some(&self.screen))?;
        device.clear(D3DCLEAR_TARGET, 0xff14161c, 1.0, 0)?;
        let ([x, y], [w, h]) = (GRID, [13.0 * CELL[0], 15.0 * CELL[1]]);
        device.set_texture(0, Some(target))?;
        draw_quad(
            device,
            [x, y, w, h],
            [x / width, y / height, (x + w) / width, (y + h) / height],
            u32::MAX,
        )?;
        device.set_texture(0, None)?;
        for [x, y] in marked.iter().chain(&[[12.0, 28.0]]) {
            draw_quad(device, [x + 1.0, y + 1.0, 9.0, 9.0], [0.0; 4], 0xff000000)?;
            draw_quad(device, [x + 2.0, y + 2.0, 7.0, 7.0], [0.0; 4], ORANGE)?;
        }
        self.font.select(device)?;
        Font::write(device, [12.0, 12.0], [8.0, 0.0], status)?;
        Font::write(device, [28.0, 30.0], [8.0, 0.0], "in the shader")?;
        Font::write(device, [12.0, y - 36.0], [8.0, 0.0], "   DESTBLEND >")?;
        Font::write(device, [12.0, y - 18.0], [8.0, 0.0], "SRCBLEND v")?;
        for (y, source) in sources() {
            Font::write(device, [12.0, y + 14.0], [8.0, 0.0], &format!("{source:?}"))?;
        }
        for (x, destination) in destinations() {
            Font::write(device, [x + 27.0, y - 8.0], [0.0, -8.0], &format!("{destination:?}"))?;
        }
        Ok(())
    }
}

fn main() -> std::process::ExitCode {
    window::run::<Gallery>()
}
