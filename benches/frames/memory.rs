//! Resident memory over long runs of frames that never repeat.

use std::process::Command;

use d3d9_blend::device::{ColoredVertex, Geometry, Texture, VertexBuffer};
use d3d9_blend::{Device, Policy, d3d9::*};

use crate::frames::Frames;
use crate::table::head;

const WARM_UP: u32 = 100;
const VERTICES: u32 = 20_000;

struct Game {
    device: Device,
    target: Texture,
    buffer: VertexBuffer,
    rewritten: VertexBuffer,
    seed: u32,
}

type Case = (&'static str, u32, fn(&mut Game, u32));

/// Each with its number of frames.
const CASES: [Case; 5] = [
    ("one more point sprite each frame", 1500, |game, frame| {
        game.device.set_render_state(D3DRS_POINTSPRITEENABLE, true);
        game.draw(Geometry::buffered(PrimitiveType::PointList, 0, 10_000 + frame));
    }),
    ("a window that slides along a strip", 1500, |game, frame| {
        game.draw(Geometry::buffered(PrimitiveType::TriangleStrip, frame, 10_000))
    }),
    ("a new index buffer each frame", 1500, |game, _| {
        game.draw_indexed(PrimitiveType::TriangleStrip, 10_000)
    }),
    ("a new small fan, beside a buffer that is rewritten", 1500, |game, frame| {
        game.draw(Geometry::buffered(PrimitiveType::TriangleFan, frame, 2));
        game.draw_rewritten(PrimitiveType::TriangleStrip, 10_000);
    }),
    ("random ranges, buffers, textures and targets", 6000, random_frame),
];

fn vertices(count: u32) -> Vec<ColoredVertex> {
    let vertex = |index: u32| ColoredVertex {
        position: [(index / 2) as f32 / 1e4, (index % 2) as f32 / 50.0, 0.5],
        diffuse: index,
        uv: [0.0; 2],
    };
    (0..count).map(vertex).collect()
}

impl Game {
    fn new() -> Self {
        let mut device = Device::headless(Policy::Standard).unwrap();
        let target = device.create_render_target(256, 256, Format::A8R8G8B8, 1).unwrap();
        let [buffer, rewritten] =
            [(); 2].map(|()| device.create_vertex_buffer(&vertices(VERTICES)).unwrap());
        device.set_render_target(0, Some(&target)).unwrap();
        device.set_fvf(D3DFVF_XYZ | D3DFVF_DIFFUSE | D3DFVF_TEX1);
        device.set_render_state(D3DRS_LIGHTING, false);
        Self { device, target, buffer, rewritten, seed: 1 }
    }

    /// From 1 to `most`.
    fn random(&mut self, most: u32) -> u32 {
        self.seed = self.seed.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        1 + (self.seed >> 8) % most
    }

    fn draw(&mut self, geometry: Geometry<'_>) {
        self.device.set_stream_source(0, Some(&self.buffer), 0, 24).unwrap();
        self.device.draw(geometry).unwrap();
    }

    fn draw_indexed(&mut self, kind: PrimitiveType, count: u32) {
        let indices = self
            .device
            .create_index_buffer(IndexFormat::Index32, &Vec::from_iter(0..count + 2))
            .unwrap();
        self.device.set_indices(Some(&indices)).unwrap();
        self.draw(Geometry::buffered_indexed(kind, 0, 0, count));
    }

    fn draw_rewritten(&mut self, kind: PrimitiveType, count: u32) {
        self.device.update_vertex_buffer(&self.rewritten, 0, &vertices(count)).unwrap();
        self.device.set_stream_source(0, Some(&self.rewritten), 0, 24).unwrap();
        self.device.draw(Geometry::buffered(kind, 0, count)).unwrap();
    }
}

fn random_frame(game: &mut Game, frame: u32) {
    let [width, height, side, start, count, color] =
        [512, 512, 256, 9000, 3000, 1 << 24].map(|most| game.random(most));
    let device = &mut game.device;
    let target = device.create_target_texture(width, height, Format::A8R8G8B8, frame % 2).unwrap();
    let depth = device.create_depth_surface(512, 512, DepthFormat::D24S8, 1).unwrap();
    let texture = device
        .create_auto_mip_texture(side, side, Format::L8, &vec![0; (side * side) as usize])
        .unwrap();
    device.set_render_target(0, Some(&target)).unwrap();
    device.set_depth_surface(Some(&depth)).unwrap();
    device.set_texture(0, Some([&texture, &target, &game.target][frame as usize % 3])).unwrap();
    for (state, value) in [
        (D3DRS_ZENABLE, 1),
        (D3DRS_ALPHABLENDENABLE, 1),
        (D3DRS_SRCBLEND, [12, 14][color as usize % 2]),
        (D3DRS_BLENDFACTOR, color),
    ] {
        device.set_render_state(state, value);
    }
    device
        .set_transform(Transform::World, glam::Mat4::from_rotation_z(frame as f32).to_cols_array());
    device
        .stretch_rect(
            &texture,
            Rect::at(0, 0, side, side),
            &game.target,
            Rect::at(0, 0, 256, 256),
            Filter::Linear,
        )
        .unwrap();
    if frame.is_multiple_of(50) {
        game.buffer = device.create_vertex_buffer(&vertices(VERTICES + count)).unwrap();
    }
    let kind = [PrimitiveType::LineStrip, PrimitiveType::TriangleStrip, PrimitiveType::PointList]
        [start as usize % 3];
    // The shader route needs a pass for each link of a chain of lines.
    let count = if color % 2 == 0 { count % 20 + 1 } else { count };
    game.draw(Geometry::buffered(kind, start, count));
    game.draw_indexed(kind, count);
    game.draw_rewritten(kind, count);
}

pub fn resident_mib() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
    line.unwrap().trim().parse::<f64>().unwrap() / 1024.0
}

/// Each case runs in a process of its own, so that it cannot reuse what another has freed.
pub fn changing_frames(_: &Frames) {
    head(
        "Resident memory, as frames keep changing",
        &["Frames", "Start, MiB", "Halfway, MiB", "End, MiB", "Ratio"],
    );
    for case in 0..CASES.len() {
        assert!(
            Command::new(std::env::current_exe().unwrap())
                .arg(format!("--memory-case={case}"))
                .status()
                .unwrap()
                .success()
        );
    }
}

pub fn run_case(case: usize) {
    let ((name, frames, draw), mut game) = (CASES[case], Game::new());
    let [start, halfway, end] =
        [0..WARM_UP, WARM_UP..WARM_UP + frames / 2, WARM_UP + frames / 2..WARM_UP + frames].map(
            |range| {
                for frame in range {
                    draw(&mut game, frame);
                    game.device.wait().unwrap();
                }
                resident_mib()
            },
        );
    println!("| {name} | {frames} | {start:.0} | {halfway:.0} | {end:.0} | {:.2} |", end / start);
}
