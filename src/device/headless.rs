//! Finds an adapter and creates a wgpu device, for programs that have none of their own.

use wgpu::Features;

use super::{Device, Error};
use crate::pipeline::Options;
use crate::pipeline::objects::LABEL;

impl Device {
    /// A device of its own, with no window. This blocks while the adapter is found.
    ///
    /// The environment variables `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` choose the adapter.
    ///
    /// # Errors
    /// [`Error::NoAdapter`], which says what to install.
    pub fn headless(options: impl Into<Options>) -> Result<Self, Error> {
        Self::open(options.into(), Features::all())
    }

    /// Like [`Device::headless`], with no optional feature, as in a browser.
    ///
    /// # Errors
    /// [`Error::NoAdapter`], which says what to install.
    pub fn headless_baseline(options: impl Into<Options>) -> Result<Self, Error> {
        Self::open(options.into(), Features::empty())
    }

    /// Asks for the adapter's limits, and for each of its features that saves emulation.
    pub fn descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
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

    fn open(options: Options, allowed: Features) -> Result<Self, Error> {
        let adapter = pollster::block_on(find_adapter()).map_err(Error::NoAdapter)?;
        let mut descriptor = Self::descriptor(&adapter);
        descriptor.required_features &= allowed;
        let (raw, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).map_err(|error| {
                Error::NoAdapter(format!("{} gives no device: {error}", adapter.get_info().name))
            })?;
        let mut device = Self::new(&adapter, &raw, &queue, options);
        let lost = device.gpu.lost.insert(Default::default()).clone();
        raw.set_device_lost_callback(move |reason, message| {
            lost.get_or_init(|| format!("{reason:?} {message}").trim().into());
        });
        Ok(device)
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
