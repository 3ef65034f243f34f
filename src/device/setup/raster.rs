//! Culling, depth, stencil and the drawn area, as wgpu takes them.

use wgpu::{CompareFunction, StencilOperation};

use crate::d3d9::*;
use crate::output_merger::keep_stencil_test;
use crate::plan::depth_bias;
use crate::state::States;

/// Only triangles that the caller gave are culled.
pub(crate) fn cull(states: &States, corners: u8) -> Cull {
    Cull::from_raw(states.render_state(D3DRS_CULLMODE))
        .filter(|_| corners == 3)
        .unwrap_or(Cull::None)
}

/// Only triangles have a fill mode.
pub(crate) fn fill_mode(states: &States, corners: u8) -> FillMode {
    FillMode::from_raw(states.render_state(D3DRS_FILLMODE))
        .filter(|_| corners == 3)
        .unwrap_or(FillMode::Solid)
}

pub(crate) fn primitive(corners: u8, cull: Cull) -> wgpu::PrimitiveState {
    let topology = match corners {
        1 => wgpu::PrimitiveTopology::PointList,
        2 => wgpu::PrimitiveTopology::LineList,
        _ => wgpu::PrimitiveTopology::TriangleList,
    };
    let cull_mode = match cull {
        Cull::Cw => Some(wgpu::Face::Front),
        Cull::Ccw => Some(wgpu::Face::Back),
        Cull::None => None,
    };
    wgpu::PrimitiveState {
        topology,
        front_face: wgpu::FrontFace::Cw,
        cull_mode,
        ..Default::default()
    }
}

/// The state that neither tests nor writes.
fn idle_depth(format: wgpu::TextureFormat) -> wgpu::DepthStencilState {
    wgpu::DepthStencilState {
        format,
        depth_write_enabled: Some(false),
        depth_compare: Some(CompareFunction::Always),
        stencil: wgpu::StencilState::default(),
        bias: wgpu::DepthBiasState::default(),
    }
}

/// The state that writes whatever is there, to depth and to stencil as asked.
pub(crate) fn clearing(format: wgpu::TextureFormat, flags: u32) -> wgpu::DepthStencilState {
    let mut state = wgpu::DepthStencilState {
        depth_write_enabled: Some(flags & D3DCLEAR_ZBUFFER != 0),
        ..idle_depth(format)
    };
    if flags & D3DCLEAR_STENCIL != 0 {
        let face =
            wgpu::StencilFaceState { pass_op: StencilOperation::Replace, ..Default::default() };
        state.stencil =
            wgpu::StencilState { front: face, back: face, read_mask: 0xff, write_mask: 0xff };
    }
    state
}

pub(crate) fn depth_stencil(
    states: &States,
    format: wgpu::TextureFormat,
    corners: u8,
) -> wgpu::DepthStencilState {
    use RenderState::*;
    let mut state = idle_depth(format);
    if states.is_on(ZEnable) {
        state.depth_write_enabled = Some(states.is_on(ZWriteEnable));
        state.depth_compare = Some(compare(states.render_state(ZFunc)));
        // wgpu's constant bias depends on the format, so the vertex shader adds D3D9's.
        state.bias.slope_scale =
            if corners == 3 { depth_bias(states, SlopeScaleDepthBias) } else { 0.0 };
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
        keep_stencil_test(&mut state.stencil);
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
pub(crate) fn area(states: &States, target: Rect) -> Rect {
    let Viewport { x, y, width, height, .. } = states.viewport();
    let area = Rect::at(x, y, width, height).intersection(target);
    if states.is_on(RenderState::ScissorTestEnable) {
        area.intersection(states.scissor_rect())
    } else {
        area
    }
}

/// A depth that wgpu accepts. NaN is 0.
pub(crate) fn clamp_depth(depth: f32) -> f32 {
    if depth > 0.0 { depth.min(1.0) } else { 0.0 }
}

/// D3D9 keeps a sliver of depth when the far plane is not beyond the near one.
pub(crate) fn depth_range(viewport: Viewport) -> [f32; 2] {
    let near = clamp_depth(viewport.min_z);
    [near, clamp_depth(viewport.max_z.max(near + 0.001))]
}
