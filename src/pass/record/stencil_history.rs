//! Which stencil reference a render bundle finds.
//!
//! wgpu hands the reference to the driver only while a pipeline that uses it is set, and a bundle
//! draws with whatever the driver last got. A pipeline does not say whether it uses the reference.
//! So before a bundle, each pipeline of the pass is set again, with the reference that it last had.

use std::sync::Arc;

use crate::pipeline::variants::{Variant, Winding};

/// A pipeline that may use the stencil reference.
#[derive(Debug)]
pub(in crate::pass) enum StencilPipeline {
    Host(wgpu::RenderPipeline),
    Variant(Arc<Variant>),
}

#[derive(Debug, Default)]
pub(in crate::pass) struct StencilHistory {
    /// Each pipeline with its last reference, oldest first.
    pipelines: Vec<(StencilPipeline, u32)>,
    /// Whether the last of them is still set.
    is_last_set: bool,
    reference: u32,
}

impl StencilHistory {
    /// `None` is a pipeline that is known not to use the reference.
    pub fn set_pipeline(&mut self, pipeline: Option<StencilPipeline>) {
        self.is_last_set = pipeline.is_some();
        self.pipelines.extend(pipeline.map(|pipeline| (pipeline, self.reference)));
    }

    pub fn set_reference(&mut self, reference: u32) {
        self.reference = reference;
        if let Some((_, last)) = self.pipelines.last_mut().filter(|_| self.is_last_set) {
            *last = reference;
        }
    }

    /// The pipelines and references to set before a bundle, in order.
    pub fn replay(&mut self) -> Vec<(wgpu::RenderPipeline, u32)> {
        #[allow(clippy::mutable_key_type, reason = "a pipeline is hashed by its identity")]
        let mut seen = foldhash::HashSet::default();
        let mut calls = Vec::new();
        self.pipelines.reverse();
        self.pipelines.retain(|(pipeline, reference)| {
            let raw = match pipeline {
                StencilPipeline::Host(raw) => Some(raw),
                StencilPipeline::Variant(variant) => variant.pipeline(Winding::AsDescribed).ok(),
            };
            let latest = raw.filter(|raw| seen.insert((*raw).clone()));
            calls.extend(latest.map(|raw| (raw.clone(), *reference)));
            latest.is_some()
        });
        self.pipelines.reverse();
        calls.reverse();
        calls
    }
}
