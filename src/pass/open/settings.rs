//! All that can be set on a render pass, kept so that it can be set again on another.

use std::ops::Range;

use crate::d3d9::Rect;
use crate::pipeline::version;

/// A number for each slot, into [`Settings::all`].
pub(super) type Slots = [u32; 32];
pub(super) const UNSET: u32 = u32::MAX;

pub(super) const VIEWPORT: usize = 0;
pub(super) const SCISSOR: usize = 1;
pub(super) const STENCIL_REFERENCE: usize = 2;
pub(super) const BLEND_CONSTANT: usize = 3;
pub(super) const DEBUG_GROUP: usize = 4;
/// A bundle leaves this one and all after it unset.
pub(super) const IMMEDIATES: usize = 5;
pub(super) const INDEX_BUFFER: usize = 6;
/// No backend has more of either.
pub(super) const BIND_GROUPS: Range<usize> = 8..16;
pub(super) const VERTEX_BUFFERS: Range<usize> = 16..32;

#[derive(Debug)]
pub(super) struct Slice(wgpu::Buffer, Range<u64>);

impl Slice {
    pub fn new(slice: wgpu::BufferSlice<'_>) -> Self {
        Self(slice.buffer().clone(), slice.offset()..slice.offset() + version::slice_size(&slice))
    }

    fn get(&self) -> wgpu::BufferSlice<'_> {
        self.0.slice(self.1.clone())
    }
}

/// One call of `set_immediates`.
#[derive(Clone, Debug)]
pub(super) struct Write {
    /// The pipeline that was set then, if that was the host's own.
    pub owner: Option<u32>,
    pub offset: u32,
    pub bytes: Range<usize>,
}

#[derive(Debug)]
pub(super) enum Setting {
    Viewport([f32; 6]),
    Scissor([u32; 4]),
    StencilReference(u32),
    BlendConstant(wgpu::Color),
    /// With the group that holds it.
    DebugGroup(String, u32),
    /// The writes that still count, oldest first.
    Immediates(Range<usize>),
    IndexBuffer(Slice, wgpu::IndexFormat),
    BindGroup(Option<wgpu::BindGroup>, Range<usize>),
    VertexBuffer(Option<Slice>),
}

#[derive(Debug, Default)]
pub(super) struct Settings {
    pub all: Vec<Setting>,
    pub offsets: Vec<u32>,
    pub writes: Vec<Write>,
    pub bytes: Vec<u8>,
}

impl Settings {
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
    ) -> Setting {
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
        self.writes.push(Write {
            owner,
            offset,
            bytes: self.bytes.len() - data.len()..self.bytes.len(),
        });
        Setting::Immediates(first..self.writes.len())
    }

    pub fn writes_of(&self, id: u32) -> Range<usize> {
        match self.all.get(id as usize) {
            Some(Setting::Immediates(writes)) => writes.clone(),
            _ => 0..0,
        }
    }

    pub fn scissor(&self, id: u32) -> Option<Rect> {
        let Setting::Scissor([x, y, width, height]) = *self.all.get(id as usize)? else {
            return None;
        };
        Some(Rect::at(x, y, width, height))
    }

    /// The debug group `id` and those around it, from the inside out.
    pub fn debug_groups(&self, id: u32) -> impl Iterator<Item = (u32, &str, u32)> {
        let group = |id: u32| match self.all.get(id as usize) {
            Some(Setting::DebugGroup(label, parent)) => Some((id, label.as_str(), *parent)),
            _ => None,
        };
        std::iter::successors(group(id), move |(.., parent)| group(*parent))
    }

    /// Takes `slot` from the setting `before` to the setting `id`. Immediates are left alone.
    #[inline]
    pub fn apply(&self, pass: &mut wgpu::RenderPass<'_>, slot: usize, [before, id]: [u32; 2]) {
        match self.all.get(id as usize) {
            _ if slot == DEBUG_GROUP => self.change_debug_group(pass, [before, id]),
            Some(&Setting::Viewport([x, y, w, h, near, far])) => {
                pass.set_viewport(x, y, w, h, near, far)
            }
            Some(&Setting::Scissor([x, y, width, height])) => {
                pass.set_scissor_rect(x, y, width, height)
            }
            Some(Setting::StencilReference(reference)) => pass.set_stencil_reference(*reference),
            Some(Setting::BlendConstant(color)) => pass.set_blend_constant(*color),
            Some(Setting::IndexBuffer(slice, format)) => {
                pass.set_index_buffer(slice.get(), *format)
            }
            Some(Setting::BindGroup(group, offsets)) => {
                let index = (slot - BIND_GROUPS.start) as u32;
                pass.set_bind_group(index, group.as_ref(), &self.offsets[offsets.clone()]);
            }
            Some(Setting::VertexBuffer(slice)) => {
                let index = (slot - VERTEX_BUFFERS.start) as u32;
                version::set_vertex_buffer(pass, index, slice.as_ref().map(Slice::get));
            }
            Some(Setting::DebugGroup(..) | Setting::Immediates(_)) | None => {}
        }
    }

    fn change_debug_group(&self, pass: &mut wgpu::RenderPass<'_>, ids: [u32; 2]) {
        let [mut open, mut wanted] = ids.map(|id| Vec::from_iter(self.debug_groups(id)));
        while open.pop_if(|outer| wanted.pop_if(|it| it.0 == outer.0).is_some()).is_some() {}
        open.iter().for_each(|_| pass.pop_debug_group());
        wanted.iter().rev().for_each(|(_, label, _)| pass.push_debug_group(label));
    }
}
