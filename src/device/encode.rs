//! Records a batch as render passes and copies.

use wgpu::{LoadOp, Operations, StoreOp};

use super::Error;
use super::attachments::destination;
use super::batch::{Batch, Clears, Destination, DrawState, Run};
use super::commands::{Commands, Uploads};
use super::gpu::Gpu;
use super::resource::Views;
use super::schedule::Schedule;
use crate::d3d9::{MAX_TARGETS, Rect};
use crate::pass::Copier;
use crate::pipeline::objects::{LABEL, attachment, set_scissor, without_trailing_none};
use crate::shader::{OUTPUT_GROUP, TEXTURE_GROUP, UNIFORM_GROUP};

/// How one target is drawn to.
struct Slot {
    views: Views,
    /// Into the copy that programmable draws read.
    refresh: Option<Copier>,
    /// Into a stand-in, and back out of it.
    detour: Option<[Copier; 2]>,
}

type Slots = [Option<Slot>; MAX_TARGETS];

impl Commands {
    pub fn encode(&mut self, gpu: &Gpu, batch: &Batch) -> Result<(), Error> {
        let Some(destination) = &batch.destination else { return Ok(()) };
        let mut schedule = std::mem::take(&mut self.schedule);
        schedule.arrange(batch, destination.0.rect);
        let encoded = self.encode_steps(gpu, batch, destination, &schedule);
        self.schedule = schedule;
        encoded
    }

    fn encode_steps(
        &mut self,
        gpu: &Gpu,
        batch: &Batch,
        destination: &Destination,
        schedule: &Schedule,
    ) -> Result<(), Error> {
        let indices = if schedule.indices.is_empty() { &batch.indices } else { &schedule.indices };
        let uploads = self.upload(gpu, batch, indices)?;
        let slots = self.slots(gpu, batch, destination)?;
        let (whole, mut clears) = ([destination.0.rect], batch.clears);
        let detours = || slots.iter().flatten().filter_map(|slot| slot.detour.as_ref());

        detours().for_each(|[there, _]| there.record(self.encoder(), Some(&whole)));
        if clears.colors.is_some()
            && schedule.steps.first().is_some_and(|step| !step.regions.is_empty())
        {
            self.begin(&slots, destination, std::mem::take(&mut clears));
        }
        for step in &schedule.steps {
            let (encoder, stats) = self.encoder_and_stats();
            let read = slots.iter().zip(step.copies).filter(|(_, is_read)| *is_read);
            for copier in read.filter_map(|(slot, _)| slot.as_ref()?.refresh.as_ref()) {
                copier.refresh(encoder, &step.regions, stats);
            }
            stats.draw_calls += step.calls.len() as u64;
            let mut pass = self.begin(&slots, destination, std::mem::take(&mut clears));
            draw(&mut pass, &schedule.calls[step.calls.clone()], &batch.states, &uploads, whole[0]);
            drop(pass);
            if self.has_many_passes() {
                self.submit(gpu)?;
                self.wait_for_all_but_last(gpu)?;
            }
        }
        detours().for_each(|[_, back]| back.record(self.encoder(), Some(&whole)));
        Ok(())
    }

    fn slots(
        &mut self,
        gpu: &Gpu,
        batch: &Batch,
        (attachments, _): &Destination,
    ) -> Result<Slots, Error> {
        let mut slots = Slots::default();
        for (index, target) in attachments.targets() {
            let mut copier = |from: &Views, to: &Views| {
                self.blitter.copier(from.own(), to.own(), target.raw().format())
            };
            let (own, stand_in) = (&target.0.views, attachments.stand_in(gpu, target)?);
            let detour = match &stand_in {
                Some(stand_in) => Some([copier(own, stand_in)?, copier(stand_in, own)?]),
                None => None,
            };
            let views = stand_in.unwrap_or_else(|| own.clone());
            let refresh = match batch.states.iter().any(|state| state.copies[index]) {
                true => Some(copier(&views, &destination(gpu, target)?)?),
                false => None,
            };
            slots[index] = Some(Slot { views, refresh, detour });
        }
        Ok(slots)
    }

    fn begin(
        &mut self,
        slots: &Slots,
        (attachments, srgb): &Destination,
        clears: Clears,
    ) -> wgpu::RenderPass<'_> {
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
                stencil_ops: depth
                    .raw()
                    .format()
                    .has_stencil_aspect()
                    .then(|| keeping(clears.stencil)),
            });
        self.stats.render_passes += 1;
        self.encoder().begin_render_pass(&wgpu::RenderPassDescriptor {
            label: LABEL,
            color_attachments: without_trailing_none(&colors),
            depth_stencil_attachment,
            ..Default::default()
        })
    }
}

/// Issues `calls`, setting only what differs from one to the next.
fn draw(
    pass: &mut wgpu::RenderPass<'_>,
    calls: &[Run],
    states: &[DrawState],
    uploads: &Uploads,
    target: Rect,
) {
    let Some((indices, offset)) = &uploads.indices else { return };
    pass.set_index_buffer(indices.slice(offset..), wgpu::IndexFormat::Uint32);
    let mut previous: Option<&DrawState> = None;
    for call in calls {
        let state = &states[call.state as usize];
        macro_rules! changed {
            ($field:ident) => {
                previous.is_none_or(|previous| previous.$field != state.$field)
            };
        }
        if changed!(pipeline) {
            pass.set_pipeline(&state.pipeline);
        }
        if let Some(((group, first, stride), index)) = uploads.uniforms.as_ref().zip(state.uniforms)
            && changed!(uniforms)
        {
            pass.set_bind_group(UNIFORM_GROUP, group, &[first + index * stride]);
        }
        // wgpu itself skips a bind group without offsets that is set again.
        for (index, group) in [(TEXTURE_GROUP, &state.textures), (OUTPUT_GROUP, &state.output)] {
            group.iter().for_each(|group| pass.set_bind_group(index, group, &[]));
        }
        if let Some((vertices, offset)) =
            uploads.streams[state.words].as_ref().filter(|_| changed!(words))
        {
            pass.set_vertex_buffer(0, vertices.slice(offset..));
        }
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
        pass.draw_indexed(call.indices.clone(), 0, 0..1);
        previous = Some(state);
    }
}
