//! Finds an adapter and creates a wgpu device, for programs that have none of their own.

use wgpu::Features;

use crate::device::error::Error;
use crate::wgpu_util::objects::LABEL;

pub(crate) fn descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    let useful = Features::DUAL_SOURCE_BLENDING
        | Features::FLOAT32_BLENDABLE
        | Features::FLOAT32_FILTERABLE
        | Features::TEXTURE_FORMAT_16BIT_NORM
        | Features::TEXTURE_COMPRESSION_BC
        | Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES;
    wgpu::DeviceDescriptor {
        label: LABEL,
        required_features: adapter.features() & useful,
        required_limits: adapter.limits(),
        ..Default::default()
    }
}

/// A device with those of the useful features that are `allowed`.
pub(crate) async fn open(
    allowed: Features,
) -> Result<(wgpu::Adapter, wgpu::Device, wgpu::Queue), Error> {
    let adapter = find_adapter().await.map_err(Error::NoAdapter)?;
    let mut descriptor = descriptor(&adapter);
    descriptor.required_features &= allowed;
    let (device, queue) = adapter.request_device(&descriptor).await.map_err(|error| {
        Error::NoAdapter(format!("{} gives no device: {error}", adapter.get_info().name))
    })?;
    if adapter.get_info().device_type == wgpu::DeviceType::Cpu {
        keep_the_heap();
    }
    Ok((adapter, device, queue))
}

/// A software rasteriser frees its bins after each pass. glibc hands them back to the kernel, and
/// faulting them in again nearly doubles the time of a frame of many triangles. Once one large
/// block has been freed, glibc keeps up to twice its size. The block is never touched.
fn keep_the_heap() {
    if cfg!(all(target_os = "linux", target_env = "gnu")) {
        drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
    }
}

async fn find_adapter() -> Result<wgpu::Adapter, String> {
    let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    let (backends, instance) = (descriptor.backends, wgpu::Instance::new(descriptor));
    let none = || match std::env::var("WGPU_BACKEND") {
        Ok(backend) => format!("wgpu finds none for WGPU_BACKEND={backend}"),
        Err(_) => "wgpu finds none".into(),
    };
    let Ok(wanted) = std::env::var("WGPU_ADAPTER_NAME") else {
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or_default();
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        return instance.request_adapter(&options).await.map_err(|_| none());
    };
    let mut adapters = instance.enumerate_adapters(backends).await;
    let names: Vec<_> = adapters.iter().map(|adapter| adapter.get_info().name).collect();
    match names.iter().position(|name| name.to_lowercase().contains(&wanted.to_lowercase())) {
        Some(index) => Ok(adapters.swap_remove(index)),
        None => Err(format!("WGPU_ADAPTER_NAME={wanted} matches none of {names:?}")),
    }
}
