//! Records a batch as render passes and copies.

use wgpu::{BufferUsages, LoadOp, Operations, StoreOp};

use super::batch::{Batch, Destination};
use super::draw_encoder::{DrawEncoder, Uploads};
use super::sort::SortedBatch;
use crate::d3d9::MAX_TARGETS;
use crate::device::error::Error;
use crate::device::gpu::{Commands, Gpu, UploadBuffer};

use crate::device::resource::generate_mips;
use crate::device::setup::{Attachments, Clears, destination};
use crate::wgpu_util::Copier;
use crate::wgpu_util::Image;
use crate::wgpu_util::objects::{LABEL, attachment, without_trailing_none};

/// How one target is drawn to.
struct TargetBinding {
    views: Image,
    /// Into the copy that programmable draws read.
    refresh: Option<Copier>,
    /// Into a stand-in, and back out of it.
    detour: Option<[Copier; 2]>,
}

type TargetBindings = [Option<TargetBinding>; MAX_TARGETS];

pub(super) struct BatchEncoder {
    sorted: SortedBatch,
    vertices: UploadBuffer,
    indices: UploadBuffer,
}

impl Default for BatchEncoder {
    fn default() -> Self {
        let [vertices, indices] =
            [BufferUsages::VERTEX, BufferUsages::INDEX].map(UploadBuffer::new);
        Self { sorted: SortedBatch::default(), vertices, indices }
    }
}

impl BatchEncoder {
    pub fn encode(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands,
        batch: &Batch,
    ) -> Result<(), Error> {
        let Some(destination @ (attachments, _)) = &batch.destination else { return Ok(()) };
        self.sorted.sort(batch, attachments);
        let mut upload = |upload_buffer: &mut UploadBuffer, words: &[u32]| {
            (!words.is_empty())
                .then(|| upload_buffer.write(gpu, commands, bytemuck::cast_slice(words)))
                .transpose()
        };
        let streams = batch.streams.iter().map(|stream| upload(&mut self.vertices, stream));
        let uploads = Uploads {
            streams: streams.collect::<Result<_, _>>()?,
            indices: upload(&mut self.indices, self.sorted.indices(batch))?,
        };
        let draw_encoder = DrawEncoder::new(gpu, batch, uploads, attachments);
        let slots = slots(gpu, commands, batch, attachments)?;
        let (whole, mut clears) = ([attachments.rect], batch.clears);
        let detours = || slots.iter().flatten().filter_map(|slot| slot.detour.as_ref());

        for [there, _] in detours().filter(|_| batch.clears.colors.is_none()) {
            there.record(commands.encoder(gpu)?, Some(&whole));
            commands.stats.stand_in_copies += 1;
        }
        for (step, calls) in self.sorted.steps() {
            let read = slots.iter().enumerate().filter(|(index, _)| step.copies >> index & 1 == 1);
            for copier in read.filter_map(|(_, slot)| slot.as_ref()?.refresh.as_ref()) {
                let (encoder, stats) = commands.encoder_and_stats(gpu)?;
                copier.record(encoder, Some(&step.regions));
                stats.count_destination_copy(&step.regions);
            }
            let (encoder, stats) = commands.encoder_and_stats(gpu)?;
            let mut pass = begin(encoder, &slots, destination, std::mem::take(&mut clears));
            stats.draw_calls += draw_encoder.issue(&mut pass, calls);
            stats.render_passes += 1;
        }
        for [_, back] in detours() {
            back.record(commands.encoder(gpu)?, Some(&whole));
            commands.stats.stand_in_copies += 1;
        }
        attachments.targets().try_for_each(|(_, target)| generate_mips(gpu, commands, target))
    }
}

fn slots(
    gpu: &Gpu,
    commands: &mut Commands,
    batch: &Batch,
    attachments: &Attachments,
) -> Result<TargetBindings, Error> {
    let mut slots = TargetBindings::default();
    for (index, target) in attachments.targets() {
        let mut copier = |from: &Image, to: &Image| commands.blitter.copier(from, to);
        let (own, stand_in) = (target.image(), attachments.stand_in(gpu, target)?);
        let detour = match &stand_in {
            Some(stand_in) => Some([copier(own, stand_in)?, copier(stand_in, own)?]),
            None => None,
        };
        let views = stand_in.unwrap_or_else(|| own.clone());
        let refresh = match batch.states.iter().any(|state| state.copies >> index & 1 == 1) {
            true => Some(copier(&views, &destination(gpu, target)?)?),
            false => None,
        };
        slots[index] = Some(TargetBinding { views, refresh, detour });
    }
    Ok(slots)
}

fn begin<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    slots: &TargetBindings,
    (attachments, srgb): &Destination,
    clears: Clears,
) -> wgpu::RenderPass<'e> {
    fn keeping<V>(clear: Option<V>) -> Operations<V> {
        Operations { load: clear.map_or(LoadOp::Load, LoadOp::Clear), store: StoreOp::Store }
    }
    let colors: [_; MAX_TARGETS] = std::array::from_fn(|index| {
        let clear = clears.colors.map(|colors| colors[index].map(f64::from));
        let load = keeping(clear.map(|[r, g, b, a]| wgpu::Color { r, g, b, a })).load;
        Some(attachment(slots[index].as_ref()?.views.view_for(srgb[index]), load))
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
