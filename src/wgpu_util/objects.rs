//! Shorthand for making the wgpu objects that this crate needs in several places.

use super::version;
use crate::d3d9::Rect;

/// The label of every wgpu object that has no better one.
pub(crate) const LABEL: Option<&str> = Some("d3d9-blend");

#[cfg(test)]
thread_local! {
    /// The text of each module that has been made.
    pub(crate) static MADE: std::cell::RefCell<std::collections::BTreeSet<String>> = Default::default();
}

pub(crate) fn shader_module(device: &wgpu::Device, wgsl: &str) -> wgpu::ShaderModule {
    #[cfg(test)]
    MADE.with_borrow_mut(|made| made.insert(wgsl.into()));
    let source = wgpu::ShaderSource::Wgsl(wgsl.into());
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: LABEL, source })
}

pub(crate) const fn texture_binding(filterable: bool, multisampled: bool) -> wgpu::BindingType {
    wgpu::BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled,
    }
}

/// A layout of bindings that fragment shaders read.
pub(crate) fn fragment_layout(
    device: &wgpu::Device,
    bindings: impl IntoIterator<Item = (u32, wgpu::BindingType)>,
) -> wgpu::BindGroupLayout {
    let visibility = wgpu::ShaderStages::FRAGMENT;
    let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = bindings.into_iter().map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: LABEL,
        entries: &entries,
    })
}

pub(crate) fn pipeline_layout(
    device: &wgpu::Device,
    groups: &[Option<wgpu::BindGroupLayout>],
    immediate_size: u32,
) -> wgpu::PipelineLayout {
    let bind_group_layouts =
        &Vec::from_iter(without_trailing_none(groups).iter().map(Option::as_ref));
    let descriptor =
        wgpu::PipelineLayoutDescriptor { label: LABEL, bind_group_layouts, immediate_size };
    device.create_pipeline_layout(&descriptor)
}

pub(crate) fn bind_group<'a>(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    resources: impl IntoIterator<Item = (u32, wgpu::BindingResource<'a>)>,
) -> wgpu::BindGroup {
    let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
    let entries: Vec<_> = resources.into_iter().map(entry).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: LABEL, layout, entries: &entries })
}

/// Unlike `create_buffer_init`, this does not panic when the device is lost or out of memory.
///
/// The length of `contents` is a multiple of 4.
pub(crate) fn filled_buffer(
    device: &wgpu::Device,
    usage: wgpu::BufferUsages,
    contents: &[u8],
) -> wgpu::Buffer {
    let size = contents.len() as u64;
    let descriptor = wgpu::BufferDescriptor { label: LABEL, size, usage, mapped_at_creation: true };
    let buffer = device.create_buffer(&descriptor);
    if let Some(mut mapped) = version::mapped_mut(&buffer) {
        mapped.copy_from_slice(contents);
        drop(mapped);
        buffer.unmap();
    }
    buffer
}

pub(crate) fn empty_buffer(
    device: &wgpu::Device,
    usage: wgpu::BufferUsages,
    size: u64,
) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: LABEL,
        size,
        usage,
        mapped_at_creation: false,
    })
}

/// A two-dimensional texture with one level and one sample, unless they are changed.
pub(crate) fn texture_descriptor(
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
    version::texture_descriptor(LABEL, size, format, usage)
}

pub(crate) const fn attachment(
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
) -> wgpu::RenderPassColorAttachment<'_> {
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops }
}

pub(crate) fn extent(region: Rect) -> wgpu::Extent3d {
    wgpu::Extent3d { width: region.width(), height: region.height(), depth_or_array_layers: 1 }
}

/// `region` lies inside the pass's targets.
pub(crate) fn set_scissor(pass: &mut wgpu::RenderPass<'_>, region: Rect) {
    pass.set_scissor_rect(region.left as u32, region.top as u32, region.width(), region.height());
}

/// A pass with one colour attachment and nothing else.
pub(crate) fn begin_pass<'e>(
    encoder: &'e mut wgpu::CommandEncoder,
    attachment: wgpu::RenderPassColorAttachment<'_>,
) -> wgpu::RenderPass<'e> {
    let color_attachments = &[Some(attachment)];
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: LABEL,
        color_attachments,
        ..Default::default()
    })
}

/// The distance between rows of this many bytes, in a buffer that is copied to or from a texture.
pub(crate) const fn row_pitch(row_bytes: usize) -> usize {
    row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize)
}

pub(crate) const fn buffer_rows(
    buffer: &wgpu::Buffer,
    pitch: usize,
) -> wgpu::TexelCopyBufferInfo<'_> {
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(pitch as u32),
        rows_per_image: None,
    };
    wgpu::TexelCopyBufferInfo { buffer, layout }
}

/// wgpu counts empty slots against its limits, and when it matches a pipeline to a pass.
pub(crate) fn without_trailing_none<T>(slots: &[Option<T>]) -> &[Option<T>] {
    &slots[..slots.iter().rposition(Option::is_some).map_or(0, |last| last + 1)]
}
