//! A render target, as far as planning cares.

use crate::d3d9::Format;

/// The views through which an 8-bit colour target can be drawn to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Views {
    /// Only one that stores values as they are, such as `Bgra8Unorm`.
    Plain,
    /// Only one that encodes them, such as `Bgra8UnormSrgb`.
    Srgb,
    /// Either, as each plan's format asks.
    Both,
}

/// What the values in a float texture mean, where it stands for an integer format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ColorSpace {
    /// They are the values that D3D9 would have stored: 0.5 stands for the byte 128.
    #[default]
    Gamma,
    /// They are linear light, as in an HDR renderer: 0.216 stands for the byte 128.
    Linear,
}

/// The format that the game believes it draws to, and the texture that really holds it.
///
/// A [`Format`] converts into a target kept in the nearest wgpu format, with both views. A
/// `wgpu::TextureFormat` converts, through `TryFrom`, into a target with just that view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub(crate) format: Format,
    /// `None` leaves the choice to the planner.
    pub(crate) storage: Option<Format>,
    pub(crate) views: Views,
    pub(crate) multisampled: bool,
    pub(crate) color_space: ColorSpace,
}

/// A wgpu format that cannot serve as the D3D9 target that was asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnsupportedTarget(pub(crate) String);

impl Target {
    /// The same texture, standing for a surface of `format`: `X8R8G8B8` for most back buffers.
    ///
    /// # Errors
    /// If `format` cannot be a target, or has a channel that the texture lacks.
    pub fn with_format(self, format: Format) -> Result<Self, UnsupportedTarget> {
        let held = self.storage.map_or(0xf, Format::channel_mask);
        if !format.is_renderable() {
            Err(UnsupportedTarget(format!("{format} is a format for textures, not for targets")))
        } else if format.channel_mask() & !held != 0 {
            Err(UnsupportedTarget(format!("the texture lacks a channel that {format} has")))
        } else {
            Ok(Self { format, ..self })
        }
    }

    /// The same target with these views.
    #[must_use]
    pub const fn with_views(self, views: Views) -> Self {
        Self { views, ..self }
    }

    /// The same target with this many samples in a pixel.
    #[must_use]
    pub const fn with_samples(self, samples: u32) -> Self {
        Self { multisampled: samples > 1, ..self }
    }

    /// The same target, whose floats are in `color_space`.
    pub(crate) fn with_color_space(
        self,
        color_space: ColorSpace,
    ) -> Result<Self, UnsupportedTarget> {
        if !self.storage.is_some_and(Format::is_float) {
            return Err(UnsupportedTarget(
                "only a float texture has a colour space to set; an 8-bit one has it in its format"
                    .into(),
            ));
        }
        Ok(Self { color_space, ..self })
    }

    /// The plain 8-bit texture on which wgpu's blender does what it cannot do on this target.
    /// `views` are those that a new texture can have.
    pub(crate) fn stand_in(self, views: Views) -> Option<Self> {
        let storage = match self.storage? {
            storage if storage.is_rgb8() => storage,
            storage if !storage.is_float() => return None,
            _ if self.format.is_rgb8() || self.format == Format::A8 => Format::A8B8G8R8,
            _ if self.format == Format::L8 => Format::L8,
            _ => return None,
        };
        Some(Self { storage: Some(storage), views, color_space: ColorSpace::Gamma, ..self })
    }
}

impl From<Format> for Target {
    fn from(format: Format) -> Self {
        Self {
            format,
            storage: None,
            views: Views::Both,
            multisampled: false,
            color_space: ColorSpace::Gamma,
        }
    }
}
