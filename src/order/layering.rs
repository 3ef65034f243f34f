//! Gives each footprint the first layer that comes after all earlier ones that it overlaps.
//!
//! A grid finds the neighbours. Each cell lists the footprints that touch it, newest first.

use super::Footprint;
use crate::d3d9::Rect;

/// After this many neighbours in a cell, the rest are taken to overlap.
const MAX_SCAN: usize = 48;
/// A footprint on more cells than this is taken to fill them, which bounds the lists.
const MAX_LISTED_CELLS: usize = 48;
const NONE: u32 = u32::MAX;

/// The layer of each of `footprints`, in a target of this size. Layers count from 0.
///
/// Of two footprints that overlap, the later one is in a higher layer.
pub fn layers(width: u32, height: u32, footprints: &[Footprint]) -> Vec<u32> {
    let mut layering = Layering::default();
    layering.assign(Rect::at(0, 0, width, height), footprints, |_| Rank::ALONE);
    layering.layers
}

/// Where an item is drawn within its layer: by group, and in a group, in the order given.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rank {
    pub group: u32,
    /// An item that reads a copy of the target cannot follow, in one layer, one that it overlaps.
    pub reads_copy: bool,
}

impl Rank {
    pub const ALONE: Self = Self { group: 0, reads_copy: true };

    /// The first layer in which an item of this rank is drawn after `turn`.
    fn layer_after(self, turn: Turn) -> u32 {
        turn.layer + u32::from(self.reads_copy || self.group < turn.group)
    }
}

/// When an item is drawn. Layers count from 1 here, so that `START` comes before all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    layer: u32,
    group: u32,
}

impl Turn {
    const START: Self = Self { layer: 0, group: u32::MAX };
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    newest: u32,
    /// The last turn that is taken to fill the cell.
    filled: Turn,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    pixels: Rect,
    turn: Turn,
    /// The last turn of this entry and all older ones.
    latest: Turn,
    item: u32,
    older: u32,
}

/// Keeps its memory from one use to the next.
#[derive(Debug, Default)]
pub(crate) struct Layering {
    cells: Vec<Cell>,
    entries: Vec<Entry>,
    layers: Vec<u32>,
}

impl Layering {
    pub fn assign(
        &mut self,
        target: Rect,
        footprints: &[Footprint],
        rank: impl Fn(usize) -> Rank,
    ) -> &[u32] {
        let grid = Grid::new(target, footprints);
        self.cells.clear();
        self.cells.resize(grid.cell_count(), Cell { newest: NONE, filled: Turn::START });
        self.entries.clear();
        self.layers.clear();
        for (item, footprint) in footprints.iter().enumerate() {
            let pixels = footprint.pixels.intersection(target);
            if pixels.is_empty() {
                self.layers.push(0);
                continue;
            }
            let (rank, span) = (rank(item), grid.span(pixels));
            let mut layer = 1;
            span.for_each(|cell| layer = self.raise(layer, cell, rank, footprint, footprints));
            let (turn, fills) = (Turn { layer, group: rank.group }, span.len() > MAX_LISTED_CELLS);
            span.for_each(|cell| match fills {
                true => self.cells[cell].filled = turn,
                false => self.list(cell, pixels, turn, item),
            });
            self.layers.push(layer - 1);
        }
        &self.layers
    }

    /// `layer`, or a higher one if `footprint` meets something in `cell`.
    #[inline]
    fn raise(
        &self,
        layer: u32,
        cell: usize,
        rank: Rank,
        footprint: &Footprint,
        all: &[Footprint],
    ) -> u32 {
        let Cell { newest: mut next, filled } = self.cells[cell];
        let mut layer = layer.max(rank.layer_after(filled));
        let mut scanned = 0;
        while let Some(entry) = self.entries.get(next as usize) {
            let highest = rank.layer_after(entry.latest);
            if highest <= layer || scanned == MAX_SCAN {
                return layer.max(highest);
            }
            let after = rank.layer_after(entry.turn);
            if after > layer
                && !entry.pixels.intersection(footprint.pixels).is_empty()
                && footprint.overlaps(&all[entry.item as usize])
            {
                layer = after;
            }
            (next, scanned) = (entry.older, scanned + 1);
        }
        layer
    }

    #[inline]
    fn list(&mut self, cell: usize, pixels: Rect, turn: Turn, item: usize) {
        let older = std::mem::replace(&mut self.cells[cell].newest, self.entries.len() as u32);
        let latest = self.entries.get(older as usize).map_or(turn, |it| it.latest.max(turn));
        self.entries.push(Entry { pixels, turn, latest, item: item as u32, older });
    }
}

/// Cells about the size of a typical footprint, and not many more than there are footprints.
struct Grid {
    size: [u32; 2],
    shifts: [u32; 2],
}

impl Grid {
    fn new(target: Rect, footprints: &[Footprint]) -> Self {
        let sample = footprints.iter().step_by(footprints.len() / 64 + 1);
        let (mut sums, mut count) = ([0; 2], 0);
        for pixels in sample.map(|footprint| footprint.pixels.intersection(target)) {
            if !pixels.is_empty() {
                let logs = [pixels.width(), pixels.height()].map(|side| (2 * side - 1).ilog2());
                (sums, count) = ([sums[0] + logs[0], sums[1] + logs[1]], count + 1);
            }
        }
        let shifts = sums.map(|sum| (sum + count / 2) / count.max(1));
        let mut grid = Self { size: [target.width(), target.height()], shifts };
        while grid.cell_count() > 8 * footprints.len() + 256 {
            grid.shifts[usize::from(grid.cells_along(1) > grid.cells_along(0))] += 1;
        }
        grid
    }

    fn cells_along(&self, axis: usize) -> usize {
        (self.size[axis] >> self.shifts[axis]) as usize + 1
    }

    fn cell_count(&self) -> usize {
        self.cells_along(0).saturating_mul(self.cells_along(1))
    }

    fn span(&self, pixels: Rect) -> Span {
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
struct Span {
    columns: [usize; 2],
    rows: [usize; 2],
    stride: usize,
}

impl Span {
    fn len(self) -> usize {
        (self.columns[1] - self.columns[0]) * (self.rows[1] - self.rows[0])
    }

    #[inline]
    fn for_each(self, mut visit: impl FnMut(usize)) {
        for row in self.rows[0]..self.rows[1] {
            for column in self.columns[0]..self.columns[1] {
                visit(row * self.stride + column);
            }
        }
    }
}
