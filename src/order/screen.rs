//! Finds the footprints of primitives from their positions.

use super::footprint::{Footprint, PRECISE};
use super::outline::Point;
use crate::d3d9::{Cull, Matrix};

/// A position is exact if the CPU and the GPU cannot differ by more pixels than this. The outlines'
/// margin allows for it.
const MAX_EXACT_ERROR: f32 = 1.0 / 256.0;
/// The error is an estimate, so a box around inexact positions grows by this many times as much.
const ERROR_FACTOR: f32 = 4.0;

/// A matrix and a viewport, which put positions on a target as a vertex shader and wgpu would.
///
/// ```
/// use d3d9_blend::order::{Screen, layers};
///
/// let identity = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];
/// let positions = [[-1., -1., 0.], [1., -1., 0.], [-1., 1., 0.], [1., 1., 0.]];
/// let screen = Screen::new(identity, [0., 0., 640., 480.]);
/// let footprints = screen.triangles(&positions, &[0u16, 1, 2, 2, 1, 3, 0, 1, 3]);
/// assert_eq!(layers(640, 480, &footprints), [0, 0, 1]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Screen {
    columns: [[f32; 4]; 4],
    /// What each unit of x, y, z and 1 adds to the rounding error, in pixels at a w of 1.
    error_weights: [f32; 4],
    centre: Point,
    half_size: Point,
    cull: Cull,
}

/// A position, seen on a screen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ProjectedVertex {
    /// Not a number, unless it is in front of the eye and not far off the target.
    point: Point,
    /// x, y and w in clip space.
    clip: [f32; 3],
    /// How far rounding may move it, in pixels at a w of 1. It is large where big terms cancel, as
    /// they do far from the world's origin.
    error: f32,
    /// Whether `point` is a number, and is where the GPU puts it too.
    is_exact: bool,
}

impl ProjectedVertex {
    fn is_plain(&self) -> bool {
        !self.point[0].is_nan()
    }

    /// How many pixels a box has to reach beyond `point`.
    fn blur(&self) -> f32 {
        if self.is_exact { 0.0 } else { ERROR_FACTOR * self.error / self.clip[2].abs() }
    }
}

impl Screen {
    /// `matrix` takes a position to wgpu's clip space. It is column-major, as glam's
    /// `to_cols_array` gives it, which makes it the same 16 floats as a `D3DMATRIX`. `viewport`
    /// is the x, y, width and height that `set_viewport` takes, or `[0, 0, width, height]`.
    pub fn new(matrix: Matrix, [x, y, width, height]: [f32; 4]) -> Self {
        let columns: [[f32; 4]; 4] = bytemuck::cast(matrix);
        let [half_width, half_height] = [width, height].map(|side| side.abs() / 2.0);
        let error_weight = |[x, y, _, w]: [f32; 4]| {
            f32::EPSILON * ((x.abs() + w.abs()) * half_width).max((y.abs() + w.abs()) * half_height)
        };
        Self {
            columns,
            error_weights: columns.map(error_weight),
            centre: [x + width / 2.0, y + height / 2.0],
            half_size: [width / 2.0, -height / 2.0],
            cull: Cull::None,
        }
    }

    /// The same for a pipeline that culls triangles of this winding, as it is seen on the target.
    /// That saves most of the layers of a closed mesh.
    #[must_use]
    pub const fn with_cull(self, cull: Cull) -> Self {
        Self { cull, ..self }
    }

    /// A footprint for each triangle of a list, for `Overlap::Primitives`. One with an index past
    /// `positions` may be anywhere.
    pub fn triangles<I: Copy + Into<u32>>(
        &self,
        positions: &[[f32; 3]],
        indices: &[I],
    ) -> Vec<Footprint> {
        let corner = |index: I| Some(self.corner(*positions.get(index.into() as usize)?, 1.0));
        let triangle =
            |&[a, b, c]: &[I; 3]| Some(self.triangle([&corner(a)?, &corner(b)?, &corner(c)?]));
        indices
            .as_chunks()
            .0
            .iter()
            .map(|corners| triangle(corners).unwrap_or(Footprint::EVERYTHING))
            .collect()
    }

    /// One footprint around all that is drawn between `positions`, for `Overlap::Instances`.
    pub fn bounds(&self, positions: &[[f32; 3]]) -> Footprint {
        Self::extent(positions.iter().map(|position| self.corner(*position, 1.0)))
    }

    /// The whole of the clip position is multiplied by `scale`, which is 1 or -1.
    #[inline]
    pub(crate) fn corner(&self, [x, y, z]: [f32; 3], scale: f32) -> ProjectedVertex {
        self.inexact_corner([x, y, z, 1.0], scale, [x.abs(), y.abs(), z.abs()])
    }

    /// The same for a position that is itself a sum, of terms as large as `terms`.
    #[inline]
    pub(crate) fn inexact_corner(
        &self,
        [x, y, z, w]: [f32; 4],
        scale: f32,
        terms: [f32; 3],
    ) -> ProjectedVertex {
        let ([a, b, c, d], weights) = (self.columns, self.error_weights);
        let clip: [f32; 4] =
            std::array::from_fn(|row| (a[row] * x + b[row] * y + c[row] * z + d[row] * w) * scale);
        let clip = [clip[0], clip[1], clip[3]];
        let point = self.point(clip);
        let error =
            weights[0] * terms[0] + weights[1] * terms[1] + weights[2] * terms[2] + weights[3];
        let is_plain = (clip[2] > 0.0) & (point[0].abs() <= PRECISE) & (point[1].abs() <= PRECISE);
        let is_exact = is_plain & (error <= MAX_EXACT_ERROR * clip[2]);
        ProjectedVertex {
            point: if is_plain { point } else { [f32::NAN; 2] },
            clip,
            error,
            is_exact,
        }
    }

    /// Whether the triangle is culled. This holds for one that reaches behind the eye, too.
    pub(crate) fn culls(&self, corners: [&ProjectedVertex; 3]) -> bool {
        let [a, b, c] = corners.map(|corner| corner.clip.map(f64::from));
        let minor = |p: [f64; 3], q: [f64; 3]| p[0] * q[1] - p[1] * q[0];
        let counter_clockwise_area = minor(a, b) * c[2] + minor(b, c) * a[2] + minor(c, a) * b[2];
        match self.cull {
            Cull::None => false,
            Cull::Ccw => counter_clockwise_area > 0.0,
            Cull::Cw => counter_clockwise_area < 0.0,
        }
    }

    #[inline]
    fn point(&self, [x, y, w]: [f32; 3]) -> Point {
        [x / w * self.half_size[0] + self.centre[0], y / w * self.half_size[1] + self.centre[1]]
    }

    #[inline]
    pub(crate) fn triangle(&self, corners @ [a, b, c]: [&ProjectedVertex; 3]) -> Footprint {
        match self.cull {
            _ if !(a.is_exact & b.is_exact & c.is_exact) => self.clipped(corners),
            Cull::None => Footprint::triangle([a.point, b.point, c.point]),
            Cull::Ccw => Footprint::clockwise([a.point, b.point, c.point]),
            Cull::Cw => Footprint::clockwise([a.point, c.point, b.point]),
        }
    }

    /// Two triangles of one winding that share the edge from the second corner to the fourth, if
    /// they make a convex shape.
    #[inline]
    pub(crate) fn quad(&self, [a, b, c, d]: [&ProjectedVertex; 4]) -> Option<Footprint> {
        if !(a.is_exact & b.is_exact & c.is_exact & d.is_exact) {
            return None;
        }
        Footprint::quad([a.point, b.point, c.point, d.point], self.cull)
    }

    /// Whether a square of this side around `centre` is surely outside the viewport, or behind the eye.
    #[inline]
    pub(crate) fn misses(&self, centre: &ProjectedVertex, side: f32) -> bool {
        let ([x, y, w], [half_width, half_height]) = (centre.clip, self.half_size.map(f32::abs));
        let reach = (side * 0.501 + 1.0) * w + ERROR_FACTOR * centre.error;
        ((x.abs() - w) * half_width > reach) | ((y.abs() - w) * half_height > reach)
    }

    /// A square of this side around `centre`.
    pub(crate) fn square(centre: &ProjectedVertex, side: f32) -> Footprint {
        if !centre.is_plain() {
            return Self::extent([*centre]);
        }
        // The GPU works the side out for itself.
        let ([x, y], reach) = (centre.point, side * 0.501 + centre.blur());
        Footprint::bounds([x - reach, y - reach], [x + reach, y + reach])
    }

    /// A box around any primitives between `corners`.
    pub(crate) fn extent(corners: impl IntoIterator<Item = ProjectedVertex>) -> Footprint {
        let (mut min, mut max) = ([f32::INFINITY; 2], [f32::NEG_INFINITY; 2]);
        let (mut all_plain, mut all_behind) = (true, true);
        for corner @ ProjectedVertex { point: [x, y], clip, .. } in corners {
            let blur = corner.blur();
            (min, max) = (
                [min[0].min(x - blur), min[1].min(y - blur)],
                [max[0].max(x + blur), max[1].max(y + blur)],
            );
            (all_plain, all_behind) =
                (all_plain & corner.is_plain(), all_behind & (clip[2] <= 0.0));
        }
        match (all_behind, all_plain) {
            (true, _) => Footprint::NOTHING,
            (_, true) => Footprint::line(min, max),
            _ => Footprint::EVERYTHING,
        }
    }

    /// A box around what the viewport shows of a triangle that is not exact. It is never culled.
    #[cold]
    fn clipped(&self, corners: [&ProjectedVertex; 3]) -> Footprint {
        // Room for the rounding of a GPU's own clipping.
        const REACH: f64 = 1.01;
        if corners.iter().all(|corner| corner.is_plain()) {
            return Self::extent(corners.map(|corner| *corner));
        }
        let error = corners.iter().fold(0.0, |most, corner| corner.error.max(most));
        let slack =
            f64::from(ERROR_FACTOR * error / self.half_size[0].abs().min(self.half_size[1].abs()));
        let mut polygon = corners.map(|corner| corner.clip.map(f64::from)).to_vec();
        if !polygon.as_flattened().iter().all(|coordinate| coordinate.is_finite()) {
            return Footprint::EVERYTHING;
        }
        for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
            let depth = |clip: &[f64; 3]| REACH * clip[2] + sign * clip[axis] + slack;
            let mut kept = Vec::new();
            for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                kept.extend((depth(from) >= 0.0).then_some(*from));
                if (depth(from) >= 0.0) != (depth(to) >= 0.0) {
                    let share = depth(from) / (depth(from) - depth(to));
                    kept.push([0, 1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis])));
                }
            }
            polygon = kept;
        }
        // Close to the eye, the least rounding moves a corner anywhere.
        let sizes = corners.iter().flat_map(|corner| corner.clip.map(f32::abs));
        let least = 1e-4 * f64::from(sizes.fold(0.0, f32::max));
        if polygon.iter().any(|clip| clip[2] <= least) {
            return Footprint::EVERYTHING;
        }
        let clips = polygon.iter().map(|clip| clip.map(|clip| clip as f32));
        Self::extent(clips.map(|clip| ProjectedVertex {
            point: self.point(clip),
            clip,
            error,
            is_exact: false,
        }))
    }
}
