//! Gives each footprint the first layer that comes after all earlier ones that it overlaps.
//!
//! A grid finds the neighbours. Each cell lists the footprints that touch it, last drawn first.

use super::coverage::{Coverage, has_block};
use super::footprint::Footprint;
use super::grid::Grid;
use crate::d3d9::Rect;

/// After this many neighbours in a cell, the rest are taken to overlap.
const MAX_SCAN: u32 = 48;
/// Passing over this many by their masks counts as looking at one.
const MASKS_PER_SCAN: u32 = 16;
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

    /// The first order of `sort_key` that is drawn after this one.
    fn followed_by(self, sort_key: SortKey) -> Self {
        let needs_next_layer = (sort_key.copies != 0) | (u32::from(sort_key.group) < self.0 as u32);
        Self::new(self.layer() + u32::from(needs_next_layer), sort_key.group.into())
    }
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    /// The start of a list that runs from the item that is drawn last to the first.
    head: u32,
    /// The order of the last item that is taken to fill the cell.
    filled: DrawOrder,
    /// The highest layer in the list, and all the masks of that layer together.
    top_layer: u32,
    top_mask: u64,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    /// The item's coverage of the cell: all ones, unless cells are tiles.
    mask: u64,
    order: DrawOrder,
    item: u32,
    next: u32,
}

#[derive(Clone, Copy, Debug)]
struct PlacedItem {
    pixels: Rect,
    is_box: bool,
}

/// Keeps its memory from one use to the next.
#[derive(Debug, Default)]
pub(super) struct Layering {
    single_sampled: bool,
    has_masks: bool,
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
        let grid = Grid::new(target, single_sampled, footprints);
        self.has_masks = single_sampled && grid.has_tiles();
        self.cells.clear();
        self.cells.resize(
            grid.cell_count(),
            Cell { head: NONE, filled: DrawOrder::START, top_layer: 0, top_mask: 0 },
        );
        self.links.clear();
        self.items.clear();
        self.layers.clear();
        let mut masks = [(0, 0); MAX_LISTED_CELLS + 1];
        for (index, (footprint, &sort_key)) in (0..).zip(footprints.iter().zip(sort_keys)) {
            let pixels = footprint.pixels().intersection(target);
            let (span, mut order, mut count) =
                (grid.span(pixels), DrawOrder::START.followed_by(sort_key), 0);
            let is_listed = span.len() <= MAX_LISTED_CELLS;
            let coverage = self.has_masks.then(|| Coverage::new(footprint.outline(), pixels));
            self.items.push(PlacedItem { pixels, is_box: footprint.outline().is_box() });
            span.for_each(|cell, column, row| {
                let mask =
                    coverage.as_ref().map_or(u64::MAX, |coverage| coverage.mask(column, row));
                if mask != 0 {
                    order = self.delay(order, sort_key, self.cells[cell], mask, footprints);
                    masks[count] = (cell, mask);
                    count += usize::from(is_listed);
                }
            });
            if is_listed {
                masks[..count].iter().for_each(|&(cell, mask)| {
                    self.list(cell, Link { mask, order, item: index, next: NONE })
                });
            } else {
                span.for_each(|cell, _, _| {
                    self.cells[cell].filled = self.cells[cell].filled.max(order)
                });
            }
            self.layers.push(order.layer() - 1);
        }
        &self.layers
    }

    /// The newest item's `order`, or a later one if it meets something in `cell`.
    #[inline]
    fn delay(
        &self,
        order: DrawOrder,
        sort_key: SortKey,
        cell: Cell,
        mask: u64,
        footprints: &[Footprint],
    ) -> DrawOrder {
        let (order, mut next, mut scanned) =
            (order.max(cell.filled.followed_by(sort_key)), cell.head, 0);
        if (order.layer() > cell.top_layer)
            | (order.layer() == cell.top_layer) & (cell.top_mask & mask == 0)
        {
            return order;
        }
        while let Some(link) = self.links.get(next as usize) {
            let (after, shared) = (link.order.followed_by(sort_key), link.mask & mask);
            if after <= order {
                break;
            }
            if scanned >= MAX_SCAN * MASKS_PER_SCAN
                || shared != 0 && self.overlaps(link.item as usize, shared, footprints)
            {
                return after;
            }
            scanned += if shared == 0 { 1 } else { MASKS_PER_SCAN };
            next = link.next;
        }
        order
    }

    /// Whether the newest item overlaps an earlier one. `mask` is what their masks share.
    #[inline]
    fn overlaps(&self, earlier: usize, mask: u64, footprints: &[Footprint]) -> bool {
        let newest = self.items.len() - 1;
        let (own, theirs) = (&footprints[newest], &footprints[earlier]);
        if self.has_masks {
            return has_block(mask) || own.overlaps(theirs);
        }
        let (item, other) = (&self.items[newest], &self.items[earlier]);
        let shared = other.pixels.intersection(item.pixels);
        match (shared.right - shared.left).min(shared.bottom - shared.top) {
            ..=0 => false,
            // Boxes that share more than their rims need no closer look.
            2.. if item.is_box && other.is_box => true,
            _ if self.single_sampled => own.overlaps_at_a_centre(theirs),
            _ => own.overlaps(theirs),
        }
    }

    /// The walk is short: `delay` passed over every later item, and it gives up before long.
    #[inline]
    fn list(&mut self, cell: usize, link: Link) {
        let (Cell { top_layer, top_mask, .. }, layer) = (&mut self.cells[cell], link.order.layer());
        *top_mask = if layer > *top_layer { 0 } else { *top_mask }
            | if layer < *top_layer { 0 } else { link.mask };
        *top_layer = layer.max(*top_layer);
        let (new, mut before, mut next) = (self.links.len() as u32, NONE, self.cells[cell].head);
        while let Some(later) =
            self.links.get(next as usize).filter(|other| other.order > link.order)
        {
            (before, next) = (next, later.next);
        }
        self.links.push(Link { next, ..link });
        *self
            .links
            .get_mut(before as usize)
            .map_or(&mut self.cells[cell].head, |before| &mut before.next) = new;
    }
}
