//! Where the vertex shader finds each of its inputs.

use wgpu::VertexFormat;

use crate::d3d9::{Attribute, DeclType, MAX_STAGES};

pub(super) const MAX_INPUTS: usize = 8 + MAX_STAGES;
/// Every adapter takes this many vertex buffers.
pub(crate) const MAX_SLOTS: usize = 8;

/// For each input by its location. `None` if the vertices lack it.
pub(super) type Attributes = [Option<Attribute>; MAX_INPUTS];

/// The stride of each slot's buffer, and then zeros.
pub(crate) type Strides = [u16; MAX_SLOTS];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AttributeLayout {
    pub strides: Strides,
    pub step_mode: wgpu::VertexStepMode,
    pub(super) attributes: Attributes,
}

/// `None` for a type that wgpu cannot read as floats.
pub(super) const fn vertex_format(kind: DeclType) -> Option<VertexFormat> {
    Some(match kind {
        DeclType::Float1 => VertexFormat::Float32,
        DeclType::Float2 => VertexFormat::Float32x2,
        DeclType::Float3 => VertexFormat::Float32x3,
        DeclType::Float4 => VertexFormat::Float32x4,
        DeclType::D3dColor | DeclType::UByte4N => VertexFormat::Unorm8x4,
        DeclType::Short2N => VertexFormat::Snorm16x2,
        DeclType::Short4N => VertexFormat::Snorm16x4,
        DeclType::UShort2N => VertexFormat::Unorm16x2,
        DeclType::UShort4N => VertexFormat::Unorm16x4,
        DeclType::Float16x2 => VertexFormat::Float16x2,
        DeclType::Float16x4 => VertexFormat::Float16x4,
        DeclType::UByte4
        | DeclType::Short2
        | DeclType::Short4
        | DeclType::UDec3
        | DeclType::Dec3N => return None,
    })
}

impl AttributeLayout {
    pub fn types(&self) -> [Option<DeclType>; MAX_INPUTS] {
        self.attributes.map(|attribute| Some(attribute?.kind))
    }

    /// Each slot's stride and attributes.
    pub fn buffers(&self) -> Vec<(u16, Vec<wgpu::VertexAttribute>)> {
        let in_slot = |wanted: u8| {
            let located = (0..).zip(self.attributes).filter_map(|(shader_location, attribute)| {
                let Attribute { offset, kind, .. } =
                    attribute.filter(|attribute| attribute.slot == wanted)?;
                Some(wgpu::VertexAttribute {
                    format: vertex_format(kind)?,
                    offset: offset.into(),
                    shader_location,
                })
            });
            located.collect()
        };
        (0..)
            .zip(self.strides)
            .take_while(|(_, stride)| *stride > 0)
            .map(|(slot, stride)| (stride, in_slot(slot)))
            .collect()
    }
}
