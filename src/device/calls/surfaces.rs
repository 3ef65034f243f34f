//! The calls that change the texels of a surface without a draw. No render state affects them.

use crate::d3d9::{Color, Dword, Filter, Rect};
use crate::device::resource::{self, Region};
use crate::device::{Device, Error, Texture};

impl Device {
    /// Replaces the texels of one mip level, laid out as for [`Device::create_texture`]. Draws
    /// that were made before keep the old ones. For a cube, give a [face](Self::cube_map_surface).
    ///
    /// # Errors
    /// If the level or its length is wrong, or the texture is multisampled or imported.
    pub fn update_texture(
        &mut self,
        texture: &Texture,
        level: u32,
        texels: &[u8],
    ) -> Result<(), Error> {
        self.update(texture, Region::of_level(&self.gpu, texture, level)?, texels)
    }

    /// `LockRect`, a write of `texels` and `UnlockRect`. The texels are the rows of `rect`, without
    /// padding. Draws that were made before keep the old ones.
    ///
    /// # Errors
    /// As for [`Device::update_texture`], or if `rect` is not inside `surface`, or cuts a DXT block.
    #[doc(alias("LockRect", "UpdateSurface"))]
    pub fn update_rect(
        &mut self,
        surface: &Texture,
        rect: Rect,
        texels: &[u8],
    ) -> Result<(), Error> {
        self.update(surface, Region::of_rect(&self.gpu, surface, rect)?, texels)
    }

    /// `StretchRect`: copies a rectangle of any surface onto one of a render target. It scales,
    /// converts the format, and resolves a multisampled source.
    ///
    /// # Errors
    /// If a rectangle is not inside its surface, or `destination` is not a render target.
    pub fn stretch_rect(
        &mut self,
        source: &Texture,
        source_rect: Rect,
        destination: &Texture,
        destination_rect: Rect,
        filter: Filter,
    ) -> Result<(), Error> {
        source.check_surface(&self.gpu.memory)?;
        destination.check_target(&self.gpu.memory)?;
        source.check_rect(source_rect)?;
        destination.check_rect(destination_rect)?;
        self.with_frame(|frame, context| {
            frame.stretch(context, (source, source_rect), (destination, destination_rect), filter)
        })
    }

    /// `ColorFill`.
    ///
    /// # Errors
    /// If `rect` is not inside `surface`, or that is not a render target.
    pub fn color_fill(
        &mut self,
        surface: &Texture,
        rect: Rect,
        color: impl Dword,
    ) -> Result<(), Error> {
        surface.check_target(&self.gpu.memory)?;
        surface.check_rect(rect)?;
        self.with_frame(|frame, context| {
            frame.fill(context, surface, rect, Color(color.to_dword()))
        })
    }

    fn update(&mut self, texture: &Texture, region: Region, texels: &[u8]) -> Result<(), Error> {
        region.check_length(texture.format(), texels)?;
        self.with_frame(|frame, context| {
            frame.close(context)?;
            frame.flush_if_over_budget(context)?;
            resource::upload(context.gpu, context.commands, texture, region, texels)?;
            resource::generate_mips(context.gpu, context.commands, texture)
        })
    }
}
