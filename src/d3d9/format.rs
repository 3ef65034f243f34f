//! Surface formats, and what their bits mean.

enumeration! {
    /// A colour format: `D3DFORMAT`.
    #[non_exhaustive]
    Format, "supported colour format", "D3DFMT_" {
        A8R8G8B8 = D3DFMT_A8R8G8B8 = 21,
        X8R8G8B8 = D3DFMT_X8R8G8B8 = 22,
        A8B8G8R8 = D3DFMT_A8B8G8R8 = 32,
        X8B8G8R8 = D3DFMT_X8B8G8R8 = 33,
        R5G6B5 = D3DFMT_R5G6B5 = 23,
        X1R5G5B5 = D3DFMT_X1R5G5B5 = 24,
        A1R5G5B5 = D3DFMT_A1R5G5B5 = 25,
        A4R4G4B4 = D3DFMT_A4R4G4B4 = 26,
        A2R10G10B10 = D3DFMT_A2R10G10B10 = 35,
        A2B10G10R10 = D3DFMT_A2B10G10R10 = 31,
        G16R16 = D3DFMT_G16R16 = 34,
        A16B16G16R16 = D3DFMT_A16B16G16R16 = 36,
        A8 = D3DFMT_A8 = 28,
        L8 = D3DFMT_L8 = 50,
        R16F = D3DFMT_R16F = 111,
        G16R16F = D3DFMT_G16R16F = 112,
        A16B16G16R16F = D3DFMT_A16B16G16R16F = 113,
        R32F = D3DFMT_R32F = 114,
        G32R32F = D3DFMT_G32R32F = 115,
        A32B32G32R32F = D3DFMT_A32B32G32R32F = 116,
        A8L8 = D3DFMT_A8L8 = 51,
        V8U8 = D3DFMT_V8U8 = 60,
        L6V5U5 = D3DFMT_L6V5U5 = 61,
        X8L8V8U8 = D3DFMT_X8L8V8U8 = 62,
        Dxt1 = D3DFMT_DXT1 = 0x3154_5844,
        Dxt3 = D3DFMT_DXT3 = 0x3354_5844,
        Dxt5 = D3DFMT_DXT5 = 0x3554_5844,
        Dxt2 = D3DFMT_DXT2 = 0x3254_5844,
        Dxt4 = D3DFMT_DXT4 = 0x3454_5844,
        R8G8B8 = D3DFMT_R8G8B8 = 20,
        X4R4G4B4 = D3DFMT_X4R4G4B4 = 30,
        L16 = D3DFMT_L16 = 81,
        A4L4 = D3DFMT_A4L4 = 52,
        Q8W8V8U8 = D3DFMT_Q8W8V8U8 = 63,
        V16U16 = D3DFMT_V16U16 = 64,
        Null = D3DFMT_NULL = 0x4c4c_554e,
    }
}

enumeration! {
    /// The format of an index buffer: `D3DFORMAT`.
    IndexFormat, "index format", "D3DFMT_" {
        Index16 = D3DFMT_INDEX16 = 101,
        Index32 = D3DFMT_INDEX32 = 102,
    }
}

impl IndexFormat {
    pub(crate) const fn bytes(self) -> usize {
        match self {
            Self::Index16 => 2,
            Self::Index32 => 4,
        }
    }
}

enumeration! {
    /// A depth and stencil format: `D3DFORMAT`.
    #[non_exhaustive]
    DepthFormat, "supported depth format", "D3DFMT_" {
        D16 = D3DFMT_D16 = 80,
        D16Lockable = D3DFMT_D16_LOCKABLE = 70,
        D24X8 = D3DFMT_D24X8 = 77,
        D24S8 = D3DFMT_D24S8 = 75,
        D24FS8 = D3DFMT_D24FS8 = 83,
        D32 = D3DFMT_D32 = 71,
        D32FLockable = D3DFMT_D32F_LOCKABLE = 82,
    }
}

/// How a channel's bits stand for a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    Unsigned,
    Signed,
    Float,
}

/// Where one channel lies in a texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Channel {
    pub shift: u8,
    pub bits: u8,
    pub number: Number,
}

const fn channel(shift: u8, bits: u8, number: Number) -> Option<Channel> {
    Some(Channel { shift, bits, number })
}

impl Format {
    /// Whether a render target can have this format. The others are for textures alone.
    pub const fn is_renderable(self) -> bool {
        use Format::*;
        let is_signed = matches!(self.channels()[0], Some(Channel { number: Number::Signed, .. }));
        !self.is_compressed()
            && !is_signed
            && !matches!(self, A8L8 | A4L4 | L16 | R8G8B8 | X4R4G4B4)
    }

    pub(crate) const fn is_compressed(self) -> bool {
        matches!(self, Self::Dxt1 | Self::Dxt2 | Self::Dxt3 | Self::Dxt4 | Self::Dxt5)
    }

    pub(crate) const fn is_float(self) -> bool {
        matches!(self.channels()[0], Some(Channel { number: Number::Float, .. }))
    }

    pub(crate) const fn is_float32(self) -> bool {
        matches!(self, Self::R32F | Self::G32R32F | Self::A32B32G32R32F)
    }

    pub(crate) const fn is_luminance(self) -> bool {
        matches!(self, Self::L8 | Self::A8L8 | Self::L16 | Self::A4L4)
    }

    /// The four formats with 8 bits each of red, green and blue.
    pub(crate) const fn is_rgb8(self) -> bool {
        matches!(self, Self::A8R8G8B8 | Self::X8R8G8B8 | Self::A8B8G8R8 | Self::X8B8G8R8)
    }

    /// The formats that pack a colour into 16 bits.
    pub(crate) const fn is_packed16(self) -> bool {
        matches!(
            self,
            Self::R5G6B5 | Self::X1R5G5B5 | Self::A1R5G5B5 | Self::A4R4G4B4 | Self::X4R4G4B4
        )
    }

    /// Bytes in one texel, or in one 4x4 block of a compressed format.
    pub(crate) const fn block_bytes(self) -> usize {
        use Format::*;
        match self {
            A8 | L8 | A4L4 | Null => 1,
            X4R4G4B4 | L16 => 2,
            R8G8B8 => 3,
            R5G6B5 | X1R5G5B5 | A1R5G5B5 | A4R4G4B4 | R16F | A8L8 | V8U8 | L6V5U5 => 2,
            A8R8G8B8 | X8R8G8B8 | A8B8G8R8 | X8B8G8R8 | A2R10G10B10 | A2B10G10R10 => 4,
            G16R16 | G16R16F | R32F | X8L8V8U8 | Q8W8V8U8 | V16U16 => 4,
            A16B16G16R16 | A16B16G16R16F | G32R32F | Dxt1 => 8,
            A32B32G32R32F | Dxt2 | Dxt3 | Dxt4 | Dxt5 => 16,
        }
    }

    /// How many texels, or blocks, an image of this size holds.
    pub(crate) const fn blocks_in(self, width: u32, height: u32) -> u64 {
        let side = if self.is_compressed() { 4 } else { 1 };
        width.div_ceil(side) as u64 * height.div_ceil(side) as u64
    }

    /// Red, green, blue and alpha. Luminance and U count as red, V as green, and a bump map's
    /// luminance as blue. A compressed format gives the layout that it decodes to.
    pub(crate) const fn channels(self) -> [Option<Channel>; 4] {
        use Format::*;
        const fn u(shift: u8, bits: u8) -> Option<Channel> {
            channel(shift, bits, Number::Unsigned)
        }
        const fn s(shift: u8, bits: u8) -> Option<Channel> {
            channel(shift, bits, Number::Signed)
        }
        const fn f(shift: u8, bits: u8) -> Option<Channel> {
            channel(shift, bits, Number::Float)
        }
        match self {
            A8R8G8B8 => [u(16, 8), u(8, 8), u(0, 8), u(24, 8)],
            X8R8G8B8 | R8G8B8 => [u(16, 8), u(8, 8), u(0, 8), None],
            A8B8G8R8 | Dxt1 | Dxt2 | Dxt3 | Dxt4 | Dxt5 => [u(0, 8), u(8, 8), u(16, 8), u(24, 8)],
            X8B8G8R8 => [u(0, 8), u(8, 8), u(16, 8), None],
            R5G6B5 => [u(11, 5), u(5, 6), u(0, 5), None],
            X1R5G5B5 => [u(10, 5), u(5, 5), u(0, 5), None],
            A1R5G5B5 => [u(10, 5), u(5, 5), u(0, 5), u(15, 1)],
            A4R4G4B4 => [u(8, 4), u(4, 4), u(0, 4), u(12, 4)],
            A2R10G10B10 => [u(20, 10), u(10, 10), u(0, 10), u(30, 2)],
            A2B10G10R10 => [u(0, 10), u(10, 10), u(20, 10), u(30, 2)],
            G16R16 => [u(0, 16), u(16, 16), None, None],
            A16B16G16R16 => [u(0, 16), u(16, 16), u(32, 16), u(48, 16)],
            A8 => [None, None, None, u(0, 8)],
            L8 => [u(0, 8), None, None, None],
            A8L8 => [u(0, 8), None, None, u(8, 8)],
            R16F => [f(0, 16), None, None, None],
            G16R16F => [f(0, 16), f(16, 16), None, None],
            A16B16G16R16F => [f(0, 16), f(16, 16), f(32, 16), f(48, 16)],
            R32F => [f(0, 32), None, None, None],
            G32R32F => [f(0, 32), f(32, 32), None, None],
            A32B32G32R32F => [f(0, 32), f(32, 32), f(64, 32), f(96, 32)],
            X4R4G4B4 => [u(8, 4), u(4, 4), u(0, 4), None],
            L16 => [u(0, 16), None, None, None],
            A4L4 => [u(0, 4), None, None, u(4, 4)],
            Q8W8V8U8 => [s(0, 8), s(8, 8), s(16, 8), s(24, 8)],
            V16U16 => [s(0, 16), s(16, 16), None, None],
            Null => [None; 4],
            V8U8 => [s(0, 8), s(8, 8), None, None],
            L6V5U5 => [s(0, 5), s(5, 5), u(10, 6), None],
            X8L8V8U8 => [s(0, 8), s(8, 8), u(16, 8), None],
        }
    }

    /// The channels that the format stores, as `D3DCOLORWRITEENABLE` bits.
    pub(crate) fn channel_mask(self) -> u8 {
        let present = self.channels().map(|channel| u8::from(channel.is_some()));
        present[0] | present[1] << 1 | present[2] << 2 | present[3] << 3
    }

    /// What a channel that the format lacks reads as.
    pub(crate) const fn missing_channel(self) -> f32 {
        if matches!(self, Self::A8) { 0.0 } else { 1.0 }
    }

    /// `color` as it samples from a texture of this format, which may lack channels.
    pub(crate) fn sampled(self, color: [f32; 4]) -> [f32; 4] {
        std::array::from_fn(|index| match self.channels()[index] {
            Some(_) => color[index],
            None if self.is_luminance() && index < 3 => color[0],
            None => self.missing_channel(),
        })
    }

    /// The largest whole number that each channel of an integer format holds; 1 where it has none.
    pub(crate) fn steps(self) -> [f32; 4] {
        self.channels().map(|channel| channel.map_or(1.0, |c| ((1u64 << c.bits) - 1) as f32))
    }
}

/// How many levels a full mip chain has. The size is not empty.
pub(crate) fn mip_count([width, height]: [u32; 2]) -> u32 {
    width.max(height).ilog2() + 1
}

/// The width and height of a mip level, which is below 32.
pub(crate) fn mip_size(size: [u32; 2], level: u32) -> [u32; 2] {
    size.map(|side| (side >> level).max(1))
}
