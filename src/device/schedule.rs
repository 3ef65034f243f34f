//! Puts a batch in the order in which it is drawn: by layer, and within a layer by state.

use std::ops::Range;

use super::batch::{Batch, DrawState, Run, push_run};
use super::screen::Screen;
use crate::d3d9::{MAX_TARGETS, Rect};
use crate::order::{Footprint, Layering, Rank, cover};

/// A native run of more primitives than this moves as one.
const MAX_SPLIT_PRIMITIVES: usize = 16;
/// Sorting fewer native runs than this saves less than it costs.
const MIN_SORTED_RUNS: usize = 16;

/// One render pass, and the copies that come before it.
#[derive(Debug, Default)]
pub(super) struct Step {
    pub copies: [bool; MAX_TARGETS],
    pub regions: Vec<Rect>,
    pub calls: Range<usize>,
}

/// Keeps its memory from one use to the next.
#[derive(Default)]
pub(super) struct Schedule {
    pub steps: Vec<Step>,
    pub calls: Vec<Run>,
    /// The batch's indices in their new order, or none if the order has not changed.
    pub indices: Vec<u32>,
    items: Vec<Run>,
    footprints: Vec<Footprint>,
    order: Vec<Place>,
    layering: Layering,
}

/// An item's layer, state and number, packed so that they sort quickly.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place(u64);

impl Place {
    fn new(layer: u32, state: u32, item: usize) -> Self {
        Self(u64::from(layer) << 40 | u64::from(state) << 24 | item as u64)
    }

    const fn layer(self) -> u64 {
        self.0 >> 40
    }

    const fn item(self) -> usize {
        self.0 as usize & 0xff_ffff
    }
}

impl Schedule {
    pub fn arrange(&mut self, batch: &Batch, target: Rect) {
        self.steps.clear();
        self.calls.clear();
        self.indices.clear();
        let repeats_states = batch.runs.len() >= MIN_SORTED_RUNS.max(2 * batch.states.len());
        if repeats_states || batch.states.iter().any(DrawState::reads_copy) {
            self.cut(batch, target);
            self.sort(batch, target);
            self.gather(batch);
        } else {
            self.calls.extend_from_slice(&batch.runs);
        }
        if self.steps.is_empty() {
            self.steps.push(Step { calls: 0..self.calls.len(), ..Step::default() });
        }
    }

    /// Cuts the runs into items that move separately.
    fn cut(&mut self, batch: &Batch, target: Rect) {
        self.items.clear();
        self.footprints.clear();
        for run in &batch.runs {
            let state = &batch.states[run.state as usize];
            let screen = Screen::new(&batch.streams[state.words], state.words, target);
            let mut rest = &batch.indices[run.indices.start as usize..run.indices.end as usize];
            let moves_as_one = !state.reads_copy()
                && rest.len() > MAX_SPLIT_PRIMITIVES * usize::from(state.corners);
            while !rest.is_empty() {
                let (taken, footprint) = match (moves_as_one, state.corners) {
                    (true, _) => (rest.len(), screen.extent(rest)),
                    (false, 3) => screen.triangle_or_quad(rest),
                    (false, corners) => (corners.into(), screen.extent(&rest[..corners.into()])),
                };
                let (start, footprint) =
                    (run.indices.end - rest.len() as u32, footprint.clipped(state.area));
                if !footprint.pixels().is_empty() {
                    self.items.push(Run { state: run.state, indices: start..start + taken as u32 });
                    self.footprints.push(footprint);
                }
                rest = &rest[taken..];
            }
        }
    }

    fn sort(&mut self, batch: &Batch, target: Rect) {
        let items = &self.items;
        let layers = self.layering.assign(target, &self.footprints, |item| {
            let group = items[item].state;
            Rank { group, reads_copy: batch.states[group as usize].reads_copy() }
        });
        self.order.clear();
        self.order.extend(
            layers
                .iter()
                .enumerate()
                .map(|(item, layer)| Place::new(*layer, items[item].state, item)),
        );
        self.order.sort_unstable();
    }

    /// A layer that reads no copy goes on in the render pass of the one before.
    fn gather(&mut self, batch: &Batch) {
        for layer in self.order.chunk_by(|a, b| a.layer() == b.layer()) {
            let state = |place: &Place| &batch.states[self.items[place.item()].state as usize];
            let mut step = Step { calls: self.calls.len()..self.calls.len(), ..Step::default() };
            let readers = layer.iter().filter(|place| state(place).reads_copy());
            let read = readers.map(|place| {
                step.copies = std::array::from_fn(|it| step.copies[it] | state(place).copies[it]);
                self.footprints[place.item()].pixels()
            });
            cover(read, &mut step.regions);
            let mut step = self.steps.pop_if(|_| step.regions.is_empty()).unwrap_or(step);
            for Run { state, indices } in layer.iter().map(|place| &self.items[place.item()]) {
                let start = self.indices.len() as u32;
                self.indices.extend_from_slice(
                    &batch.indices[indices.start as usize..indices.end as usize],
                );
                push_run(
                    &mut self.calls,
                    step.calls.start,
                    *state,
                    start..self.indices.len() as u32,
                );
            }
            step.calls.end = self.calls.len();
            self.steps.push(step);
        }
    }
}
