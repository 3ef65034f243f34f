//! The D3D9 calls that lead to one pipeline, as a line of text.
//!
//! A list stores these and not our keys, so it stays valid when keys or planning change.

use std::fmt;

use crate::d3d9::*;
use crate::output_merger::PipelineOverrides;
use crate::plan::TextureShape;
use crate::state::{Setting, States};

/// As much of a texture as a driver may compile into a pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SavedTexture {
    pub format: Format,
    /// Bit 0 says that the width is a power of two, and bit 1 the height.
    pub powers_of_two: u32,
    pub mipmapped: bool,
    pub shape: TextureShape,
}

/// A cached pipeline, with the calls that led to it.
#[derive(Debug)]
pub(crate) struct BuiltPipeline {
    pub pipeline: wgpu::RenderPipeline,
    pub saved: SavedPipeline,
}

/// The D3D9 calls that lead to one pipeline. A host's have only settings and overrides.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SavedPipeline {
    pub settings: Vec<Setting>,
    pub overrides: PipelineOverrides,
    pub targets: [Option<Format>; MAX_TARGETS],
    /// Of the targets, as in a [`SavedTexture`].
    pub powers_of_two: u32,
    pub samples: Option<u32>,
    pub depth: Option<DepthFormat>,
    pub textures: [Option<SavedTexture>; MAX_STAGES],
    /// How many outputs the constant shader has.
    pub outputs: Option<u32>,
    pub primitive: Option<PrimitiveType>,
    pub pretransformed: bool,
    /// Whether each vertex has a w of 1.
    pub unit_rhw: bool,
    /// Whether the projection has perspective.
    pub perspective: bool,
    /// The flags of a `Clear` of part of the targets, which is a draw too.
    pub clear: Option<u32>,
    /// Version 1 has none of the following.
    pub fvf: Option<u32>,
    /// Of the vertex buffers, if they are read as they are. Version 2 has at most one.
    pub strides: Vec<u32>,
    /// How many directional lights, point lights and spots are on.
    pub lights: Option<[u8; 3]>,
    /// Version 2 has none of the following, and only flat textures.
    pub elements: Vec<VertexElement>,
    /// The filter of a `StretchRect` from texture 0, which is a draw too.
    pub stretch: Option<Filter>,
}

impl SavedPipeline {
    pub fn new(states: &States, overrides: PipelineOverrides) -> Self {
        let is_state = |setting: &Setting| {
            matches!(
                setting,
                Setting::Render { .. }
                    | Setting::Stage { .. }
                    | Setting::Sampler { sampler: 0..8, .. }
            )
        };
        let settings = states.changed_settings().filter(is_state).collect();
        Self { settings, overrides, ..Self::default() }
    }

    /// The first version of the list that has all its words.
    pub fn version(&self) -> u32 {
        let has_shapes =
            self.textures.iter().flatten().any(|texture| texture.shape != TextureShape::Flat);
        if has_shapes || !self.elements.is_empty() || self.stretch.is_some() {
            return 3;
        }
        let is_new = self.fvf.is_some() || !self.strides.is_empty() || self.lights.is_some();
        let formats = self
            .textures
            .iter()
            .flatten()
            .map(|texture| texture.format)
            .chain(self.targets.into_iter().flatten());
        1 + u32::from(
            is_new
                || self.overrides.contains(PipelineOverrides::NATIVE)
                || formats.max() > Some(Format::Dxt5),
        )
    }

    pub fn states(&self) -> States {
        let mut states = States::default();
        self.settings.iter().for_each(|setting| states.set(setting));
        states
    }

    /// The error is the word that cannot be read.
    pub fn parse(line: &str) -> Result<Self, &str> {
        let mut words = line.split_ascii_whitespace();
        if words.next() != Some("draw") {
            return Err(line);
        }
        let mut saved = Self::default();
        words.try_for_each(|word| saved.read(word).ok_or(word))?;
        let is_declared = saved.elements.is_empty()
            || check_elements(&saved.elements).is_ok()
                && VertexLayout::new(&saved.elements).is_some();
        if is_declared && (saved.stretch.is_none() || saved.textures[0].is_some()) {
            Ok(saved)
        } else {
            Err(line)
        }
    }

    fn read(&mut self, word: &str) -> Option<()> {
        const STAGES: u32 = MAX_STAGES as u32;
        let (name, numbers) = word.split_once('=')?;
        let numbers: Option<Vec<u32>> =
            numbers.splitn(6, ',').map(|number| number.parse().ok()).collect();
        match (name, numbers?.as_slice()) {
            ("render", &[state @ 0..256, value]) => {
                self.settings.push(Setting::render(state, value))
            }
            ("stage", &[stage @ 0..STAGES, state, value]) => {
                self.settings.push(Setting::stage(stage, state, value));
            }
            ("sampler", &[sampler @ 0..STAGES, state, value]) => {
                self.settings.push(Setting::sampler(sampler, state, value));
            }
            ("variation", &[bits]) => {
                self.overrides = PipelineOverrides::from_bits(bits.try_into().ok()?)?
            }
            ("target", &[index, format]) => {
                *self.targets.get_mut(index as usize)? = Some(Format::from_raw(format)?);
            }
            ("samples", &[samples]) => self.samples = Some(samples),
            ("depth", &[format]) => self.depth = Some(DepthFormat::from_raw(format)?),
            ("texture", &[stage @ 0..STAGES, format, powers_of_two @ 0..4, mipmapped @ 0..2]) => {
                let (format, mipmapped) = (Format::from_raw(format)?, mipmapped == 1);
                self.textures[stage as usize] = Some(SavedTexture {
                    format,
                    powers_of_two,
                    mipmapped,
                    shape: TextureShape::Flat,
                });
            }
            ("cube", &[stage @ 0..STAGES]) => {
                self.textures[stage as usize].as_mut()?.shape = TextureShape::Cube
            }
            ("volume", &[stage @ 0..STAGES]) => {
                self.textures[stage as usize].as_mut()?.shape = TextureShape::Volume
            }
            ("element", &[stream @ 0..16, offset @ 0..=0xffff, kind, usage, index @ 0..16]) => {
                let (kind, usage) = (DeclType::from_raw(kind)?, DeclUsage::from_raw(usage)?);
                self.elements.push(VertexElement::new(
                    stream as u16,
                    offset as u16,
                    kind,
                    usage,
                    index as u8,
                ));
            }
            ("stretch", &[filter]) => self.stretch = Some(Filter::from_raw(filter)?),
            ("powers_of_two", &[bits @ 1..4]) => self.powers_of_two = bits,
            ("outputs", &[outputs @ 1..=4]) => self.outputs = Some(outputs),
            ("primitive", &[kind]) => self.primitive = Some(PrimitiveType::from_raw(kind)?),
            ("pretransformed", [1]) => self.pretransformed = true,
            ("unit_rhw", [1]) => self.unit_rhw = true,
            ("perspective", [1]) => self.perspective = true,
            ("clear", &[flags @ 1..8]) => self.clear = Some(flags),
            ("fvf", &[fvf]) => self.fvf = Some(fvf_elements(fvf).ok().map(|_| fvf)?),
            ("stride", &[stride @ 4..=2048]) => self.strides.push(stride),
            ("lights", &[a @ 0..=8, b @ 0..=8, c @ 0..=8]) if a + b + c <= MAX_LIGHTS as u32 => {
                self.lights = Some([a, b, c].map(|count| count as u8));
            }
            _ => return None,
        }
        Some(())
    }
}

impl fmt::Display for SavedPipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("draw")?;
        for setting in &self.settings {
            match setting {
                Setting::Render { state, value } => write!(f, " render={state},{value}")?,
                Setting::Stage { stage, state, value } => {
                    write!(f, " stage={stage},{state},{value}")?
                }
                Setting::Sampler { sampler, state, value } => {
                    write!(f, " sampler={sampler},{state},{value}")?;
                }
                _ => {}
            }
        }
        for (index, format) in self.targets.iter().enumerate() {
            format.map_or(Ok(()), |format| write!(f, " target={index},{}", format.raw()))?;
        }
        for (stage, texture) in self.textures.iter().enumerate() {
            let Some(SavedTexture { format, powers_of_two, mipmapped, shape }) = *texture else {
                continue;
            };
            write!(f, " texture={stage},{},{powers_of_two},{}", format.raw(), u8::from(mipmapped))?;
            match shape {
                TextureShape::Flat => {}
                TextureShape::Cube => write!(f, " cube={stage}")?,
                TextureShape::Volume => write!(f, " volume={stage}")?,
            }
        }
        for VertexElement { stream, offset, kind, usage, usage_index } in &self.elements {
            write!(f, " element={stream},{offset},{},{},{usage_index}", kind.raw(), usage.raw())?;
        }
        self.lights.map_or(Ok(()), |[a, b, c]| write!(f, " lights={a},{b},{c}"))?;
        [
            ("variation", Some(self.overrides.bits().into()).filter(|bits| *bits != 0)),
            ("powers_of_two", Some(self.powers_of_two).filter(|bits| *bits != 0)),
            ("samples", self.samples),
            ("depth", self.depth.map(DepthFormat::raw)),
            ("outputs", self.outputs),
            ("primitive", self.primitive.map(PrimitiveType::raw)),
            ("pretransformed", self.pretransformed.then_some(1)),
            ("unit_rhw", self.unit_rhw.then_some(1)),
            ("perspective", self.perspective.then_some(1)),
            ("clear", self.clear),
            ("fvf", self.fvf),
            ("stretch", self.stretch.map(Filter::raw)),
        ]
        .into_iter()
        .chain(self.strides.iter().map(|stride| ("stride", Some(*stride))))
        .try_for_each(|(name, value)| value.map_or(Ok(()), |value| write!(f, " {name}={value}")))
    }
}
