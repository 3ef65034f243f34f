//! The calls that set state and bind resources.

use crate::d3d9::*;
use crate::device::bound::{BoundState, Stream};
use crate::device::resource::VertexFormat;
use crate::device::{
    DepthSurface, Device, Error, IndexBuffer, StateBlock, Texture, VertexBuffer, VertexDeclaration,
};
use crate::state::{States, sampler_index};

impl Device {
    /// Goes back to D3D9's default state, with nothing bound.
    ///
    /// # Errors
    /// If the device is lost or out of memory.
    pub fn reset(&mut self) -> Result<(), Error> {
        self.bound = BoundState::default();
        self.frame.forget();
        self.with_frame(|frame, context| frame.close(context))
    }

    /// The current states, for `GetRenderState` and its like.
    pub fn states(&self) -> &States {
        &self.bound.states
    }

    /// `SetRenderState`; see [`States::set_render_state`].
    #[inline]
    pub fn set_render_state(&mut self, state: impl Dword, value: impl Dword) {
        self.bound.states.set_render_state(state, value);
    }

    /// `SetTextureStageState`.
    ///
    /// # Errors
    /// If `stage` is above 7.
    pub fn set_texture_stage_state(
        &mut self,
        stage: u32,
        state: impl Dword,
        value: impl Dword,
    ) -> Result<(), Error> {
        Ok(self.bound.states.set_texture_stage_state(stage, state, value)?)
    }

    /// `SetSamplerState`.
    ///
    /// # Errors
    /// If `sampler` is neither 0 to 7 nor one of the vertex samplers, 257 to 260, which no draw reads.
    pub fn set_sampler_state(
        &mut self,
        sampler: u32,
        state: impl Dword,
        value: impl Dword,
    ) -> Result<(), Error> {
        Ok(self.bound.states.set_sampler_state(sampler, state, value)?)
    }

    /// `SetTransform`.
    pub fn set_transform(&mut self, transform: Transform, matrix: Matrix) {
        self.bound.states.set_transform(transform, matrix);
    }

    /// `SetTransform` of `D3DTS_WORLDMATRIX(index)`, for vertex blending.
    pub fn set_world_matrix(&mut self, index: u8, matrix: Matrix) {
        self.bound.states.set_world_matrix(index, matrix);
    }

    /// `SetMaterial`.
    pub fn set_material(&mut self, material: Material) {
        self.bound.states.set_material(material);
    }

    /// `SetViewport`. It may reach past the edge of the target.
    pub fn set_viewport(&mut self, viewport: Viewport) {
        self.bound.states.set_viewport(viewport);
    }

    /// `SetScissorRect`. It may reach past the edge of the target.
    pub fn set_scissor_rect(&mut self, rect: Rect) {
        self.bound.states.set_scissor_rect(rect);
    }

    /// `SetFVF`. The flags are checked when something is drawn with them, and 0 changes nothing.
    pub fn set_fvf(&mut self, fvf: u32) {
        if fvf != 0 {
            self.bound.set_vertex_format(VertexFormat::Fvf(fvf));
        }
    }

    /// `SetVertexDeclaration`. It takes the place of the FVF, until the next [`Device::set_fvf`].
    pub fn set_vertex_declaration(&mut self, declaration: &VertexDeclaration) {
        self.bound.set_vertex_format(VertexFormat::Declaration(declaration.clone()));
    }

    /// `GetVertexDeclaration`. It is `None` while an FVF is set.
    pub fn vertex_declaration(&self) -> Option<&VertexDeclaration> {
        self.bound.inputs.vertex_format.declaration()
    }

    /// `SetLight`; see [`States::set_light`].
    pub fn set_light(&mut self, index: u32, light: Light) {
        self.bound.states.set_light(index, light);
    }

    /// `LightEnable`; see [`States::light_enable`].
    pub fn light_enable(&mut self, index: u32, enable: bool) {
        self.bound.states.light_enable(index, enable);
    }

    /// `SetClipPlane`; see [`States::set_clip_plane`].
    ///
    /// # Errors
    /// If `index` is above 5.
    pub fn set_clip_plane(&mut self, index: u32, plane: [f32; 4]) -> Result<(), Error> {
        Ok(self.bound.states.set_clip_plane(index, plane)?)
    }

    /// `SetStreamSource`. `offset` and `stride` are in bytes, and are checked at a draw.
    ///
    /// # Errors
    /// If `stream` is above 15, or `buffer` is another device's.
    pub fn set_stream_source(
        &mut self,
        stream: u32,
        buffer: Option<&VertexBuffer>,
        offset: u32,
        stride: u32,
    ) -> Result<(), Error> {
        let source = buffer.map(|buffer| Stream { buffer: buffer.clone(), offset, stride });
        self.bound.set_stream(&self.gpu.memory, stream, source)
    }

    /// `GetStreamSource` of stream 0: the buffer, its offset and its stride.
    pub fn stream_source(&self) -> Option<(&VertexBuffer, u32, u32)> {
        self.stream_source_at(0)
    }

    /// `GetStreamSource` of any stream.
    pub fn stream_source_at(&self, stream: u32) -> Option<(&VertexBuffer, u32, u32)> {
        let Stream { buffer, offset, stride } =
            self.bound.inputs.streams.get(stream as usize)?.as_ref()?;
        Some((buffer, *offset, *stride))
    }

    /// `SetIndices`.
    ///
    /// # Errors
    /// If `buffer` is another device's.
    pub fn set_indices(&mut self, buffer: Option<&IndexBuffer>) -> Result<(), Error> {
        self.bound.set_indices(&self.gpu.memory, buffer)
    }

    /// `GetIndices`.
    pub fn indices(&self) -> Option<&IndexBuffer> {
        self.bound.inputs.indices.as_ref()
    }

    /// `SetRenderTarget`. Index 0 resets the viewport and the scissor rectangle.
    ///
    /// # Errors
    /// If `index` is above 3, or `target` is another device's or not a render target.
    pub fn set_render_target(&mut self, index: u32, target: Option<&Texture>) -> Result<(), Error> {
        self.bound.set_target(&self.gpu.memory, index, target)
    }

    /// `GetRenderTarget`.
    pub fn render_target(&self, index: u32) -> Option<&Texture> {
        self.bound.targets.get(index as usize)?.as_ref()
    }

    /// `SetDepthStencilSurface`.
    ///
    /// # Errors
    /// If `surface` is another device's.
    pub fn set_depth_surface(&mut self, surface: Option<&DepthSurface>) -> Result<(), Error> {
        self.bound.set_depth(&self.gpu.memory, surface)
    }

    /// `GetDepthStencilSurface`.
    pub fn depth_surface(&self) -> Option<&DepthSurface> {
        self.bound.depth.as_ref()
    }

    /// `SetTexture`. A texture that is also a bound target is sampled as it was before each draw.
    ///
    /// # Errors
    /// If `stage` is neither 0 to 7 nor 257 to 260, or `texture` is another device's or cannot be sampled.
    pub fn set_texture(&mut self, stage: u32, texture: Option<&Texture>) -> Result<(), Error> {
        self.bound.set_texture(&self.gpu.memory, stage, texture)
    }

    /// `GetTexture`.
    pub fn texture(&self, stage: u32) -> Option<&Texture> {
        self.bound.inputs.textures[sampler_index(stage).ok()?].as_ref()
    }

    /// Replaces the texture stages with a pixel shader that writes these colours to outputs 0, 1
    /// and so on. No colours restore the stages.
    ///
    /// # Errors
    /// If there are more than four.
    pub fn set_constant_shader(&mut self, outputs: &[[f32; 4]]) -> Result<(), Error> {
        self.bound.set_shader(outputs)
    }

    /// `CreateStateBlock`: a block of the current values of one kind of state.
    ///
    /// # Errors
    /// If a block is being recorded.
    pub fn create_state_block(&self, kind: StateBlockType) -> Result<StateBlock, Error> {
        self.bound.create_block(&self.gpu.memory, kind)
    }

    /// `BeginStateBlock`: until the block is ended, setters fill it and change nothing else.
    ///
    /// # Errors
    /// If a block is being recorded already.
    pub fn begin_state_block(&mut self) -> Result<(), Error> {
        self.bound.begin_block()
    }

    /// `EndStateBlock`.
    ///
    /// # Errors
    /// If no block is being recorded.
    pub fn end_state_block(&mut self) -> Result<StateBlock, Error> {
        self.bound.end_block(&self.gpu.memory)
    }

    /// `IDirect3DStateBlock9::Capture`: gives all that is in `block` its current value.
    ///
    /// # Errors
    /// If a block is being recorded, or this one is another device's.
    pub fn capture_state_block(&self, block: &mut StateBlock) -> Result<(), Error> {
        self.bound.capture_block(&self.gpu.memory, block)
    }

    /// `IDirect3DStateBlock9::Apply`.
    ///
    /// # Errors
    /// If a block is being recorded, or this one is another device's.
    pub fn apply_state_block(&mut self, block: &StateBlock) -> Result<(), Error> {
        self.bound.apply_block(&self.gpu.memory, block)
    }
}
