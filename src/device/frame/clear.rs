//! `Clear` and `ColorFill`: a load operation when they cover the surfaces, and a quad when they do not.

use super::lifecycle::{Frame, FrameContext};
use super::quad::clip_corners;
use crate::d3d9::*;
use crate::device::error::Error;
use crate::device::resource::Texture;
use crate::device::setup::{Attachments, Clears, DrawSetup, PipelineUse, area, clamp_depth};
use crate::plan::Views;
use crate::state::States;

/// The arguments of `Clear`, without its rectangles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClearRequest {
    pub flags: u32,
    pub color: Color,
    pub z: f32,
    pub stencil: u32,
}

impl ClearRequest {
    /// What is stored in those of `attachments` that it names.
    fn values(self, states: &States, attachments: &Attachments) -> Clears {
        let (Self { flags, color, z, stencil }, depth) = (self, attachments.depth.as_ref());
        let has_stencil = depth.is_some_and(|depth| depth.raw().format().has_stencil_aspect());
        let stored = |target: &Option<Texture>| {
            target
                .as_ref()
                .map(|target| crate::reference::clear(states, target.format(), color))
                .unwrap_or_default()
        };
        Clears {
            colors: (flags & D3DCLEAR_TARGET != 0 && attachments.targets[0].is_some())
                .then(|| attachments.targets.each_ref().map(stored)),
            depth: (flags & D3DCLEAR_ZBUFFER != 0 && depth.is_some()).then_some(clamp_depth(z)),
            stencil: (flags & D3DCLEAR_STENCIL != 0 && has_stencil).then_some(stencil & 0xff),
        }
    }
}

impl Frame {
    pub fn fill(
        &mut self,
        context: &mut FrameContext<'_>,
        surface: &Texture,
        rect: Rect,
        color: Color,
    ) -> Result<(), Error> {
        let (attachments, request) = (
            Attachments::of_target(surface),
            ClearRequest { flags: D3DCLEAR_TARGET, color, z: 0.0, stencil: 0 },
        );
        self.clear_area(
            context,
            &attachments,
            request.values(States::defaults(), &attachments),
            rect,
        )
    }

    pub fn clear(
        &mut self,
        context: &mut FrameContext<'_>,
        request: ClearRequest,
        rects: &[Rect],
    ) -> Result<(), Error> {
        let (gpu, bound) = (context.gpu, &*context.bound);
        let targets = Attachments::of_targets(gpu, bound, |_| false)?;
        let together =
            match (request.flags & (D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL), bound.depth.as_ref()) {
                (0, depth) => targets.with_depth(gpu, depth, false)?,
                (_, None) => return Err(Error::NoDepthSurface),
                (_, depth) => targets.with_depth(gpu, depth, true)?,
            };
        // What does not fit target 0 is cleared too, each by itself.
        let unlike = bound.targets.iter().zip(&together.targets).filter(|(_, kept)| kept.is_none());
        let depth = bound.depth.as_ref().filter(|_| together.depth.is_none());
        let apart = unlike.filter_map(|(target, _)| target.as_ref().map(Attachments::of_target));
        let mut all = Vec::from_iter(apart.chain(depth.map(Attachments::of_depth)));
        all.push(together);
        for attachments in all {
            let states = &context.bound.states;
            let (clears, area) =
                (request.values(states, &attachments), area(states, attachments.rect));
            rects.iter().try_for_each(|rect| {
                self.clear_area(context, &attachments, clears, area.intersection(*rect))
            })?;
        }
        Ok(())
    }

    fn clear_area(
        &mut self,
        context: &mut FrameContext<'_>,
        attachments: &Attachments,
        clears: Clears,
        area: Rect,
    ) -> Result<(), Error> {
        if area.is_empty() || clears == Clears::default() {
            return Ok(());
        }
        let has_plain_views =
            attachments.planned().iter().flatten().all(|target| target.views != Views::Srgb);
        if area == attachments.rect
            && attachments.depth.as_ref().is_none_or(|depth| depth.rect() == area)
            && has_plain_views
        {
            return self.clear_by_loading(context, attachments, clears);
        }
        let corners =
            clip_corners(area, attachments.rect).map(|[x, y]| [x, y, clears.depth.unwrap_or(0.0)]);
        self.draw_quad(
            context,
            &DrawSetup::of_clear(attachments.clone(), clears),
            PipelineUse::Clear(clears.flags()),
            corners,
        )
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
}
