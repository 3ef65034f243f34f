//! State blocks that hold textures, buffers and the shader beside the states.

use std::sync::Arc;

use super::bindings::{BoundState, CapturedResources};
use crate::d3d9::StateBlockType;
use crate::device::error::Error;
use crate::device::gpu::MemoryBudget;
use crate::state;

/// `IDirect3DStateBlock9`: states, textures, buffers and the shader. As in D3D9, it holds no targets.
#[derive(Clone, Debug)]
pub struct StateBlock {
    states: state::StateBlock,
    held: CapturedResources,
    owner: Arc<MemoryBudget>,
}

/// Copies `from` over `to` for each that is held.
fn copy<'a, T: Clone + 'a>(pairs: impl IntoIterator<Item = (Option<&'a mut T>, Option<&'a T>)>) {
    pairs
        .into_iter()
        .filter_map(|(to, from)| to.zip(from))
        .for_each(|(to, from)| to.clone_from(from));
}

impl BoundState {
    pub fn create_block(
        &self,
        owner: &Arc<MemoryBudget>,
        kind: StateBlockType,
    ) -> Result<StateBlock, Error> {
        let (inputs, is_all) = (self.inputs.clone(), kind == StateBlockType::All);
        let held = CapturedResources {
            textures: inputs.textures.map(|texture| is_all.then_some(texture)),
            shader: (kind != StateBlockType::VertexState).then_some(inputs.shader),
            vertex_format: (kind != StateBlockType::PixelState).then_some(inputs.vertex_format),
            streams: inputs.streams.map(|stream| is_all.then_some(stream)),
            indices: is_all.then_some(inputs.indices),
        };
        Ok(StateBlock { states: self.states.create_state_block(kind)?, held, owner: owner.clone() })
    }

    pub fn begin_block(&mut self) -> Result<(), Error> {
        self.states.begin_state_block()?;
        self.recording = Some(CapturedResources::default());
        Ok(())
    }

    pub fn end_block(&mut self, owner: &Arc<MemoryBudget>) -> Result<StateBlock, Error> {
        let states = self.states.end_state_block()?;
        Ok(StateBlock {
            states,
            held: self.recording.take().unwrap_or_default(),
            owner: owner.clone(),
        })
    }

    pub fn capture_block(&self, owner: &MemoryBudget, block: &mut StateBlock) -> Result<(), Error> {
        owner.check_is(&block.owner)?;
        self.states.capture_state_block(&mut block.states)?;
        let (held, inputs) = (&mut block.held, &self.inputs);
        copy(held.textures.iter_mut().map(Option::as_mut).zip(inputs.textures.iter().map(Some)));
        copy([(held.shader.as_mut(), Some(&inputs.shader))]);
        copy([(held.vertex_format.as_mut(), Some(&inputs.vertex_format))]);
        copy(held.streams.iter_mut().map(Option::as_mut).zip(inputs.streams.iter().map(Some)));
        copy([(held.indices.as_mut(), Some(&inputs.indices))]);
        Ok(())
    }

    pub fn apply_block(&mut self, owner: &MemoryBudget, block: &StateBlock) -> Result<(), Error> {
        owner.check_is(&block.owner)?;
        self.states.apply_state_block(&block.states)?;
        let (held, inputs) = (&block.held, &mut self.inputs);
        copy(inputs.textures.iter_mut().map(Some).zip(held.textures.iter().map(Option::as_ref)));
        copy([(Some(&mut inputs.shader), held.shader.as_ref())]);
        copy(inputs.streams.iter_mut().map(Some).zip(held.streams.iter().map(Option::as_ref)));
        copy([(Some(&mut inputs.indices), held.indices.as_ref())]);
        // As with `SetFVF`, an FVF of 0 changes nothing.
        if let Some(format) = held.vertex_format.clone().filter(|format| format.fvf() != Some(0)) {
            self.set_vertex_format(format);
        }
        if held.shader.is_some() || held.textures.iter().any(Option::is_some) {
            self.touch();
        }
        Ok(())
    }
}
