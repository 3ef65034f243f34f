//! Catches wgpu's errors, so that a host's handler sees none of ours.
//!
//! Native backends answer at once. A browser answers later, so there the questions are kept, and
//! the next call takes any answer that has come.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use super::objects::shader_module;

type Answer = Pin<Box<dyn Future<Output = Option<wgpu::Error>>>>;

thread_local! {
    /// A browser's objects stay on their thread.
    static AWAITED: RefCell<VecDeque<(wgpu::Device, Answer)>> = const { RefCell::new(VecDeque::new()) };
}

pub(crate) fn describe(error: &wgpu::Error) -> String {
    let text = error.to_string();
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let telling = lines.filter(|line| !matches!(*line, "Validation Error" | "Caused by:"));
    telling.collect::<Vec<_>>().join(": ")
}

fn peek(answer: &mut Answer) -> Poll<Option<wgpu::Error>> {
    answer.as_mut().poll(&mut Context::from_waker(Waker::noop()))
}

fn ask<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> (T, [Answer; 3]) {
    use wgpu::ErrorFilter::*;
    let [outer, middle, inner] =
        [Internal, Validation, OutOfMemory].map(|it| device.push_error_scope(it));
    (work(), [inner, middle, outer].map(|scope| Box::pin(scope.pop()) as Answer))
}

/// Runs `work`, and returns any error that wgpu raises in it at once.
pub(crate) fn capture<T>(
    device: &wgpu::Device,
    work: impl FnOnce() -> T,
) -> Result<T, wgpu::Error> {
    let (value, answers) = ask(device, work);
    let mut first = None;
    for mut answer in answers {
        match peek(&mut answer) {
            Poll::Ready(error) => first = first.or(error),
            Poll::Pending => AWAITED.with_borrow_mut(|all| all.push_back((device.clone(), answer))),
        }
    }
    first.map_or(Ok(value), Err)
}

/// A module of WGSL that a host wrote. The error has naga's diagnostic, which wgpu's may lack.
pub(super) fn host_module(device: &wgpu::Device, wgsl: &str) -> Result<wgpu::ShaderModule, String> {
    let mut made = None;
    capture(device, || made.insert(shader_module(device, wgsl)).clone()).map_err(|error| {
        let info = made.map(|module| {
            pin!(module.get_compilation_info()).poll(&mut Context::from_waker(Waker::noop()))
        });
        match info {
            Some(Poll::Ready(info)) if !info.messages.is_empty() => {
                info.messages.into_iter().map(|it| it.message).collect()
            }
            _ => describe(&error),
        }
    })
}

/// Whether wgpu refuses `work` at once. A later refusal is dropped.
pub(super) fn is_refused(device: &wgpu::Device, work: impl FnOnce()) -> bool {
    ask(device, work).1.iter_mut().any(|answer| matches!(peek(answer), Poll::Ready(Some(_))))
}

fn oldest(device: &wgpu::Device) -> Option<Answer> {
    AWAITED.with_borrow_mut(|all| Some(all.remove(all.iter().position(|it| it.0 == *device)?)?.1))
}

/// The first error that has arrived since the call that caused it returned.
#[inline]
pub(crate) fn late_error(device: &wgpu::Device) -> Result<(), wgpu::Error> {
    if cfg!(target_family = "wasm") {
        while let Some(mut answer) = oldest(device) {
            match peek(&mut answer) {
                Poll::Ready(None) => {}
                Poll::Ready(Some(error)) => return Err(error),
                Poll::Pending => {
                    AWAITED.with_borrow_mut(|all| all.push_front((device.clone(), answer)));
                    break;
                }
            }
        }
    }
    Ok(())
}

/// Waits for every answer, and returns the first error, which the others follow from.
pub(crate) async fn settle(device: &wgpu::Device) -> Result<(), wgpu::Error> {
    let mut first = None;
    std::future::poll_fn(|context| {
        while let Some(mut answer) = oldest(device) {
            let Poll::Ready(error) = answer.as_mut().poll(context) else {
                AWAITED.with_borrow_mut(|all| all.push_front((device.clone(), answer)));
                return Poll::Pending;
            };
            first = first.take().or(error);
        }
        Poll::Ready(first.take().map_or(Ok(()), Err))
    })
    .await
}
