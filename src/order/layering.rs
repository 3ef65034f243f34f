//! Gives each footprint the first layer that comes after all earlier ones that it overlaps.
//!
//! A grid finds the neighbours. Each cell lists the footprints that touch it, last drawn first.

use super::footprint::Footprint;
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
    let sort_keys = vec![SortKey { group: 0, copies: 1 }; footprints.len()];
    layering.assign(Rect::at(0, 0, width, height), false, footprints, &sort_keys);
    layering.layers
}

/// Where an item is drawn within its layer: by group, and in a group, in the order given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SortKey {
    pub group: u16,
    /// A bit for each target of which the item reads a copy. If it reads any, it cannot follow, in
    /// one layer, an item that it overlaps.
    pub copies: u8,
}

/// When an item is drawn: its layer, counted from 1, and then its group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct DrawOrder(u64);

impl DrawOrder {
    /// Before every item.
    const START: Self = Self::new(0, u32::MAX);

    const fn new(layer: u32, group: u32) -> Self {
        Self((layer as u64) << 32 | group as u64)
    }

    const fn layer(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The first turn of `sort_key` that is drawn after this one.
    fn followed_by(self, sort_key: SortKey) -> Self {
        let needs_next_layer = (sort_key.copies != 0) | (u32::from(sort_key.group) < self.0 as u32);
        Self::new(self.layer() + u32::from(needs_next_layer), sort_key.group.into())
    }
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    /// The start of a list that runs from the last turn to the first.
    head: u32,
    /// The last turn that is taken to fill the cell.
    filled: DrawOrder,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    item: u32,
    next: u32,
}

#[derive(Clone, Copy, Debug)]
struct PlacedItem {
    pixels: Rect,
    order: DrawOrder,
    is_box: bool,
}

/// Keeps its memory from one use to the next.
#[derive(Debug, Default)]
pub(super) struct Layering {
    single_sampled: bool,
    cells: Vec<Cell>,
    links: Vec<Link>,
    items: Vec<PlacedItem>,
    layers: Vec<u32>,
}

impl Layering {
    pub fn assign(
        &mut self,
        target: Rect,
        single_sampled: bool,
        footprints: &[Footprint],
        sort_keys: &[SortKey],
    ) -> &[u32] {
        self.single_sampled = single_sampled;
        let grid = Grid::new(target, footprints);
        self.cells.clear();
        self.cells.resize(grid.cell_count(), Cell { head: NONE, filled: DrawOrder::START });
        self.links.clear();
        self.items.clear();
        for (index, footprint) in footprints.iter().enumerate() {
            let (pixels, sort_key) = (footprint.pixels().intersection(target), sort_keys[index]);
            let mut item = PlacedItem {
                pixels,
                order: DrawOrder::START.followed_by(sort_key),
                is_box: footprint.is_box(),
            };
            let span = grid.span(pixels);
            span.for_each(|cell| {
                item.order = self.delay(&item, sort_key, self.cells[cell], footprints)
            });
            self.items.push(item);
            match span.len() > MAX_LISTED_CELLS {
                true => span.for_each(|cell| {
                    self.cells[cell].filled = self.cells[cell].filled.max(item.order)
                }),
                false => span.for_each(|cell| self.list(cell, index as u32, item.order)),
            }
        }
        self.layers.clear();
        self.layers.extend(self.items.iter().map(|item| item.order.layer() - 1));
        &self.layers
    }

    /// The turn of the next item, or a later one if it meets something in `cell`.
    #[inline]
    fn delay(
        &self,
        item: &PlacedItem,
        sort_key: SortKey,
        cell: Cell,
        footprints: &[Footprint],
    ) -> DrawOrder {
        let (order, mut next) = (item.order.max(cell.filled.followed_by(sort_key)), cell.head);
        for scanned in 0.. {
            let Some(link) = self.links.get(next as usize) else { break };
            let other = &self.items[link.item as usize];
            let after = other.order.followed_by(sort_key);
            if after <= order {
                break;
            }
            let shared = other.pixels.intersection(item.pixels);
            let (own, theirs) = (&footprints[self.items.len()], &footprints[link.item as usize]);
            let overlaps = match (shared.right - shared.left).min(shared.bottom - shared.top) {
                ..=0 => false,
                // Boxes that share more than their rims need no closer look.
                2.. if item.is_box && other.is_box => true,
                _ if self.single_sampled => own.overlaps_at_a_centre(theirs),
                _ => own.overlaps(theirs),
            };
            if overlaps || scanned == MAX_SCAN {
                return after;
            }
            next = link.next;
        }
        order
    }

    /// The walk is short: `delay` passed over every later turn, and it gives up before long.
    #[inline]
    fn list(&mut self, cell: usize, item: u32, order: DrawOrder) {
        let (new, mut before, mut next) = (self.links.len() as u32, NONE, self.cells[cell].head);
        while let Some(link) =
            self.links.get(next as usize).filter(|it| self.items[it.item as usize].order > order)
        {
            (before, next) = (next, link.next);
        }
        self.links.push(Link { item, next });
        *self
            .links
            .get_mut(before as usize)
            .map_or(&mut self.cells[cell].head, |it| &mut it.next) = new;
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
        for pixels in sample.map(|footprint| footprint.pixels().intersection(target)) {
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
