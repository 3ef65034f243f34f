//! Records a batch as render passes and copies.

use wgpu::{BufferUsages, LoadOp, Operations, StoreOp};

use super::arrange::Arrangement;
use super::batch::{Batch, Destination};
use super::issue::{Issuer, Uploads};
use crate::d3d9::MAX_TARGETS;
use crate::device::error::Error;
use crate::device::gpu::{Arena, Commands, Gpu};
use crate::device::resource::Views;
use crate::device::setup::{Attachments, Clears, destination};
use crate::pass::Copier;
use crate::pipeline::objects::{LABEL, attachment, without_trailing_none};

/// How one target is drawn to.
struct Slot {
    views: Views,
    /// Into the copy that programmable draws read.
    refresh: Option<Copier>,
    /// Into a stand-in, and back out of it.
    detour: Option<[Copier; 2]>,
}

type Slots = [Option<Slot>; MAX_TARGETS];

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
        let issuer = Issuer::new(gpu, batch, uploads, attachments);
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
            stats.draw_calls += issuer.issue(&mut pass, calls);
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
