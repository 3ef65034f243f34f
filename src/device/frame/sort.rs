//! Puts a batch in the order in which it is drawn: by layer, and within a layer by state.

use std::ops::Range;

use super::batch::{Batch, DrawRun, IndexSource, VertexBinding, push_run};
use crate::d3d9::Rect;
use crate::device::setup::Attachments;
use crate::device::vertex::{VertexData, lock};
use crate::order::{Footprint, ProjectedVertex, Schedule, ScheduledPass, SortKey};

/// A native run of more primitives than this moves as one.
const MAX_SPLIT_PRIMITIVES: usize = 16;
/// Sorting away fewer changes of state than this saves less than it costs.
const MIN_SORTED_CHANGES: usize = 16;

/// Keeps its memory from one use to the next.
#[derive(Default)]
pub(super) struct SortedBatch {
    schedule: Schedule,
    /// Each with its run, and its part of that.
    items: Vec<(u32, Range<u32>)>,
    seen: Vec<ProjectedVertex>,
    calls: Vec<DrawRun>,
    /// For each step, where its calls end.
    ends: Vec<usize>,
    /// The batch's indices in their new order, if that has changed.
    indices: Option<Vec<u32>>,
    spare: Vec<u32>,
}

impl SortedBatch {
    pub fn sort(&mut self, batch: &Batch, attachments: &Attachments) {
        let is_aliased = batch.states.iter().all(|state| state.aliased_samples.is_some());
        self.schedule.start(attachments.rect, if is_aliased { 1 } else { attachments.samples });
        self.calls.clear();
        self.ends.clear();
        if let Some(indices) = self.indices.take() {
            self.spare = indices;
        }
        let changes = batch.runs.windows(2).filter(|pair| pair[0].state != pair[1].state).count();
        let is_sorted = changes >= MIN_SORTED_CHANGES.max(2 * batch.states.len())
            || batch.states.iter().any(|state| state.copies != 0);
        if is_sorted {
            self.cut(batch, is_aliased);
        }
        self.schedule.finish(batch.clears.colors.is_some());
        if is_sorted {
            self.gather(batch);
        } else {
            self.calls.extend_from_slice(&batch.runs);
            self.ends.push(self.calls.len());
        }
    }

    pub fn indices<'a>(&'a self, batch: &'a Batch) -> &'a [u32] {
        self.indices.as_ref().unwrap_or(&batch.indices)
    }

    /// Each render pass, with its calls.
    pub fn steps(&self) -> impl Iterator<Item = (&ScheduledPass, &[DrawRun])> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        self.schedule
            .steps
            .iter()
            .zip(starts.zip(&self.ends).map(|(start, end)| &self.calls[start..*end]))
    }

    /// Cuts the runs into items that move separately, and leaves out those that draw nothing.
    fn cut(&mut self, batch: &Batch, is_aliased: bool) {
        self.items.clear();
        for (number, run) in (0..).zip(&batch.runs) {
            let (state, (input, projector)) =
                (&batch.states[run.state as usize], &batch.inputs[run.input as usize]);
            let (rank, mut start) =
                (SortKey { group: run.state as u16, copies: state.copies }, run.elements.start);
            let mut add = |length: usize, footprint: Footprint| {
                let elements = start..start + length as u32;
                start = elements.end;
                if footprint.pixels().is_empty() {
                    return;
                }
                // Beside antialiased draws, an aliased one takes samples that lie outside its shape.
                let spills = state.aliased_samples.is_some() && !is_aliased;
                let footprint = self
                    .schedule
                    .visible(if spills { footprint.whole_pixels() } else { footprint }, state.area);
                if !footprint.pixels().is_empty() {
                    self.items.push((number, elements));
                    self.schedule.push(footprint, rank);
                }
            };
            let streams;
            let data = match (&input.indices, &input.vertices) {
                (IndexSource::Listed, &VertexBinding::Packed(words)) => VertexData::Memory {
                    bytes: bytemuck::cast_slice(&batch.streams[words]),
                    stride: 4 * words,
                },
                (IndexSource::Listed, VertexBinding::Buffers(bound)) => {
                    streams = lock(bound);
                    VertexData::Streams(&streams)
                }
                _ => {
                    add(run.elements.len(), run.pixels.into());
                    continue;
                }
            };
            let positions = &input.positions.columns(data);
            let indices = &batch.indices[run.elements.start as usize..run.elements.end as usize];
            if state.copies == 0
                && indices.len() > MAX_SPLIT_PRIMITIVES * usize::from(state.corners)
            {
                add(indices.len(), projector.extent(positions, indices));
            } else {
                projector.shapes(
                    positions,
                    indices,
                    state.corners,
                    state.cull,
                    &mut self.seen,
                    add,
                );
            }
        }
    }

    fn gather(&mut self, batch: &Batch) {
        let mut indices = std::mem::take(&mut self.spare);
        indices.clear();
        for step in &self.schedule.steps {
            let first = self.calls.len();
            for item in &self.schedule.order[step.items.clone()] {
                let (run, mut elements) = self.items[*item as usize].clone();
                let DrawRun { state, input, .. } = batch.runs[run as usize];
                if matches!(batch.inputs[input as usize].0.indices, IndexSource::Listed) {
                    let start = indices.len() as u32;
                    indices.extend_from_slice(
                        &batch.indices[elements.start as usize..elements.end as usize],
                    );
                    elements = start..indices.len() as u32;
                }
                push_run(
                    &mut self.calls,
                    first,
                    DrawRun { state, input, elements, pixels: Rect::default() },
                );
            }
            self.ends.push(self.calls.len());
        }
        self.indices = Some(indices);
    }
}
