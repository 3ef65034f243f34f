//! From draws to passes and submits.

mod batch;
mod clear;
mod draw;
mod draw_encoder;
mod encode;
mod lifecycle;
mod multipass;
mod sort;

pub(super) use lifecycle::{Frame, FrameContext};
