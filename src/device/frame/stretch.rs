//! `StretchRect`, as a textured quad. So it rounds and converts as any draw to that target does.

use super::lifecycle::{Frame, FrameContext};
use super::quad::{clip_corners, corners_within};
use crate::d3d9::{Filter, Rect};
use crate::device::error::Error;
use crate::device::resource::{Texture, sampleable};
use crate::device::setup::PipelineUse;

impl Frame {
    pub fn stretch(
        &mut self,
        context: &mut FrameContext<'_>,
        (source, from): (&Texture, Rect),
        (destination, to): (&Texture, Rect),
        filter: Filter,
    ) -> Result<(), Error> {
        let is_scaled = (from.width(), from.height()) != (to.width(), to.height());
        let filter =
            if is_scaled && filter >= Filter::Linear { Filter::Linear } else { Filter::Point };
        // A plain texture cannot have been drawn to, so a run of copies from such stays one batch.
        if source.0.target.is_some() {
            self.close(context)?;
        }
        let image = sampleable(context.gpu, context.commands, source, Some(destination))?;
        let setup = context.builder.set_up_stretch(source, &image, filter, destination)?;
        let (places, texels) =
            (clip_corners(to, destination.rect()), corners_within(from, source.rect()));
        let corners = std::array::from_fn(|corner| {
            let ([x, y], [u, v]) = (places[corner], texels[corner]);
            [x, y, 0.0, u, v]
        });
        self.draw_quad(context, &setup, PipelineUse::Stretch { source, filter }, corners)
    }
}
