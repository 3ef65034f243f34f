//! The changes to depth, stencil and winding that splitting a draw into several calls for.

bitflags::bitflags! {
    /// The bits are stored in saved pipeline lists.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct PipelineOverrides: u8 {
        /// An earlier pass has drawn the same geometry.
        const AFTER_A_PASS = 1;
        /// A later pass will draw the same geometry.
        const BEFORE_A_PASS = 2;
        /// The draw starts at an odd triangle of a strip, which winds the other way.
        const ODD_TRIANGLE = 4;
        /// wgpu's blender stands in for the shader, because the overlap is not known.
        const NATIVE = 8;
    }
}

impl PipelineOverrides {
    /// For pass `index` of `count`.
    pub fn of_pass(index: usize, count: usize) -> Self {
        let mut overrides = Self::empty();
        overrides.set(Self::AFTER_A_PASS, index > 0);
        overrides.set(Self::BEFORE_A_PASS, index + 1 < count);
        overrides
    }

    pub fn apply(
        self,
        primitive: &mut wgpu::PrimitiveState,
        depth: Option<&mut wgpu::DepthStencilState>,
    ) {
        if self.contains(Self::ODD_TRIANGLE) {
            primitive.front_face = match primitive.front_face {
                wgpu::FrontFace::Ccw => wgpu::FrontFace::Cw,
                wgpu::FrontFace::Cw => wgpu::FrontFace::Ccw,
            };
        }
        let Some(depth) = depth else { return };
        // Exactly the pixels that the first pass left showing now hold its depth.
        if self.contains(Self::AFTER_A_PASS) && depth.depth_write_enabled == Some(true) {
            depth.depth_write_enabled = Some(false);
            depth.depth_compare = Some(wgpu::CompareFunction::Equal);
        }
        // Only the last pass changes the stencil, so that all of them meet the same test.
        if self.contains(Self::BEFORE_A_PASS) {
            let is_tested = depth.stencil.is_enabled();
            depth.stencil.write_mask = 0;
            if is_tested {
                keep_stencil_test(&mut depth.stencil);
            }
        }
    }
}

/// wgpu turns the test off when both masks are 0. It then compares 0 with 0, so its result is known.
pub(crate) fn keep_stencil_test(stencil: &mut wgpu::StencilState) {
    use wgpu::CompareFunction::*;
    if stencil.read_mask | stencil.write_mask == 0 {
        stencil.read_mask = 0xff;
        for face in [&mut stencil.front, &mut stencil.back] {
            let passes = matches!(face.compare, Equal | LessEqual | GreaterEqual | Always);
            face.compare = if passes { Always } else { Never };
        }
    }
}
