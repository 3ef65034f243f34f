//! `Clear`: a load operation when it covers the surfaces, and a draw when it does not.

use super::batch::{DrawResources, IndexSource, VertexBinding};
use super::lifecycle::{Frame, FrameContext};
use crate::d3d9::*;
use crate::device::error::Error;
use crate::device::resource::Texture;
use crate::device::setup::{Attachments, Clears, DrawSetup, PipelineUse, area, clamp_depth};
use crate::plan::Views;
use crate::state::States;

/// The colour, the depth and the stencil.
type Values = (Color, f32, u32);

impl Frame {
    pub fn clear(
        &mut self,
        context: &mut FrameContext<'_>,
        flags: u32,
        values: Values,
    ) -> Result<(), Error> {
        let (gpu, bound) = (context.gpu, &*context.bound);
        let targets = Attachments::of_targets(gpu, bound, |_| false)?;
        let together = match (flags & (D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL), bound.depth.as_ref()) {
            (0, depth) => targets.with_depth(gpu, depth, false)?,
            (_, None) => return Err(Error::NoDepthSurface),
            (_, depth) => targets.with_depth(gpu, depth, true)?,
        };
        // What does not fit target 0 is cleared too, each by itself.
        let unlike = bound.targets.iter().zip(&together.targets).filter(|(_, kept)| kept.is_none());
        let depth = bound.depth.as_ref().filter(|_| together.depth.is_none());
        let apart = unlike.map(|(target, _)| Attachments::of_one(target.as_ref(), None));
        let mut all = Vec::from_iter(apart.chain([Attachments::of_one(None, depth)]).flatten());
        all.push(together);
        all.into_iter().try_for_each(|attachments| {
            self.clear_together(context, attachments, flags & 7, values)
        })
    }

    fn clear_together(
        &mut self,
        context: &mut FrameContext<'_>,
        attachments: Attachments,
        flags: u32,
        (color, z, stencil): Values,
    ) -> Result<(), Error> {
        let (states, depth) = (&context.bound.states, attachments.depth.as_ref());
        let has_stencil = depth.is_some_and(|it| it.raw().format().has_stencil_aspect());
        let stored = |target: &Option<Texture>| {
            target
                .as_ref()
                .map(|it| crate::reference::clear(states, it.format(), color))
                .unwrap_or_default()
        };
        let clears = Clears {
            colors: (flags & D3DCLEAR_TARGET != 0 && attachments.targets[0].is_some())
                .then(|| attachments.targets.each_ref().map(stored)),
            depth: (flags & D3DCLEAR_ZBUFFER != 0 && depth.is_some()).then_some(clamp_depth(z)),
            stencil: (flags & D3DCLEAR_STENCIL != 0 && has_stencil).then_some(stencil & 0xff),
        };
        let area = area(states, attachments.rect);
        let has_plain_views =
            attachments.planned().iter().flatten().all(|it| it.views != Views::Srgb);
        if area.is_empty() || clears == Clears::default() {
            Ok(())
        } else if area == attachments.rect
            && depth.is_none_or(|it| it.rect() == area)
            && has_plain_views
        {
            self.clear_by_loading(context, &attachments, clears)
        } else {
            let flags = if depth.is_some() { flags } else { D3DCLEAR_TARGET };
            self.clear_by_drawing(
                context,
                &DrawSetup::of_clear(attachments, clears, area),
                clamp_depth(z),
                flags,
            )
        }
    }

    fn clear_by_loading(
        &mut self,
        context: &mut FrameContext<'_>,
        attachments: &Attachments,
        clears: Clears,
    ) -> Result<(), Error> {
        if !self.batch.runs.is_empty() {
            self.close(context)?;
        }
        self.open(context, attachments, [false; MAX_TARGETS])?;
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
        context: &mut FrameContext<'_>,
        setup: &DrawSetup,
        z: f32,
        flags: u32,
    ) -> Result<(), Error> {
        let output = context.builder.plan_output(setup, States::defaults())?;
        let state = context.builder.draw_state(
            context.gpu,
            context.bound,
            setup,
            output,
            PipelineUse::Clear(flags),
        )?;
        let words = setup.packer.words();
        if self.batch.is_full(words) {
            self.close(context)?;
        }
        self.open(context, &setup.attachments, output.srgb_views())?;
        let uniforms =
            context.builder.uniforms.place(context.gpu, context.commands, &setup.blocks)?;
        let input = DrawResources {
            uniforms,
            vertices: VertexBinding::Stream(words),
            indices: IndexSource::Listed,
            form: setup.projector.form(),
        };

        let batch = &mut self.batch;
        let (state, input) = (batch.state(state), batch.input(input, &setup.projector));
        let (first, start) = ((batch.streams[words].len() / words) as u32, batch.indices.len());
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        batch.streams[words]
            .extend(corners.into_iter().flat_map(|[x, y]| [x, y, z].map(f32::to_bits)));
        batch.indices.extend([0, 1, 2, 2, 1, 3].map(|corner| first + corner));
        batch.add_listed(state, input, start);
        Ok(())
    }
}
