//! One two-dimensional image of a texture: a level, and a layer or a slice.

use wgpu::{TextureDimension, TextureFormat, TextureUsages, TextureView};

use super::error_scope::{ANSWERS_AT_ONCE, is_refused};
use super::objects::{LABEL, attachment, begin_pass};
use crate::d3d9::{Rect, mip_size};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Image {
    view: TextureView,
    /// A second view that encodes sRGB, if the texture has one.
    srgb_view: Option<TextureView>,
    /// The format of `view`, which may differ from the texture's in being sRGB.
    pub format: TextureFormat,
    /// These two are `None` for a host's view that could not be located.
    pub level: Option<u32>,
    pub layer: Option<u32>,
}

impl Image {
    /// Level 0 of a new texture, with a view in each format that `descriptor` allows.
    pub fn create(device: &wgpu::Device, descriptor: &wgpu::TextureDescriptor<'_>) -> Self {
        Self::of(&device.create_texture(descriptor), 0, 0, descriptor.view_formats.first().copied())
    }

    /// A level and a layer of `texture`, or a level and a slice if that is a volume.
    pub fn of(
        texture: &wgpu::Texture,
        level: u32,
        layer: u32,
        srgb_format: Option<TextureFormat>,
    ) -> Self {
        let is_volume = texture.dimension() == TextureDimension::D3;
        let view = |format| {
            texture.create_view(&wgpu::TextureViewDescriptor {
                format,
                dimension: (!is_volume).then_some(wgpu::TextureViewDimension::D2),
                base_mip_level: level,
                mip_level_count: Some(1),
                base_array_layer: if is_volume { 0 } else { layer },
                array_layer_count: Some(1),
                ..Default::default()
            })
        };
        Self {
            view: view(None),
            srgb_view: srgb_format.map(|format| view(Some(format))),
            format: texture.format(),
            level: Some(level),
            layer: Some(layer),
        }
    }

    /// A host's view, whichever level and layer it shows.
    pub fn unlocated(view: &TextureView, format: TextureFormat) -> Self {
        Self { view: view.clone(), srgb_view: None, format, level: None, layer: None }
    }

    /// A host's colour attachment. `size` is that of its pass, if another attachment has told it.
    ///
    /// A view does not say which level or layer it shows. So wgpu's validation is asked, in an
    /// encoder that is thrown away. A browser answers too late, and there they stay unknown.
    pub fn locate(
        device: &wgpu::Device,
        view: &TextureView,
        format: TextureFormat,
        depth_slice: Option<u32>,
        size: Option<[u32; 2]>,
    ) -> Self {
        let texture = view.texture();
        let mut image = Self { layer: depth_slice, ..Self::unlocated(view, format) };
        let size_of = |level| mip_size([texture.width(), texture.height()], level);
        image.level = (0..texture.mip_level_count()).find(|&level| match size {
            Some(size) => size_of(level) == size,
            None => texture.mip_level_count() == 1 || image.fits_scissor(device, size_of(level)),
        });
        image.layer = depth_slice.or_else(|| match texture.depth_or_array_layers() {
            1 => Some(0),
            layers => (0..layers).find(|&layer| image.aliases_layer(device, layer)),
        });
        image
    }

    /// Whether wgpu takes a scissor rectangle of this size on the view.
    fn fits_scissor(&self, device: &wgpu::Device, [width, height]: [u32; 2]) -> bool {
        ANSWERS_AT_ONCE
            && !is_refused(device, |encoder| {
                begin_pass(encoder, self.attachment(wgpu::LoadOp::Load))
                    .set_scissor_rect(0, 0, width, height);
            })
    }

    /// Whether wgpu refuses the view and `layer` in one pass, as it does if they are one image.
    fn aliases_layer(&self, device: &wgpu::Device, layer: u32) -> bool {
        let Some(level) = self.level.filter(|_| ANSWERS_AT_ONCE) else { return false };
        is_refused(device, |encoder| {
            let other = Self::of(self.texture(), level, layer, None);
            let color_attachments =
                &[&self.view, &other.view].map(|view| Some(attachment(view, wgpu::LoadOp::Load)));
            let descriptor = wgpu::RenderPassDescriptor {
                label: LABEL,
                color_attachments,
                ..Default::default()
            };
            encoder.begin_render_pass(&descriptor);
        })
    }

    pub fn view(&self) -> &TextureView {
        &self.view
    }

    /// The sRGB view if `srgb` asks for it and there is one, and otherwise the first view.
    pub fn view_for(&self, srgb: bool) -> &TextureView {
        self.srgb_view.as_ref().filter(|_| srgb).unwrap_or(&self.view)
    }

    /// The image as its sRGB view shows it, if it has one and is its texture's only layer.
    pub fn decoded(&self) -> Option<Self> {
        let view =
            self.srgb_view.as_ref().filter(|_| self.texture().depth_or_array_layers() == 1)?;
        Some(Self::unlocated(view, self.format.add_srgb_suffix()))
    }

    pub fn texture(&self) -> &wgpu::Texture {
        self.view.texture()
    }

    pub fn has_usage(&self, usage: TextureUsages) -> bool {
        self.texture().usage().contains(usage)
    }

    pub fn samples(&self) -> u32 {
        self.texture().sample_count()
    }

    /// The width and height. If the level is unknown, they are those of level 0, the largest.
    pub fn size(&self) -> [u32; 2] {
        mip_size([self.texture().width(), self.texture().height()], self.level.unwrap_or(0))
    }

    pub fn rect(&self) -> Rect {
        let [width, height] = self.size();
        Rect::at(0, 0, width, height)
    }

    pub fn is_located(&self) -> bool {
        self.level.is_some() && self.layer.is_some()
    }

    pub fn depth_slice(&self) -> Option<u32> {
        self.layer.filter(|_| self.texture().dimension() == TextureDimension::D3)
    }

    pub fn attachment(
        &self,
        load: wgpu::LoadOp<wgpu::Color>,
    ) -> wgpu::RenderPassColorAttachment<'_> {
        wgpu::RenderPassColorAttachment {
            depth_slice: self.depth_slice(),
            ..attachment(&self.view, load)
        }
    }

    /// The corner of `region`, for a transfer. The image is located.
    pub fn texel_copy(&self, region: Rect) -> wgpu::TexelCopyTextureInfo<'_> {
        let origin = wgpu::Origin3d {
            x: region.left as u32,
            y: region.top as u32,
            z: self.layer.unwrap_or(0),
        };
        wgpu::TexelCopyTextureInfo {
            origin,
            mip_level: self.level.unwrap_or(0),
            ..self.texture().as_image_copy()
        }
    }
}
