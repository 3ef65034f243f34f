//! The elements of a vertex declaration.

enumeration! {
    /// How a vertex element is stored: `D3DDECLTYPE`.
    DeclType, "vertex element type", "D3DDECLTYPE_" {
        Float1 = D3DDECLTYPE_FLOAT1 = 0,
        Float2 = D3DDECLTYPE_FLOAT2 = 1,
        Float3 = D3DDECLTYPE_FLOAT3 = 2,
        Float4 = D3DDECLTYPE_FLOAT4 = 3,
        D3dColor = D3DDECLTYPE_D3DCOLOR = 4,
        UByte4 = D3DDECLTYPE_UBYTE4 = 5,
        Short2 = D3DDECLTYPE_SHORT2 = 6,
        Short4 = D3DDECLTYPE_SHORT4 = 7,
        UByte4N = D3DDECLTYPE_UBYTE4N = 8,
        Short2N = D3DDECLTYPE_SHORT2N = 9,
        Short4N = D3DDECLTYPE_SHORT4N = 10,
        UShort2N = D3DDECLTYPE_USHORT2N = 11,
        UShort4N = D3DDECLTYPE_USHORT4N = 12,
        UDec3 = D3DDECLTYPE_UDEC3 = 13,
        Dec3N = D3DDECLTYPE_DEC3N = 14,
        Float16x2 = D3DDECLTYPE_FLOAT16_2 = 15,
        Float16x4 = D3DDECLTYPE_FLOAT16_4 = 16,
    }
}

enumeration! {
    /// What a vertex element means: `D3DDECLUSAGE`.
    DeclUsage, "vertex element usage", "D3DDECLUSAGE_" {
        Position = D3DDECLUSAGE_POSITION = 0,
        BlendWeight = D3DDECLUSAGE_BLENDWEIGHT = 1,
        BlendIndices = D3DDECLUSAGE_BLENDINDICES = 2,
        Normal = D3DDECLUSAGE_NORMAL = 3,
        PSize = D3DDECLUSAGE_PSIZE = 4,
        TexCoord = D3DDECLUSAGE_TEXCOORD = 5,
        Tangent = D3DDECLUSAGE_TANGENT = 6,
        Binormal = D3DDECLUSAGE_BINORMAL = 7,
        TessFactor = D3DDECLUSAGE_TESSFACTOR = 8,
        PositionT = D3DDECLUSAGE_POSITIONT = 9,
        Color = D3DDECLUSAGE_COLOR = 10,
        Fog = D3DDECLUSAGE_FOG = 11,
        Depth = D3DDECLUSAGE_DEPTH = 12,
        Sample = D3DDECLUSAGE_SAMPLE = 13,
    }
}

impl DeclType {
    /// The type of this many floats, from 1 to 4.
    pub(crate) const fn floats(count: u8) -> Self {
        [Self::Float1, Self::Float2, Self::Float3, Self::Float4][count as usize - 1]
    }

    pub(crate) const fn is_float32(self) -> bool {
        self.raw() <= D3DDECLTYPE_FLOAT4
    }

    /// Whether it is four bytes that each read as 0 to 1.
    pub(crate) const fn is_unorm8(self) -> bool {
        matches!(self, Self::D3dColor | Self::UByte4N)
    }

    pub(crate) const fn components(self) -> u8 {
        use DeclType::*;
        match self {
            Float1 => 1,
            Float2 | Short2 | Short2N | UShort2N | Float16x2 => 2,
            Float3 | UDec3 | Dec3N => 3,
            _ => 4,
        }
    }

    pub(crate) const fn bytes(self) -> u16 {
        use DeclType::*;
        match self {
            Float4 => 16,
            Float3 => 12,
            Float2 | Short4 | Short4N | UShort4N | Float16x4 => 8,
            _ => 4,
        }
    }
}

/// `D3DVERTEXELEMENT9`, with the default method. A list of them needs no end marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexElement {
    /// The stream that holds it, from 0 to 15.
    pub stream: u16,
    /// Bytes from the start of a vertex in that stream: a multiple of 4.
    pub offset: u16,
    /// How it is stored.
    pub kind: DeclType,
    /// What it means.
    pub usage: DeclUsage,
    /// Which one of that usage it is, such as the number of a coordinate set.
    pub usage_index: u8,
}

impl VertexElement {
    /// The members in D3D9's order.
    pub const fn new(
        stream: u16,
        offset: u16,
        kind: DeclType,
        usage: DeclUsage,
        usage_index: u8,
    ) -> Self {
        Self { stream, offset, kind, usage, usage_index }
    }
}

/// Says what D3D9 would refuse in a list of elements.
pub(crate) fn check_elements(elements: &[VertexElement]) -> Result<(), String> {
    if elements.len() > 64 {
        return Err(format!("it has {} elements, and the limit is 64", elements.len()));
    }
    for (number, &VertexElement { stream, offset, usage, usage_index, .. }) in
        elements.iter().enumerate()
    {
        let has_same_usage =
            |other: &VertexElement| (other.usage, other.usage_index) == (usage, usage_index);
        if usize::from(stream) >= super::MAX_STREAMS {
            return Err(format!(
                "element {number} is in stream {stream}; they are numbered 0 to 15"
            ));
        } else if !offset.is_multiple_of(4) {
            return Err(format!(
                "the offset of element {number} is {offset}; it must be a multiple of 4"
            ));
        } else if usage_index > 15 {
            return Err(format!(
                "the usage index of element {number} is {usage_index}; the limit is 15"
            ));
        } else if elements[..number].iter().any(has_same_usage) {
            return Err(format!("element {number} repeats {usage} {usage_index}"));
        }
    }
    Ok(())
}
