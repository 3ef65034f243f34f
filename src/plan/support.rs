//! The optional abilities of an adapter that change a plan.

use crate::d3d9::Format;

/// What the device can do beyond WebGPU's baseline. The default is [`Support::BASELINE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Support {
    /// It has `DUAL_SOURCE_BLENDING`.
    pub dual_source: bool,
    /// It has `FLOAT32_BLENDABLE`.
    pub float32_blending: bool,
    /// It can draw to and blend the formats of `TEXTURE_FORMAT_16BIT_NORM`.
    pub unorm16: bool,
    /// A multisampled target can be read back, which on OpenGL it cannot.
    pub multisampled_reads: bool,
}

impl Support {
    /// No optional feature, as in a browser.
    pub const BASELINE: Self = Self {
        dual_source: false,
        float32_blending: false,
        unorm16: false,
        multisampled_reads: true,
    };

    /// Everything.
    pub const FULL: Self =
        Self { dual_source: true, float32_blending: true, unorm16: true, multisampled_reads: true };

    /// The format, of those that wgpu has, in which a surface of `format` is kept.
    pub(crate) const fn storage(self, format: Format) -> Format {
        match format {
            Format::G16R16 if !self.unorm16 => Format::G32R32F,
            Format::A16B16G16R16 if !self.unorm16 => Format::A32B32G32R32F,
            Format::L16 => self.storage(Format::G16R16),
            Format::V16U16 => Format::G32R32F,
            Format::Null => Format::L8,
            Format::X8R8G8B8 | Format::R8G8B8 => Format::A8R8G8B8,
            Format::A2R10G10B10 => Format::A2B10G10R10,
            Format::V8U8 | Format::L6V5U5 | Format::X8L8V8U8 | Format::Q8W8V8U8 => {
                Format::A16B16G16R16F
            }
            Format::X8B8G8R8 | Format::A8 | Format::A8L8 | Format::A4L4 => Format::A8B8G8R8,
            _ if format.is_packed16() || format.is_compressed() => Format::A8B8G8R8,
            _ => format,
        }
    }
}

impl Default for Support {
    fn default() -> Self {
        Self::BASELINE
    }
}
