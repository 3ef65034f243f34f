//! Puts items in the order in which they are drawn, and cuts that into render passes.

use std::ops::Range;

use super::footprint::Footprint;
use super::layering::{Layering, SortKey};
use super::regions::cover;
use crate::d3d9::Rect;

/// More items than this are not sorted together, which bounds the layering's lists.
const MAX_SORTED: usize = 1 << 23;

/// One render pass, and the copies that come before it.
#[derive(Debug, Default)]
pub(crate) struct ScheduledPass {
    /// A bit for each target of which `regions` are copied.
    pub copies: u8,
    pub regions: Vec<Rect>,
    /// Its part of [`Schedule::order`].
    pub items: Range<usize>,
}

/// An item's group and number, packed so that they sort quickly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct PackedSortKey(u64);

impl PackedSortKey {
    fn new(group: u16, item: usize) -> Self {
        Self(u64::from(group) << 32 | item as u64)
    }

    const fn item(self) -> usize {
        self.0 as u32 as usize
    }
}

/// Items are numbered as they are pushed. Keeps its memory from one use to the next.
#[derive(Debug, Default)]
pub(crate) struct Schedule {
    /// These two hold what was pushed before the last fence.
    pub order: Vec<u32>,
    pub steps: Vec<ScheduledPass>,
    target: Rect,
    single_sampled: bool,
    footprints: Vec<Footprint>,
    sort_keys: Vec<SortKey>,
    keys: Vec<PackedSortKey>,
    layering: Layering,
}

impl Schedule {
    pub fn start(&mut self, target: Rect, samples: u32) {
        (self.target, self.single_sampled) = (target, samples == 1);
        self.order.clear();
        self.steps.clear();
        self.footprints.clear();
        self.sort_keys.clear();
    }

    /// What is left of `footprint` on the samples of `area`.
    #[inline]
    pub fn visible(&self, footprint: Footprint, area: Rect) -> Footprint {
        let footprint = footprint.clipped(area.intersection(self.target));
        if self.single_sampled && !footprint.pixels().is_empty() {
            footprint.at_centres()
        } else {
            footprint
        }
    }

    /// An item that may change places with any that it does not overlap, back to the last fence.
    /// Its footprint is [`Schedule::visible`].
    #[inline]
    pub fn push(&mut self, footprint: Footprint, sort_key: SortKey) {
        if self.sort_keys.len() == MAX_SORTED {
            self.fence();
        }
        self.footprints.push(footprint);
        self.sort_keys.push(sort_key);
    }

    /// An item that stays after all earlier ones and before all later ones.
    #[inline]
    pub fn push_in_order(&mut self, copies: u8, read: Rect) {
        self.fence();
        let read = read.intersection(self.target);
        if copies != 0 && !read.is_empty() {
            self.open(copies, vec![read]);
        }
        self.append([self.order.len()]);
    }

    /// What follows is in another render pass, whether or not it has to be.
    pub fn split(&mut self) {
        self.fence();
        self.open(0, Vec::new());
    }

    /// Settles the order of all that has been pushed.
    #[inline]
    pub fn fence(&mut self) {
        if !self.sort_keys.is_empty() {
            self.sort();
            self.footprints.clear();
            self.sort_keys.clear();
        }
    }

    fn sort(&mut self) {
        let first = self.order.len();
        if self
            .sort_keys
            .iter()
            .all(|sort_key| *sort_key == SortKey { copies: 0, ..self.sort_keys[0] })
        {
            return self.append(first..first + self.sort_keys.len());
        }
        let layers = self.layering.assign(
            self.target,
            self.single_sampled,
            &self.footprints,
            &self.sort_keys,
        );
        let mut keys = std::mem::take(&mut self.keys);
        let mut start = 0;
        for end in sort_by_layer(layers, &self.sort_keys, &mut keys) {
            let layer = &mut keys[start..end];
            start = end;
            layer.sort_unstable();
            let (mut copies, mut regions) = (0, Vec::new());
            let readers = layer.iter().filter(|place| self.sort_keys[place.item()].copies != 0);
            let read = readers.map(|place| {
                copies |= self.sort_keys[place.item()].copies;
                self.footprints[place.item()].pixels()
            });
            cover(read, &mut regions);
            // A layer that reads no copy goes on in the render pass of the one before.
            if !regions.is_empty() {
                self.open(copies, regions);
            }
            self.append(layer.iter().map(|place| first + place.item()));
        }
        self.keys = keys;
    }

    fn open(&mut self, copies: u8, regions: Vec<Rect>) {
        self.steps.pop_if(|step| step.items.is_empty());
        self.steps.push(ScheduledPass {
            copies,
            regions,
            items: self.order.len()..self.order.len(),
        });
    }

    #[inline]
    fn append(&mut self, items: impl IntoIterator<Item = usize>) {
        self.order.extend(items.into_iter().map(|item| item as u32));
        match self.steps.last_mut() {
            Some(step) => step.items.end = self.order.len(),
            None => self
                .steps
                .push(ScheduledPass { items: 0..self.order.len(), ..ScheduledPass::default() }),
        }
    }

    /// Ends the schedule with at least one step. If the first pass `clears`, no copy precedes it.
    pub fn finish(&mut self, clears: bool) {
        self.fence();
        self.steps.retain(|step| !step.items.is_empty());
        if self.steps.first().is_none_or(|step| clears && !step.regions.is_empty()) {
            self.steps.insert(0, ScheduledPass::default());
        }
    }
}

/// A counting sort, since layers are few. It gives where each layer ends in `keys`.
fn sort_by_layer(
    layers: &[u32],
    sort_keys: &[SortKey],
    keys: &mut Vec<PackedSortKey>,
) -> Vec<usize> {
    let mut cursors = vec![0; layers.iter().max().map_or(0, |last| *last as usize + 1)];
    layers.iter().for_each(|layer| cursors[*layer as usize] += 1);
    let mut start = 0;
    for cursor in &mut cursors {
        (*cursor, start) = (start, start + *cursor);
    }
    keys.resize(layers.len(), PackedSortKey::default());
    for (item, (layer, sort_key)) in layers.iter().zip(sort_keys).enumerate() {
        let cursor = &mut cursors[*layer as usize];
        keys[*cursor] = PackedSortKey::new(sort_key.group, item);
        *cursor += 1;
    }
    cursors
}
