//! All that can be set on a render pass, kept so that it can be set again on another.

use std::ops::Range;

use crate::d3d9::Rect;
use crate::wgpu_util::version;

/// What is set in each slot of a pass, as an index into [`StateTable::all`].
pub(in crate::pass) type StateSnapshot = [u32; 32];
pub(in crate::pass) const UNSET: u32 = u32::MAX;

pub(in crate::pass) const VIEWPORT: usize = 0;
pub(in crate::pass) const SCISSOR: usize = 1;
pub(in crate::pass) const STENCIL_REFERENCE: usize = 2;
pub(in crate::pass) const BLEND_CONSTANT: usize = 3;
pub(in crate::pass) const DEBUG_GROUP: usize = 4;
/// A bundle leaves this one and all after it unset.
pub(in crate::pass) const IMMEDIATES: usize = 5;
pub(in crate::pass) const INDEX_BUFFER: usize = 6;
/// No backend has more of either.
pub(in crate::pass) const BIND_GROUPS: Range<usize> = 8..16;
pub(in crate::pass) const VERTEX_BUFFERS: Range<usize> = 16..32;

#[derive(Debug)]
pub(in crate::pass) struct OwnedBufferSlice {
    buffer: wgpu::Buffer,
    range: Range<u64>,
}

impl OwnedBufferSlice {
    pub fn new(slice: wgpu::BufferSlice<'_>) -> Self {
        let range = slice.offset()..slice.offset() + version::slice_size(&slice);
        Self { buffer: slice.buffer().clone(), range }
    }

    fn get(&self) -> wgpu::BufferSlice<'_> {
        self.buffer.slice(self.range.clone())
    }
}

/// One call of `set_immediates`.
#[derive(Clone, Debug)]
pub(in crate::pass) struct ImmediateWrite {
    /// The pipeline that was set then, if that was the host's own.
    pub owner: Option<u32>,
    pub offset: u32,
    pub bytes: Range<usize>,
}

#[derive(Debug)]
pub(in crate::pass) struct DebugGroup {
    pub label: String,
    /// The group that holds this one.
    pub parent: u32,
}

/// What one `set_*` call gave.
#[derive(Debug)]
pub(in crate::pass) enum StateValue {
    Viewport([f32; 6]),
    Scissor([u32; 4]),
    StencilReference(u32),
    BlendConstant(wgpu::Color),
    DebugGroup(DebugGroup),
    /// The writes that still count, oldest first.
    Immediates(Range<usize>),
    IndexBuffer(OwnedBufferSlice, wgpu::IndexFormat),
    BindGroup(Option<wgpu::BindGroup>, Range<usize>),
    VertexBuffer(Option<OwnedBufferSlice>),
}

/// Every value that was set in a pass.
#[derive(Debug, Default)]
pub(in crate::pass) struct StateTable {
    pub all: Vec<StateValue>,
    pub offsets: Vec<u32>,
    pub writes: Vec<ImmediateWrite>,
    pub bytes: Vec<u8>,
}

impl StateTable {
    pub fn clear(&mut self) {
        self.all.clear();
        self.offsets.clear();
        self.writes.clear();
        self.bytes.clear();
    }

    /// The immediates of setting `before`, with `data` written over them.
    pub fn immediates(
        &mut self,
        before: u32,
        owner: Option<u32>,
        offset: u32,
        data: &[u8],
    ) -> StateValue {
        let span =
            |offset: u32, length: usize| u64::from(offset)..u64::from(offset) + length as u64;
        let (first, new) = (self.writes.len(), span(offset, data.len()));
        for earlier in self.writes_of(before) {
            let old = span(self.writes[earlier].offset, self.writes[earlier].bytes.len());
            if old.start < new.start || old.end > new.end {
                self.writes.push(self.writes[earlier].clone());
            }
        }
        self.bytes.extend(data);
        self.writes.push(ImmediateWrite {
            owner,
            offset,
            bytes: self.bytes.len() - data.len()..self.bytes.len(),
        });
        StateValue::Immediates(first..self.writes.len())
    }

    pub fn writes_of(&self, id: u32) -> Range<usize> {
        match self.all.get(id as usize) {
            Some(StateValue::Immediates(writes)) => writes.clone(),
            _ => 0..0,
        }
    }

    pub fn scissor(&self, id: u32) -> Option<Rect> {
        let StateValue::Scissor([x, y, width, height]) = *self.all.get(id as usize)? else {
            return None;
        };
        Some(Rect::at(x, y, width, height))
    }

    /// The debug group `id` and those around it, from the inside out, each with its own id.
    pub fn debug_groups(&self, id: u32) -> impl Iterator<Item = (u32, &DebugGroup)> {
        let group = |id: u32| match self.all.get(id as usize) {
            Some(StateValue::DebugGroup(group)) => Some((id, group)),
            _ => None,
        };
        std::iter::successors(group(id), move |(_, inner)| group(inner.parent))
    }

    /// Takes `slot` from the setting `before` to the setting `id`. Immediates are left alone.
    #[inline]
    pub fn apply(&self, pass: &mut wgpu::RenderPass<'_>, slot: usize, [before, id]: [u32; 2]) {
        match self.all.get(id as usize) {
            _ if slot == DEBUG_GROUP => self.change_debug_group(pass, [before, id]),
            Some(&StateValue::Viewport([x, y, w, h, near, far])) => {
                pass.set_viewport(x, y, w, h, near, far)
            }
            Some(&StateValue::Scissor([x, y, width, height])) => {
                pass.set_scissor_rect(x, y, width, height)
            }
            Some(StateValue::StencilReference(reference)) => pass.set_stencil_reference(*reference),
            Some(StateValue::BlendConstant(color)) => pass.set_blend_constant(*color),
            Some(StateValue::IndexBuffer(slice, format)) => {
                pass.set_index_buffer(slice.get(), *format)
            }
            Some(StateValue::BindGroup(group, offsets)) => {
                let index = (slot - BIND_GROUPS.start) as u32;
                pass.set_bind_group(index, group.as_ref(), &self.offsets[offsets.clone()]);
            }
            Some(StateValue::VertexBuffer(slice)) => {
                let index = (slot - VERTEX_BUFFERS.start) as u32;
                version::set_vertex_buffer(pass, index, slice.as_ref().map(OwnedBufferSlice::get));
            }
            Some(StateValue::DebugGroup(..) | StateValue::Immediates(_)) | None => {}
        }
    }

    fn change_debug_group(&self, pass: &mut wgpu::RenderPass<'_>, ids: [u32; 2]) {
        let [mut open, mut wanted] = ids.map(|id| Vec::from_iter(self.debug_groups(id)));
        // The outer groups that the two share stay open.
        while open.pop_if(|(outer, _)| wanted.pop_if(|(id, _)| id == outer).is_some()).is_some() {}
        open.iter().for_each(|_| pass.pop_debug_group());
        wanted.iter().rev().for_each(|(_, group)| pass.push_debug_group(&group.label));
    }
}
