//! The calls for programs that have no wgpu device of their own.

use wgpu::Features;

use crate::device::gpu::{self, block_on};
use crate::device::{Device, Error};
use crate::output_merger::Options;

impl Device {
    /// A device of its own, with no window. This blocks while the adapter is found.
    ///
    /// The environment variables `WGPU_BACKEND` and `WGPU_ADAPTER_NAME` choose the adapter.
    ///
    /// # Errors
    /// [`Error::NoAdapter`], which says what to install.
    pub fn headless(options: impl Into<Options>) -> Result<Self, Error> {
        block_on("Device::headless_async", Self::headless_async(options))?
    }

    /// [`Device::headless`] for a browser, where nothing may block.
    ///
    /// # Errors
    /// As for [`Device::headless`].
    pub async fn headless_async(options: impl Into<Options>) -> Result<Self, Error> {
        Self::open(options.into(), Features::all()).await
    }

    /// Like [`Device::headless`], with no optional feature, as in a browser.
    ///
    /// # Errors
    /// [`Error::NoAdapter`], which says what to install.
    pub fn headless_baseline(options: impl Into<Options>) -> Result<Self, Error> {
        block_on("Device::headless_baseline_async", Self::headless_baseline_async(options))?
    }

    /// [`Device::headless_baseline`] for a browser, where nothing may block.
    ///
    /// # Errors
    /// As for [`Device::headless`].
    pub async fn headless_baseline_async(options: impl Into<Options>) -> Result<Self, Error> {
        Self::open(options.into(), Features::empty()).await
    }

    /// Asks for the adapter's limits, and for each of its features that saves emulation.
    pub fn descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
        gpu::descriptor(adapter)
    }

    async fn open(options: Options, allowed: Features) -> Result<Self, Error> {
        let (adapter, raw, queue) = gpu::open(allowed).await?;
        let mut device = Self::new(&adapter, &raw, &queue, options);
        device.gpu.watch_for_loss();
        Ok(device)
    }
}
