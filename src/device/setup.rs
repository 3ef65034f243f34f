//! Works out, from the bound state, all that a draw needs.

use super::attachments::{Attachments, destination, snapshot};
use super::batch::DrawState;
use super::pipelines::PipelineKey;
use super::resource::Views;
use super::uniforms::Uniforms;
use super::vertices::vertex_words;
use super::{Device, Error, Texture, raster};
use crate::d3d9::*;
use crate::pipeline::{Constants, PipelineError, Variation};
use crate::plan::{Fog, Output, Shading, ShadingInputs};
use crate::state::States;

/// What, beside the bound state, a draw's pipeline depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct DrawKind {
    pub pretransformed: bool,
    /// Whether the draw is known to have no perspective.
    pub affine: bool,
    pub corners: u8,
    pub variation: Variation,
}

/// All that does not depend on the blend states.
pub(super) struct Setup {
    pub attachments: Attachments,
    /// Its output is yet to be filled in.
    pub key: PipelineKey,
    pub inputs: ShadingInputs,
    pub uniforms: Option<Uniforms>,
    pub textures: Option<wgpu::BindGroup>,
    /// Targets that are sampled too, and the copies that are sampled in their place.
    pub snapshots: Vec<(Texture, Views)>,
    pub outputs: usize,
    pub area: Rect,
    pub depth_range: [f32; 2],
    pub stencil_reference: u32,
}

impl Device {
    pub(super) fn set_up(&mut self, kind: DrawKind) -> Result<Setup, Error> {
        let (gpu, bound, states) = (&self.gpu, &self.bound, &self.bound.states);
        gpu.check_alive()?;
        let uses_depth =
            states.is_on(RenderState::ZEnable) || states.is_on(RenderState::StencilEnable);
        let attachments = Attachments::of_targets(gpu, bound)?.with_depth(
            gpu,
            bound.depth.as_ref(),
            uses_depth,
        )?;
        let (mut shading, inputs) = match bound.shader.is_empty() {
            true => {
                let traits = bound.textures.each_ref().map(|it| it.as_ref().map(|it| &it.0.traits));
                Shading::new(states, traits, kind.pretransformed)
            }
            false => {
                (Shading::constant(Fog::new(states, kind.pretransformed)), ShadingInputs::default())
            }
        };

        shading.affine = kind.affine;

        let (mut sampled, mut snapshots) = ([const { None }; MAX_STAGES], Vec::new());
        let stages = || {
            bound.textures.iter().zip(inputs.textures).map(|(it, binding)| it.as_ref().zip(binding))
        };
        for (slot, stage) in sampled.iter_mut().zip(stages()) {
            let Some((texture, binding)) = stage else { continue };
            let mut raw = texture.raw().clone();
            if attachments.targets().any(|(_, target)| *target.raw() == raw) {
                let copy = snapshot(gpu, texture)?;
                raw = copy.texture().clone();
                snapshots.push((texture.clone(), copy));
            }
            *slot = Some((raw, binding));
        }
        let owners = stages().flatten().map(|(texture, _)| texture.weak());
        let textures = self.textures.group(&shading, sampled, owners)?;

        let mut primitive = raster::primitive(states, kind.corners);
        let depth = attachments.depth.as_ref();
        let mut depth_stencil =
            depth.map(|depth| raster::depth_stencil(states, depth.raw().format()));
        kind.variation.apply(&mut primitive, depth_stencil.as_mut());
        let uses_stencil = depth_stencil.as_ref().is_some_and(|state| state.stencil.is_enabled());
        let mut multisample =
            wgpu::MultisampleState { count: attachments.samples, ..Default::default() };
        let all_samples = u32::MAX >> (32 - attachments.samples);
        let mask = Some(states.render_state(D3DRS_MULTISAMPLEMASK) & all_samples);
        let mask = mask.filter(|mask| attachments.samples > 1 && *mask != all_samples);
        multisample.mask = mask.map_or(multisample.mask, u64::from);
        let shader_mask = mask.filter(|_| gpu.ignores_sample_mask);

        Ok(Setup {
            key: PipelineKey {
                shading,
                output: Output::default(),
                primitive,
                depth_stencil,
                multisample,
                shader_mask,
            },
            inputs,
            uniforms: shading
                .reads_uniforms()
                .then(|| Uniforms::new(states, &shading, &inputs, &bound.shader)),
            textures,
            snapshots,
            outputs: bound.shader.len().max(1),
            area: raster::area(states, attachments.rect),
            depth_range: raster::depth_range(states.viewport()),
            stencil_reference: if uses_stencil {
                states.render_state(D3DRS_STENCILREF) & 0xff
            } else {
                0
            },
            attachments,
        })
    }

    /// The alpha test and blend of `states` on the surfaces of `setup`.
    pub(super) fn plan_output(&self, setup: &Setup, states: &States) -> Result<Output, Error> {
        let targets = setup.attachments.planned();
        let written = std::array::from_fn(|index| index < setup.outputs);
        let several = setup.attachments.targets().count() > 1;
        let (output, reason) = Output::new(&self.planner, states, targets, written, several);
        let unsupported =
            |reason| Error::Unsupported(PipelineError::Unreadable(reason).to_string());
        self.planner.check_readable(&output, reason).map_err(unsupported)?;
        Ok(output)
    }

    pub(super) fn draw_state(
        &mut self,
        setup: &Setup,
        output: Output,
        purpose: Purpose,
    ) -> Result<DrawState, Error> {
        let key = PipelineKey { output, ..setup.key.clone() };
        let recipe = || super::prepare::recipe(&self.bound, setup, purpose);
        let pipeline = self.pipelines.get(key, matches!(purpose, Purpose::Clear(_)), recipe)?;
        let (copies, constants) = (output.copies(), Constants::new(&output, &self.bound.states));
        let mut views = [const { None }; MAX_TARGETS];
        for (index, target) in setup.attachments.targets().filter(|(index, _)| copies[*index]) {
            views[index] = Some(destination(&self.gpu, target)?);
        }
        Ok(DrawState {
            pipeline,
            uniforms: None,
            textures: setup.textures.clone(),
            output: self
                .pipelines
                .bindings
                .group(&output, constants, |it| views[it].as_ref().map(Views::own))?,
            constants,
            stencil_reference: setup.stencil_reference,
            area: setup.area,
            depth_range: setup.depth_range.map(f32::to_bits),
            words: vertex_words(&setup.key.shading),
            corners: match purpose {
                Purpose::Draw(kind) => kind.corners,
                Purpose::Clear(_) => 3,
            },
            copies,
        })
    }

    /// Makes the batch one for these surfaces and views, and gives the number of `state` in it.
    pub(super) fn join_batch(
        &mut self,
        setup: &Setup,
        output: &Output,
        state: DrawState,
    ) -> Result<u32, Error> {
        self.open_batch(
            &setup.attachments,
            output.keys.map(|key| key.is_some_and(|key| key.srgb_view)),
        )?;
        Ok(self.batch.intern(state, setup.uniforms.as_ref()))
    }

    pub(super) fn open_batch(
        &mut self,
        attachments: &Attachments,
        srgb: [bool; MAX_TARGETS],
    ) -> Result<(), Error> {
        if !self
            .batch
            .destination
            .as_ref()
            .is_some_and(|open| open.0 == *attachments && open.1 == srgb)
        {
            self.close_batch()?;
            self.relieve()?;
            self.batch.destination = Some((attachments.clone(), srgb));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Purpose {
    Draw(DrawKind),
    /// With its flags.
    Clear(u32),
}
