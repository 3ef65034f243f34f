//! Reads the few statements that `make_frames.py` writes into ideal buffers.

use std::collections::HashMap;
use std::ops::Range;

use d3d9_blend::order::Footprint;
use wgpu::BlendFactor;

/// The bits of x and y in clip space, a colour, and u and v.
pub type Vertex = [u32; 5];
pub type Factors = [BlendFactor; 2];

#[derive(Default)]
pub struct Frame {
    pub size: [u32; 2],
    pub clear: u32,
    pub textures: Vec<Vec<u32>>,
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    /// Each with the number of its texture.
    pub draws: Vec<(Factors, usize, Range<u32>)>,
    pub ball_vertices: Vec<f32>,
    pub ball_indices: Vec<u16>,
    pub places: Vec<[f32; 3]>,
    known: HashMap<Vertex, u32>,
}

impl Frame {
    pub fn parse(text: &str) -> Self {
        let (mut frame, mut factors, mut texture) =
            (Self::default(), [BlendFactor::One, BlendFactor::Zero], 0);
        for (name, arguments) in text.split(')').filter_map(|statement| statement.split_once('(')) {
            let arguments = Vec::from_iter(arguments.split(',').map(str::trim));
            let start = frame.indices.len() as u32;
            match (name.trim(), arguments.as_slice()) {
                ("CreateRenderTarget", [_, width, height, _]) => {
                    frame.size = [width, height].map(|it| float(it) as u32)
                }
                ("CreateTexture", [_, _, _, _, texels @ ..]) => {
                    frame.textures.push(texels.iter().map(|it| hex(it)).collect())
                }
                ("CreateVertexBuffer", [_, all @ ..]) => {
                    frame.ball_vertices.extend(all.iter().map(|it| float(it)))
                }
                ("CreateIndexBuffer", [_, _, all @ ..]) => {
                    frame.ball_indices.extend(all.iter().map(|it| float(it) as u16))
                }
                ("SetTransform", ["D3DTS_WORLD", .., x, y, z, _]) => {
                    frame.places.push([x, y, z].map(|it| float(it)))
                }
                ("Clear", ["D3DCLEAR_TARGET", color, ..]) => frame.clear = hex(color),
                ("SetTexture", [_, name]) => texture = float(&name[1..]) as usize,
                ("SetRenderState", ["D3DRS_SRCBLEND", name]) => factors[0] = factor(name),
                ("SetRenderState", ["D3DRS_DESTBLEND", name]) => factors[1] = factor(name),
                ("DrawRect", [x, y, width, height, color]) => {
                    let [x, y, width, height] = [x, y, width, height].map(|it| float(it));
                    for [u, v] in [[0., 0.], [1., 0.], [0., 1.], [0., 1.], [1., 0.], [1., 1.]] {
                        frame.push([x + u * width, y + v * height], hex(color), [u, v]);
                    }
                }
                ("DrawPrimitiveUP", [_, _, components @ ..]) => {
                    for [x, y, _, _, color, u, v] in components.as_chunks().0 {
                        frame.push(
                            [float(x) + 0.5, float(y) + 0.5],
                            hex(color),
                            [float(u), float(v)],
                        );
                    }
                }
                _ => {}
            }
            let end = frame.indices.len() as u32;
            match frame.draws.last_mut() {
                Some(last) if (last.0, last.1) == (factors, texture) => last.2.end = end,
                _ if end > start => frame.draws.push((factors, texture, start..end)),
                _ => {}
            }
        }
        frame
    }

    /// The footprint of each six indices.
    pub fn quads(&self) -> Vec<Footprint> {
        let corner = |index: u32| {
            let [x, y, ..] = self.vertices[index as usize].map(f32::from_bits);
            [(x + 1.0) * self.size[0] as f32, (1.0 - y) * self.size[1] as f32]
                .map(|it| (it / 2.0).round())
        };
        self.indices.chunks(6).map(|it| Footprint::bounds(corner(it[0]), corner(it[5]))).collect()
    }

    fn push(&mut self, [x, y]: [f32; 2], color: u32, [u, v]: [f32; 2]) {
        let [x, y] = [2.0 * x / self.size[0] as f32 - 1.0, 1.0 - 2.0 * y / self.size[1] as f32];
        let vertex = [x.to_bits(), y.to_bits(), color, u.to_bits(), v.to_bits()];
        self.indices.push(*self.known.entry(vertex).or_insert_with(|| {
            self.vertices.push(vertex);
            self.vertices.len() as u32 - 1
        }));
    }
}

fn float(text: &str) -> f32 {
    text.parse().expect("a number")
}

fn hex(text: &str) -> u32 {
    u32::from_str_radix(&text[2..], 16).expect("a colour")
}

fn factor(name: &str) -> BlendFactor {
    match name {
        "D3DBLEND_ZERO" => BlendFactor::Zero,
        "D3DBLEND_ONE" => BlendFactor::One,
        "D3DBLEND_SRCCOLOR" => BlendFactor::Src,
        "D3DBLEND_INVSRCCOLOR" => BlendFactor::OneMinusSrc,
        "D3DBLEND_SRCALPHA" | "D3DBLEND_BOTHSRCALPHA" => BlendFactor::SrcAlpha,
        "D3DBLEND_INVSRCALPHA" => BlendFactor::OneMinusSrcAlpha,
        "D3DBLEND_DESTCOLOR" => BlendFactor::Dst,
        _ => panic!("no hand-written renderer draws {name}"),
    }
}
