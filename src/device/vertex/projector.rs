//! Finds where on the target primitives lie, as the vertex shader will.

use std::ops::Range;
use std::sync::Arc;

use glam::{Mat4, Vec4};

use super::column::{Column, VertexData};
use crate::d3d9::{Attribute, Cull, Rect};
use crate::order::{Footprint, ProjectedVertex, Screen};
use crate::plan::{Skinning, VertexInput};

/// The attributes that decide where a vertex lies. Those that the shader does not read are `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PositionAttributes {
    pub(super) position: Attribute,
    point_size: Option<Attribute>,
    weights: Option<Attribute>,
    matrix_indices: Option<Attribute>,
}

/// Those attributes of some vertices.
pub(crate) struct Positions<'a> {
    position: Column<'a>,
    point_size: Option<Column<'a>>,
    weights: Option<Column<'a>>,
    matrix_indices: Option<Column<'a>>,
}

impl PositionAttributes {
    pub(super) const fn new(position: Attribute) -> Self {
        Self { position, point_size: None, weights: None, matrix_indices: None }
    }

    /// Takes in an input of the shader, if it is one of these.
    pub(super) fn note(&mut self, input: VertexInput, attribute: Option<Attribute>) {
        match input {
            VertexInput::Position => self.position = attribute.unwrap_or(self.position),
            VertexInput::PointSize => self.point_size = attribute,
            VertexInput::Weights => self.weights = attribute,
            VertexInput::MatrixIndices => self.matrix_indices = attribute,
            _ => {}
        }
    }

    #[inline]
    pub fn columns<'a>(&self, data: VertexData<'a>) -> Positions<'a> {
        let column =
            |attribute: Option<Attribute>| attribute.map(|attribute| data.column(attribute));
        Positions {
            position: data.column(self.position),
            point_size: column(self.point_size),
            weights: column(self.weights),
            matrix_indices: column(self.matrix_indices),
        }
    }
}

/// The sides of points, as `vertex.wgsl` has them.
#[derive(Clone, Debug)]
pub(crate) struct PointSizes {
    /// For vertices that have none of their own.
    pub size: f32,
    pub limits: [f32; 2],
    pub scale: Option<PointScale>,
}

#[derive(Clone, Debug)]
pub(crate) struct PointScale {
    pub to_eye: Mat4,
    pub viewport_height: f32,
    /// `D3DRS_POINTSCALE_A` to `_C`.
    pub terms: [f32; 3],
}

/// The world matrices of vertex blending.
#[derive(Clone, Debug)]
pub(crate) struct Palette {
    pub skinning: Skinning,
    pub matrices: Arc<[Mat4]>,
}

impl Palette {
    /// The position in world space, and how large the terms of that sum are.
    fn blend(&self, positions: &Positions<'_>, vertex: u32) -> (Vec4, Vec4) {
        let own = positions.position.read_point(vertex);
        let weights = positions.weights.map_or(Vec4::ZERO, |weights| weights.read(vertex));
        let indices = positions.matrix_indices.map_or(Vec4::new(0.0, 1.0, 2.0, 3.0), |indices| {
            indices.read(vertex) * if indices.kind.is_unorm8() { 255.0 } else { 1.0 }
        });
        let (mut sum, mut terms, mut rest) = (Vec4::ZERO, Vec4::ZERO, 1.0);
        for nth in 0..=usize::from(self.skinning.weights) {
            let weight = if nth < self.skinning.weights.into() { weights[nth] } else { rest };
            let world = self.matrices[((indices[nth] + 0.5) as usize).min(self.matrices.len() - 1)];
            (sum, rest) = (sum + weight * (world * own), rest - weight);
            terms += weight.abs() * (world.abs() * own.abs());
        }
        (sum, terms)
    }
}

/// What, beside the uniforms and the vertices, decides where a projector puts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ProjectorKind {
    pretransformed: bool,
    makes_squares: bool,
    scales_points: bool,
    skinning: Option<Skinning>,
}

#[derive(Clone, Debug)]
pub(crate) struct Projector {
    screen: Screen,
    /// What is taken from each position before the matrix.
    pub origin: Vec4,
    pub pretransformed: bool,
    pub points: Option<Box<PointSizes>>,
    pub palette: Option<Palette>,
}

impl Projector {
    /// For positions that need only `to_clip`, until the other fields are set.
    pub fn new(to_clip: Mat4, target: Rect) -> Self {
        let screen = Screen::new(
            to_clip.to_cols_array(),
            [0.0, 0.0, target.width() as f32, target.height() as f32],
        );
        Self { screen, origin: Vec4::ZERO, pretransformed: false, points: None, palette: None }
    }

    pub fn kind(&self) -> ProjectorKind {
        ProjectorKind {
            pretransformed: self.pretransformed,
            makes_squares: self.points.is_some(),
            scales_points: self.points.as_ref().is_some_and(|points| points.scale.is_some()),
            skinning: self.palette.as_ref().map(|palette| palette.skinning),
        }
    }

    #[inline(always)]
    fn corner(&self, positions: &Positions<'_>, vertex: u32) -> ProjectedVertex {
        if let Some(palette) = &self.palette {
            let (world, terms) = palette.blend(positions, vertex);
            return self.screen.inexact_corner(world.into(), 1.0, (2.0 * terms).truncate().into());
        }
        // Of rhw, only the sign changes where a vertex is seen.
        let position = positions.position.read(vertex) - self.origin;
        self.screen.corner(
            position.truncate().into(),
            if self.pretransformed && position.w < 0.0 { -1.0 } else { 1.0 },
        )
    }

    fn point_side(&self, points: &PointSizes, positions: &Positions<'_>, vertex: u32) -> f32 {
        let mut size = positions.point_size.map_or(points.size, |sizes| sizes.read(vertex).x);
        if let Some(PointScale { to_eye, viewport_height, terms: [a, b, c] }) = points.scale {
            let position = match &self.palette {
                Some(palette) => palette.blend(positions, vertex).0,
                None => positions.position.read_point(vertex),
            };
            let distance = (to_eye * position).truncate().length();
            size *=
                viewport_height / (a + b * distance + c * distance * distance).max(1e-30).sqrt();
        }
        let [least, most] = points.limits;
        if size.is_nan() { most } else { size.max(least).min(most) }
    }

    /// Hands `take` each of the sized points that may touch `area`, with the pixels that it may touch.
    pub fn squares_within(
        &self,
        positions: &Positions<'_>,
        vertices: Range<u32>,
        area: Rect,
        mut take: impl FnMut(u32, Rect),
    ) {
        let Some(points) = &self.points else { return };
        // A point's own side takes far longer to work out, so the greatest is tried first.
        let [_, most] = points.limits;
        for vertex in vertices {
            let centre = self.corner(positions, vertex);
            if !self.screen.misses(&centre, most) {
                let side = self.point_side(points, positions, vertex);
                let pixels = Screen::square(&centre, side).pixels().intersection(area);
                if !pixels.is_empty() {
                    take(vertex, pixels);
                }
            }
        }
    }

    pub fn culls(&self, positions: &Positions<'_>, triangle: &[u32], cull: Cull) -> bool {
        let [a, b, c] = [0, 1, 2].map(|nth| self.corner(positions, triangle[nth]));
        self.screen.with_cull(cull).culls([&a, &b, &c])
    }

    /// The pixels of any primitives whose positions are within `bounds`.
    pub fn pixels_within(&self, [least, most]: [Vec4; 2]) -> Rect {
        if self.points.is_some() || self.palette.is_some() || least.w < 0.0 {
            return Footprint::EVERYTHING.pixels();
        }
        let [least, most] = [least - self.origin, most - self.origin];
        let corner = |bits: usize| {
            [0, 1, 2].map(|axis| if bits >> axis & 1 == 0 { least[axis] } else { most[axis] })
        };
        Screen::extent((0..8).map(|bits| self.screen.corner(corner(bits), 1.0))).pixels()
    }

    /// A box around all of `indices`.
    pub fn extent(&self, positions: &Positions<'_>, indices: &[u32]) -> Footprint {
        match self.points {
            Some(_) => Footprint::EVERYTHING,
            None => Screen::extent(indices.iter().map(|index| self.corner(positions, *index))),
        }
    }

    /// Hands `take` each shape of a list in turn: how many indices it has, and its footprint.
    /// `seen` is room for the corners.
    #[inline]
    pub fn shapes(
        &self,
        positions: &Positions<'_>,
        indices: &[u32],
        corners: u8,
        cull: Cull,
        seen: &mut Vec<ProjectedVertex>,
        mut take: impl FnMut(usize, Footprint),
    ) {
        if let Some(points) = &self.points {
            let square = |vertex: u32| {
                Screen::square(
                    &self.corner(positions, vertex),
                    self.point_side(points, positions, vertex),
                )
            };
            return indices.iter().step_by(6).for_each(|vertex| take(6, square(*vertex)));
        }
        if corners < 3 {
            let each = indices.chunks_exact(corners.into());
            return each
                .for_each(|primitive| take(primitive.len(), self.extent(positions, primitive)));
        }
        // Every CPU compares signed numbers in vectors, and no index is large enough to look negative.
        let signed = indices.iter().map(|index| index.cast_signed());
        let (low, high) =
            signed.fold((i32::MAX, 0), |(low, high), index| (low.min(index), high.max(index)));
        let (low, high) = (low.cast_unsigned(), high.cast_unsigned());
        let is_dense = ((high - low) as usize) < indices.len();
        // Each vertex is projected once, unless few of those between the lowest and the highest are used.
        seen.clear();
        match is_dense {
            true => seen.extend((low..high + 1).map(|vertex| self.corner(positions, vertex))),
            false => seen.extend(indices.iter().map(|vertex| self.corner(positions, *vertex))),
        }
        let (screen, seen, mut start) = (self.screen.with_cull(cull), &seen[..], 0);
        while let rest @ [_, _, _, ..] = &indices[start..] {
            let corner =
                |nth: usize| &seen[if is_dense { (rest[nth] - low) as usize } else { start + nth }];
            // The corners are spelt out, since an array's `map` is not inlined here.
            let quad = |[a, b, c, d]: [usize; 4]| {
                screen.quad([corner(a), corner(b), corner(c), corner(d)])
            };
            if let Some(quad) = rest.first_chunk().and_then(quad_corners).and_then(quad) {
                take(6, quad);
                start += 6;
            } else {
                take(3, screen.triangle([corner(0), corner(1), corner(2)]));
                start += 3;
            }
        }
    }
}

/// If two triangles of one winding share an edge, which of their six corners go round the quad.
#[inline]
fn quad_corners(corners @ &[a, b, c, d, e, f]: &[u32; 6]) -> Option<[usize; 4]> {
    let in_second = |index: u32| (index == d) | (index == e) | (index == f);
    let [own, from, to] = match (in_second(a), in_second(b), in_second(c)) {
        (false, true, true) => [0, 1, 2],
        (true, false, true) => [1, 2, 0],
        (true, true, false) => [2, 0, 1],
        _ => return None,
    };
    let runs_back = (corners[to], corners[from]);
    let opposite =
        [((d, e), 5), ((e, f), 3), ((f, d), 4)].into_iter().find(|(edge, _)| *edge == runs_back)?.1;
    (runs_back.0 != runs_back.1).then_some([own, from, opposite, to])
}
