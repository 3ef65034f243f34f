//! Where a vertex keeps each component that the fixed-function pipeline can read.

use super::*;

/// One component's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Attribute {
    /// Its stream, counted among those that the layout reads.
    pub slot: u8,
    pub offset: u16,
    pub kind: DeclType,
}

impl Attribute {
    pub const fn end(self) -> u32 {
        self.offset as u32 + self.kind.bytes() as u32
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct VertexLayout {
    pub pretransformed: bool,
    pub position: Attribute,
    pub weights: Option<Attribute>,
    pub matrix_indices: Option<Attribute>,
    pub normal: Option<Attribute>,
    pub point_size: Option<Attribute>,
    pub diffuse: Option<Attribute>,
    pub specular: Option<Attribute>,
    pub coordinates: [Option<Attribute>; MAX_STAGES],
    /// By slot.
    pub streams: Vec<StreamLayout>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StreamLayout {
    pub number: u16,
    /// Where its last element ends.
    pub vertex_size: u32,
}

impl VertexLayout {
    pub const POSITION_ONLY: Self = Self {
        pretransformed: false,
        position: Attribute { slot: 0, offset: 0, kind: DeclType::Float3 },
        weights: None,
        matrix_indices: None,
        normal: None,
        point_size: None,
        diffuse: None,
        specular: None,
        coordinates: [None; MAX_STAGES],
        streams: Vec::new(),
    };

    /// `None` if there is no position. Elements that only shaders read are passed over.
    pub fn new(elements: &[VertexElement]) -> Option<Self> {
        use DeclUsage::*;
        let read = elements.iter().filter(|element| match element.usage {
            Position | PositionT | BlendWeight | BlendIndices | Normal | PSize => {
                element.usage_index == 0
            }
            Color => element.usage_index < 2,
            TexCoord => usize::from(element.usage_index) < MAX_STAGES,
            _ => false,
        });
        let mut streams = Vec::from_iter(read.clone().map(|element| StreamLayout {
            number: element.stream,
            vertex_size: u32::from(element.offset) + u32::from(element.kind.bytes()),
        }));
        streams.sort_unstable_by_key(|stream| (stream.number, !stream.vertex_size));
        streams.dedup_by_key(|stream| stream.number);
        let find = |usage: DeclUsage, index: usize| {
            let VertexElement { stream, offset, kind, .. } = *read
                .clone()
                .find(|element| (element.usage, element.usage_index.into()) == (usage, index))?;
            let slot = streams.iter().position(|read| read.number == stream)? as u8;
            // wgpu reads only normalised bytes as floats, so the shader scales these up again.
            let kind = if (usage, kind) == (BlendIndices, DeclType::UByte4) {
                DeclType::UByte4N
            } else {
                kind
            };
            Some(Attribute { slot, offset, kind })
        };
        Some(Self {
            pretransformed: find(PositionT, 0).is_some(),
            position: find(PositionT, 0).or(find(Position, 0))?,
            weights: find(BlendWeight, 0),
            matrix_indices: find(BlendIndices, 0),
            normal: find(Normal, 0),
            point_size: find(PSize, 0),
            diffuse: find(Color, 0),
            specular: find(Color, 1),
            coordinates: std::array::from_fn(|set| find(TexCoord, set)),
            streams,
        })
    }
}
