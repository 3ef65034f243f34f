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
    Weights,
    MatrixIndices,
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
    /// A point near the eye that positions are measured from, to keep their precision.
    Origin,
    /// The index of the last matrix of the palette.
    LastMatrix,
    /// One pixel to the right and one down, in clip space.
    Pixel,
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

/// What gives a pixel its colour, before fog.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum ColorSource {
    #[default]
    Stages,
    /// The outputs of a constant shader, or of a clear.
    Constant,
    /// Stage 0's texel as it is, with no clamp, for `StretchRect`.
    Texel,
}

/// Where `D3DRS_DEPTHBIAS` is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DepthBias {
    PerPixel,
    /// With multisampling, where a depth from the fragment shader would be the same for all samples.
    PerVertex,
}

/// What, beside the states, a draw's shaders depend on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DrawInputs<'a> {
    pub layout: &'a VertexLayout,
    pub samples: u32,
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
    pub color_source: ColorSource,
    pub adds_specular: bool,
    pub fog: Option<Fog>,
    pub range_fog: bool,
    /// Whether to interpolate without perspective.
    pub affine: bool,
    pub flat: Option<Provoking>,
    pub pretransformed: bool,
    /// Whether z is neither tested nor clipped.
    pub ignores_z: bool,
    pub depth_bias: Option<DepthBias>,
    pub skinning: Option<Skinning>,
    /// Whether highlights and reflections are seen from the eye, and not from infinitely far.
    pub local_viewer: bool,
    /// The number of samples, if `D3DRS_MULTISAMPLEANTIALIAS` is off. The draw is then repeated for
    /// each sample, moved so that the sample sees what the pixel's centre would.
    pub aliased_samples: Option<u8>,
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
    /// The `D3DWRAP_*` bits of each of those sets.
    pub wraps: [u8; MAX_STAGES],
}

impl FixedFunctionKey {
    /// One colour, at positions that need only their matrix.
    pub fn of_clear() -> Self {
        Self { color_source: ColorSource::Constant, ..Self::default() }
    }

    /// The same with the texels of one texture, at coordinate set 0.
    pub fn of_stretch(read: TextureRead) -> Self {
        let mut key = Self { color_source: ColorSource::Texel, ..Self::default() };
        key.texture_reads[0] = Some((0, read));
        key.coordinates[0] = Some(Coordinates {
            source: CoordinateSource::Set(2),
            matrix: None,
            divisor: None,
            components: 2,
            drops_third: false,
        });
        key
    }

    pub fn new(states: &States, draw: &DrawInputs<'_>) -> (Self, FixedFunctionBindings) {
        let pretransformed = draw.layout.pretransformed;
        let fog = Fog::new(states, pretransformed);
        let (mut bindings, mut key) = (
            FixedFunctionBindings::default(),
            Self {
                color_source: draw.textures.map_or(ColorSource::Constant, |_| ColorSource::Stages),
                fog,
                range_fog: matches!(fog, Some(Fog::Vertex(_)))
                    && states.is_on(RenderState::RangeFogEnable),
                pretransformed,
                ignores_z: pretransformed && !draw.tests_depth,
                depth_bias: (draw.tests_depth && depth_bias(states, RenderState::DepthBias) != 0.0)
                    .then_some(if draw.samples == 1 {
                        DepthBias::PerPixel
                    } else {
                        DepthBias::PerVertex
                    }),
                skinning: Skinning::new(states, draw.layout),
                aliased_samples: (draw.samples > 1
                    && !states.is_on(RenderState::MultisampleAntialias))
                .then_some(draw.samples as u8),
                points: (draw.corners == 1).then(|| Points::new(states, draw.layout)).flatten(),
                clip_planes: clip_planes(states, pretransformed).count() as u8,
                ..Self::default()
            },
        );
        if let Some(textures) = &draw.textures {
            key.add_stages(states, draw, textures, &mut bindings);
        }
        if key.has_diffuse() || key.has_specular() {
            let is_flat = states.render_state(RenderState::ShadeMode) == D3DSHADE_FLAT;
            key.flat = (is_flat && draw.corners > 1).then_some(draw.provoking);
            key.lighting = Lighting::new(states, draw.layout, key.has_specular());
        }
        key.normalizes = key.reads_normal() && states.is_on(RenderState::NormalizeNormals);
        let has_viewer = key.lighting.is_some_and(|lighting| lighting.shines)
            || key.generates(&[CoordinateSource::Reflection, CoordinateSource::SphereMap]);
        key.local_viewer = has_viewer && states.is_on(RenderState::LocalViewer);
        (key, bindings)
    }

    fn add_stages(
        &mut self,
        states: &States,
        draw: &DrawInputs<'_>,
        textures: &[Option<TextureTraits>; MAX_STAGES],
        bindings: &mut FixedFunctionBindings,
    ) {
        self.cascade = Cascade::new(states, textures.map(|texture| texture.is_some()));
        self.adds_specular = states.is_on(RenderState::SpecularEnable);
        for (index, stage) in self.cascade.stages() {
            let Some(texture) = textures[index].as_ref().filter(|_| stage.samples) else {
                continue;
            };
            let (coordinates, set) =
                Coordinates::new(states, index, draw.layout, draw.corners == 1, texture.shape);
            let held = self.coordinates.iter().zip(bindings.sets);
            let slot = held
                .take_while(|(held, its_set)| {
                    held.is_some_and(|held| (held, *its_set) != (coordinates, set))
                })
                .count();
            let (read, binding) = TextureRead::new(states, index, texture);
            (self.coordinates[slot], self.texture_reads[index]) =
                (Some(coordinates), Some((slot as u8, read)));
            (bindings.sets[slot], bindings.textures[index]) = (set, Some(binding));
            let wrap = set.map_or(0, |set| states.render_state(D3DRS_WRAP0 + u32::from(set)));
            bindings.wraps[slot] = if draw.corners > 1 { wrap as u8 & 0xf } else { 0 };
        }
    }

    pub fn has_diffuse(&self) -> bool {
        self.color_source == ColorSource::Stages && self.cascade.needs_diffuse()
    }

    pub fn has_specular(&self) -> bool {
        self.adds_specular || self.cascade.reads(TextureArg::Specular)
    }

    pub fn slots(&self) -> impl Iterator<Item = (u8, Coordinates)> {
        (0..).zip(self.coordinates.iter().map_while(|slot| *slot))
    }

    pub fn has_lights(&self) -> bool {
        self.lighting.is_some_and(|lighting| lighting.counts != [0; 3])
    }

    fn generates(&self, sources: &[CoordinateSource]) -> bool {
        self.slots().any(|(_, coordinates)| sources.contains(&coordinates.source))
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

    /// What the shader reads of a vertex, by location, each with its number of components.
    pub fn inputs(&self) -> impl Iterator<Item = (VertexInput, u8)> {
        let reads = |source, is_passed_on| match self.lighting {
            Some(lighting) => lighting.sources.contains(&source),
            None => is_passed_on,
        };
        let specular = reads(MaterialSource::Color2, self.has_specular())
            || self.fog == Some(Fog::Specular)
            || self.has_specular() && self.lighting.is_some_and(|lighting| !lighting.shines);
        let sets = self.slots().filter_map(|(slot, coordinates)| match coordinates.source {
            CoordinateSource::Set(floats @ 1..) => Some((VertexInput::Coordinates(slot), floats)),
            _ => None,
        });
        [
            Some((VertexInput::Position, 3 + u8::from(self.pretransformed))),
            self.points.filter(|points| points.sized).map(|_| (VertexInput::PointSize, 1)),
            self.skinning
                .filter(|skinning| skinning.weights > 0)
                .map(|skinning| (VertexInput::Weights, skinning.weights)),
            self.skinning
                .filter(|skinning| skinning.indexed)
                .map(|_| (VertexInput::MatrixIndices, 4)),
            self.reads_normal().then_some((VertexInput::Normal, 3)),
            reads(MaterialSource::Color1, self.has_diffuse()).then_some((VertexInput::Diffuse, 4)),
            specular.then_some((VertexInput::Specular, 4)),
        ]
        .into_iter()
        .flatten()
        .chain(sets)
        .chain(self.points.map(|_| (VertexInput::Corner, 4)))
    }

    /// The vertex shader's uniforms, in the order in which they are uploaded.
    pub fn values(&self) -> impl Iterator<Item = VertexUniform> {
        [
            Some(VertexUniform::ToClip),
            (!self.pretransformed).then_some(VertexUniform::Origin),
            self.skinning.filter(|skinning| skinning.indexed).map(|_| VertexUniform::LastMatrix),
            (self.points.is_some() || self.aliased_samples.is_some())
                .then_some(VertexUniform::Pixel),
            self.reads_eye().then_some(VertexUniform::ToEye),
            self.reads_normal().then_some(VertexUniform::NormalsToEye),
            self.lighting.map(|_| VertexUniform::Material),
            self.points.map(|_| VertexUniform::Points),
            (self.depth_bias == Some(DepthBias::PerVertex)).then_some(VertexUniform::DepthBias),
        ]
        .into_iter()
        .flatten()
        .chain((0..self.clip_planes).map(VertexUniform::ClipPlane))
        .chain(
            self.slots().filter_map(|(_, coordinates)| {
                coordinates.matrix.map(VertexUniform::TextureMatrix)
            }),
        )
    }

    /// How many stages the pixel uniforms have to hold, or `None` if they are not read at all.
    pub fn uniform_stages(&self) -> Option<usize> {
        let reads_states = |(_, read): (u8, TextureRead)| {
            !matches!(read.method, SampleMethod::Sampler { biased: false, .. })
        };
        let combining = self
            .cascade
            .stages()
            .filter(|(_, stage)| stage.reads(TextureArg::Constant) || stage.color.is_bump());
        let sampling = self.texture_reads.iter().rposition(|read| read.is_some_and(reads_states));
        let reads_head = self.color_source == ColorSource::Constant
            || self.fog.is_some()
            || self.depth_bias == Some(DepthBias::PerPixel)
            || self.cascade.reads(TextureArg::TFactor);
        combining
            .last()
            .map(|(index, _)| index)
            .max(sampling)
            .map(|index| index + 1)
            .or(reads_head.then_some(0))
    }
}
