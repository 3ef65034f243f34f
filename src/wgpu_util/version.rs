//! All that differs between wgpu 29, 30 and 31, which the same source is built on.

use wgpu::{Buffer, TextureFormat, TextureUsages, VertexBufferLayout};

#[cfg(not(any(feature = "wgpu-31", feature = "wgpu-30")))]
pub(crate) use self::before_30::*;
#[cfg(any(feature = "wgpu-31", feature = "wgpu-30"))]
pub(crate) use self::since_30::*;
#[cfg(not(any(feature = "wgpu-31", feature = "wgpu-30")))]
pub(crate) use crate::convert::wgpu_29::functions as conversions;
#[cfg(all(not(feature = "wgpu-31"), feature = "wgpu-30"))]
pub(crate) use crate::convert::wgpu_30::functions as conversions;
#[cfg(feature = "wgpu-31")]
pub(crate) use crate::convert::wgpu_31::functions as conversions;

/// Whether immediates have to fit the pipeline that is set, and are lost with its layout.
pub(crate) const IMMEDIATES_FOLLOW_THE_LAYOUT: bool = !cfg!(feature = "wgpu-31");

/// When a layout leaves out a group that the one before it had, Vulkan forgets the later groups.
/// Before 31, wgpu does not bind them again.
pub(crate) const A_GAP_LOSES_LATER_GROUPS: bool = !cfg!(feature = "wgpu-31");

pub(crate) fn is_srgb(format: TextureFormat) -> bool {
    format.remove_srgb_suffix() != format
}

pub(crate) fn submit(
    queue: &wgpu::Queue,
    commands: wgpu::CommandBuffer,
) -> Option<wgpu::SubmissionIndex> {
    #[cfg(feature = "wgpu-31")]
    return queue.submit([commands]);
    #[cfg(not(feature = "wgpu-31"))]
    Some(queue.submit([commands]))
}

pub(crate) fn texture_descriptor(
    label: wgpu::Label<'static>,
    size: wgpu::Extent3d,
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        #[cfg(feature = "wgpu-31")]
        texture_binding_view_dimension: None,
    }
}

/// The same for a texture that is bound only as a cube. On OpenGL, wgpu 31 has to be told so.
pub(crate) fn bound_as_cube(
    descriptor: wgpu::TextureDescriptor<'_>,
) -> wgpu::TextureDescriptor<'_> {
    wgpu::TextureDescriptor {
        #[cfg(feature = "wgpu-31")]
        texture_binding_view_dimension: Some(wgpu::TextureViewDimension::Cube),
        ..descriptor
    }
}

#[cfg(any(feature = "wgpu-31", feature = "wgpu-30"))]
mod since_30 {
    use super::*;

    pub const TRANSIENT: TextureUsages = TextureUsages::TRANSIENT_ATTACHMENT;

    pub fn vertex_slots(
        all: Vec<Option<VertexBufferLayout<'_>>>,
    ) -> Vec<Option<VertexBufferLayout<'_>>> {
        all
    }

    pub fn vertex_layouts<'a>(
        state: &wgpu::VertexState<'a>,
    ) -> Vec<Option<VertexBufferLayout<'a>>> {
        state.buffers.to_vec()
    }

    pub fn set_vertex_buffer(
        pass: &mut wgpu::RenderPass<'_>,
        slot: u32,
        slice: Option<wgpu::BufferSlice<'_>>,
    ) {
        pass.set_vertex_buffer(slot, slice);
    }

    pub fn slice_size(slice: &wgpu::BufferSlice<'_>) -> u64 {
        slice.size()
    }

    pub fn mapped(buffer: &Buffer) -> Option<wgpu::BufferView> {
        buffer.get_mapped_range(..).ok()
    }

    pub fn mapped_mut(buffer: &Buffer) -> Option<wgpu::BufferViewMut> {
        buffer.get_mapped_range_mut(..).ok()
    }

    pub fn present(queue: &wgpu::Queue, frame: wgpu::SurfaceTexture) {
        queue.present(frame);
    }
}

#[cfg(not(any(feature = "wgpu-31", feature = "wgpu-30")))]
mod before_30 {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::*;

    pub const TRANSIENT: TextureUsages = TextureUsages::TRANSIENT;

    pub fn vertex_slots(all: Vec<Option<VertexBufferLayout<'_>>>) -> Vec<VertexBufferLayout<'_>> {
        all.into_iter().flatten().collect()
    }

    pub fn vertex_layouts<'a>(
        state: &wgpu::VertexState<'a>,
    ) -> Vec<Option<VertexBufferLayout<'a>>> {
        state.buffers.iter().cloned().map(Some).collect()
    }

    pub fn set_vertex_buffer(
        pass: &mut wgpu::RenderPass<'_>,
        slot: u32,
        slice: Option<wgpu::BufferSlice<'_>>,
    ) {
        slice.into_iter().for_each(|slice| pass.set_vertex_buffer(slot, slice));
    }

    pub fn slice_size(slice: &wgpu::BufferSlice<'_>) -> u64 {
        slice.size().get()
    }

    // These two panic when the device is lost or out of memory.

    pub fn mapped(buffer: &Buffer) -> Option<wgpu::BufferView> {
        catch_unwind(AssertUnwindSafe(|| buffer.get_mapped_range(..))).ok()
    }

    pub fn mapped_mut(buffer: &Buffer) -> Option<wgpu::BufferViewMut> {
        catch_unwind(AssertUnwindSafe(|| buffer.get_mapped_range_mut(..))).ok()
    }

    pub fn present(_: &wgpu::Queue, frame: wgpu::SurfaceTexture) {
        frame.present();
    }
}
