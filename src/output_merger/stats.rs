//! Counts what was recorded.

use crate::d3d9::Rect;

/// What has been recorded so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Draws that were asked for. Each pass of a multipass draw counts as one.
    pub draws: u64,
    /// Those of them that took the programmable route.
    pub programmable_draws: u64,
    /// Those of an open pass that took an exact native equation in place of that route, because
    /// their overlap was not known.
    pub rerouted_draws: u64,
    /// The wgpu draw calls that they were merged or split into.
    pub draw_calls: u64,
    /// Render passes, other than those that only copy.
    pub render_passes: u64,
    /// How often a copy of a target was refreshed.
    pub destination_copies: u64,
    /// The pixels that were copied for it.
    pub copied_pixels: u64,
    /// How often a whole target was copied to or from a stand-in: the plain 8-bit texture that is
    /// drawn to in place of an sRGB or float one.
    pub stand_in_copies: u64,
    /// The bytes of vertices, indices, uniforms and texels that a device sent to the GPU.
    pub uploaded_bytes: u64,
    /// How often a device has submitted.
    pub submits: u64,
}
impl Stats {
    /// Counts one refresh of `regions` in a copy of a target.
    pub(crate) fn count_destination_copy(&mut self, regions: &[Rect]) {
        let area = |region: &Rect| u64::from(region.width()) * u64::from(region.height());
        self.copied_pixels += regions.iter().map(area).sum::<u64>();
        self.destination_copies += 1;
    }
}
