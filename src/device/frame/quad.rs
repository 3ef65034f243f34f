//! Draws a quad that none of the caller's states affect, in order with the caller's draws.

use super::batch::{DrawResources, IndexSource, VertexBinding};
use super::lifecycle::{Frame, FrameContext};
use crate::d3d9::Rect;
use crate::device::error::Error;
use crate::device::setup::{DrawSetup, PipelineUse};
use crate::state::States;

/// The corners of `rect` in the order of a strip, each as a share of the width and height of `whole`.
pub(super) fn corners_within(rect: Rect, whole: Rect) -> [[f32; 2]; 4] {
    let share =
        |x: i32, y: i32| [x as f32 / whole.width() as f32, y as f32 / whole.height() as f32];
    [
        share(rect.left, rect.top),
        share(rect.right, rect.top),
        share(rect.left, rect.bottom),
        share(rect.right, rect.bottom),
    ]
}

/// The same in clip space. A quad has the shape of its rectangle and is not scissored, because
/// lavapipe puts a scissor's edges half a pixel off on a multisampled target.
pub(super) fn clip_corners(rect: Rect, target: Rect) -> [[f32; 2]; 4] {
    corners_within(rect, target).map(|[x, y]| [2.0 * x - 1.0, 1.0 - 2.0 * y])
}

impl Frame {
    /// `corners` are packed vertices in clip space, in the order of a strip.
    pub(super) fn draw_quad<const WORDS: usize>(
        &mut self,
        context: &mut FrameContext<'_>,
        setup: &DrawSetup,
        pipeline_use: PipelineUse<'_>,
        corners: [[f32; WORDS]; 4],
    ) -> Result<(), Error> {
        let FrameContext { gpu, bound, builder, .. } = context;
        let output = builder.plan_output(setup, States::defaults())?;
        let state = builder.draw_state(gpu, bound, setup, output, pipeline_use)?;
        if self.batch.is_full(WORDS) {
            self.close(context)?;
        }
        self.open(context, &setup.attachments, output.srgb_views())?;
        let uniforms =
            context.builder.uniforms.place(context.gpu, context.commands, &setup.blocks)?;
        let input =
            DrawResources::new(setup, uniforms, VertexBinding::Packed(WORDS), IndexSource::Listed);

        let batch = &mut self.batch;
        let (state, input) = (batch.state(state), batch.input(input, &setup.projector));
        let (first, start) = ((batch.streams[WORDS].len() / WORDS) as u32, batch.indices.len());
        batch.streams[WORDS].extend(corners.as_flattened().iter().map(|value| value.to_bits()));
        batch.indices.extend([0, 1, 2, 2, 1, 3].map(|corner| first + corner));
        batch.add_listed(state, input, start);
        Ok(())
    }
}
