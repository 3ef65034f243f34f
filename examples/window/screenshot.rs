//! Saves a texture as a PNG, with plain wgpu.

use wgpu::TextureFormat::{Bgra8Unorm, Rgba8Unorm};

pub fn can_save(format: wgpu::TextureFormat) -> bool {
    matches!(format.remove_srgb_suffix(), Bgra8Unorm | Rgba8Unorm)
}

pub fn save(device: &wgpu::Device, texture: &wgpu::Texture, path: &str) -> super::Result<()> {
    let pitch = (4 * texture.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (pitch * texture.height()).into(),
        usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(pitch), ..Default::default() };
    let mut encoder = device.create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(
        texture.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        texture.size(),
    );
    device.queue().submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., |_| ());
    device.poll(wgpu::PollType::wait_indefinitely())?;

    let bytes = buffer.get_mapped_range(..)?;
    let order =
        if texture.format().remove_srgb_suffix() == Bgra8Unorm { [2, 1, 0] } else { [0, 1, 2] };
    let pixel = |x: u32, y: u32| {
        image::Rgb(order.map(|channel| bytes[(y * pitch + 4 * x + channel) as usize]))
    };
    image::RgbImage::from_fn(texture.width(), texture.height(), pixel)
        .save(path)
        .map_err(|error| format!("{path}: {error}"))?;
    Ok(())
}
