//! The calls that draw and clear.

use crate::d3d9::{Color, Dword, Rect};
use crate::device::frame::ClearRequest;
use crate::device::{Device, Error, Geometry, Texture};
use crate::output_merger::PipelineOverrides;
use crate::pass::Pass;

impl Device {
    /// Draws vertices from memory, which are copied, or from the bound buffers.
    ///
    /// A primitive with a coordinate that is infinite or not a number draws nothing, and neither
    /// does one whose index, in an index buffer, lies past the vertices.
    ///
    /// # Errors
    /// If there is no target, a target that is written does not fit target 0, or the geometry is wrong.
    #[doc(alias(
        "DrawPrimitive",
        "DrawIndexedPrimitive",
        "DrawPrimitiveUP",
        "DrawIndexedPrimitiveUP"
    ))]
    pub fn draw(&mut self, geometry: Geometry<'_>) -> Result<(), Error> {
        self.with_frame(|frame, context| frame.draw(context, &geometry, PipelineOverrides::empty()))
    }

    /// Draws `geometry` once for each of `passes`, each in a render pass of its own. The states
    /// and textures are as they were afterwards.
    ///
    /// # Errors
    /// As for [`Device::draw`], or if a pass's texture cannot be sampled.
    pub fn draw_multipass(
        &mut self,
        geometry: Geometry<'_>,
        passes: &[Pass<Texture>],
    ) -> Result<(), Error> {
        self.with_frame(|frame, context| frame.draw_multipass(context, &geometry, passes))
    }

    /// `Clear`, of what the `D3DCLEAR_*` bits of `flags` name.
    ///
    /// It reaches every bound target whatever the write masks, and keeps to the viewport and an
    /// enabled scissor rectangle.
    ///
    /// # Errors
    /// If what is to be cleared is not bound.
    pub fn clear(
        &mut self,
        flags: u32,
        color: impl Dword,
        z: f32,
        stencil: u32,
    ) -> Result<(), Error> {
        self.clear_rects(
            &[Rect { left: 0, top: 0, right: i32::MAX, bottom: i32::MAX }],
            flags,
            color,
            z,
            stencil,
        )
    }

    /// [`Device::clear`] within each of `rects`. They may reach past the target, and be empty.
    ///
    /// # Errors
    /// If what is to be cleared is not bound.
    pub fn clear_rects(
        &mut self,
        rects: &[Rect],
        flags: u32,
        color: impl Dword,
        z: f32,
        stencil: u32,
    ) -> Result<(), Error> {
        let request = ClearRequest { flags: flags & 7, color: Color(color.to_dword()), z, stencil };
        self.with_frame(|frame, context| frame.clear(context, request, rects))
    }
}
