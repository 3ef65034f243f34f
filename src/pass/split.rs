//! Makes several render passes act as the one that a host described.

use wgpu::{LoadOp, Operations, RenderPassDescriptor, StoreOp};

/// The first pass loads as described and the last one stores and resolves as described.
pub(super) struct SplitPass<'a> {
    descriptor: &'a RenderPassDescriptor<'a>,
    begun: u64,
}

impl<'a> SplitPass<'a> {
    pub const fn new(descriptor: &'a RenderPassDescriptor<'a>) -> Self {
        Self { descriptor, begun: 0 }
    }

    pub const fn passes(&self) -> u64 {
        self.begun
    }

    /// Whether a target is still to be cleared, so that a copy of it would be premature.
    pub fn awaits_clear(&self) -> bool {
        let mut attachments = self.descriptor.color_attachments.iter().flatten();
        self.begun == 0 && attachments.any(|it| !matches!(it.ops.load, LoadOp::Load))
    }

    pub fn begin<'e>(
        &mut self,
        encoder: &'e mut wgpu::CommandEncoder,
        last: bool,
    ) -> wgpu::RenderPass<'e> {
        let (whole, first) = (self.descriptor, self.begun == 0);
        self.begun += 1;
        let colors = Vec::from_iter(whole.color_attachments.iter().map(|color| {
            let mut color = color.clone()?;
            color.ops = between(color.ops, first, last);
            color.resolve_target = color.resolve_target.filter(|_| last);
            Some(color)
        }));
        let depth_stencil_attachment = whole.depth_stencil_attachment.clone().map(|mut depth| {
            depth.depth_ops = depth.depth_ops.map(|ops| between(ops, first, last));
            depth.stencil_ops = depth.stencil_ops.map(|ops| between(ops, first, last));
            depth
        });
        let timestamp_writes = whole.timestamp_writes.clone().and_then(|mut writes| {
            let (start, end) =
                (&mut writes.beginning_of_pass_write_index, &mut writes.end_of_pass_write_index);
            (*start, *end) = (start.filter(|_| first), end.filter(|_| last));
            start.or(*end).is_some().then_some(writes)
        });
        encoder.begin_render_pass(&RenderPassDescriptor {
            color_attachments: &colors,
            depth_stencil_attachment,
            timestamp_writes,
            ..whole.clone()
        })
    }
}

fn between<V>(ops: Operations<V>, first: bool, last: bool) -> Operations<V> {
    Operations {
        load: if first { ops.load } else { LoadOp::Load },
        store: if last { ops.store } else { StoreOp::Store },
    }
}
