//! Lists the pipelines that a run used, and makes them ready before the next needs them.

use crate::d3d9::*;
use crate::device::bound::BoundState;
use crate::device::gpu::block_on;
use crate::device::resource::{TextureRequest, VertexFormat};
use crate::device::{Device, Error, Geometry, Texture};
use crate::pipeline::PipelineList;
use crate::pipeline::warmup::SavedPipeline;
use crate::pipeline::warmup::SavedTexture;
use crate::plan::{LIGHT_TYPES, TextureShape};
use crate::state::States;

/// A small size that lavapipe compiles the same sampling code for.
fn size_like(powers_of_two: u32) -> [u32; 2] {
    [1, 2].map(|bit| if powers_of_two & bit == 0 { 24 } else { 16 })
}

impl Device {
    /// The states of the pipelines that are held, to prepare them at the next start.
    pub fn pipeline_list(&self) -> PipelineList {
        self.builder.pipelines.list()
    }

    /// Builds each pipeline of `list` and draws with it once, off screen, because some drivers
    /// compile at the first draw. This submits and waits, and leaves the state as it was.
    ///
    /// Entries that this adapter cannot draw are passed over. It returns how many were prepared.
    ///
    /// # Errors
    /// If the list is of a host's pipelines and not a device's, or the device is lost.
    pub fn prepare(&mut self, list: &PipelineList) -> Result<usize, Error> {
        block_on("Device::prepare_async", self.prepare_async(list))?
    }

    /// [`Device::prepare`] for a browser, where nothing may block.
    ///
    /// # Errors
    /// As for [`Device::prepare`].
    pub async fn prepare_async(&mut self, list: &PipelineList) -> Result<usize, Error> {
        if list.entries().iter().any(|saved| saved.targets[0].is_none()) {
            return Err(Error::WrongUse(
                "the list is of a host's pipelines; give it to Recorder::prepare",
            ));
        }
        self.submit()?;
        let (bound, stats) = (std::mem::take(&mut self.bound), self.commands.stats);
        let prepared =
            list.entries().iter().try_fold(0, |prepared, saved| match self.rehearse(saved) {
                Ok(()) => Ok(prepared + 1),
                Err(Error::Unsupported(_) | Error::BadSampleCount { .. }) => Ok(prepared),
                Err(error) => Err(error),
            });
        let reset = self.reset();
        self.bound = bound;
        let waited = self.wait_async().await;
        self.commands.stats = stats;
        reset.and(waited).and(prepared)
    }

    fn rehearse(&mut self, saved: &SavedPipeline) -> Result<(), Error> {
        self.bound = BoundState::default();
        self.bound.states = saved.states();
        let ([width, height], samples) =
            (size_like(saved.powers_of_two), saved.samples.unwrap_or(1));
        for (index, format) in (0..).zip(saved.targets) {
            let target = format
                .map(|format| self.create_render_target(width, height, format, samples))
                .transpose()?;
            self.set_render_target(index, target.as_ref())?;
        }
        let depth = saved
            .depth
            .map(|format| self.create_depth_surface(width, height, format, samples))
            .transpose()?;
        self.set_depth_surface(depth.as_ref())?;
        if let Some(flags) = saved.clear {
            self.set_viewport(Viewport { width: 1, ..self.states().viewport() });
            return self.clear(flags, 0, 0.0, 0);
        }
        for (stage, shape) in (0..).zip(saved.textures) {
            let texture = shape.map(|shape| self.blank_texture(shape)).transpose()?;
            self.set_texture(stage, texture.as_ref())?;
        }
        if let (Some(filter), Some(source), Some(target)) =
            (saved.stretch, self.texture(0).cloned(), self.render_target(0).cloned())
        {
            return self.stretch_rect(
                &source,
                Rect::at(0, 0, 1, 1),
                &target,
                target.rect(),
                filter,
            );
        }
        self.set_constant_shader(&[[0.0; 4]; MAX_TARGETS][..saved.outputs.unwrap_or(0) as usize])?;
        if saved.perspective {
            let mut projection = self.states().transform(Transform::Projection);
            projection[11] = 1.0;
            self.set_transform(Transform::Projection, projection);
        }
        let kinds = LIGHT_TYPES.iter().zip(saved.lights.unwrap_or_default());
        for (index, kind) in (0..).zip(kinds.flat_map(|(kind, count)| vec![*kind; count.into()])) {
            self.set_light(index, Light { kind, ..Light::default() });
            self.light_enable(index, true);
        }
        // Version 1 tells neither what a vertex has, nor whether a transform has perspective.
        let colored = D3DFVF_DIFFUSE | D3DFVF_SPECULAR | D3DFVF_TEX8;
        match (saved.fvf, saved.pretransformed) {
            _ if !saved.elements.is_empty() => {
                let declaration = self.create_vertex_declaration(&saved.elements)?;
                self.draw_like(saved, VertexFormat::Declaration(declaration), saved.unit_rhw)
            }
            (Some(fvf), _) => self.draw_like(saved, VertexFormat::Fvf(fvf), saved.unit_rhw),
            (None, true) => {
                self.draw_like(saved, VertexFormat::Fvf(D3DFVF_XYZRHW | colored), saved.unit_rhw)
            }
            (None, false) => [D3DFVF_XYZ, D3DFVF_XYZ | colored].into_iter().try_for_each(|fvf| {
                [true, false]
                    .into_iter()
                    .try_for_each(|is_flat| self.draw_like(saved, VertexFormat::Fvf(fvf), is_flat))
            }),
        }
    }

    /// Draws two triangles that wind each way, so that one is left whatever is culled.
    fn draw_like(
        &mut self,
        saved: &SavedPipeline,
        format: VertexFormat,
        is_flat: bool,
    ) -> Result<(), Error> {
        let layout = format.layout()?;
        for (slot, stream) in layout.streams.iter().enumerate() {
            // A stride that wgpu does not take leads to the pipeline for packed vertices.
            let stride = saved
                .strides
                .get(slot)
                .map_or(stream.vertex_size + 1, |stride| stride.next_multiple_of(4));
            let mut bytes = vec![0; (6 * stride + stream.vertex_size) as usize];
            let corners = [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [0.0, 0.0], [0.0, 4.0], [4.0, 0.0]];
            for (start, [x, y]) in
                (usize::from(layout.position.offset)..).step_by(stride as usize).zip(corners)
            {
                let position = [x, y, 0.5, if is_flat { 1.0f32 } else { 0.5 }];
                let position =
                    &bytemuck::bytes_of(&position)[..layout.position.kind.bytes().into()];
                if slot == layout.position.slot.into() {
                    bytes[start..][..position.len()].copy_from_slice(position);
                }
            }
            let buffer = self.create_vertex_buffer(&bytes)?;
            self.set_stream_source(stream.number.into(), Some(&buffer), 0, stride)?;
        }
        self.bound.set_vertex_format(format);
        let mut world = States::defaults().transform(Transform::World);
        world[3] = if is_flat { 0.0 } else { 0.01 };
        self.set_transform(Transform::World, world);
        let geometry =
            Geometry::buffered(saved.primitive.unwrap_or(PrimitiveType::TriangleList), 0, 2);
        self.with_frame(|frame, context| frame.draw(context, &geometry, saved.overrides))
    }

    fn blank_texture(&mut self, saved: SavedTexture) -> Result<Texture, Error> {
        let SavedTexture { format, shape, .. } = saved;
        let size = match (shape, size_like(saved.powers_of_two)) {
            (TextureShape::Flat, [width, height]) => [width, height, 1],
            (TextureShape::Cube, [edge, _]) => [edge, edge, 1],
            (TextureShape::Volume, [width, height]) => [width, height, 16],
        };
        let levels = Some(if saved.mipmapped { mip_count([size[0], size[1]]) } else { 1 });
        let request = TextureRequest { shape, size, levels, ..TextureRequest::new(1, 1, format) };
        let blanks = Vec::from_iter(
            request
                .regions()
                .map(|region| vec![0; region.blocks(format) as usize * format.block_bytes()]),
        );
        self.create(request, &Vec::from_iter(blanks.iter().map(Vec::as_slice)))
    }
}
