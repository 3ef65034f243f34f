//! Turns the recorded draws of an open pass into render passes and copies.
//!
//! `operations` first lists all that has to be encoded, so that an error leaves the encoder as it
//! was. For each render pass of the schedule, a `ColorRoute` says which texture each attachment is
//! drawn to, and adds the copies that bring the picture there. `replay` then sets a draw's state on
//! that pass and makes its call.

mod color_route;
mod operations;
mod replay;

use color_route::ColorRoute;
use operations::Operation;
pub(super) use replay::BindCallback;

use super::error::DrawError;
use super::record::PassPosition;
use super::schedule::Router;
use crate::d3d9::MAX_TARGETS;
use crate::pipeline::variants::StandInViews;
use crate::wgpu_util::late_error;

/// Records the whole pass, or on an error nothing.
pub(super) fn encode(
    router: &mut Router<'_>,
    encoder: &mut wgpu::CommandEncoder,
    bind: BindCallback<'_>,
) -> Result<(), DrawError> {
    router.finish()?;
    late_error(&router.resources.device)?;
    let operations = list_operations(router)?;

    let (needed, left) =
        (operations.iter().map(Operation::command_buffers).sum(), router.resources.budget.left());
    // A pass that is not split costs what the host's own would have.
    if operations.len() > 1 && needed > left {
        return Err(DrawError::TooManyCommandBuffers { needed, left });
    }
    router.resources.budget.reserve(encoder, needed);
    for operation in &operations {
        operation.encode(
            encoder,
            &router.resources.list,
            &router.targets.descriptor,
            bind,
            &mut router.stats,
        );
    }
    router.resources.stats = router.stats;
    Ok(())
}

fn list_operations(router: &mut Router<'_>) -> Result<Vec<Operation>, DrawError> {
    let views = views_of_each_pass(router);
    let mut routes = [const { None }; MAX_TARGETS];
    for (index, route) in routes.iter_mut().enumerate() {
        *route = ColorRoute::new(router, index, &views)?;
    }
    let descriptor = &router.targets.descriptor;
    let stays_transient = |index: usize| {
        let is_redirected = routes.get(index).is_some_and(Option::is_some);
        !is_redirected && descriptor.color(index).is_some_and(|color| color.is_transient())
    };
    if views.len() > 1
        && (descriptor.has_transient_depth() || (0..descriptor.colors.len()).any(stays_transient))
    {
        return Err(DrawError::transient(router.reason));
    }

    let mut operations = Vec::new();
    let (list, blitter) = (&router.resources.list, &mut router.resources.blitter);
    for (index, pass) in list.schedule.steps.iter().enumerate() {
        let mut redirects = [const { None }; MAX_TARGETS];
        for (target, route) in routes.iter_mut().enumerate() {
            let Some(route) = route else { continue };
            redirects[target] = route.switch_to(blitter, views[index][target], &mut operations)?;
            if pass.copies >> target & 1 == 1 {
                route.refresh_destination_copy(blitter, index, &mut operations)?;
            }
        }
        let position = PassPosition { is_first: index == 0, is_last: index + 1 == views.len() };
        operations.push(Operation::Draws { pass: index, position, redirects: redirects.into() });
    }
    for route in routes.iter_mut().flatten() {
        route.finish(blitter, &mut operations)?;
    }
    Ok(operations)
}

/// A render pass that draws nothing takes the views of a neighbour, so that it costs no copy.
fn views_of_each_pass(router: &Router<'_>) -> Vec<StandInViews> {
    let list = &router.resources.list;
    let own = Vec::from_iter(list.schedule.steps.iter().map(|pass| list.views_of(pass)));
    let mut latest = own.iter().copied().flatten().next().unwrap_or_default();
    let inherit = |views: Option<StandInViews>| {
        latest = views.unwrap_or(latest);
        latest
    };
    own.into_iter().map(inherit).collect()
}
