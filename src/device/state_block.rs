//! State blocks that hold textures and the shader beside the states.

use std::sync::Arc;

use super::bound::ConstantShader;
use super::resource::Ledger;
use super::{Device, Error, Texture};
use crate::d3d9::{MAX_STAGES, StateBlockType};
use crate::state;

/// `None` for what the block does not hold.
#[derive(Clone, Debug, Default)]
pub(super) struct Resources {
    pub textures: [Option<Option<Texture>>; MAX_STAGES],
    pub shader: Option<ConstantShader>,
}

/// `IDirect3DStateBlock9`: states, textures and the shader. As in D3D9, it holds no targets.
#[derive(Clone, Debug)]
pub struct StateBlock {
    states: state::StateBlock,
    resources: Resources,
    owner: Arc<Ledger>,
}

impl Device {
    /// `CreateStateBlock`: a block of the current values of one kind of state.
    ///
    /// # Errors
    /// If a block is being recorded.
    pub fn create_state_block(&self, kind: StateBlockType) -> Result<StateBlock, Error> {
        let resources = Resources {
            textures: self
                .bound
                .textures
                .clone()
                .map(|it| (kind == StateBlockType::All).then_some(it)),
            shader: (kind != StateBlockType::VertexState).then(|| self.bound.shader.clone()),
        };
        let states = self.bound.states.create_state_block(kind)?;
        Ok(StateBlock { states, resources, owner: self.gpu.ledger.clone() })
    }

    /// `BeginStateBlock`: until the block is ended, setters fill it and change nothing else.
    ///
    /// # Errors
    /// If a block is being recorded already.
    pub fn begin_state_block(&mut self) -> Result<(), Error> {
        self.bound.states.begin_state_block()?;
        self.bound.recording = Some(Resources::default());
        Ok(())
    }

    /// `EndStateBlock`.
    ///
    /// # Errors
    /// If no block is being recorded.
    pub fn end_state_block(&mut self) -> Result<StateBlock, Error> {
        let states = self.bound.states.end_state_block()?;
        let resources = self.bound.recording.take().unwrap_or_default();
        Ok(StateBlock { states, resources, owner: self.gpu.ledger.clone() })
    }

    /// `IDirect3DStateBlock9::Capture`: gives all that is in `block` its current value.
    ///
    /// # Errors
    /// If a block is being recorded, or this one is another device's.
    pub fn capture_state_block(&self, block: &mut StateBlock) -> Result<(), Error> {
        self.gpu.ledger.check_is(&block.owner)?;
        self.bound.states.capture_state_block(&mut block.states)?;
        for (held, bound) in block.resources.textures.iter_mut().zip(&self.bound.textures) {
            held.iter_mut().for_each(|held| held.clone_from(bound));
        }
        block.resources.shader.iter_mut().for_each(|held| held.clone_from(&self.bound.shader));
        Ok(())
    }

    /// `IDirect3DStateBlock9::Apply`.
    ///
    /// # Errors
    /// If a block is being recorded, or this one is another device's.
    pub fn apply_state_block(&mut self, block: &StateBlock) -> Result<(), Error> {
        let Resources { textures, shader } = &block.resources;
        self.gpu.ledger.check_is(&block.owner)?;
        self.bound.states.apply_state_block(&block.states)?;
        for (stage, texture) in (0..).zip(textures) {
            texture.as_ref().map_or(Ok(()), |texture| self.set_texture(stage, texture.as_ref()))?;
        }
        shader.as_ref().map_or(Ok(()), |outputs| self.set_constant_shader(outputs))
    }
}
