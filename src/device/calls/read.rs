//! The calls that submit, wait and read back.

use crate::d3d9::Rect;
use crate::device::gpu::block_on;
use crate::device::{Device, Error, Texture, resource};

impl Device {
    /// Submits all that has been recorded, without waiting for it, and lets go of what was dropped.
    ///
    /// # Errors
    /// If the device is lost or out of memory.
    pub fn submit(&mut self) -> Result<(), Error> {
        self.with_frame(|frame, context| frame.submit(context))
    }

    /// Submits, and blocks until the GPU has done all that was submitted.
    ///
    /// # Errors
    /// If the device is lost or out of memory.
    pub fn wait(&mut self) -> Result<(), Error> {
        block_on("Device::wait_async", self.wait_async())?
    }

    /// [`Device::wait`] for a browser, where nothing may block. Elsewhere, the async calls block
    /// their thread while the GPU works, since wgpu has to be polled there.
    ///
    /// # Errors
    /// As for [`Device::wait`].
    pub async fn wait_async(&mut self) -> Result<(), Error> {
        self.submit()?;
        self.gpu.idle().await
    }

    /// The stored red, green, blue and alpha of `rect`, row by row. This submits and waits.
    ///
    /// Samples are averaged, and sRGB is not decoded. A channel that the format lacks reads as 1,
    /// except that the colour of `A8` reads as 0.
    ///
    /// # Errors
    /// If `rect` is not inside `target`, that is not a render target, or the device is lost.
    #[doc(alias = "GetRenderTargetData")]
    pub fn read_pixels(&mut self, target: &Texture, rect: Rect) -> Result<Vec<[f32; 4]>, Error> {
        block_on("Device::read_pixels_async", self.read_pixels_async(target, rect))?
    }

    /// [`Device::read_pixels`] for a browser, where nothing may block.
    ///
    /// # Errors
    /// As for [`Device::read_pixels`].
    pub async fn read_pixels_async(
        &mut self,
        target: &Texture,
        rect: Rect,
    ) -> Result<Vec<[f32; 4]>, Error> {
        self.with_frame(|frame, context| frame.close(context))?;
        let pixels = resource::read_pixels(&self.gpu, &mut self.commands, target, rect).await?;
        self.submit().map(|()| pixels)
    }

    /// The whole of `target` as [`Device::read_pixels`] reads it, clamped and rounded to 8 bits.
    ///
    /// # Errors
    /// If `target` is not a render target, or the device is lost.
    pub fn read_image(&mut self, target: &Texture) -> Result<image::RgbaImage, Error> {
        block_on("Device::read_image_async", self.read_image_async(target))?
    }

    /// [`Device::read_image`] for a browser, where nothing may block.
    ///
    /// # Errors
    /// As for [`Device::read_image`].
    pub async fn read_image_async(&mut self, target: &Texture) -> Result<image::RgbaImage, Error> {
        self.with_frame(|frame, context| frame.close(context))?;
        let image = resource::read_image(&self.gpu, &mut self.commands, target).await?;
        self.submit().map(|()| image)
    }
}
