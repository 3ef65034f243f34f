//! Where the shader finds each input, and the copying of vertices that have to be uploaded.

use wgpu::VertexFormat;

use super::primitives::Primitives;
use crate::d3d9::{Fvf, MAX_STAGES};
use crate::plan::{FixedFunctionBindings, FixedFunctionKey, Provoking, VertexInput};

const MAX_INPUTS: usize = 6 + MAX_STAGES;
/// The most 4-byte words that a packed vertex has.
pub(crate) const MAX_WORDS: usize = 4 + 1 + 3 + 1 + 1 + 4 * MAX_STAGES + 1;

/// For each input by its location, its first word and how many it has. `None` if it is lacking.
type Places = [Option<(u8, u8)>; MAX_INPUTS];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexLayout {
    pub stride: u32,
    places: Places,
}

impl VertexLayout {
    /// A bit for each input that the vertices have.
    pub fn present(&self) -> u16 {
        self.places.iter().rev().fold(0, |bits, place| bits << 1 | u16::from(place.is_some()))
    }

    pub fn attributes(&self, shading: &FixedFunctionKey) -> Vec<wgpu::VertexAttribute> {
        use VertexFormat::*;
        let inputs = (0..).zip(shading.inputs()).zip(self.places);
        let attributes = inputs.filter_map(|((shader_location, (input, _)), place)| {
            let (word, words) = place?;
            let format = match input {
                VertexInput::Diffuse | VertexInput::Specular | VertexInput::Corner => Unorm8x4,
                _ => [Float32, Float32x2, Float32x3, Float32x4][usize::from(words) - 1],
            };
            Some(wgpu::VertexAttribute { format, offset: 4 * u64::from(word), shader_location })
        });
        attributes.collect()
    }
}

/// Copies what a shader reads of vertices of one FVF. What they lack is filled in, so that draws
/// of different FVFs can share a pipeline, and be merged.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexPacker {
    /// Where the vertices that are given have each input.
    own: Places,
    pub own_words: u8,
    pub packed: VertexLayout,
    /// A bit for each input that is all ones where it is lacking.
    white: u16,
    pub pretransformed: bool,
    /// Whether each point becomes the four corners of a square.
    pub squares: bool,
    /// Whether each primitive is turned, so that the corner which colours it is its last.
    pub turns: bool,
}

impl VertexPacker {
    pub fn new(shading: &FixedFunctionKey, inputs: &FixedFunctionBindings, fvf: &Fvf) -> Self {
        let (mut own, mut places, mut white, mut end) =
            (Places::default(), Places::default(), 0, 0);
        for (location, (input, words)) in shading.inputs().enumerate() {
            let whole = |word: Option<u8>| word.map(|word| (word, words));
            own[location] = match input {
                VertexInput::Position => whole(Some(0)),
                VertexInput::Normal => whole(fvf.normal),
                VertexInput::PointSize => whole(fvf.point_size),
                VertexInput::Diffuse => whole(fvf.diffuse),
                VertexInput::Specular => whole(fvf.specular),
                VertexInput::Corner => None,
                VertexInput::Coordinates(slot) => {
                    let set = inputs.sets[usize::from(slot)]
                        .and_then(|set| fvf.coordinates[usize::from(set)]);
                    set.map(|(word, floats)| (word, floats.min(words)))
                }
            };
            (places[location], end) = (Some((end, words)), end + words);
            white |= u16::from(input == VertexInput::Diffuse) << location;
        }
        Self {
            own,
            own_words: fvf.words,
            packed: VertexLayout { stride: 4 * u32::from(end), places },
            white,
            pretransformed: fvf.pretransformed,
            squares: shading.points.is_some(),
            turns: shading.flat == Some(Provoking::Last),
        }
    }

    /// The size of a packed vertex.
    pub const fn words(&self) -> usize {
        self.packed.stride as usize / 4
    }

    /// For a buffer of the FVF that is read as it is.
    pub const fn unpacked(&self, stride: u32) -> VertexLayout {
        VertexLayout { stride, places: self.own }
    }

    /// Fills `out`, which is all zeros, with the `picked` vertices. One input at a time is quickest.
    #[inline]
    pub(super) fn pack(&self, from: &Primitives<'_>, picked: &[u32], out: &mut [u32]) {
        let places = self.packed.places.iter().map_while(|place| *place);
        for (location, ((start, _), own)) in places.zip(self.own).enumerate() {
            let column =
                out.chunks_exact_mut(self.words()).map(|vertex| &mut vertex[start.into()..]);
            match own {
                Some((word, 1)) => copy::<1>(from, picked, word, column),
                Some((word, 2)) => copy::<2>(from, picked, word, column),
                Some((word, 3)) => copy::<3>(from, picked, word, column),
                Some((word, _)) => copy::<4>(from, picked, word, column),
                None if self.white >> location & 1 == 1 => column.for_each(|it| it[0] = u32::MAX),
                None => {}
            }
        }
    }
}

#[inline]
fn copy<'a, const N: usize>(
    from: &Primitives<'_>,
    picked: &[u32],
    word: u8,
    column: impl Iterator<Item = &'a mut [u32]>,
) {
    for (to, index) in column.zip(picked) {
        let words = &from.vertex(*index).0[word.into()..][..N];
        bytemuck::cast_slice_mut(&mut to[..N]).copy_from_slice(words.as_flattened());
    }
}
