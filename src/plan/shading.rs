//! All that is compiled into the device's shaders before the output: stages, specular and fog.

use super::*;
use crate::d3d9::*;
use crate::state::States;

/// A component of the vertices that are uploaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    Position,
    Diffuse,
    /// Lighting gives finer values than a packed colour holds.
    LitDiffuse,
    Specular,
    Fog,
    /// The sets that stages use are numbered in the order of first use.
    Coordinates(u8),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shading {
    pub cascade: Cascade,
    /// For each stage that samples, which uploaded coordinates it uses, and how.
    pub lookups: [Option<(u8, Lookup)>; MAX_STAGES],
    /// Whether a constant shader takes the place of the stages.
    pub constant: bool,
    pub adds_specular: bool,
    pub fog: Option<Fog>,
    /// Whether to interpolate without perspective.
    pub affine: bool,
    lit: bool,
}

/// What goes with a [`Shading`] and can change without a new pipeline.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ShadingInputs {
    pub textures: [Option<TextureBinding>; MAX_STAGES],
    /// The vertex's coordinate set for each that is uploaded.
    pub sets: [Option<u8>; MAX_STAGES],
}

impl Shading {
    pub fn constant(fog: Option<Fog>) -> Self {
        Self { constant: true, fog, ..Self::default() }
    }

    pub fn new(
        states: &States,
        textures: [Option<&TextureTraits>; MAX_STAGES],
        pretransformed: bool,
    ) -> (Self, ShadingInputs) {
        let cascade = Cascade::new(states, textures.map(|texture| texture.is_some()));
        let (mut lookups, mut inputs) = ([None; MAX_STAGES], ShadingInputs::default());
        for (index, stage) in cascade.stages() {
            let Some(texture) = textures[index].filter(|_| stage.samples) else { continue };
            let set = Some(states.stage(index, StageState::TexCoordIndex) as u8 % MAX_STAGES as u8);
            let slot =
                inputs.sets.iter().take_while(|held| held.is_some() && **held != set).count();
            let (lookup, binding) = Lookup::new(states, index, texture);
            (inputs.sets[slot], inputs.textures[index]) = (set, Some(binding));
            lookups[index] = Some((slot as u8, lookup));
        }
        let shading = Self {
            cascade,
            lookups,
            constant: false,
            affine: false,
            adds_specular: states.is_on(RenderState::SpecularEnable),
            fog: Fog::new(states, pretransformed),
            lit: is_lit(states, pretransformed) && cascade.needs_diffuse(),
        };
        (shading, inputs)
    }

    /// Only what the shaders read, in the order in which it is uploaded.
    pub fn attributes(&self) -> impl Iterator<Item = Attribute> {
        let diffuse = if self.lit { Attribute::LitDiffuse } else { Attribute::Diffuse };
        let specular = self.adds_specular || self.cascade.reads(TextureArg::Specular);
        let sets = self.lookups.iter().flatten().map(|(slot, _)| slot + 1).max().unwrap_or(0);
        [
            Some(Attribute::Position),
            (!self.constant && self.cascade.needs_diffuse()).then_some(diffuse),
            specular.then_some(Attribute::Specular),
            self.fog.map(|_| Attribute::Fog),
        ]
        .into_iter()
        .flatten()
        .chain((0..sets).map(Attribute::Coordinates))
    }

    pub fn reads_uniforms(&self) -> bool {
        let plain = Method::Sampler { biased: false };
        self.constant
            || self.fog.is_some()
            || self.cascade.reads(TextureArg::TFactor)
            || self.cascade.reads(TextureArg::Constant)
            || self.cascade.stages().any(|(_, stage)| stage.color.is_bump())
            || self.lookups.iter().flatten().any(|(_, lookup)| lookup.method != plain)
    }
}

pub(crate) fn is_lit(states: &States, pretransformed: bool) -> bool {
    states.is_on(RenderState::Lighting) && !pretransformed
}
