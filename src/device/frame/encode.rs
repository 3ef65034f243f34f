//! Records a batch as render passes and copies.

use wgpu::{BufferUsages, LoadOp, Operations, StoreOp};

use super::arrange::Arrangement;
use super::batch::{Batch, Destination, Indices, Input, Run, Vertices};
use crate::d3d9::{IndexFormat, MAX_TARGETS, Rect};
use crate::device::error::Error;
use crate::device::gpu::{Arena, Commands, Gpu, Slice};
use crate::device::resource::Views;
use crate::device::setup::{Attachments, Clears, DrawState, destination};
use crate::pass::Copier;
use crate::pipeline::objects::{LABEL, attachment, set_scissor, without_trailing_none};
use crate::shader::{GroupIndices, TEXTURE_GROUP};

/// How one target is drawn to.
struct Slot {
    views: Views,
    /// Into the copy that programmable draws read.
    refresh: Option<Copier>,
    /// Into a stand-in, and back out of it.
    detour: Option<[Copier; 2]>,
}

type Slots = [Option<Slot>; MAX_TARGETS];

/// Where a batch's own vertices and indices are.
struct Uploads {
    streams: Vec<Option<Slice>>,
    indices: Option<Slice>,
}

pub(super) struct Encoder {
    arrangement: Arrangement,
    vertices: Arena,
    indices: Arena,
}

impl Default for Encoder {
    fn default() -> Self {
        let [vertices, indices] = [BufferUsages::VERTEX, BufferUsages::INDEX].map(Arena::new);
        Self { arrangement: Arrangement::default(), vertices, indices }
    }
}

impl Encoder {
    pub fn encode(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands,
        batch: &Batch,
    ) -> Result<(), Error> {
        let Some(destination @ (attachments, _)) = &batch.destination else { return Ok(()) };
        self.arrangement.arrange(batch, attachments);
        let mut upload = |arena: &mut Arena, words: &[u32]| {
            (!words.is_empty())
                .then(|| arena.write(gpu, commands, bytemuck::cast_slice(words)))
                .transpose()
        };
        let streams = batch.streams.iter().map(|stream| upload(&mut self.vertices, stream));
        let uploads = Uploads {
            streams: streams.collect::<Result<_, _>>()?,
            indices: upload(&mut self.indices, self.arrangement.indices(batch))?,
        };
        let slots = slots(gpu, commands, batch, attachments)?;
        let (whole, mut clears) = ([attachments.rect], batch.clears);
        let detours = || slots.iter().flatten().filter_map(|slot| slot.detour.as_ref());

        for [there, _] in detours() {
            there.record(commands.encoder(gpu)?, Some(&whole));
        }
        for (step, calls) in self.arrangement.steps() {
            let read = slots.iter().enumerate().filter(|(index, _)| step.copies >> index & 1 == 1);
            for copier in read.filter_map(|(_, slot)| slot.as_ref()?.refresh.as_ref()) {
                let (encoder, stats) = commands.encoder_and_stats(gpu)?;
                copier.refresh(encoder, &step.regions, stats);
            }
            let (encoder, stats) = commands.encoder_and_stats(gpu)?;
            let mut pass = begin(encoder, &slots, destination, std::mem::take(&mut clears));
            stats.draw_calls += draw(&mut pass, calls, batch, &uploads, attachments.rect);
            stats.render_passes += 1;
        }
        for [_, back] in detours() {
            back.record(commands.encoder(gpu)?, Some(&whole));
        }
        Ok(())
    }
}

fn slots(
    gpu: &Gpu,
    commands: &mut Commands,
    batch: &Batch,
    attachments: &Attachments,
) -> Result<Slots, Error> {
    let mut slots = Slots::default();
    for (index, target) in attachments.targets() {
        let mut copier = |from: &Views, to: &Views| {
            commands.blitter.copier(from.own(), to.own(), target.raw().format())
        };
        let (own, stand_in) = (&target.0.views, attachments.stand_in(gpu, target)?);
        let detour = match &stand_in {
            Some(stand_in) => Some([copier(own, stand_in)?, copier(stand_in, own)?]),
            None => None,
        };
        let views = stand_in.unwrap_or_else(|| own.clone());
        let refresh = match batch.states.iter().any(|state| state.copies >> index & 1 == 1) {
            true => Some(copier(&views, &destination(gpu, target)?)?),
            false => None,
        };
        slots[index] = Some(Slot { views, refresh, detour });
    }
    Ok(slots)
}

fn begin<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    slots: &Slots,
    (attachments, srgb): &Destination,
    clears: Clears,
) -> wgpu::RenderPass<'e> {
    fn keeping<V>(clear: Option<V>) -> Operations<V> {
        Operations { load: clear.map_or(LoadOp::Load, LoadOp::Clear), store: StoreOp::Store }
    }
    let colors: [_; MAX_TARGETS] = std::array::from_fn(|index| {
        let clear = clears.colors.map(|colors| colors[index].map(f64::from));
        let load = keeping(clear.map(|[r, g, b, a]| wgpu::Color { r, g, b, a })).load;
        Some(attachment(slots[index].as_ref()?.views.get(srgb[index]), load))
    });
    let depth_stencil_attachment =
        attachments.depth.as_ref().map(|depth| wgpu::RenderPassDepthStencilAttachment {
            view: &depth.view,
            depth_ops: Some(keeping(clears.depth)),
            stencil_ops: depth.raw().format().has_stencil_aspect().then(|| keeping(clears.stencil)),
        });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: LABEL,
        color_attachments: without_trailing_none(&colors),
        depth_stencil_attachment,
        ..Default::default()
    })
}

/// Issues `calls`, setting only what differs from one to the next, and says how many draws it took.
fn draw(
    pass: &mut wgpu::RenderPass<'_>,
    calls: &[Run],
    batch: &Batch,
    uploads: &Uploads,
    target: Rect,
) -> u64 {
    let (mut previous, mut uniforms, mut draws) = (None::<&Run>, None, 0);
    for call in calls {
        let (state, input) =
            (&batch.states[call.state as usize], &batch.inputs[call.input as usize].0);
        if previous.is_none_or(|it| it.state != call.state) {
            set_state(pass, state, previous.map(|it| &batch.states[it.state as usize]), target);
        }
        if previous.is_none_or(|it| it.input != call.input) {
            set_input(pass, input, previous.map(|it| &batch.inputs[it.input as usize].0), uploads);
        }
        let at = GroupIndices::new(state.textures.is_some(), state.output.is_some());
        let needed = Some((at.uniforms, &input.uniforms));
        if std::mem::replace(&mut uniforms, needed) != needed {
            pass.set_bind_group(at.uniforms, &input.uniforms.0, &input.uniforms.1);
        }
        let groups = state.output.as_deref().unwrap_or_default();
        for sample in 0..groups.len().max(1) {
            // wgpu itself skips a bind group without offsets that is set again.
            groups.get(sample).inspect(|group| pass.set_bind_group(at.output, *group, &[]));
            match input.indices {
                Indices::None => pass.draw(call.elements.clone(), 0..1),
                Indices::Listed => pass.draw_indexed(call.elements.clone(), 0, 0..1),
                Indices::Buffer(.., base_vertex) => {
                    pass.draw_indexed(call.elements.clone(), base_vertex, 0..1)
                }
            }
            draws += 1;
        }
        previous = Some(call);
    }
    draws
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
    input: &Input,
    before: Option<&Input>,
    uploads: &Uploads,
) {
    fn uploaded(slice: &Option<Slice>) -> Option<wgpu::BufferSlice<'_>> {
        slice.as_ref().map(|(buffer, offset)| buffer.slice(offset..))
    }
    if before.is_none_or(|before| before.vertices != input.vertices) {
        let slice = match &input.vertices {
            Vertices::Stream(words) => uploaded(&uploads.streams[*words]),
            Vertices::Buffer(buffer, offset, _) => Some(buffer.raw.slice(u64::from(*offset)..)),
            Vertices::Baked(buffer) => Some(buffer.slice(..)),
        };
        slice.into_iter().for_each(|slice| pass.set_vertex_buffer(0, slice));
    }
    if before.is_none_or(|before| before.indices != input.indices) {
        let (slice, format) = match &input.indices {
            Indices::None => return,
            Indices::Listed => (uploaded(&uploads.indices), wgpu::IndexFormat::Uint32),
            Indices::Buffer(buffer, IndexFormat::Index16, _) => {
                (Some(buffer.slice(..)), wgpu::IndexFormat::Uint16)
            }
            Indices::Buffer(buffer, IndexFormat::Index32, _) => {
                (Some(buffer.slice(..)), wgpu::IndexFormat::Uint32)
            }
        };
        slice.into_iter().for_each(|slice| pass.set_index_buffer(slice, format));
    }
}
