//! The draws that have been made on one set of surfaces and are yet to be encoded.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use crate::d3d9::{IndexFormat, MAX_TARGETS, Rect};
use crate::device::bound::Stream;
use crate::device::resource::Buffer;
use crate::device::setup::{Attachments, Clears, DrawSetup, DrawState, UniformBinding};
use crate::device::vertex::{Assembly, MAX_WORDS, PositionAttributes, Projector, ProjectorKind};

/// With one more piece of a draw, these keep the schedule's fields and wgpu's buffers from filling.
const MAX_VERTEX_WORDS: usize = 8 << 20;
const MAX_INDICES: usize = 2 << 20;
const MAX_STATES: usize = 1 << 15;
const MAX_RUNS: usize = 1 << 18;
/// Beyond these, a new render pass costs less than another snapshot of a buffer.
const MAX_SNAPSHOT_BYTES: u64 = 256 << 10;
const MAX_SNAPSHOTS: u32 = 32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum VertexBinding {
    /// The batch's own, of this many words each.
    Packed(usize),
    /// By slot.
    Buffers(Vec<Stream>),
    ConvertedList(wgpu::Buffer),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum IndexSource {
    /// The batch's own, which can be put in another order.
    Listed,
    None,
    /// None either. Each element is a point, which is drawn as an instance of a square.
    Instances,
    /// With the base vertex.
    Buffer(wgpu::Buffer, IndexFormat, i32),
}

/// What a draw reads, beside its state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct DrawResources {
    pub uniforms: UniformBinding,
    pub vertices: VertexBinding,
    pub indices: IndexSource,
    /// These two are here because the same uniforms and bytes can mean other places on the target.
    pub positions: PositionAttributes,
    projector: ProjectorKind,
}

impl DrawResources {
    #[inline]
    pub fn new(
        setup: &DrawSetup,
        uniforms: UniformBinding,
        vertices: VertexBinding,
        indices: IndexSource,
    ) -> Self {
        let positions = match vertices {
            VertexBinding::Buffers(_) => setup.packer.own_positions,
            _ => setup.packer.packed_positions,
        };
        Self { uniforms, vertices, indices, positions, projector: setup.projector.kind() }
    }
}

/// Consecutive indices or vertices that are drawn with one state and one input.
#[derive(Clone, Debug)]
pub(super) struct DrawRun {
    pub state: u32,
    pub input: u32,
    pub elements: Range<u32>,
    /// Where it lies, unless its indices are listed.
    pub pixels: Rect,
}

/// Appends to the last of `runs` if that is drawn alike and ends where `run` starts.
#[inline]
pub(super) fn push_run(runs: &mut Vec<DrawRun>, from: usize, run: DrawRun) {
    match runs[from..].last_mut() {
        Some(last)
            if (last.state, last.input, last.elements.end)
                == (run.state, run.input, run.elements.start) =>
        {
            (last.elements.end, last.pixels) = (run.elements.end, last.pixels.union(run.pixels));
        }
        _ if run.elements.is_empty() => {}
        _ => runs.push(run),
    }
}

/// The surfaces of a batch, and which of them are drawn to through their sRGB views.
pub(super) type Destination = (Attachments, [bool; MAX_TARGETS]);

/// Keeps its memory from one use to the next.
pub(super) struct Batch {
    /// Changes whenever the batch is emptied, and with that the numbers of states and inputs.
    pub serial: u64,
    pub destination: Option<Destination>,
    /// What the first render pass clears.
    pub clears: Clears,
    pub states: Vec<DrawState>,
    state_ids: HashMap<DrawState, u32>,
    pub inputs: Vec<(DrawResources, Projector)>,
    input_ids: HashMap<DrawResources, u32>,
    /// The vertices of each size.
    pub streams: [Vec<u32>; MAX_WORDS + 1],
    pub indices: Vec<u32>,
    pub runs: Vec<DrawRun>,
    picked: Vec<u32>,
    /// The bytes that are read of each buffer.
    read: HashMap<u64, Range<u64>>,
    snapshots: u32,
}

impl Default for Batch {
    fn default() -> Self {
        Self {
            serial: 0,
            destination: None,
            clears: Clears::default(),
            states: Vec::new(),
            state_ids: HashMap::default(),
            inputs: Vec::new(),
            input_ids: HashMap::default(),
            streams: [const { Vec::new() }; MAX_WORDS + 1],
            indices: Vec::new(),
            runs: Vec::new(),
            picked: Vec::new(),
            read: HashMap::default(),
            snapshots: 0,
        }
    }
}

impl Batch {
    pub fn state(&mut self, state: DrawState) -> u32 {
        *self.state_ids.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        })
    }

    pub fn input(&mut self, input: DrawResources, projector: &Projector) -> u32 {
        *self.input_ids.entry(input).or_insert_with_key(|input| {
            self.inputs.push((input.clone(), projector.clone()));
            self.inputs.len() as u32 - 1
        })
    }

    /// What packs primitives into the batch's own vertices and indices.
    #[inline]
    pub fn assembly<'a>(&'a mut self, setup: &'a DrawSetup) -> Assembly<'a> {
        Assembly {
            packer: &setup.packer,
            culling: setup.cpu_cull.map(|cull| (&setup.projector, cull)),
            vertices: &mut self.streams[setup.packer.words()],
            indices: &mut self.indices,
            picked: &mut self.picked,
        }
    }

    /// Adds a run of the indices that were listed since there were `start`.
    #[inline]
    pub fn add_listed(&mut self, state: u32, input: u32, start: usize) {
        let elements = start as u32..self.indices.len() as u32;
        push_run(&mut self.runs, 0, DrawRun { state, input, elements, pixels: Rect::default() });
    }

    pub fn note_read(&mut self, buffer: &Buffer, bytes: Range<u64>) {
        let read = self.read.entry(buffer.id).or_insert(bytes.clone());
        *read = read.start.min(bytes.start)..read.end.max(bytes.end);
    }

    pub fn reads(&self, buffer: &Buffer, bytes: &Range<u64>) -> bool {
        self.read
            .get(&buffer.id)
            .is_some_and(|read| read.start < bytes.end && bytes.start < read.end)
    }

    pub fn has_room_for_snapshot(&self, buffer: &Buffer) -> bool {
        self.snapshots < MAX_SNAPSHOTS && buffer.raw.size() <= MAX_SNAPSHOT_BYTES
    }

    /// Has the draws so far read `snapshot` in place of `buffer`, which is then free to change.
    pub fn replace_buffer(&mut self, buffer: &Buffer, snapshot: &Arc<Buffer>) {
        for (input, _) in &mut self.inputs {
            if let VertexBinding::Buffers(streams) = &mut input.vertices {
                let readers = streams.iter_mut().filter(|stream| *stream.buffer.0 == *buffer);
                readers.for_each(|stream| stream.buffer.0 = snapshot.clone());
            }
            if let IndexSource::Buffer(indices, ..) = &mut input.indices
                && *indices == buffer.raw
            {
                *indices = snapshot.raw.clone();
            }
        }
        self.input_ids.clear();
        self.read.remove(&buffer.id);
        self.snapshots += 1;
    }

    /// Whether it should be encoded before more vertices of this size are added.
    #[inline]
    pub fn is_full(&self, words: usize) -> bool {
        self.streams[words].len() > MAX_VERTEX_WORDS
            || self.indices.len() > MAX_INDICES
            || self.states.len() > MAX_STATES
            || self.runs.len() > MAX_RUNS
    }

    pub fn clear(&mut self) {
        (self.destination, self.clears, self.serial) = (None, Clears::default(), self.serial + 1);
        self.states.clear();
        self.state_ids.clear();
        self.inputs.clear();
        self.input_ids.clear();
        self.streams.iter_mut().for_each(Vec::clear);
        self.indices.clear();
        self.runs.clear();
        self.read.clear();
        self.snapshots = 0;
    }
}
