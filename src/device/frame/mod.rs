//! From draws to passes and submits.

mod arrange;
mod batch;
mod clear;
mod draw;
mod encode;
mod flow;
mod issue;
mod multipass;

pub(super) use flow::{Frame, Rooms};
