//! Cuts a target into cells, so that a footprint is compared only with those near it.

use super::coverage::TILE_SHIFT;
use super::footprint::Footprint;
use crate::d3d9::Rect;

/// Cells about the size of a typical footprint, and not many more than there are footprints.
pub(super) struct Grid {
    size: [u32; 2],
    shifts: [u32; 2],
}

impl Grid {
    pub fn new(target: Rect, single_sampled: bool, footprints: &[Footprint]) -> Self {
        let sample = footprints.iter().step_by(footprints.len() / 64 + 1);
        let (mut sums, mut count) = ([0; 2], 0);
        for pixels in sample.map(|footprint| footprint.pixels().intersection(target)) {
            if !pixels.is_empty() {
                let logs = [pixels.width(), pixels.height()].map(|side| (2 * side - 1).ilog2());
                (sums, count) = ([sums[0] + logs[0], sums[1] + logs[1]], count + 1);
            }
        }
        let shifts = sums.map(|sum| (sum + count / 2) / count.max(1));
        let shifts = if single_sampled && shifts[0] + shifts[1] <= 2 * TILE_SHIFT {
            [TILE_SHIFT; 2]
        } else {
            shifts
        };
        let mut grid = Self { size: [target.width(), target.height()], shifts };
        while grid.cell_count() > 8 * footprints.len() + 256 {
            grid.shifts[usize::from(grid.cells_along(1) > grid.cells_along(0))] += 1;
        }
        grid
    }

    /// Whether each cell is one tile of coverage masks.
    pub fn has_tiles(&self) -> bool {
        self.shifts == [TILE_SHIFT; 2]
    }

    fn cells_along(&self, axis: usize) -> usize {
        (self.size[axis] >> self.shifts[axis]) as usize + 1
    }

    pub fn cell_count(&self) -> usize {
        self.cells_along(0).saturating_mul(self.cells_along(1))
    }

    pub fn span(&self, pixels: Rect) -> Span {
        if pixels.is_empty() {
            return Span { columns: [0; 2], rows: [0; 2], stride: 0 };
        }
        let cell = |pixel: i32, axis: usize| (pixel >> self.shifts[axis]) as usize;
        Span {
            columns: [cell(pixels.left, 0), cell(pixels.right - 1, 0) + 1],
            rows: [cell(pixels.top, 1), cell(pixels.bottom - 1, 1) + 1],
            stride: self.cells_along(0),
        }
    }
}

/// A rectangle of cells.
#[derive(Clone, Copy)]
pub(super) struct Span {
    columns: [usize; 2],
    rows: [usize; 2],
    stride: usize,
}

impl Span {
    pub fn len(self) -> usize {
        (self.columns[1] - self.columns[0]) * (self.rows[1] - self.rows[0])
    }

    #[inline]
    /// `visit` gets each cell's number, column and row.
    pub fn for_each(self, mut visit: impl FnMut(usize, usize, usize)) {
        for row in self.rows[0]..self.rows[1] {
            for column in self.columns[0]..self.columns[1] {
                visit(row * self.stride + column, column, row);
            }
        }
    }
}
