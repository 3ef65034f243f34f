//! Makes several render passes act as the one that a host described.

use wgpu::{LoadOp, Operations, RenderPassDescriptor, StoreOp, TextureView};

use crate::d3d9::Rect;
use crate::pipeline::version::TRANSIENT;

#[derive(Debug)]
pub(super) struct Color {
    pub view: TextureView,
    pub depth_slice: Option<u32>,
    resolve_target: Option<TextureView>,
    ops: Operations<wgpu::Color>,
}

type Depth = (TextureView, Option<Operations<f32>>, Option<Operations<u32>>);

/// A host's descriptor, which need not outlive the call that gave it.
#[derive(Debug)]
pub(super) struct Described {
    label: Option<String>,
    pub colors: Vec<Option<Color>>,
    depth: Option<Depth>,
    timestamps: Option<(wgpu::QuerySet, [Option<u32>; 2])>,
    occlusion_query_set: Option<wgpu::QuerySet>,
    multiview_mask: Option<std::num::NonZeroU32>,
}

impl Described {
    pub fn new(descriptor: &RenderPassDescriptor<'_>) -> Self {
        let color = |it: &wgpu::RenderPassColorAttachment<'_>| Color {
            view: it.view.clone(),
            depth_slice: it.depth_slice,
            resolve_target: it.resolve_target.cloned(),
            ops: it.ops,
        };
        let (depth, timestamps) =
            (&descriptor.depth_stencil_attachment, &descriptor.timestamp_writes);
        Self {
            label: descriptor.label.map(String::from),
            colors: descriptor.color_attachments.iter().map(|it| it.as_ref().map(color)).collect(),
            depth: depth.as_ref().map(|it| (it.view.clone(), it.depth_ops, it.stencil_ops)),
            timestamps: timestamps.as_ref().map(|it| {
                (
                    it.query_set.clone(),
                    [it.beginning_of_pass_write_index, it.end_of_pass_write_index],
                )
            }),
            occlusion_query_set: descriptor.occlusion_query_set.cloned(),
            multiview_mask: descriptor.multiview_mask,
        }
    }

    fn textures(&self) -> impl Iterator<Item = &wgpu::Texture> {
        let colors = self.colors.iter().flatten().map(|color| &color.view);
        colors.chain(self.depth.as_ref().map(|depth| &depth.0)).map(TextureView::texture)
    }

    /// The pixels that can be drawn to, and the samples of each.
    pub fn shape(&self) -> (Rect, u32) {
        let shape =
            |it: &wgpu::Texture| (Rect::at(0, 0, it.width(), it.height()), it.sample_count());
        self.textures().next().map_or((Rect::default(), 1), shape)
    }

    /// Whether an attachment loses its contents when a pass ends.
    pub fn has_transient(&self) -> bool {
        self.textures().any(|texture| texture.usage().contains(TRANSIENT))
    }

    /// Whether a target starts cleared, so that a copy before the first pass would be premature.
    pub fn clears(&self) -> bool {
        self.colors.iter().flatten().any(|color| !matches!(color.ops.load, LoadOp::Load))
    }

    /// The first pass loads as described, and the last one stores and resolves as described.
    pub fn begin<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        [first, last]: [bool; 2],
    ) -> wgpu::RenderPass<'e> {
        let colors = Vec::from_iter(self.colors.iter().map(|color| {
            let Color { view, depth_slice, resolve_target, ops } = color.as_ref()?;
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: *depth_slice,
                resolve_target: resolve_target.as_ref().filter(|_| last),
                ops: between(*ops, first, last),
            })
        }));
        let depth_stencil_attachment = self.depth.as_ref().map(|(view, depth, stencil)| {
            wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: depth.map(|ops| between(ops, first, last)),
                stencil_ops: stencil.map(|ops| between(ops, first, last)),
            }
        });
        let timestamp_writes = self.timestamps.as_ref().and_then(|(query_set, [start, end])| {
            let (start, end) = (start.filter(|_| first), end.filter(|_| last));
            start.or(end).map(|_| wgpu::RenderPassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: start,
                end_of_pass_write_index: end,
            })
        });
        encoder.begin_render_pass(&RenderPassDescriptor {
            label: self.label.as_deref(),
            color_attachments: &colors,
            depth_stencil_attachment,
            timestamp_writes,
            occlusion_query_set: self.occlusion_query_set.as_ref(),
            multiview_mask: self.multiview_mask,
        })
    }
}

fn between<V>(ops: Operations<V>, first: bool, last: bool) -> Operations<V> {
    Operations {
        load: if first { ops.load } else { LoadOp::Load },
        store: if last { ops.store } else { StoreOp::Store },
    }
}
