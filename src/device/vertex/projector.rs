//! Finds where on the target primitives lie, as the vertex shader will.

use glam::{Mat4, Vec4};

use super::primitives::VertexWords;
use crate::d3d9::{Cull, Rect};
use crate::order::{Footprint, ProjectedVertex, Screen};

/// The sides of points, as `vertex.wgsl` has them.
#[derive(Clone, Debug)]
pub(crate) struct PointSizes {
    /// `None` if each packed vertex has its own, right after its position.
    pub size: Option<f32>,
    pub limits: [f32; 2],
    /// The matrix to eye space, the viewport's height, and `D3DRS_POINTSCALE_A` to `_C`.
    pub scale: Option<(Mat4, f32, [f32; 3])>,
}

impl PointSizes {
    fn side(&self, vertex: VertexWords<'_>, pretransformed: bool) -> f32 {
        let mut size = self.size.unwrap_or_else(|| vertex.float(3 + u8::from(pretransformed)));
        if let Some((to_eye, height, [a, b, c])) = self.scale {
            let distance = (to_eye * vertex.position(false)).truncate().length();
            size *= height / (a + b * distance + c * distance * distance).max(1e-30).sqrt();
        }
        let [least, most] = self.limits;
        if size.is_nan() { most } else { size.max(least).min(most) }
    }
}

/// Vertices that start with their positions.
#[derive(Clone, Copy)]
pub(crate) struct Positions<'a> {
    pub words: &'a [u32],
    pub stride: usize,
}

impl<'a> Positions<'a> {
    #[inline]
    fn vertex(self, index: u32) -> VertexWords<'a> {
        VertexWords(bytemuck::cast_slice(&self.words[index as usize * self.stride..]))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Projector {
    screen: Screen,
    pretransformed: bool,
    points: Option<Box<PointSizes>>,
}

impl Projector {
    pub fn new(
        to_clip: Mat4,
        target: Rect,
        pretransformed: bool,
        points: Option<PointSizes>,
    ) -> Self {
        let screen = Screen::new(
            to_clip.to_cols_array(),
            [0.0, 0.0, target.width() as f32, target.height() as f32],
        );
        Self { screen, pretransformed, points: points.map(Box::new) }
    }

    /// Whether vertices are pretransformed, and if they are points, whether sized and scaled.
    pub fn form(&self) -> (bool, Option<[bool; 2]>) {
        (
            self.pretransformed,
            self.points.as_ref().map(|it| [it.size.is_none(), it.scale.is_some()]),
        )
    }

    #[inline]
    fn corner(&self, vertex: VertexWords<'_>) -> ProjectedVertex {
        // Of rhw, only the sign changes where a vertex is seen.
        let position = vertex.position(self.pretransformed);
        self.screen.corner(position.truncate().into(), if position.w < 0.0 { -1.0 } else { 1.0 })
    }

    /// The pixels of any primitives whose positions are within `bounds`.
    pub fn pixels_within(&self, [least, most]: [Vec4; 2]) -> Rect {
        if self.points.is_some() || least.w < 0.0 {
            return Footprint::EVERYTHING.pixels();
        }
        let corner = |bits: usize| {
            [0, 1, 2].map(|axis| if bits >> axis & 1 == 0 { least[axis] } else { most[axis] })
        };
        Screen::extent((0..8).map(|bits| self.screen.corner(corner(bits), 1.0))).pixels()
    }

    /// A box around all of `indices`.
    pub fn extent(&self, positions: Positions<'_>, indices: &[u32]) -> Footprint {
        match self.points {
            Some(_) => Footprint::EVERYTHING,
            None => {
                Screen::extent(indices.iter().map(|index| self.corner(positions.vertex(*index))))
            }
        }
    }

    /// Hands `take` each shape of a list in turn: how many indices it has, and its footprint.
    /// `seen` is room for the corners.
    #[inline]
    pub fn shapes(
        &self,
        (positions, indices): (Positions<'_>, &[u32]),
        (corners, cull): (u8, Cull),
        seen: &mut Vec<ProjectedVertex>,
        mut take: impl FnMut(usize, Footprint),
    ) {
        if let Some(points) = &self.points {
            return indices.iter().step_by(6).map(|index| positions.vertex(*index)).for_each(
                |it| {
                    take(6, Screen::square(&self.corner(it), points.side(it, self.pretransformed)));
                },
            );
        }
        if corners < 3 {
            let each = indices.chunks_exact(corners.into());
            return each.for_each(|it| take(it.len(), self.extent(positions, it)));
        }
        let (low, high) =
            indices.iter().fold((u32::MAX, 0), |(low, high), it| (low.min(*it), high.max(*it)));
        let is_dense = ((high - low) as usize) < indices.len();
        let corner = |index: u32| self.corner(positions.vertex(index));
        seen.clear();
        if is_dense {
            seen.extend((low..high + 1).map(corner));
        }
        let corner =
            |index: u32| if is_dense { seen[(index - low) as usize] } else { corner(index) };
        let (screen, mut rest) = (self.screen.with_cull(cull), indices);
        // The corners are spelt out, since an array's `map` is not inlined here.
        let quad =
            |[a, b, c, d]: [u32; 4]| screen.quad([&corner(a), &corner(b), &corner(c), &corner(d)]);
        while let Some(&[a, b, c]) = rest.first_chunk() {
            let (taken, footprint) = match rest.first_chunk().and_then(quad_corners).and_then(quad)
            {
                Some(quad) => (6, quad),
                None => (3, screen.triangle([&corner(a), &corner(b), &corner(c)])),
            };
            take(taken, footprint);
            rest = &rest[taken..];
        }
    }
}

/// The corners, in order, of two triangles of one winding that share an edge.
#[inline]
fn quad_corners(&[a, b, c, d, e, f]: &[u32; 6]) -> Option<[u32; 4]> {
    let in_second = |index: u32| (index == d) | (index == e) | (index == f);
    let [own, from, to] = match (in_second(a), in_second(b), in_second(c)) {
        (false, true, true) => [a, b, c],
        (true, false, true) => [b, c, a],
        (true, true, false) => [c, a, b],
        _ => return None,
    };
    let runs_back = [(d, e), (e, f), (f, d)].contains(&(to, from));
    // The shared two cancel, and leave the third.
    (from != to && runs_back).then_some([own, from, d ^ e ^ f ^ from ^ to, to])
}
