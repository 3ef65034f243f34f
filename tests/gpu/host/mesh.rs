//! Rectangles in a host's buffers, and what the host knows of their overlap.

use d3d9_blend::order::Footprint;
use d3d9_blend::wgpu;
use d3d9_blend::{Draw, Overlap};

use crate::fixture::{BASELINE, rgba};

/// Left, top, width, height and colour.
pub type Sprite = ([u32; 4], u32);

pub const OVERLAPPING: [Sprite; 5] = [
    ([0, 0, 10, 10], 0x80ff_2010),
    ([13, 13, 3, 3], 0x50ff_ffff),
    ([4, 4, 10, 10], 0x6010_ff40),
    ([2, 6, 7, 9], 0xc020_40ff),
    ([5, 1, 3, 14], 0x30f0_f000),
];
pub const APART: [Sprite; 2] = [([0, 0, 8, 16], 0x80ff_2010), ([8, 2, 7, 9], 0x3010_ff40)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Submission {
    List,
    Indexed,
    Instanced,
}

#[derive(Clone, Copy, Debug)]
pub enum Knowledge {
    Nothing,
    Disjoint,
    Bounds,
}

const CORNERS: [u32; 6] = [0, 1, 2, 2, 1, 3];

pub struct Mesh {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    submission: Submission,
    sprites: u32,
    footprints: Vec<Footprint>,
}

impl Mesh {
    pub fn new(sprites: &[Sprite], submission: Submission) -> Self {
        // No draw starts at the first vertex, index or instance.
        let (mut vertices, mut indices, mut footprints) =
            (vec![[[0.0; 4]; 2]; 4], vec![0; 3], vec![]);
        for (first, &(rect, color)) in (0..).step_by(4).zip(sprites) {
            let [x, y, width, height] = rect.map(|it| it as f32);
            let corner = |at: u32| [x + width * (at & 1) as f32, y + height * (at >> 1) as f32];
            let vertex = |at| [[corner(at)[0], corner(at)[1], 0.0, 0.0], rgba(color)];
            match submission {
                Submission::List => vertices.extend(CORNERS.map(vertex)),
                Submission::Indexed => vertices.extend([0, 1, 2, 3].map(vertex)),
                Submission::Instanced => vertices.push([[x, y, width, height], rgba(color)]),
            }
            indices.extend(CORNERS.map(|at| first + at));
            if submission == Submission::Instanced {
                footprints.push(Footprint::bounds(corner(0), corner(3)));
            } else {
                footprints.extend(
                    CORNERS.as_chunks().0.iter().map(|it| Footprint::triangle(it.map(corner))),
                );
            }
        }
        Self {
            vertices: BASELINE.buffer(&vertices, wgpu::BufferUsages::VERTEX),
            indices: BASELINE.buffer(&indices, wgpu::BufferUsages::INDEX),
            submission,
            sprites: sprites.len() as u32,
            footprints,
        }
    }

    pub fn draw(&self, knowledge: Knowledge) -> Draw<'_> {
        let draw = match self.submission {
            Submission::List => Draw::vertices(4..4 + 6 * self.sprites),
            Submission::Indexed => Draw::indexed(3..3 + 6 * self.sprites, 4),
            Submission::Instanced => Draw::vertices(0..4).with_instances(4..4 + self.sprites),
        };
        draw.with_overlap(match (knowledge, self.submission) {
            (Knowledge::Nothing, _) => Overlap::Unknown,
            (Knowledge::Disjoint, _) => Overlap::Disjoint,
            (Knowledge::Bounds, Submission::Instanced) => Overlap::Instances(&self.footprints),
            (Knowledge::Bounds, _) => Overlap::Primitives(&self.footprints),
        })
    }
}
