//! State blocks: sets of states that are captured and applied together.

use super::{Setting, StateError, States, rules};
use crate::d3d9::StateBlockType;

/// Some states with their values, made by [`States::create_state_block`] or recorded between
/// [`States::begin_state_block`] and [`States::end_state_block`].
///
/// ```
/// use d3d9_blend::{States, d3d9::*};
///
/// let mut states = States::default();
/// states.begin_state_block()?;
/// states.set_render_state(D3DRS_DESTBLEND, D3DBLEND_ONE);
/// let additive = states.end_state_block()?;
/// assert_eq!(states.render_state(D3DRS_DESTBLEND), D3DBLEND_ZERO);
///
/// states.apply_state_block(&additive)?;
/// assert_eq!(states.render_state(D3DRS_DESTBLEND), D3DBLEND_ONE);
/// # Ok::<(), d3d9_blend::state::StateError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct StateBlock {
    settings: Vec<Setting>,
}

impl StateBlock {
    #[cold]
    pub(super) fn insert(&mut self, setting: Setting) {
        match self.settings.iter_mut().find(|held| held.has_state_of(&setting)) {
            Some(held) => *held = setting,
            None => self.settings.push(setting),
        }
    }
}

fn captures(kind: StateBlockType, setting: &Setting) -> bool {
    let rule = match *setting {
        Setting::Render { state, .. } => Some(rules::RENDER[state as usize]),
        Setting::Stage { stage, state, .. } => Some(rules::stage(stage as usize, state)),
        Setting::Sampler { state, .. } => Some(rules::sampler(state)),
        _ => None,
    };
    match kind {
        StateBlockType::All => true,
        StateBlockType::PixelState => rule.is_some_and(|rule| rule.pixel),
        StateBlockType::VertexState => {
            rule.is_some_and(|rule| rule.vertex)
                || matches!(
                    setting,
                    Setting::Fvf(_) | Setting::Light(..) | Setting::LightEnable(..)
                )
        }
    }
}

impl States {
    /// `CreateStateBlock`: a block of the current values of one kind of state.
    ///
    /// # Errors
    /// If a block is being recorded.
    pub fn create_state_block(&self, kind: StateBlockType) -> Result<StateBlock, StateError> {
        self.refuse_while_recording()?;
        let settings = self.settings().filter(|setting| captures(kind, setting)).collect();
        Ok(StateBlock { settings })
    }

    /// `BeginStateBlock`: until the block is ended, setters fill it and change nothing else.
    ///
    /// # Errors
    /// If a block is being recorded already.
    pub fn begin_state_block(&mut self) -> Result<(), StateError> {
        self.refuse_while_recording()?;
        self.recording = Some(StateBlock::default());
        Ok(())
    }

    /// `EndStateBlock`.
    ///
    /// # Errors
    /// If no block is being recorded.
    pub fn end_state_block(&mut self) -> Result<StateBlock, StateError> {
        self.recording.take().ok_or(StateError::NotRecording)
    }

    /// `IDirect3DStateBlock9::Capture`: gives the states in `block` their current values.
    ///
    /// # Errors
    /// If a block is being recorded.
    pub fn capture_state_block(&self, block: &mut StateBlock) -> Result<(), StateError> {
        self.refuse_while_recording()?;
        for setting in &mut block.settings {
            *setting = self.current(setting);
        }
        Ok(())
    }

    /// `IDirect3DStateBlock9::Apply`.
    ///
    /// # Errors
    /// If a block is being recorded.
    pub fn apply_state_block(&mut self, block: &StateBlock) -> Result<(), StateError> {
        self.refuse_while_recording()?;
        block.settings.iter().for_each(|setting| self.set(setting));
        Ok(())
    }

    fn refuse_while_recording(&self) -> Result<(), StateError> {
        if self.recording.is_some() { Err(StateError::Recording) } else { Ok(()) }
    }

    /// Runs `change` on the live states, even while a block is being recorded.
    pub(crate) fn unrecorded<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let recording = self.recording.take();
        let result = change(self);
        self.recording = recording;
        result
    }
}

/// The states that differ from D3D9's defaults.
impl From<States> for StateBlock {
    fn from(states: States) -> Self {
        Self { settings: states.changed_settings().collect() }
    }
}

/// D3D9's defaults with the block applied.
impl From<StateBlock> for States {
    fn from(block: StateBlock) -> Self {
        let mut states = Self::default();
        block.settings.iter().for_each(|setting| states.set(setting));
        states
    }
}
