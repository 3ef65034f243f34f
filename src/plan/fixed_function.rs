//! All that is compiled into the device's shaders before the output: vertices, stages and fog.

use super::cascade::Cascade;
use super::fog::Fog;
use super::texture_read::{SampleMethod, TextureBinding, TextureRead, TextureTraits};
use super::vertex::*;
use crate::d3d9::*;
use crate::state::States;

/// A component of a vertex that the shader reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VertexInput {
    Position,
    Normal,
    PointSize,
    Diffuse,
    Specular,
    /// Which corner of a point's square it is.
    Corner,
    /// By their slot in [`FixedFunctionKey::coordinates`].
    Coordinates(u8),
}

/// A uniform of the vertex shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VertexUniform {
    ToClip,
    ToEye,
    NormalsToEye,
    Material,
    Points,
    DepthBias,
    /// The nth of those that are on.
    ClipPlane(u8),
    /// Of this stage.
    TextureMatrix(u8),
}

/// Which corner gives a flat primitive its colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Provoking {
    First,
    /// OpenGL offers only this one, so there each primitive is turned.
    Last,
}

/// What, beside the states, a draw's shaders depend on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DrawInputs<'a> {
    pub fvf: &'a Fvf,
    pub corners: u8,
    pub tests_depth: bool,
    pub provoking: Provoking,
    /// `None` if a constant shader takes the place of the stages.
    pub textures: Option<[Option<TextureTraits>; MAX_STAGES]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FixedFunctionKey {
    pub cascade: Cascade,
    /// For each stage that samples, the slot of its coordinates, and how it reads.
    pub texture_reads: [Option<(u8, TextureRead)>; MAX_STAGES],
    /// In the order of first use.
    pub coordinates: [Option<Coordinates>; MAX_STAGES],
    /// Whether a constant shader takes the place of the stages.
    pub constant: bool,
    pub adds_specular: bool,
    pub fog: Option<Fog>,
    pub range_fog: bool,
    /// Whether to interpolate without perspective.
    pub affine: bool,
    pub flat: Option<Provoking>,
    pub pretransformed: bool,
    /// Whether z is neither tested nor clipped.
    pub ignores_z: bool,
    pub biased: bool,
    pub lighting: Option<Lighting>,
    pub normalizes: bool,
    pub points: Option<Points>,
    pub clip_planes: u8,
}

/// What goes with a [`FixedFunctionKey`] and can change without a new pipeline.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FixedFunctionBindings {
    pub textures: [Option<TextureBinding>; MAX_STAGES],
    /// The vertex's coordinate set for each slot that reads one.
    pub sets: [Option<u8>; MAX_STAGES],
}

impl FixedFunctionKey {
    /// One colour, at positions that need only their matrix.
    pub fn of_clear() -> Self {
        Self { constant: true, ..Self::default() }
    }

    pub fn new(states: &States, draw: &DrawInputs<'_>) -> (Self, FixedFunctionBindings) {
        let pretransformed = draw.fvf.pretransformed;
        let fog = Fog::new(states, pretransformed);
        let (mut inputs, mut shading) = (
            FixedFunctionBindings::default(),
            Self {
                constant: draw.textures.is_none(),
                fog,
                range_fog: matches!(fog, Some(Fog::Vertex(_)))
                    && states.is_on(RenderState::RangeFogEnable),
                pretransformed,
                ignores_z: pretransformed && !draw.tests_depth,
                biased: draw.tests_depth && depth_bias(states, RenderState::DepthBias) != 0.0,
                points: (draw.corners == 1).then(|| Points::new(states, draw.fvf)).flatten(),
                clip_planes: clip_planes(states, pretransformed).count() as u8,
                ..Self::default()
            },
        );
        if let Some(textures) = &draw.textures {
            shading.add_stages(states, draw, textures, &mut inputs);
        }
        if shading.has_diffuse() || shading.has_specular() {
            let is_flat = states.render_state(RenderState::ShadeMode) == D3DSHADE_FLAT;
            shading.flat = (is_flat && draw.corners > 1).then_some(draw.provoking);
            shading.lighting = Lighting::new(states, draw.fvf, shading.has_specular());
        }
        shading.normalizes = shading.reads_normal() && states.is_on(RenderState::NormalizeNormals);
        (shading, inputs)
    }

    fn add_stages(
        &mut self,
        states: &States,
        draw: &DrawInputs<'_>,
        textures: &[Option<TextureTraits>; MAX_STAGES],
        inputs: &mut FixedFunctionBindings,
    ) {
        self.cascade = Cascade::new(states, textures.map(|texture| texture.is_some()));
        self.adds_specular = states.is_on(RenderState::SpecularEnable);
        for (index, stage) in self.cascade.stages() {
            let Some(texture) = textures[index].as_ref().filter(|_| stage.samples) else {
                continue;
            };
            let (coordinates, set) = Coordinates::new(states, index, draw.fvf, draw.corners == 1);
            let held = self.coordinates.iter().zip(inputs.sets);
            let slot = held
                .take_while(|(it, its_set)| {
                    it.is_some_and(|it| (it, *its_set) != (coordinates, set))
                })
                .count();
            let (lookup, binding) = TextureRead::new(states, index, texture);
            (self.coordinates[slot], self.texture_reads[index]) =
                (Some(coordinates), Some((slot as u8, lookup)));
            (inputs.sets[slot], inputs.textures[index]) = (set, Some(binding));
        }
    }

    pub fn has_diffuse(&self) -> bool {
        !self.constant && self.cascade.needs_diffuse()
    }

    pub fn has_specular(&self) -> bool {
        self.adds_specular || self.cascade.reads(TextureArg::Specular)
    }

    pub fn slots(&self) -> impl Iterator<Item = (u8, Coordinates)> {
        (0..).zip(self.coordinates.iter().map_while(|it| *it))
    }

    pub fn has_lights(&self) -> bool {
        self.lighting.is_some_and(|lighting| lighting.counts != [0; 3])
    }

    fn generates(&self, sources: &[CoordinateSource]) -> bool {
        self.slots().any(|(_, it)| sources.contains(&it.source))
    }

    pub fn reads_normal(&self) -> bool {
        self.has_lights()
            || self.generates(&[
                CoordinateSource::Normal,
                CoordinateSource::Reflection,
                CoordinateSource::SphereMap,
            ])
    }

    pub fn reads_eye(&self) -> bool {
        self.has_lights()
            || self.generates(&[
                CoordinateSource::Position,
                CoordinateSource::Reflection,
                CoordinateSource::SphereMap,
            ])
            || matches!(self.fog, Some(Fog::Vertex(_)))
            || self.points.is_some_and(|points| points.scaled)
    }

    /// What the shader reads of a vertex, by location, each with its size in 4-byte words.
    pub fn inputs(&self) -> impl Iterator<Item = (VertexInput, u8)> {
        let reads = |source, is_passed_on| match self.lighting {
            Some(lighting) => lighting.sources.contains(&source),
            None => is_passed_on,
        };
        let specular =
            reads(MaterialSource::Color2, self.has_specular()) || self.fog == Some(Fog::Specular);
        let sets = self.slots().filter_map(|(slot, it)| match it.source {
            CoordinateSource::Set(floats @ 1..) => Some((VertexInput::Coordinates(slot), floats)),
            _ => None,
        });
        [
            Some((VertexInput::Position, 3 + u8::from(self.pretransformed))),
            self.points.filter(|points| points.sized).map(|_| (VertexInput::PointSize, 1)),
            self.reads_normal().then_some((VertexInput::Normal, 3)),
            reads(MaterialSource::Color1, self.has_diffuse()).then_some((VertexInput::Diffuse, 1)),
            specular.then_some((VertexInput::Specular, 1)),
        ]
        .into_iter()
        .flatten()
        .chain(sets)
        .chain(self.points.map(|_| (VertexInput::Corner, 1)))
    }

    /// The vertex shader's uniforms, in the order in which they are uploaded.
    pub fn values(&self) -> impl Iterator<Item = VertexUniform> {
        [
            Some(VertexUniform::ToClip),
            self.reads_eye().then_some(VertexUniform::ToEye),
            self.reads_normal().then_some(VertexUniform::NormalsToEye),
            self.lighting.map(|_| VertexUniform::Material),
            self.points.map(|_| VertexUniform::Points),
            self.biased.then_some(VertexUniform::DepthBias),
        ]
        .into_iter()
        .flatten()
        .chain((0..self.clip_planes).map(VertexUniform::ClipPlane))
        .chain(self.slots().filter_map(|(_, it)| it.matrix.map(VertexUniform::TextureMatrix)))
    }

    /// How many stages the pixel uniforms have to hold, or `None` if they are not read at all.
    pub fn uniform_stages(&self) -> Option<usize> {
        let plain = SampleMethod::Sampler { biased: false };
        let reading = self.cascade.stages().filter(|(index, stage)| {
            stage.reads(TextureArg::Constant)
                || stage.color.is_bump()
                || self.texture_reads[*index].is_some_and(|(_, lookup)| lookup.method != plain)
        });
        let reads_head =
            self.constant || self.fog.is_some() || self.cascade.reads(TextureArg::TFactor);
        reading.last().map(|(index, _)| index + 1).or(reads_head.then_some(0))
    }
}
