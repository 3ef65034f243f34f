//! The states, and the resources that are bound beside them.

use crate::d3d9::*;
use crate::device::error::Error;
use crate::device::gpu::MemoryBudget;
use crate::device::resource::{DepthSurface, IndexBuffer, Texture, VertexBuffer, VertexFormat};
use crate::state::{Changes, States, sampler_index};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stream {
    pub buffer: VertexBuffer,
    pub offset: u32,
    pub stride: u32,
}

/// The bindings that a state block can hold.
#[derive(Clone, Debug, Default)]
pub(crate) struct BoundResources {
    pub textures: [Option<Texture>; SAMPLERS.len()],
    /// The outputs of a pixel shader that writes constants. With none, the stages run.
    pub shader: Vec<[f32; 4]>,
    pub vertex_format: VertexFormat,
    pub streams: [Option<Stream>; MAX_STREAMS],
    pub indices: Option<IndexBuffer>,
}

/// Some of the inputs, with their values.
#[derive(Clone, Debug, Default)]
pub(super) struct CapturedResources {
    pub textures: [Option<Option<Texture>>; SAMPLERS.len()],
    pub shader: Option<Vec<[f32; 4]>>,
    pub vertex_format: Option<VertexFormat>,
    pub streams: [Option<Option<Stream>>; MAX_STREAMS],
    pub indices: Option<Option<IndexBuffer>>,
}

#[derive(Debug, Default)]
pub(crate) struct BoundState {
    pub states: States,
    pub targets: [Option<Texture>; MAX_TARGETS],
    pub depth: Option<DepthSurface>,
    pub inputs: BoundResources,
    /// What the state block that is being recorded holds beside states.
    pub(super) recording: Option<CapturedResources>,
    is_rebound: bool,
}

impl BoundState {
    /// What has changed since this was last asked.
    #[inline]
    pub fn take_changes(&mut self) -> Changes {
        let changes = self.states.take_changes();
        if std::mem::take(&mut self.is_rebound) { changes | Changes::REST } else { changes }
    }

    /// The next draw works everything out anew.
    pub fn touch(&mut self) {
        self.is_rebound = true;
    }

    pub fn set_target(
        &mut self,
        memory: &MemoryBudget,
        index: u32,
        target: Option<&Texture>,
    ) -> Result<(), Error> {
        let slot = self.targets.get_mut(index as usize).ok_or(Error::NoSuchTarget(index))?;
        if let Some(target) = target {
            target.check_target(memory)?;
        }
        (*slot, self.is_rebound) = (target.cloned(), true);
        if let Some(target) = target.filter(|_| index == 0) {
            let (width, height) = (target.width(), target.height());
            self.states.unrecorded(|states| {
                states.set_viewport(Viewport { x: 0, y: 0, width, height, min_z: 0.0, max_z: 1.0 });
                states.set_scissor_rect(target.rect());
            });
        }
        Ok(())
    }

    pub fn set_depth(
        &mut self,
        memory: &MemoryBudget,
        surface: Option<&DepthSurface>,
    ) -> Result<(), Error> {
        surface.map_or(Ok(()), |surface| memory.check_owns(&surface.allocation))?;
        (self.depth, self.is_rebound) = (surface.cloned(), true);
        Ok(())
    }

    pub fn set_texture(
        &mut self,
        memory: &MemoryBudget,
        stage: u32,
        texture: Option<&Texture>,
    ) -> Result<(), Error> {
        let slot = sampler_index(stage)?;
        texture.map_or(Ok(()), |texture| check_sampled(memory, texture))?;
        if let Some(recording) = &mut self.recording {
            recording.textures[slot] = Some(texture.cloned());
        } else if self.inputs.textures[slot].as_ref() != texture {
            self.inputs.textures[slot] = texture.cloned();
            self.is_rebound |= slot < MAX_STAGES;
        }
        Ok(())
    }

    pub fn set_shader(&mut self, outputs: &[[f32; 4]]) -> Result<(), Error> {
        if outputs.len() > MAX_TARGETS {
            return Err(Error::WrongUse("a shader has at most four outputs"));
        }
        match &mut self.recording {
            Some(recording) => recording.shader = Some(outputs.to_vec()),
            None => (self.inputs.shader, self.is_rebound) = (outputs.to_vec(), true),
        }
        Ok(())
    }

    pub fn set_stream(
        &mut self,
        memory: &MemoryBudget,
        number: u32,
        stream: Option<Stream>,
    ) -> Result<(), Error> {
        stream.as_ref().map_or(Ok(()), |stream| memory.check_owns(&stream.buffer.0.allocation))?;
        match (number as usize, &mut self.recording) {
            (MAX_STREAMS.., _) => return Err(Error::NoSuchStream(number)),
            (number, Some(recording)) => recording.streams[number] = Some(stream),
            (number, None) => self.inputs.streams[number] = stream,
        }
        Ok(())
    }

    pub fn set_vertex_format(&mut self, format: VertexFormat) {
        match &mut self.recording {
            Some(recording) => recording.vertex_format = Some(format),
            None => {
                self.states.show_fvf(format.fvf().unwrap_or(0));
                self.inputs.vertex_format = format;
            }
        }
    }

    pub fn set_indices(
        &mut self,
        memory: &MemoryBudget,
        indices: Option<&IndexBuffer>,
    ) -> Result<(), Error> {
        indices.map_or(Ok(()), |indices| memory.check_owns(&indices.0.allocation))?;
        match &mut self.recording {
            Some(recording) => recording.indices = Some(indices.cloned()),
            None => self.inputs.indices = indices.cloned(),
        }
        Ok(())
    }
}

pub(crate) fn check_sampled(memory: &MemoryBudget, texture: &Texture) -> Result<(), Error> {
    memory.check_owns(&texture.0.allocation)?;
    if texture.is_part() {
        return Err(Error::WrongUse(
            "a level or a face cannot be a texture; set the texture that it belongs to",
        ));
    }
    if texture.samples() > 1 {
        return Err(Error::WrongUse("a multisampled target cannot be a texture"));
    }
    let is_sampled = texture.raw().usage().contains(wgpu::TextureUsages::TEXTURE_BINDING);
    is_sampled.then_some(()).ok_or(Error::MissingUsage("TEXTURE_BINDING"))
}
