//! `Clear`: a load operation when it covers the surfaces, and a draw when it does not.

use super::attachments::Attachments;
use super::batch::{Clears, push_run};
use super::pipelines::PipelineKey;
use super::setup::{Purpose, Setup};
use super::uniforms::Uniforms;
use super::{Device, Error, raster};
use crate::d3d9::*;
use crate::plan::{Output, Shading, Views};
use crate::state::States;

impl Device {
    /// `Clear`, of what the `D3DCLEAR_*` bits of `flags` name.
    ///
    /// It reaches every bound target whatever the write masks, and keeps to the viewport and an
    /// enabled scissor rectangle.
    ///
    /// # Errors
    /// If what is to be cleared is not bound, or the bound surfaces do not go together.
    pub fn clear(
        &mut self,
        flags: u32,
        color: impl Dword,
        z: f32,
        stencil: u32,
    ) -> Result<(), Error> {
        let (gpu, bound) = (&self.gpu, &self.bound);
        gpu.check_alive()?;
        let targets = Attachments::of_targets(gpu, bound)?;
        let attachments =
            match (flags & (D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL), bound.depth.as_ref()) {
                // A depth surface that does not fit is no reason to refuse this.
                (0, depth) => targets.clone().with_depth(gpu, depth, false).unwrap_or(targets),
                (_, None) => return Err(Error::NoDepthSurface),
                (_, depth) => targets.with_depth(gpu, depth, true)?,
            };
        let has_stencil =
            attachments.depth.as_ref().is_some_and(|it| it.raw().format().has_stencil_aspect());
        let stored = |target: &Option<super::Texture>| {
            let clear = |it: &super::Texture| {
                crate::reference::clear(&bound.states, it.format(), Color(color.to_dword()))
            };
            target.as_ref().map(clear).unwrap_or_default()
        };
        let clears = Clears {
            colors: (flags & D3DCLEAR_TARGET != 0)
                .then(|| attachments.targets.each_ref().map(stored)),
            depth: (flags & D3DCLEAR_ZBUFFER != 0).then_some(raster::clamp_depth(z)),
            stencil: (flags & D3DCLEAR_STENCIL != 0 && has_stencil).then_some(stencil & 0xff),
        };
        let area = raster::area(&bound.states, attachments.rect);
        if area.is_empty() || clears == Clears::default() {
            return Ok(());
        }
        let size = Some([area.width(), area.height()]);
        let depth_size = attachments.depth.as_ref().map(|it| [it.raw().width(), it.raw().height()]);
        let has_plain_views =
            attachments.planned().iter().flatten().all(|it| it.views != Views::Srgb);
        if area == attachments.rect && depth_size.or(size) == size && has_plain_views {
            self.clear_by_loading(&attachments, clears)
        } else {
            self.clear_by_drawing(attachments, clears, area, flags & 7)
        }
    }

    fn clear_by_loading(&mut self, attachments: &Attachments, clears: Clears) -> Result<(), Error> {
        if !self.batch.runs.is_empty() {
            self.close_batch()?;
        }
        self.open_batch(attachments, [false; MAX_TARGETS])?;
        let earlier = self.batch.clears;
        self.batch.clears = Clears {
            colors: clears.colors.or(earlier.colors),
            depth: clears.depth.or(earlier.depth),
            stencil: clears.stencil.or(earlier.stencil),
        };
        Ok(())
    }

    fn clear_by_drawing(
        &mut self,
        attachments: Attachments,
        clears: Clears,
        area: Rect,
        flags: u32,
    ) -> Result<(), Error> {
        let depth_stencil = attachments.depth.as_ref().map(|depth| {
            let mut state = raster::idle_depth(depth.raw().format());
            state.depth_write_enabled = Some(clears.depth.is_some());
            if clears.stencil.is_some() {
                let face = wgpu::StencilFaceState {
                    pass_op: wgpu::StencilOperation::Replace,
                    ..Default::default()
                };
                state.stencil = wgpu::StencilState {
                    front: face,
                    back: face,
                    read_mask: 0xff,
                    write_mask: 0xff,
                };
            }
            state
        });
        let setup = Setup {
            key: PipelineKey {
                shading: Shading::constant(None),
                output: Output::default(),
                primitive: wgpu::PrimitiveState::default(),
                depth_stencil,
                multisample: wgpu::MultisampleState {
                    count: attachments.samples,
                    ..Default::default()
                },
                shader_mask: None,
            },
            attachments,
            inputs: Default::default(),
            uniforms: Some(Uniforms::of_outputs(&clears.colors.unwrap_or_default())),
            textures: None,
            snapshots: Vec::new(),
            outputs: if clears.colors.is_some() { MAX_TARGETS } else { 0 },
            area,
            depth_range: [0.0, 1.0],
            stencil_reference: clears.stencil.unwrap_or(0),
        };
        let output = self.plan_output(&setup, States::defaults())?;
        let state = self.draw_state(&setup, output, Purpose::Clear(flags))?;
        let words = state.words;
        if self.batch.is_full(words) {
            self.close_batch()?;
        }
        let state = self.join_batch(&setup, &output, state)?;

        let (batch, z) = (&mut self.batch, clears.depth.unwrap_or(0.0));
        let (first, start) =
            ((batch.streams[words].len() / words) as u32, batch.indices.len() as u32);
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        batch.streams[words]
            .extend(corners.into_iter().flat_map(|[x, y]| [x, y, z, 1.0].map(f32::to_bits)));
        batch.indices.extend([0, 1, 2, 2, 1, 3].map(|corner| first + corner));
        push_run(&mut batch.runs, 0, state, start..start + 6);
        Ok(())
    }
}
