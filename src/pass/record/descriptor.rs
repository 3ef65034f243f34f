//! Makes several render passes act as the one that a host described.

use wgpu::{LoadOp, Operations, RenderPassDescriptor, StoreOp, TextureView};

use crate::d3d9::Rect;
use crate::wgpu_util::version::TRANSIENT;

#[derive(Debug)]
pub(in crate::pass) struct OwnedColorAttachment {
    pub view: TextureView,
    pub depth_slice: Option<u32>,
    pub resolve_target: Option<TextureView>,
    pub ops: Operations<wgpu::Color>,
}

impl OwnedColorAttachment {
    /// Whether the pass does not need what the attachment held before.
    pub fn clears(&self) -> bool {
        !matches!(self.ops.load, LoadOp::Load)
    }

    /// Whether it loses its contents when a render pass ends.
    pub fn is_transient(&self) -> bool {
        self.view.texture().usage().contains(TRANSIENT)
    }
}

#[derive(Debug)]
struct OwnedDepthAttachment {
    view: TextureView,
    depth_ops: Option<Operations<f32>>,
    stencil_ops: Option<Operations<u32>>,
}

#[derive(Debug)]
struct OwnedTimestampWrites {
    query_set: wgpu::QuerySet,
    beginning: Option<u32>,
    end: Option<u32>,
}

/// Where a real render pass stands among those that make up the host's.
#[derive(Clone, Copy, Debug)]
pub(in crate::pass) struct PassPosition {
    pub is_first: bool,
    pub is_last: bool,
}

impl PassPosition {
    pub const ONLY: Self = Self { is_first: true, is_last: true };

    /// The first pass loads as described, and the last one stores as described.
    fn operations<V>(self, described: Operations<V>) -> Operations<V> {
        Operations {
            load: if self.is_first { described.load } else { LoadOp::Load },
            store: if self.is_last { described.store } else { StoreOp::Store },
        }
    }
}

/// What one render pass draws to in place of a described attachment. It stores, and does not resolve.
#[derive(Clone, Debug)]
pub(in crate::pass) struct Redirect {
    pub view: TextureView,
    pub depth_slice: Option<u32>,
    pub load: LoadOp<wgpu::Color>,
}

/// A host's descriptor, which need not outlive the call that gave it.
#[derive(Debug)]
pub(in crate::pass) struct OwnedPassDescriptor {
    label: Option<String>,
    pub colors: Vec<Option<OwnedColorAttachment>>,
    depth: Option<OwnedDepthAttachment>,
    timestamps: Option<OwnedTimestampWrites>,
    occlusion_query_set: Option<wgpu::QuerySet>,
    pub multiview_mask: Option<std::num::NonZeroU32>,
}

impl OwnedPassDescriptor {
    pub fn new(descriptor: &RenderPassDescriptor<'_>) -> Self {
        let owned = |color: &wgpu::RenderPassColorAttachment<'_>| OwnedColorAttachment {
            view: color.view.clone(),
            depth_slice: color.depth_slice,
            resolve_target: color.resolve_target.cloned(),
            ops: color.ops,
        };
        Self {
            label: descriptor.label.map(String::from),
            colors: descriptor
                .color_attachments
                .iter()
                .map(|color| color.as_ref().map(owned))
                .collect(),
            depth: descriptor.depth_stencil_attachment.as_ref().map(|depth| OwnedDepthAttachment {
                view: depth.view.clone(),
                depth_ops: depth.depth_ops,
                stencil_ops: depth.stencil_ops,
            }),
            timestamps: descriptor.timestamp_writes.as_ref().map(|writes| OwnedTimestampWrites {
                query_set: writes.query_set.clone(),
                beginning: writes.beginning_of_pass_write_index,
                end: writes.end_of_pass_write_index,
            }),
            occlusion_query_set: descriptor.occlusion_query_set.cloned(),
            multiview_mask: descriptor.multiview_mask,
        }
    }

    pub fn color(&self, index: usize) -> Option<&OwnedColorAttachment> {
        self.colors.get(index)?.as_ref()
    }

    fn textures(&self) -> impl Iterator<Item = &wgpu::Texture> {
        let colors = self.colors.iter().flatten().map(|color| &color.view);
        colors.chain(self.depth.as_ref().map(|depth| &depth.view)).map(TextureView::texture)
    }

    /// The size of the pass, if an attachment has only one level that it could be.
    pub fn known_size(&self) -> Option<[u32; 2]> {
        let single = self.textures().find(|texture| texture.mip_level_count() == 1)?;
        Some([single.width(), single.height()])
    }

    /// A rectangle that holds every pixel which can be drawn to.
    pub fn bounds(&self) -> Rect {
        let whole =
            self.textures().map(|texture| Rect::at(0, 0, texture.width(), texture.height()));
        whole.reduce(Rect::intersection).unwrap_or_default()
    }

    pub fn samples(&self) -> u32 {
        self.textures().next().map_or(1, wgpu::Texture::sample_count)
    }

    pub fn has_stencil(&self) -> bool {
        self.depth.as_ref().is_some_and(|depth| depth.view.texture().format().has_stencil_aspect())
    }

    pub fn has_transient_depth(&self) -> bool {
        self.depth.as_ref().is_some_and(|depth| depth.view.texture().usage().contains(TRANSIENT))
    }

    /// Whether a target starts cleared, so that a copy before the first pass would be premature.
    pub fn clears(&self) -> bool {
        self.colors.iter().flatten().any(OwnedColorAttachment::clears)
    }

    /// Begins one of the real render passes. The last one resolves, too.
    pub fn begin<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        position: PassPosition,
        redirects: &[Option<Redirect>],
    ) -> wgpu::RenderPass<'e> {
        let colors = Vec::from_iter(self.colors.iter().enumerate().map(|(index, color)| {
            let color = color.as_ref()?;
            Some(match redirects.get(index) {
                Some(Some(redirect)) => wgpu::RenderPassColorAttachment {
                    view: &redirect.view,
                    depth_slice: redirect.depth_slice,
                    resolve_target: None,
                    ops: Operations { load: redirect.load, store: StoreOp::Store },
                },
                _ => wgpu::RenderPassColorAttachment {
                    view: &color.view,
                    depth_slice: color.depth_slice,
                    resolve_target: color.resolve_target.as_ref().filter(|_| position.is_last),
                    ops: position.operations(color.ops),
                },
            })
        }));
        let depth_stencil_attachment =
            self.depth.as_ref().map(|depth| wgpu::RenderPassDepthStencilAttachment {
                view: &depth.view,
                depth_ops: depth.depth_ops.map(|ops| position.operations(ops)),
                stencil_ops: depth.stencil_ops.map(|ops| position.operations(ops)),
            });
        let timestamp_writes = self.timestamps.as_ref().and_then(|writes| {
            let beginning = writes.beginning.filter(|_| position.is_first);
            let end = writes.end.filter(|_| position.is_last);
            beginning.or(end).map(|_| wgpu::RenderPassTimestampWrites {
                query_set: &writes.query_set,
                beginning_of_pass_write_index: beginning,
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
