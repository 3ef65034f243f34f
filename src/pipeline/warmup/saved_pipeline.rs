//! The D3D9 calls that lead to one pipeline, as a line of text.
//!
//! A list stores these and not our keys, so it stays valid when keys or planning change.

use std::fmt;

use crate::d3d9::*;
use crate::output_merger::PipelineOverrides;
use crate::state::{Setting, States};

/// As much of a texture as a driver may compile into a pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextureShape {
    pub format: Format,
    /// Bit 0 says that the width is a power of two, and bit 1 the height.
    pub powers_of_two: u32,
    pub mipmapped: bool,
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
    /// Of the targets, as in a [`TextureShape`].
    pub powers_of_two: u32,
    pub samples: Option<u32>,
    pub depth: Option<DepthFormat>,
    pub textures: [Option<TextureShape>; MAX_STAGES],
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
    /// Of a vertex buffer that is read as it is.
    pub stride: Option<u32>,
    /// How many directional lights, point lights and spots are on.
    pub lights: Option<[u8; 3]>,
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
        let is_new = self.fvf.or(self.stride).is_some() || self.lights.is_some();
        let formats = self
            .textures
            .iter()
            .flatten()
            .map(|it| it.format)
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
        Ok(saved)
    }

    fn read(&mut self, word: &str) -> Option<()> {
        const STAGES: u32 = MAX_STAGES as u32;
        let (name, numbers) = word.split_once('=')?;
        let numbers: Option<Vec<u32>> = numbers.splitn(5, ',').map(|it| it.parse().ok()).collect();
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
                self.textures[stage as usize] =
                    Some(TextureShape { format, powers_of_two, mipmapped });
            }
            ("powers_of_two", &[bits @ 1..4]) => self.powers_of_two = bits,
            ("outputs", &[outputs @ 1..=4]) => self.outputs = Some(outputs),
            ("primitive", &[kind]) => self.primitive = Some(PrimitiveType::from_raw(kind)?),
            ("pretransformed", [1]) => self.pretransformed = true,
            ("unit_rhw", [1]) => self.unit_rhw = true,
            ("perspective", [1]) => self.perspective = true,
            ("clear", &[flags @ 1..8]) => self.clear = Some(flags),
            ("fvf", &[fvf]) => self.fvf = Some(Fvf::new(fvf).ok().map(|_| fvf)?),
            ("stride", &[stride @ 12..=2048]) => self.stride = Some(stride),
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
        for (stage, shape) in self.textures.iter().enumerate() {
            let Some(TextureShape { format, powers_of_two, mipmapped }) = *shape else { continue };
            write!(f, " texture={stage},{},{powers_of_two},{}", format.raw(), u8::from(mipmapped))?;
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
            ("stride", self.stride),
        ]
        .into_iter()
        .try_for_each(|(name, value)| value.map_or(Ok(()), |value| write!(f, " {name}={value}")))
    }
}
