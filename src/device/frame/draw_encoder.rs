//! Makes the calls of one render pass, setting only what differs from one draw to the next.

use std::ops::Range;

use super::batch::{Batch, DrawResources, DrawRun, IndexSource, VertexBinding};
use crate::d3d9::{IndexFormat, Rect};
use crate::device::gpu::{BufferOffset, Gpu};
use crate::device::setup::{Attachments, DrawState};
use crate::shader::{GroupIndices, TEXTURE_GROUP};
use crate::wgpu_util::objects::set_scissor;

/// llvmpipe cuts a longer draw after an odd triangle, and then finds no rectangles in it. This is
/// whole lines and triangles too.
const RECTANGLE_INDICES: u32 = 170 * 6;

/// Where a batch's own vertices and indices are.
pub(super) struct Uploads {
    pub streams: Vec<Option<BufferOffset>>,
    pub indices: Option<BufferOffset>,
}

pub(super) struct DrawEncoder<'a> {
    batch: &'a Batch,
    uploads: Uploads,
    target: Rect,
    /// The most of the batch's own indices that one call draws.
    longest: u32,
}

impl<'a> DrawEncoder<'a> {
    pub fn new(gpu: &Gpu, batch: &'a Batch, uploads: Uploads, attachments: &Attachments) -> Self {
        let is_flat = attachments.depth.is_none() && attachments.samples == 1;
        let longest = if gpu.finds_rectangles && is_flat { RECTANGLE_INDICES } else { u32::MAX };
        Self { batch, uploads, target: attachments.rect, longest }
    }

    /// Issues `calls`, and says how many draws that took.
    pub fn issue(&self, pass: &mut wgpu::RenderPass<'_>, calls: &[DrawRun]) -> u64 {
        let state_of = |run: &DrawRun| &self.batch.states[run.state as usize];
        let input_of = |run: &DrawRun| &self.batch.inputs[run.input as usize].0;
        let (mut previous, mut uniforms, mut draws) = (None::<&DrawRun>, None, 0);
        for call in calls {
            let (state, input) = (state_of(call), input_of(call));
            if previous.is_none_or(|previous| previous.state != call.state) {
                set_state(pass, state, previous.map(state_of), self.target);
            }
            if previous.is_none_or(|previous| previous.input != call.input) {
                set_input(pass, input, previous.map(input_of), &self.uploads);
            }
            let at = GroupIndices::new(state.textures.is_some(), state.output.is_some());
            let needed = Some((at.uniforms, &input.uniforms));
            if std::mem::replace(&mut uniforms, needed) != needed {
                pass.set_bind_group(at.uniforms, &input.uniforms.group, input.uniforms.offsets());
            }
            let groups = state.output.as_deref().unwrap_or_default();
            for sample in 0..groups.len().max(1) {
                // wgpu itself skips a bind group without offsets that is set again.
                groups.get(sample).inspect(|group| pass.set_bind_group(at.output, *group, &[]));
                draws += self.draw(
                    pass,
                    &input.indices,
                    call.elements.clone(),
                    state.aliased_samples.unwrap_or(1).into(),
                );
            }
            previous = Some(call);
        }
        draws
    }

    #[inline]
    fn draw(
        &self,
        pass: &mut wgpu::RenderPass<'_>,
        indices: &IndexSource,
        elements: Range<u32>,
        instances: u32,
    ) -> u64 {
        match *indices {
            IndexSource::None => pass.draw(elements, 0..instances),
            IndexSource::Instances => pass.draw(0..4, elements),
            IndexSource::Buffer(.., base_vertex) => {
                pass.draw_indexed(elements, base_vertex, 0..instances)
            }
            IndexSource::Listed => {
                let (end, starts) = (elements.end, elements.step_by(self.longest as usize));
                let pieces = starts.map(|start| start..start + self.longest.min(end - start));
                let count = pieces.len() as u64;
                pieces.for_each(|piece| pass.draw_indexed(piece, 0, 0..instances));
                return count;
            }
        }
        1
    }
}

fn set_state(
    pass: &mut wgpu::RenderPass<'_>,
    state: &DrawState,
    before: Option<&DrawState>,
    target: Rect,
) {
    macro_rules! changed {
        ($field:ident) => {
            before.is_none_or(|before| before.$field != state.$field)
        };
    }
    if changed!(pipeline) {
        pass.set_pipeline(&state.pipeline);
    }
    state.textures.iter().for_each(|group| pass.set_bind_group(TEXTURE_GROUP, group, &[]));
    if changed!(constants) {
        state.constants.set_blend_constant(pass);
    }
    if changed!(stencil_reference) {
        pass.set_stencil_reference(state.stencil_reference);
    }
    if changed!(area) {
        set_scissor(pass, state.area);
    }
    if changed!(depth_range) {
        let [near, far] = state.depth_range.map(f32::from_bits);
        pass.set_viewport(0.0, 0.0, target.width() as f32, target.height() as f32, near, far);
    }
}

fn set_input(
    pass: &mut wgpu::RenderPass<'_>,
    input: &DrawResources,
    before: Option<&DrawResources>,
    uploads: &Uploads,
) {
    fn uploaded(slice: &Option<BufferOffset>) -> Option<wgpu::BufferSlice<'_>> {
        slice.as_ref().map(|(buffer, offset)| buffer.slice(offset..))
    }
    if before.is_none_or(|before| before.vertices != input.vertices) {
        match &input.vertices {
            VertexBinding::Packed(words) => uploaded(&uploads.streams[*words])
                .into_iter()
                .for_each(|slice| pass.set_vertex_buffer(0, slice)),
            VertexBinding::Buffers(streams) => (0..).zip(streams).for_each(|(slot, stream)| {
                pass.set_vertex_buffer(slot, stream.buffer.0.raw.slice(u64::from(stream.offset)..));
            }),
            VertexBinding::ConvertedList(buffer) => pass.set_vertex_buffer(0, buffer.slice(..)),
        }
    }
    if before.is_none_or(|before| before.indices != input.indices) {
        let (slice, format) = match &input.indices {
            IndexSource::None | IndexSource::Instances => return,
            IndexSource::Listed => (uploaded(&uploads.indices), wgpu::IndexFormat::Uint32),
            IndexSource::Buffer(buffer, IndexFormat::Index16, _) => {
                (Some(buffer.slice(..)), wgpu::IndexFormat::Uint16)
            }
            IndexSource::Buffer(buffer, IndexFormat::Index32, _) => {
                (Some(buffer.slice(..)), wgpu::IndexFormat::Uint32)
            }
        };
        slice.into_iter().for_each(|slice| pass.set_index_buffer(slice, format));
    }
}
