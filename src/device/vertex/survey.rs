//! What is found out about a draw from buffers, and kept until one of them changes.

use std::ops::Range;
use std::sync::{Arc, Weak};

use foldhash::HashMap;
use glam::Vec4;

use super::assembly::Assembly;
use super::packing::Packer;
use super::primitives::{Buffered, Primitives};
use crate::d3d9::PrimitiveType;
use crate::device::error::Error;
use crate::device::gpu::{Commands, Gpu, Store};
use crate::device::resource::Buffer;

/// Past this many draws of one vertex buffer, all that is known of it is forgotten.
const MAX_DRAWS: usize = 1 << 15;
/// A larger draw is baked in pieces of this many primitives, so that each fits any device's buffers.
const PIECE: u32 = 1 << 17;
const STORE_BYTES: u64 = 256 << 10;

#[derive(Clone, Debug)]
pub(crate) struct Survey {
    /// Whether every index names a vertex, and every position is finite.
    pub is_clean: bool,
    pub has_unit_rhw: bool,
    /// The vertices that are read.
    pub span: Range<i64>,
    /// The least and the greatest of each coordinate, and of rhw.
    pub bounds: [Vec4; 2],
}

impl Survey {
    fn new(primitives: &Primitives<'_>, pretransformed: bool) -> Self {
        let span = primitives.span();
        let mut is_clean = span.start >= 0 && span.end <= primitives.available.into();
        let (mut least, mut most) = (Vec4::INFINITY, Vec4::NEG_INFINITY);
        primitives.for_each_vertex(span.clone(), |vertex| {
            let position = vertex.position(pretransformed);
            is_clean &= position.is_finite();
            (least, most) = (least.min(position), most.max(position));
        });
        let has_unit_rhw = is_clean && least.w == 1.0 && most.w == 1.0;
        Self { is_clean, has_unit_rhw, span, bounds: [least, most] }
    }
}

/// A list that was made of primitives which wgpu cannot take as they are, and is kept on the GPU.
#[derive(Clone, Debug)]
pub(crate) struct Baked {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    pub elements: Range<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key {
    kind: PrimitiveType,
    /// The offset, the stride, the FVF and the number of primitives.
    numbers: [u32; 4],
    base_vertex: i64,
    /// The buffer, and the first index.
    indices: Option<(u64, u32)>,
}

struct Entry {
    indices_version: Option<u64>,
    survey: Survey,
    /// For each way in which it has been packed.
    baked: Vec<(Packer, Arc<[Baked]>)>,
}

/// The draws of one vertex buffer.
struct Draws {
    owner: Weak<Buffer>,
    version: u64,
    entries: HashMap<Key, Entry>,
}

pub(crate) struct Surveys {
    buffers: HashMap<u64, Draws>,
    /// For vertices and for indices.
    stores: [Store; 2],
}

impl Default for Surveys {
    fn default() -> Self {
        let stores = [wgpu::BufferUsages::VERTEX, wgpu::BufferUsages::INDEX]
            .map(|it| Store::new(it, STORE_BYTES));
        Self { buffers: HashMap::default(), stores }
    }
}

impl Surveys {
    #[inline]
    pub fn survey(&mut self, draw: &Buffered<'_>, fvf: u32) -> Survey {
        entry(&mut self.buffers, draw, fvf).survey.clone()
    }

    pub fn bake(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands,
        (draw, fvf): (&Buffered<'_>, u32),
        packer: &Packer,
    ) -> Result<Arc<[Baked]>, Error> {
        let entry = entry(&mut self.buffers, draw, fvf);
        if let Some((_, baked)) = entry.baked.iter().find(|(known, _)| known == packer) {
            return Ok(baked.clone());
        }
        let ([vertex_store, index_store], stride) =
            (&mut self.stores, u64::from(packer.packed.stride));
        let (primitives, mut pieces) = (draw.primitives(), Vec::new());
        for first in (0..draw.count).step_by(PIECE as usize) {
            let [mut vertices, mut indices, mut picked] = [const { Vec::new() }; 3];
            let mut assembly = Assembly {
                packer,
                vertices: &mut vertices,
                indices: &mut indices,
                picked: &mut picked,
            };
            assembly.append(
                &primitives,
                first..draw.count.min(first + PIECE),
                !entry.survey.is_clean,
            );
            let room = |words: &[u32]| size_of_val(words) as u64 + stride;
            let (vertex_buffer, _) = vertex_store.reserve(gpu, commands, room(&vertices))?;
            let (index_buffer, _) = index_store.reserve(gpu, commands, room(&indices))?;
            // The indices count from the start of the buffer, so that neighbouring draws merge.
            let base = (vertex_store.push(bytemuck::cast_slice(&vertices), stride) / stride) as u32;
            indices.iter_mut().for_each(|index| *index += base);
            let start = (index_store.push(bytemuck::cast_slice(&indices), 4) / 4) as u32;
            let elements = start..start + indices.len() as u32;
            pieces.push(Baked { vertices: vertex_buffer, indices: index_buffer, elements });
        }
        let pieces = Arc::<[Baked]>::from(pieces);
        entry.baked.push((packer.clone(), pieces.clone()));
        Ok(pieces)
    }

    pub fn flush(&mut self, gpu: &Gpu, commands: &mut Commands) -> Result<(), Error> {
        self.stores.iter_mut().try_for_each(|store| store.flush(gpu, commands))
    }

    pub fn forget_dropped(&mut self) {
        self.buffers.retain(|_, draws| draws.owner.strong_count() > 0);
    }
}

#[inline]
fn entry<'a>(buffers: &'a mut HashMap<u64, Draws>, draw: &Buffered<'_>, fvf: u32) -> &'a mut Entry {
    let (stream, version) = (draw.stream, draw.contents.0.version);
    let draws = buffers.entry(stream.buffer.0.id).or_insert_with(|| Draws {
        owner: Arc::downgrade(&stream.buffer.0),
        version,
        entries: HashMap::default(),
    });
    if std::mem::replace(&mut draws.version, version) != version || draws.entries.len() > MAX_DRAWS
    {
        draws.entries.clear();
    }
    let key = Key {
        kind: draw.kind,
        numbers: [stream.offset, stream.stride, fvf, draw.count],
        base_vertex: draw.base_vertex,
        indices: draw.indices.as_ref().map(|(buffer, drawn)| (buffer.0.id, drawn.start)),
    };
    let indices_version = draw.contents.1.as_ref().map(|contents| contents.version);
    let fresh = || {
        let survey = Survey::new(&draw.primitives(), draw.pretransformed);
        Entry { indices_version, survey, baked: Vec::new() }
    };
    let entry = draws.entries.entry(key).or_insert_with(fresh);
    if entry.indices_version != indices_version {
        *entry = fresh();
    }
    entry
}
