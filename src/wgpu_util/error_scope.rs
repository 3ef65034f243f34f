//! Catches wgpu's errors, so that a host's handler sees none of ours.
//!
//! Native backends report an error at once. A browser reports it later, so there the scopes are
//! kept, and the next call polls them.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use super::objects::shader_module;

/// Whether a call's error is known when the call returns.
pub(crate) const ANSWERS_AT_ONCE: bool = !cfg!(target_family = "wasm");
/// Tests stand in for a browser.
const MAY_BE_LATE: bool = !ANSWERS_AT_ONCE || cfg!(test);

type PendingScope = Pin<Box<dyn Future<Output = Option<wgpu::Error>>>>;

thread_local! {
    /// A browser's objects stay on their thread.
    static PENDING_SCOPES: RefCell<VecDeque<(wgpu::Device, PendingScope)>> = const { RefCell::new(VecDeque::new()) };
    static LATE_ERRORS: Cell<u64> = const { Cell::new(0) };
}

pub(crate) fn describe(error: &wgpu::Error) -> String {
    let text = error.to_string();
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let telling = lines.filter(|line| !matches!(*line, "Validation Error" | "Caused by:"));
    telling.collect::<Vec<_>>().join(": ")
}

fn poll_once(scope: &mut PendingScope) -> Poll<Option<wgpu::Error>> {
    scope.as_mut().poll(&mut Context::from_waker(Waker::noop()))
}

fn push_scopes<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> (T, [PendingScope; 3]) {
    use wgpu::ErrorFilter::*;
    let [outer, middle, inner] =
        [Internal, Validation, OutOfMemory].map(|filter| device.push_error_scope(filter));
    (work(), [inner, middle, outer].map(|scope| Box::pin(scope.pop()) as PendingScope))
}

/// Runs `work`, and returns any error that wgpu raises in it at once.
pub(crate) fn with_error_scope<T>(
    device: &wgpu::Device,
    work: impl FnOnce() -> T,
) -> Result<T, wgpu::Error> {
    let (value, scopes) = push_scopes(device, work);
    let mut first = None;
    for mut scope in scopes {
        match poll_once(&mut scope) {
            Poll::Ready(error) => first = first.or(error),
            Poll::Pending => {
                PENDING_SCOPES.with_borrow_mut(|all| all.push_back((device.clone(), scope)))
            }
        }
    }
    first.map_or(Ok(value), Err)
}

/// A module of WGSL that a host wrote. The error has naga's diagnostic, which wgpu's may lack.
pub(crate) fn checked_shader_module(
    device: &wgpu::Device,
    wgsl: &str,
) -> Result<wgpu::ShaderModule, String> {
    let mut made = None;
    with_error_scope(device, || made.insert(shader_module(device, wgsl)).clone()).map_err(|error| {
        let info = made.map(|module| {
            pin!(module.get_compilation_info()).poll(&mut Context::from_waker(Waker::noop()))
        });
        match info {
            Some(Poll::Ready(info)) if !info.messages.is_empty() => {
                info.messages.into_iter().map(|message| message.message).collect()
            }
            _ => describe(&error),
        }
    })
}

/// Whether wgpu at once refuses `work`, whose encoder is thrown away. A later refusal is dropped.
pub(crate) fn is_refused(
    device: &wgpu::Device,
    work: impl FnOnce(&mut wgpu::CommandEncoder),
) -> bool {
    let (_, mut scopes) = push_scopes(device, || {
        let mut encoder = device.create_command_encoder(&Default::default());
        work(&mut encoder);
        encoder.finish()
    });
    scopes.iter_mut().any(|scope| matches!(poll_once(scope), Poll::Ready(Some(_))))
}

/// How many errors have arrived late on this thread. Such an error does not say which object is
/// invalid, so a cache empties itself when this count changes.
#[inline]
pub(crate) fn late_error_count() -> u64 {
    if MAY_BE_LATE { LATE_ERRORS.get() } else { 0 }
}

fn count_late(error: wgpu::Error) -> wgpu::Error {
    LATE_ERRORS.set(LATE_ERRORS.get() + 1);
    error
}

fn take_oldest(device: &wgpu::Device) -> Option<PendingScope> {
    PENDING_SCOPES.with_borrow_mut(|all| {
        Some(all.remove(all.iter().position(|entry| entry.0 == *device)?)?.1)
    })
}

/// The first error that has arrived since the call that caused it returned.
#[inline]
pub(crate) fn late_error(device: &wgpu::Device) -> Result<(), wgpu::Error> {
    if MAY_BE_LATE {
        while let Some(mut scope) = take_oldest(device) {
            match poll_once(&mut scope) {
                Poll::Ready(None) => {}
                Poll::Ready(Some(error)) => return Err(count_late(error)),
                Poll::Pending => {
                    PENDING_SCOPES.with_borrow_mut(|all| all.push_front((device.clone(), scope)));
                    break;
                }
            }
        }
    }
    Ok(())
}

/// Waits for every answer, and returns the first error, which the others follow from.
pub(crate) async fn wait_for_errors(device: &wgpu::Device) -> Result<(), wgpu::Error> {
    let mut first = None;
    std::future::poll_fn(|context| {
        while let Some(mut scope) = take_oldest(device) {
            let Poll::Ready(error) = scope.as_mut().poll(context) else {
                PENDING_SCOPES.with_borrow_mut(|all| all.push_front((device.clone(), scope)));
                return Poll::Pending;
            };
            first = first.take().or(error.map(count_late));
        }
        Poll::Ready(first.take().map_or(Ok(()), Err))
    })
    .await
}
#[cfg(all(test, feature = "wgpu-31"))]
mod tests {
    use super::*;
    use crate::pipeline::Descriptor;
    use crate::{Pipelines, Policy, States};

    #[test]
    fn a_pipeline_is_built_again_after_an_error_that_came_late() {
        let (device, _queue) = wgpu::Device::noop(&Default::default());
        let wgsl = "@vertex fn vertex() -> @builtin(position) vec4f { return vec4f(); }
            @fragment fn fragment() -> @location(0) vec4f { return vec4f(); }";
        let targets = [Some(wgpu::TextureFormat::Rgba8Unorm.into())];
        let mut pipelines =
            Pipelines::from_wgsl(&device, wgsl, &Descriptor::new(&targets), Policy::Native)
                .unwrap();
        let mut get = || pipelines.get(&States::default()).map(|pipeline| pipeline.raw().clone());
        let first = get().unwrap();
        assert_eq!(get().unwrap(), first);

        let (_, scopes) = push_scopes(&device, || shader_module(&device, "not WGSL"));
        PENDING_SCOPES
            .with_borrow_mut(|all| all.extend(scopes.map(|scope| (device.clone(), scope))));
        assert!(get().is_err());
        assert_ne!(get().unwrap(), first);
    }
}
