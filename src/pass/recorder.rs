//! Draws any state with a host's pipeline, into the host's encoder and target.

use wgpu::{CommandEncoder, RenderPass, RenderPassDescriptor};

use super::draw::Part;
use super::split::SplitPass;
use super::*;
use crate::d3d9::{MAX_TARGETS, Rect};
use crate::order::{Layering, cover};
use crate::pipeline::*;
use crate::plan::Reason;
use crate::state::States;

/// Records draws that may need render passes of their own, and keeps the copies that they read.
///
/// Each call stands for one render pass of the host's, described as usual: its load operations
/// happen first, and its store operations and resolves last. `bind` sets the host's bind groups,
/// buffers, viewport and so on, and is called once for each real pass.
#[derive(Debug)]
pub struct Recorder {
    device: wgpu::Device,
    blitter: Blitter,
    bindings: OutputBindings,
    copies: [Option<wgpu::TextureView>; MAX_TARGETS],
    layering: Layering,
    stats: Stats,
}

/// All that one draw needs, made before anything is recorded so that an error leaves no trace.
struct Job {
    /// For parts that start at an even triangle, and at an odd one.
    variants: [Option<Variant>; 2],
    constants: Constants,
    group: Option<wgpu::BindGroup>,
    copiers: Vec<Copier>,
    parts: Vec<Part>,
    topology: wgpu::PrimitiveTopology,
}

impl Recorder {
    /// A recorder for the host's device. It allocates nothing until a draw reads a target.
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            blitter: Blitter::new(device),
            bindings: OutputBindings::new(device),
            copies: Default::default(),
            layering: Layering::default(),
            stats: Stats::default(),
        }
    }

    /// Records `draw` with the pipeline for `states`. Its primitives blend in order.
    ///
    /// # Errors
    /// If the pipeline cannot be built, or the state reads a target that has neither `COPY_SRC`
    /// nor `TEXTURE_BINDING`; see [`DrawError`].
    pub fn draw(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        states: &States,
        draw: &Draw<'_>,
        mut bind: impl FnMut(&mut RenderPass<'_>),
    ) -> Result<(), DrawError> {
        let job = self.job(pass, pipelines, states, Variation::empty(), draw)?;
        self.record(encoder, pass, &[job], draw, |pass, _| bind(pass));
        Ok(())
    }

    /// Records `draw` once for each of `passes`, each in render passes of its own. `bind` gets the
    /// texture of the pass that is being drawn.
    ///
    /// # Errors
    /// As for [`Recorder::draw`].
    #[expect(clippy::too_many_arguments, reason = "it mirrors `draw`")]
    pub fn draw_multipass<T>(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        states: &States,
        draw: &Draw<'_>,
        passes: &[Pass<T>],
        mut bind: impl FnMut(&mut RenderPass<'_>, &T),
    ) -> Result<(), DrawError> {
        let jobs = passes.iter().enumerate().map(|(index, layer)| {
            let variation = Variation::of_pass(index, passes.len());
            self.job(pass, pipelines, &layer.states(index, states), variation, draw)
        });
        let jobs = jobs.collect::<Result<Vec<_>, _>>()?;
        self.record(encoder, pass, &jobs, draw, |pass, index| bind(pass, passes[index].texture()));
        Ok(())
    }

    /// Builds each pipeline of `list` and records `draw` with it, under an empty scissor
    /// rectangle, because some drivers compile at the first draw. One primitive is enough.
    ///
    /// # Errors
    /// As for [`Recorder::draw`].
    pub fn prepare(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        list: &PipelineList,
        draw: &Draw<'_>,
        mut bind: impl FnMut(&mut RenderPass<'_>),
    ) -> Result<(), DrawError> {
        let draw = draw.clone().with_overlap(Overlap::Disjoint);
        let jobs = list.recipes().iter();
        let jobs =
            jobs.map(|recipe| self.job(pass, pipelines, &recipe.states(), recipe.variation, &draw));
        let jobs = jobs.collect::<Result<Vec<_>, _>>()?;
        self.record(encoder, pass, &jobs, &draw, |pass, _| {
            bind(pass);
            pass.set_scissor_rect(0, 0, 0, 0);
        });
        Ok(())
    }

    /// What has been recorded so far.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    fn job(
        &mut self,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        states: &States,
        variation: Variation,
        draw: &Draw<'_>,
    ) -> Result<Job, DrawError> {
        let (even, topology) = (pipelines.variant(states, variation)?, pipelines.topology());
        let (mut copiers, mut target) = (Vec::new(), Rect::default());
        for (index, key) in even.output.keys.iter().enumerate() {
            let Some(key) = key else { continue };
            let format = wgpu_31::color_target(*key).format;
            let view = attachment(pass, index, format, pipelines.samples())?;
            target = Rect::at(0, 0, view.texture().width(), view.texture().height());
            if let Some(reason) = even.reads_copy.filter(|_| key.reads_copy()) {
                copiers.push(self.copier(index, view, format, reason)?);
            }
        }
        let parts = match even.reads_copy {
            Some(_) => draw.layered(topology, target, &mut self.layering)?,
            None => vec![draw.whole(target)],
        };
        let odd =
            parts.iter().any(|part| part.is_odd).then_some(variation | Variation::ODD_TRIANGLE);
        let odd = odd.map(|variation| pipelines.variant(states, variation)).transpose()?;
        let constants = Constants::new(&even.output, states);
        let group = self.bindings.group(&even.output, constants, |it| self.copies[it].as_ref())?;
        Ok(Job { variants: [Some(even), odd], constants, group, copiers, parts, topology })
    }

    fn copier(
        &mut self,
        index: usize,
        view: &wgpu::TextureView,
        format: wgpu::TextureFormat,
        reason: Reason,
    ) -> Result<Copier, DrawError> {
        if let Some(usage) = Blitter::missing_usage(view.texture()) {
            return Err(DrawError::MissingUsage { index: index as u32, usage, reason });
        }
        let wanted = Blitter::copy_descriptor(view.texture(), format);
        let fits = |copy: &wgpu::Texture| {
            (copy.size(), copy.format(), copy.sample_count())
                == (wanted.size, format, wanted.sample_count)
        };
        let copy = match &mut self.copies[index] {
            Some(copy) if fits(copy.texture()) => copy,
            stale => {
                self.bindings.forget_copies();
                let create =
                    || self.device.create_texture(&wanted).create_view(&Default::default());
                stale.insert(capture(&self.device, create)?)
            }
        };
        Ok(self.blitter.copier(view, copy, format)?)
    }

    fn record(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        jobs: &[Job],
        draw: &Draw<'_>,
        mut bind: impl FnMut(&mut RenderPass<'_>, usize),
    ) {
        let by_layer = |(index, job)| Job::layers(job).map(move |parts| (index, job, parts));
        let mut layers = jobs.iter().enumerate().flat_map(by_layer).peekable();
        let (mut split, mut regions) = (SplitPass::new(pass), Vec::new());
        if layers.peek().is_none_or(|(_, job, _)| !job.copiers.is_empty() && split.awaits_clear()) {
            split.begin(encoder, layers.peek().is_none());
        }
        while let Some((index, job, parts)) = layers.next() {
            cover(parts.iter().map(|part| part.pixels), &mut regions);
            job.copiers
                .iter()
                .for_each(|copier| copier.refresh(encoder, &regions, &mut self.stats));
            let mut pass = split.begin(encoder, layers.peek().is_none());
            bind(&mut pass, index);
            self.stats.draw_calls += job.issue(parts, draw, &mut pass);
        }
        let outputs = jobs.iter().filter_map(|job| Some(job.variants[0].as_ref()?.output));
        self.stats.programmable_draws += outputs.filter(|it| it.is_programmable()).count() as u64;
        self.stats.draws += jobs.len() as u64;
        self.stats.render_passes += split.passes();
    }
}

impl Job {
    fn layers(&self) -> impl Iterator<Item = &[Part]> {
        self.parts.chunk_by(|a, b| a.layer == b.layer)
    }

    /// Draws `parts` with as few calls as it can, and says how many.
    fn issue(&self, parts: &[Part], draw: &Draw<'_>, pass: &mut RenderPass<'_>) -> u64 {
        let (mut parts, mut is_odd, mut calls) = (parts.iter().peekable(), None, 0);
        while let Some(mut run) = parts.next().cloned() {
            while parts.next_if(|next| run.absorb(next, self.topology)).is_some() {}
            let variant = self.variants[usize::from(run.is_odd)].as_ref();
            if let Some(variant) =
                variant.filter(|_| is_odd.replace(run.is_odd) != Some(run.is_odd))
            {
                variant.with(self.constants, self.group.clone()).set(pass);
            }
            draw.issue(&run, pass);
            calls += 1;
        }
        calls
    }
}

fn attachment<'a>(
    pass: &RenderPassDescriptor<'a>,
    index: usize,
    format: wgpu::TextureFormat,
    samples: u32,
) -> Result<&'a wgpu::TextureView, DrawError> {
    let view = pass.color_attachments.get(index).and_then(Option::as_ref).map(|it| it.view);
    let fits = |texture: &wgpu::Texture| {
        texture.format().remove_srgb_suffix() == format.remove_srgb_suffix()
            && texture.sample_count() == samples
    };
    view.filter(|view| fits(view.texture())).ok_or(DrawError::WrongAttachment(index as u32))
}
