//! The steps that an open pass is encoded as. None of them can fail.

use std::rc::Rc;

use super::replay::{BindCallback, Replay};
use crate::d3d9::MAX_TARGETS;
use crate::output_merger::Stats;
use crate::pass::record::{CommandList, OwnedPassDescriptor, PassPosition, Redirect};
use crate::wgpu_util::Copier;
use crate::wgpu_util::objects::{attachment, begin_pass};

pub(super) enum Operation {
    /// The render pass with this index in the schedule.
    Draws { pass: usize, position: PassPosition, redirects: Box<[Option<Redirect>; MAX_TARGETS]> },
    /// Copies the regions that this pass of the schedule reads.
    RefreshCopy { copier: Rc<Copier>, pass: usize },
    /// Copies a whole target to or from a stand-in.
    CopyWhole(Rc<Copier>),
    /// A render pass with no draws, which clears or resolves.
    Empty { target: Box<Redirect>, resolve_target: Option<wgpu::TextureView> },
}

impl Operation {
    /// How many command buffers wgpu takes for it.
    pub fn command_buffers(&self) -> u64 {
        match self {
            Self::Draws { .. } | Self::Empty { .. } => 2,
            Self::RefreshCopy { copier, .. } | Self::CopyWhole(copier) => copier.command_buffers(),
        }
    }

    pub fn encode(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        list: &CommandList,
        descriptor: &OwnedPassDescriptor,
        bind: BindCallback<'_>,
        stats: &mut Stats,
    ) {
        match self {
            Self::Draws { pass, position, redirects } => {
                let items = &list.schedule.order[list.schedule.steps[*pass].items.clone()];
                let pass = descriptor.begin(encoder, *position, &redirects[..]);
                stats.draw_calls += Replay::new(list, pass).run(items, bind);
                stats.render_passes += 1;
            }
            Self::RefreshCopy { copier, pass } => {
                let regions = &list.schedule.steps[*pass].regions;
                copier.record(encoder, Some(regions));
                stats.count_destination_copy(regions);
            }
            Self::CopyWhole(copier) => {
                copier.record(encoder, None);
                stats.stand_in_copies += 1;
            }
            Self::Empty { target, resolve_target } => {
                let (depth_slice, resolve_target) = (target.depth_slice, resolve_target.as_ref());
                let color = attachment(&target.view, target.load);
                begin_pass(
                    encoder,
                    wgpu::RenderPassColorAttachment { depth_slice, resolve_target, ..color },
                );
            }
        }
    }
}
