//! Copies what a shader reads of vertices that cannot be drawn from where they are.

use super::attributes::{AttributeLayout, Attributes, MAX_INPUTS, Strides, vertex_format};
use super::column::{Column, VertexData};
use super::projector::PositionAttributes;
use crate::d3d9::{Attribute, DeclType, FillMode, MAX_STAGES, VertexLayout};
use crate::plan::{FixedFunctionBindings, FixedFunctionKey, Provoking, VertexInput};

/// The most 4-byte words that a packed vertex has.
pub(crate) const MAX_WORDS: usize = 4 + 1 + 3 + 4 + 3 + 4 + 4 + 4 * MAX_STAGES + 1;

/// What each primitive is made into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expansion {
    None,
    /// A point becomes two triangles.
    Square,
    /// A triangle becomes three lines, or three points.
    Edges,
    Corners,
}

/// Packs vertices of one layout for one shader. What they lack is filled in, so that draws of
/// different layouts can share a pipeline, and be merged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct VertexPacker {
    /// Where the vertices that are given have each input.
    own: Attributes,
    /// The size of a given vertex, if all of it is in one stream.
    pub(super) own_words: Option<u32>,
    pub packed: AttributeLayout,
    pub own_positions: PositionAttributes,
    pub packed_positions: PositionAttributes,
    /// A bit for each input that is all ones where it is lacking.
    white: u16,
    /// A bit for each input that all corners take from the first. Two corners of a flat triangle's
    /// last edge would otherwise not know its colour.
    flat: u16,
    /// For each input, a bit for each component that goes the shorter way round a texture.
    wraps: [u8; MAX_INPUTS],
    pub(super) expansion: Expansion,
    /// Whether each primitive is turned, so that the corner which colours it is its last.
    pub(super) turns: bool,
}

impl VertexPacker {
    pub fn new(
        key: &FixedFunctionKey,
        bindings: &FixedFunctionBindings,
        layout: &VertexLayout,
        fill: FillMode,
    ) -> Self {
        let positions = PositionAttributes::new(layout.position);
        let mut packer = Self {
            own: Attributes::default(),
            own_words: (layout.streams.len() == 1).then(|| layout.streams[0].vertex_size / 4),
            packed: AttributeLayout {
                strides: Strides::default(),
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: Attributes::default(),
            },
            own_positions: positions,
            packed_positions: positions,
            white: 0,
            flat: 0,
            wraps: [0; MAX_INPUTS],
            expansion: match fill {
                FillMode::Wireframe => Expansion::Edges,
                FillMode::Point => Expansion::Corners,
                FillMode::Solid => key.points.map_or(Expansion::None, |_| Expansion::Square),
            },
            turns: key.flat == Some(Provoking::Last) && fill == FillMode::Solid,
        };
        for (location, (input, components)) in key.inputs().enumerate() {
            use VertexInput::*;
            let own = match input {
                Position => Some(layout.position),
                PointSize => layout.point_size,
                Weights => layout.weights,
                MatrixIndices => layout.matrix_indices,
                Normal => layout.normal,
                Diffuse => layout.diffuse,
                Specular => layout.specular,
                Corner => None,
                Coordinates(slot) => {
                    packer.wraps[location] =
                        bindings.wraps[usize::from(slot)] & ((1 << components) - 1);
                    bindings.sets[usize::from(slot)]
                        .and_then(|set| layout.coordinates[usize::from(set)])
                }
            };
            let kind = match (input, own) {
                (Corner, _) => DeclType::UByte4N,
                (Diffuse | Specular, None) => DeclType::D3dColor,
                (Diffuse | Specular | MatrixIndices, Some(own)) if own.kind.is_unorm8() => own.kind,
                _ => DeclType::floats(components),
            };
            let packed = Attribute { slot: 0, offset: packer.packed.strides[0], kind };
            (packer.own[location], packer.packed.attributes[location]) = (own, Some(packed));
            packer.packed.strides[0] += kind.bytes();
            packer.own_positions.note(input, own);
            packer.packed_positions.note(input, Some(packed));
            packer.white |= u16::from(input == Diffuse) << location;
            let is_color =
                matches!(input, Diffuse | Specular) || input == Normal && key.has_lights();
            packer.flat |=
                u16::from(is_color && key.flat.is_some() && fill != FillMode::Solid) << location;
        }
        packer
    }

    /// For vertices that the crate itself writes, already packed.
    pub fn of_quad(key: &FixedFunctionKey) -> Self {
        Self::new(
            key,
            &FixedFunctionBindings::default(),
            &VertexLayout::POSITION_ONLY,
            FillMode::Solid,
        )
    }

    /// The size of a packed vertex.
    pub const fn words(&self) -> usize {
        self.packed.strides[0] as usize / 4
    }

    /// Whether a vertex's values depend on the primitive, so that primitives cannot share it.
    #[inline]
    pub(super) fn separates_corners(&self) -> bool {
        self.flat != 0 || self.wraps != [0; MAX_INPUTS]
    }

    /// Whether wgpu can read the given vertices of a list as they are, from buffers with these strides.
    #[inline]
    pub fn can_skip(&self, strides: &Strides) -> bool {
        let fits = |own: &Attribute| {
            vertex_format(own.kind).is_some() && own.end() <= strides[usize::from(own.slot)].into()
        };
        matches!(self.expansion, Expansion::None | Expansion::Square)
            && !self.turns
            && !self.separates_corners()
            && self.own.iter().flatten().all(fits)
    }

    #[inline]
    pub fn makes_squares(&self) -> bool {
        self.expansion == Expansion::Square
    }

    /// For buffers that are read as they are. A point is then an instance of a square.
    pub fn unpacked(&self, strides: Strides) -> AttributeLayout {
        let step_mode = if self.makes_squares() {
            wgpu::VertexStepMode::Instance
        } else {
            wgpu::VertexStepMode::Vertex
        };
        AttributeLayout { strides, step_mode, attributes: self.own }
    }

    /// Each input's location, and its place in a packed vertex.
    fn places(&self) -> impl Iterator<Item = (usize, Attribute)> {
        self.packed.attributes.iter().map_while(|packed| *packed).enumerate()
    }

    /// Fills `out`, which is all zeros, with the `picked` vertices. One input at a time is quickest.
    #[inline]
    pub(super) fn pack(&self, from: VertexData<'_>, picked: &[u32], out: &mut [u32]) {
        for (location, Attribute { offset, kind, .. }) in self.places() {
            let places = out
                .chunks_exact_mut(self.words())
                .map(|vertex| &mut vertex[usize::from(offset / 4)..]);
            let Some(column) = self.own[location].map(|own| from.column(own)) else {
                if self.white >> location & 1 == 1 {
                    places.for_each(|place| place[0] = u32::MAX);
                }
                continue;
            };
            let is_prefix = column.kind == kind || column.kind.is_float32() && column.kind > kind;
            match (is_prefix, usize::from(kind.bytes() / 4)) {
                (true, 1) => copy::<1>(column, picked, places),
                (true, 2) => copy::<2>(column, picked, places),
                (true, 3) => copy::<3>(column, picked, places),
                (true, _) => copy::<4>(column, picked, places),
                (false, words) => places.zip(picked).for_each(|(place, vertex)| {
                    place[..words].copy_from_slice(
                        &bytemuck::cast::<_, [u32; 4]>(column.read(*vertex))[..words],
                    );
                }),
            }
        }
    }

    /// Makes the later corners of one packed primitive follow the first, where they have to.
    pub(super) fn follow_first_corner(&self, primitive: &mut [u32]) {
        let (first, others) = primitive.split_at_mut(self.words());
        for corner in others.chunks_exact_mut(self.words()) {
            for (location, Attribute { offset, kind, .. }) in self.places() {
                for (component, word) in
                    (usize::from(offset / 4)..usize::from((offset + kind.bytes()) / 4)).enumerate()
                {
                    if self.flat >> location & 1 == 1 {
                        corner[word] = first[word];
                    } else if self.wraps[location] >> component & 1 == 1 {
                        let [own, first] = [corner[word], first[word]].map(f32::from_bits);
                        corner[word] = (own - (own - first).round_ties_even()).to_bits();
                    }
                }
            }
        }
    }
}

#[inline]
fn copy<'a, const N: usize>(
    column: Column<'_>,
    picked: &[u32],
    places: impl Iterator<Item = &'a mut [u32]>,
) {
    for (place, vertex) in places.zip(picked) {
        place[..N].copy_from_slice(&column.words::<N>(*vertex));
    }
}
