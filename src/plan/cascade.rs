//! Which texture stages run, and what each of them reads.

use crate::d3d9::*;
use crate::state::States;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StageArgument {
    pub source: TextureArg,
    pub complement: bool,
    pub alpha_replicate: bool,
}

impl StageArgument {
    fn new(raw: u32) -> Self {
        Self {
            source: TextureArg::from_raw(raw & 0xf).unwrap_or(TextureArg::Current),
            complement: raw & D3DTA_COMPLEMENT != 0,
            alpha_replicate: raw & D3DTA_ALPHAREPLICATE != 0,
        }
    }
}

/// An operation with those of `ARG0`, `ARG1` and `ARG2` that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StageOperation {
    pub op: TextureOp,
    pub arguments: [Option<StageArgument>; 3],
}

impl StageOperation {
    /// `None` for `DISABLE`, and for a value outside the enumeration.
    fn new(states: &States, stage: usize, op: StageState, slots: [StageState; 3]) -> Option<Self> {
        let argument = |index: usize| Some(StageArgument::new(states.stage(stage, slots[index])));
        let op = TextureOp::from_raw(states.stage(stage, op))?;
        let arguments = match op {
            TextureOp::Disable => return None,
            TextureOp::SelectArg1 | TextureOp::Premodulate => [None, argument(1), None],
            TextureOp::SelectArg2 => return Some(Self::selecting(argument(2))),
            TextureOp::BumpEnvMap | TextureOp::BumpEnvMapLuminance => [None; 3],
            TextureOp::MultiplyAdd | TextureOp::Lerp => [0, 1, 2].map(argument),
            _ => [None, argument(1), argument(2)],
        };
        Some(Self { op, arguments })
    }

    const fn selecting(argument: Option<StageArgument>) -> Self {
        Self { op: TextureOp::SelectArg1, arguments: [None, argument, None] }
    }

    pub const fn is_bump(self) -> bool {
        matches!(self.op, TextureOp::BumpEnvMap | TextureOp::BumpEnvMapLuminance)
    }

    /// The value whose alpha weighs the two arguments.
    pub const fn weight(self) -> Option<TextureArg> {
        match self.op {
            TextureOp::BlendDiffuseAlpha => Some(TextureArg::Diffuse),
            TextureOp::BlendTextureAlpha | TextureOp::BlendTextureAlphaPm => {
                Some(TextureArg::Texture)
            }
            TextureOp::BlendFactorAlpha => Some(TextureArg::TFactor),
            TextureOp::BlendCurrentAlpha => Some(TextureArg::Current),
            _ => None,
        }
    }

    fn names(self, source: TextureArg) -> bool {
        self.arguments.iter().flatten().any(|argument| argument.source == source)
    }

    fn reads(self, source: TextureArg) -> bool {
        self.names(source) || self.weight() == Some(source)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureStage {
    pub color: StageOperation,
    /// `None` leaves the alpha of the result register as it is.
    pub alpha: Option<StageOperation>,
    pub writes_temp: bool,
    /// Whether the colour and the alpha of `CURRENT` are read times this stage's texel.
    pub premodulates_color: bool,
    pub premodulates_alpha: bool,
    pub samples: bool,
}

impl TextureStage {
    /// `None` if the cascade ends here.
    fn new(states: &States, index: usize, textured: bool, previous: Option<Self>) -> Option<Self> {
        use StageState::*;
        let lacks_texture =
            |operation: StageOperation| !textured && operation.names(TextureArg::Texture);
        let color = StageOperation::new(states, index, ColorOp, [ColorArg0, ColorArg1, ColorArg2])
            .filter(|color| !lacks_texture(*color))?;
        let alpha = StageOperation::new(states, index, AlphaOp, [AlphaArg0, AlphaArg1, AlphaArg2]);
        let alpha = match alpha {
            _ if color.is_bump() => None,
            _ if color.op == TextureOp::DotProduct3 => Some(color),
            Some(alpha) if lacks_texture(alpha) => {
                Some(StageOperation::selecting(Some(StageArgument::new(D3DTA_CURRENT))))
            }
            alpha => alpha.filter(|alpha| !alpha.is_bump()),
        };
        let writes_temp = states.stage(index, ResultArg) == D3DTA_TEMP && !color.is_bump();
        let mut stage = Self {
            color,
            alpha,
            writes_temp,
            premodulates_color: false,
            premodulates_alpha: false,
            samples: false,
        };
        if let Some(previous) = previous.filter(|_| textured && stage.reads(TextureArg::Current)) {
            stage.premodulates_color = previous.color.op == TextureOp::Premodulate;
            stage.premodulates_alpha =
                previous.alpha.is_some_and(|alpha| alpha.op == TextureOp::Premodulate);
        }
        let wants_texel = stage.reads(TextureArg::Texture)
            || stage.premodulates_color
            || stage.premodulates_alpha;
        stage.samples = textured && (wants_texel || color.is_bump());
        Some(stage)
    }

    pub fn reads(&self, source: TextureArg) -> bool {
        self.color.reads(source) || self.alpha.is_some_and(|alpha| alpha.reads(source))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cascade {
    stages: [Option<TextureStage>; MAX_STAGES],
}

impl Cascade {
    /// `textured` says which stages have a texture.
    pub fn new(states: &States, textured: [bool; MAX_STAGES]) -> Self {
        let mut stages = [None; MAX_STAGES];
        let mut previous = None;
        for (index, stage) in stages.iter_mut().enumerate() {
            *stage = TextureStage::new(states, index, textured[index], previous);
            previous = *stage;
            if stage.is_none() {
                break;
            }
        }
        Self { stages }
    }

    pub fn stages(&self) -> impl Iterator<Item = (usize, &TextureStage)> {
        self.stages.iter().map_while(Option::as_ref).enumerate()
    }

    pub fn reads(&self, source: TextureArg) -> bool {
        self.stages().any(|(_, stage)| stage.reads(source))
    }

    /// `CURRENT` starts as the diffuse colour, which shows unless the first stage replaces it.
    pub fn needs_diffuse(&self) -> bool {
        let replaces_current = self.stages[0].is_some_and(|first| {
            first.alpha.is_some() && !first.writes_temp && !first.reads(TextureArg::Current)
        });
        !replaces_current || self.reads(TextureArg::Diffuse)
    }
}
