//! The draws that have been made on one set of surfaces and are yet to be encoded.

use std::ops::Range;

use foldhash::HashMap;

use super::assembly::Picks;
use super::attachments::Attachments;
use super::uniforms::Uniforms;
use super::vertices::MAX_WORDS;
use crate::d3d9::{MAX_TARGETS, Rect};
use crate::pipeline::Constants;

/// With one more piece of a draw, these keep the schedule's fields and wgpu's buffers from filling.
const MAX_VERTEX_WORDS: usize = 8 << 20;
const MAX_INDICES: usize = 2 << 20;
const MAX_STATES: usize = 1 << 15;

/// All that is set on a render pass for a draw. Draws with equal states can be one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct DrawState {
    pub pipeline: wgpu::RenderPipeline,
    /// An index into the batch's uniforms.
    pub uniforms: Option<u32>,
    pub textures: Option<wgpu::BindGroup>,
    pub output: Option<wgpu::BindGroup>,
    pub constants: Constants,
    pub stencil_reference: u32,
    pub area: Rect,
    /// The bits of two floats.
    pub depth_range: [u32; 2],
    /// The size of a vertex, which also says which stream it is in.
    pub words: usize,
    pub corners: u8,
    /// The targets of which the shader reads a copy.
    pub copies: [bool; MAX_TARGETS],
}

impl DrawState {
    pub fn reads_copy(&self) -> bool {
        self.copies.contains(&true)
    }
}

/// Consecutive indices that are drawn with one state.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub state: u32,
    pub indices: Range<u32>,
}

/// Appends to the last run if that has the same state and ends where this one starts.
pub(super) fn push_run(runs: &mut Vec<Run>, from: usize, state: u32, indices: Range<u32>) {
    match runs[from..].last_mut() {
        Some(last) if last.state == state && last.indices.end == indices.start => {
            last.indices.end = indices.end
        }
        _ => runs.push(Run { state, indices }),
    }
}

/// What the first render pass clears.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Clears {
    pub colors: Option<[[f32; 4]; MAX_TARGETS]>,
    pub depth: Option<f32>,
    pub stencil: Option<u32>,
}

/// The surfaces of a batch, and which of them are drawn to through their sRGB views.
pub(super) type Destination = (Attachments, [bool; MAX_TARGETS]);

/// Keeps its memory from one use to the next.
#[derive(Default)]
pub(super) struct Batch {
    pub destination: Option<Destination>,
    pub clears: Clears,
    pub states: Vec<DrawState>,
    state_ids: HashMap<DrawState, u32>,
    pub uniforms: Vec<Uniforms>,
    uniform_ids: HashMap<Uniforms, u32>,
    /// The vertices of each size.
    pub streams: [Vec<u32>; MAX_WORDS + 1],
    pub indices: Vec<u32>,
    pub runs: Vec<Run>,
    pub picks: Picks,
}

impl Batch {
    pub fn intern(&mut self, mut state: DrawState, uniforms: Option<&Uniforms>) -> u32 {
        state.uniforms = uniforms.map(|it| intern(&mut self.uniforms, &mut self.uniform_ids, it));
        intern(&mut self.states, &mut self.state_ids, &state)
    }

    /// Whether it should be encoded before more vertices of this size are added.
    pub fn is_full(&self, words: usize) -> bool {
        self.streams[words].len() > MAX_VERTEX_WORDS
            || self.indices.len() > MAX_INDICES
            || self.states.len() > MAX_STATES
    }

    pub fn clear(&mut self) {
        (self.destination, self.clears) = (None, Clears::default());
        self.states.clear();
        self.state_ids.clear();
        self.uniforms.clear();
        self.uniform_ids.clear();
        self.streams.iter_mut().for_each(Vec::clear);
        self.indices.clear();
        self.runs.clear();
    }
}

fn intern<T: Clone + Eq + std::hash::Hash>(
    all: &mut Vec<T>,
    ids: &mut HashMap<T, u32>,
    value: &T,
) -> u32 {
    ids.get(value).copied().unwrap_or_else(|| {
        all.push(value.clone());
        *ids.entry(value.clone()).or_insert(all.len() as u32 - 1)
    })
}
