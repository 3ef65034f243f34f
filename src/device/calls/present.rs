//! Shows a target in a host's view or on its surface.

use crate::device::{Device, Error, Texture, resource};
use crate::wgpu_util::version;
use crate::wgpu_util::{Blit, Image};

impl Device {
    /// Draws `source` over the whole of `view`, which is of `format`, and submits.
    ///
    /// The stored values are shown as they are, also through an sRGB view. A view of another size
    /// is filled by bilinear filtering.
    ///
    /// # Errors
    /// If `view` cannot be drawn to, or the device is lost.
    pub fn present(
        &mut self,
        source: &Texture,
        view: &wgpu::TextureView,
        format: wgpu::TextureFormat,
    ) -> Result<(), Error> {
        source.check_surface(&self.gpu.memory)?;
        if !view.texture().usage().contains(wgpu::TextureUsages::RENDER_ATTACHMENT) {
            return Err(Error::MissingUsage("RENDER_ATTACHMENT"));
        }
        self.with_frame(|frame, context| frame.close(context))?;
        let from = resource::sampleable(&self.gpu, &mut self.commands, source, None)?;
        // The draws go first and alone, so that a view which wgpu refuses does not lose them.
        self.submit()?;
        let source_is_srgb = version::is_srgb(source.raw().format());
        let blit = Blit::Present { channels: source.0.traits.channels(), source_is_srgb };
        self.commands
            .blitter
            .drawing(blit, &from, &Image::unlocated(view, format))?
            .record(self.commands.encoder(&self.gpu)?, None);
        self.submit()
    }

    /// Draws `source` over `frame` as [`Device::present`] does, and presents that.
    ///
    /// # Errors
    /// If `frame` cannot be drawn to, or the device is lost.
    pub fn present_to_surface(
        &mut self,
        source: &Texture,
        frame: wgpu::SurfaceTexture,
    ) -> Result<(), Error> {
        let view = self.gpu.checked(|| frame.texture.create_view(&Default::default()))?;
        self.present(source, &view, frame.texture.format())?;
        self.gpu.checked(|| version::present(&self.gpu.queue, frame))
    }
}
