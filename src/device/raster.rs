//! Culling, depth, stencil and the drawn area, as wgpu takes them.

use wgpu::{CompareFunction, StencilOperation};

use crate::d3d9::*;
use crate::state::States;

pub(super) fn primitive(states: &States, corners: u8) -> wgpu::PrimitiveState {
    let (topology, cull) = match corners {
        1 => (wgpu::PrimitiveTopology::PointList, None),
        2 => (wgpu::PrimitiveTopology::LineList, None),
        _ => (
            wgpu::PrimitiveTopology::TriangleList,
            Cull::from_raw(states.render_state(D3DRS_CULLMODE)),
        ),
    };
    let cull_mode = match cull {
        Some(Cull::Cw) => Some(wgpu::Face::Front),
        Some(Cull::Ccw) => Some(wgpu::Face::Back),
        _ => None,
    };
    wgpu::PrimitiveState {
        topology,
        front_face: wgpu::FrontFace::Cw,
        cull_mode,
        ..Default::default()
    }
}

/// The state that neither tests nor writes.
pub(super) fn idle_depth(format: wgpu::TextureFormat) -> wgpu::DepthStencilState {
    wgpu::DepthStencilState {
        format,
        depth_write_enabled: Some(false),
        depth_compare: Some(CompareFunction::Always),
        stencil: wgpu::StencilState::default(),
        bias: wgpu::DepthBiasState::default(),
    }
}

pub(super) fn depth_stencil(
    states: &States,
    format: wgpu::TextureFormat,
) -> wgpu::DepthStencilState {
    use RenderState::*;
    let mut state = idle_depth(format);
    if states.is_on(ZEnable) {
        state.depth_write_enabled = Some(states.is_on(ZWriteEnable));
        state.depth_compare = Some(compare(states.render_state(ZFunc)));
    }
    if states.is_on(StencilEnable) && format.has_stencil_aspect() {
        let face = |slots: [RenderState; 4]| {
            let [function, operations @ ..] = slots.map(|slot| states.render_state(slot));
            let [fail_op, depth_fail_op, pass_op] = operations.map(stencil_operation);
            wgpu::StencilFaceState { compare: compare(function), fail_op, depth_fail_op, pass_op }
        };
        let front = face([StencilFunc, StencilFail, StencilZFail, StencilPass]);
        let back = face([CcwStencilFunc, CcwStencilFail, CcwStencilZFail, CcwStencilPass]);
        state.stencil = wgpu::StencilState {
            front,
            back: if states.is_on(TwoSidedStencilMode) { back } else { front },
            read_mask: states.render_state(StencilMask) & 0xff,
            write_mask: states.render_state(StencilWriteMask) & 0xff,
        };
    }
    state
}

fn compare(raw: u32) -> CompareFunction {
    match Compare::from_raw(raw).unwrap_or(Compare::Always) {
        Compare::Never => CompareFunction::Never,
        Compare::Less => CompareFunction::Less,
        Compare::Equal => CompareFunction::Equal,
        Compare::LessEqual => CompareFunction::LessEqual,
        Compare::Greater => CompareFunction::Greater,
        Compare::NotEqual => CompareFunction::NotEqual,
        Compare::GreaterEqual => CompareFunction::GreaterEqual,
        Compare::Always => CompareFunction::Always,
    }
}

fn stencil_operation(raw: u32) -> StencilOperation {
    match StencilOp::from_raw(raw).unwrap_or(StencilOp::Keep) {
        StencilOp::Keep => StencilOperation::Keep,
        StencilOp::Zero => StencilOperation::Zero,
        StencilOp::Replace => StencilOperation::Replace,
        StencilOp::IncrSat => StencilOperation::IncrementClamp,
        StencilOp::DecrSat => StencilOperation::DecrementClamp,
        StencilOp::Invert => StencilOperation::Invert,
        StencilOp::Incr => StencilOperation::IncrementWrap,
        StencilOp::Decr => StencilOperation::DecrementWrap,
    }
}

/// The pixels of `target` that the viewport and an enabled scissor rectangle leave.
pub(super) fn area(states: &States, target: Rect) -> Rect {
    let Viewport { x, y, width, height, .. } = states.viewport();
    let area = Rect::at(x, y, width, height).intersection(target);
    if states.is_on(RenderState::ScissorTestEnable) {
        area.intersection(states.scissor_rect())
    } else {
        area
    }
}

/// A depth that wgpu accepts. NaN is 0.
pub(super) fn clamp_depth(depth: f32) -> f32 {
    if depth > 0.0 { depth.min(1.0) } else { 0.0 }
}

/// D3D9 keeps a sliver of depth when the far plane is not beyond the near one.
pub(super) fn depth_range(viewport: Viewport) -> [f32; 2] {
    let near = clamp_depth(viewport.min_z);
    [near, clamp_depth(viewport.max_z.max(near + 0.001))]
}
