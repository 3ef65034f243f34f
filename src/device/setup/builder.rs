//! Works out, from the bound state, all that a draw needs.

use super::attachments::{Attachments, destination};
use super::draw_setup::{DrawSetup, DrawState};
use super::pipelines::{DevicePipelineKey, DevicePipelines};
use super::saved_pipeline::{DrawKind, PipelineUse, saved};
use super::textures::TextureGroups;
use super::uniform_store::{UniformBlocks, UniformStore};
use super::uniforms::Uniforms;
use super::{raster, transforms};
use crate::d3d9::*;
use crate::device::bound::BoundState;
use crate::device::error::Error;
use crate::device::gpu::Gpu;
use crate::device::resource::{Snapshot, Texture};
use crate::device::vertex::VertexPacker;
use crate::output_merger::{Options, OutputConstants};
use crate::pipeline::PipelineError;
use crate::plan::*;
use crate::shader::SampleCoverage;
use crate::state::{Changes, States};
use crate::wgpu_util::Image;

pub(crate) struct DrawSetupBuilder {
    pub planner: Planner,
    pub pipelines: DevicePipelines,
    pub uniforms: UniformStore,
    textures: TextureGroups,
}

impl DrawSetupBuilder {
    pub fn new(gpu: &Gpu, options: Options) -> Self {
        let uniforms = UniformStore::new(&gpu.device);
        Self {
            planner: options.planner(gpu.support),
            pipelines: DevicePipelines::new(&gpu.device, &uniforms.layouts, options),
            uniforms,
            textures: TextureGroups::new(&gpu.device),
        }
    }

    pub fn forget_dropped(&mut self) {
        self.textures.forget_dropped();
        self.pipelines.bindings.forget_copies();
    }

    pub fn set_up(
        &mut self,
        gpu: &Gpu,
        bound: &BoundState,
        kind: DrawKind,
        layout: &VertexLayout,
    ) -> Result<DrawSetup, Error> {
        let (states, shader) = (&bound.states, &bound.inputs.shader);
        let outputs = shader.len().max(1);
        let uses_depth =
            states.is_on(RenderState::ZEnable) || states.is_on(RenderState::StencilEnable);
        let is_written = |index: usize| {
            let targets = bound.targets.each_ref().map(|target| target.as_ref()?.0.target);
            let plan = self.planner.plan_targets(states, targets)[index];
            index < outputs && plan.is_some_and(|plan| plan.key().write_mask() != 0)
        };
        let attachments = Attachments::of_targets(gpu, bound, is_written)?.with_depth(
            gpu,
            bound.depth.as_ref(),
            uses_depth,
        )?;

        let traits = texture_traits(gpu, bound);
        let draw = DrawInputs {
            layout,
            samples: attachments.samples,
            corners: kind.corners,
            tests_depth: attachments.depth.is_some() && states.is_on(RenderState::ZEnable),
            provoking: if gpu.is_gl { Provoking::Last } else { Provoking::First },
            textures: shader.is_empty().then_some(traits),
        };
        let (mut shading, inputs) = FixedFunctionKey::new(states, &draw);
        shading.affine = kind.affine;
        let mut snapshots = Vec::new();
        let textures =
            self.texture_group(gpu, bound, (&shading, &inputs), &attachments, &mut snapshots)?;

        let (fill, cull) =
            (raster::fill_mode(states, kind.corners), raster::cull(states, kind.corners));
        let (corners, cull, cpu_cull) = match fill {
            FillMode::Solid => {
                (if shading.points.is_some() { 3 } else { kind.corners }, cull, None)
            }
            FillMode::Wireframe => (2, Cull::None, Some(cull)),
            FillMode::Point => (1, Cull::None, Some(cull)),
        };
        let mut primitive = raster::primitive(corners, cull);
        let depth = attachments.depth.as_ref();
        let mut depth_stencil =
            depth.map(|depth| raster::depth_stencil(states, depth.raw().format(), corners));
        kind.overrides.apply(&mut primitive, depth_stencil.as_mut());
        let uses_stencil = depth_stencil.as_ref().is_some_and(|state| state.stencil.is_enabled());

        let (packer, mut blocks) =
            (VertexPacker::new(&shading, &inputs, layout, fill), UniformBlocks::default());
        if let Some(stages) = shading.uniform_stages() {
            blocks.pixel = Uniforms::new(states, &shading, &traits, shader).bytes(stages).to_vec();
        }
        let mut setup = DrawSetup {
            key: DevicePipelineKey {
                shading,
                output: OutputMergerKey::default(),
                primitive,
                depth_stencil,
                layout: packer.packed,
                sample_count: attachments.samples,
                samples: samples(gpu, states, attachments.samples),
            },
            packer,
            projector: transforms::object(states, &shading, attachments.rect, &mut blocks),
            blocks,
            textures,
            snapshots,
            outputs,
            corners,
            cull,
            cpu_cull: cpu_cull.filter(|cull| *cull != Cull::None),
            area: raster::area(states, attachments.rect),
            depth_range: raster::depth_range(states.viewport()),
            stencil_reference: if uses_stencil {
                states.render_state(D3DRS_STENCILREF) & 0xff
            } else {
                0
            },
            attachments,
        };
        setup.follow(states, Changes::LIGHTS);
        Ok(setup)
    }

    /// For a quad that copies `image`, which shows `source`, to `target`.
    pub fn set_up_stretch(
        &mut self,
        source: &Texture,
        image: &Image,
        filter: Filter,
        target: &Texture,
    ) -> Result<DrawSetup, Error> {
        let mut states = States::defaults().clone();
        for (state, value) in [
            (D3DSAMP_ADDRESSU, D3DTADDRESS_CLAMP),
            (D3DSAMP_ADDRESSV, D3DTADDRESS_CLAMP),
            (D3DSAMP_MAGFILTER, filter.raw()),
            (D3DSAMP_MINFILTER, filter.raw()),
        ] {
            states.set_sampler_state(0, state, value)?;
        }
        let traits = TextureTraits { shape: TextureShape::Flat, levels: 1, ..source.0.traits };
        let (read, binding) = TextureRead::new(&states, 0, &traits);
        let binding = TextureBinding {
            first_level: image.level.unwrap_or(0),
            layer: image.layer.unwrap_or(0),
            ..binding
        };
        let (key, mut sampled) = (FixedFunctionKey::of_stretch(read), [const { None }; MAX_STAGES]);
        sampled[0] = Some((image.texture().clone(), binding));
        let mut setup = DrawSetup::of_quad(key, Attachments::of_target(target));
        setup.textures = self.textures.group(&key, sampled, [source.weak()].into_iter())?;
        // Sampling by hand reads a stage's uniforms, and zeros are right for one level.
        setup.blocks.pixel.extend(
            key.uniform_stages()
                .iter()
                .flat_map(|stages| Uniforms::of_outputs(&[]).bytes(*stages).to_vec()),
        );
        Ok(setup)
    }

    fn texture_group(
        &mut self,
        gpu: &Gpu,
        bound: &BoundState,
        (shading, inputs): (&FixedFunctionKey, &FixedFunctionBindings),
        attachments: &Attachments,
        snapshots: &mut Vec<Snapshot>,
    ) -> Result<Option<wgpu::BindGroup>, Error> {
        let mut sampled = [const { None }; MAX_STAGES];
        let stages = || {
            bound
                .inputs
                .textures
                .iter()
                .zip(inputs.textures)
                .map(|(texture, binding)| texture.as_ref().zip(binding))
        };
        for (slot, stage) in sampled.iter_mut().zip(stages()) {
            let Some((texture, binding)) = stage else { continue };
            let mut raw = texture.raw().clone();
            if attachments.targets().any(|(_, target)| *target.raw() == raw) {
                let snapshot = Snapshot::new(gpu, texture)?;
                raw = snapshot.copy.clone();
                snapshots.push(snapshot);
            }
            *slot = Some((raw, binding));
        }
        let owners = stages().flatten().map(|(texture, _)| texture.weak());
        Ok(self.textures.group(shading, sampled, owners)?)
    }

    /// The alpha test and blend of `states` on the surfaces of `setup`.
    pub fn plan_output(
        &self,
        setup: &DrawSetup,
        states: &States,
    ) -> Result<OutputMergerKey, Error> {
        let targets = setup.attachments.planned();
        let written = std::array::from_fn(|index| index < setup.outputs);
        let several = setup.attachments.targets().count() > 1;
        let (output, reason) =
            OutputMergerKey::new(&self.planner, states, targets, written, several);
        let unsupported =
            |reason| Error::Unsupported(PipelineError::Unreadable(reason).to_string());
        self.planner.check_readable(&output, reason).map_err(unsupported)?;
        Ok(output)
    }

    pub fn draw_state(
        &mut self,
        gpu: &Gpu,
        bound: &BoundState,
        setup: &DrawSetup,
        output: OutputMergerKey,
        pipeline_use: PipelineUse<'_>,
    ) -> Result<DrawState, Error> {
        let mut key = DevicePipelineKey { output, ..setup.key.clone() };
        if let PipelineUse::Draw { strides: Some(strides), .. } = pipeline_use {
            key.layout = setup.packer.unpacked(strides);
            if setup.packer.makes_squares() {
                // Each instance is a point's square, which as a strip needs only four vertices.
                key.primitive.topology = wgpu::PrimitiveTopology::TriangleStrip;
            }
        }
        let saved = || saved(bound, &setup.attachments, &setup.key.shading, pipeline_use);
        let pipeline = self.pipelines.get(key, pipeline_use, saved)?;
        let (copies, constants) = (output.copies(), OutputConstants::new(&output, &bound.states));
        let mut views = [const { None }; MAX_TARGETS];
        for (index, target) in
            setup.attachments.targets().filter(|(index, _)| copies >> index & 1 == 1)
        {
            views[index] = Some(destination(gpu, target)?);
        }
        Ok(DrawState {
            pipeline,
            textures: setup.textures.clone(),
            output: self
                .pipelines
                .bindings
                .groups(&output, constants, |target| views[target].as_ref().map(Image::view))?,
            constants,
            stencil_reference: setup.stencil_reference,
            area: setup.area,
            depth_range: setup.depth_range.map(f32::to_bits),
            corners: setup.corners,
            cull: setup.cull,
            aliased_samples: setup.key.shading.aliased_samples,
            copies,
        })
    }
}

fn texture_traits(gpu: &Gpu, bound: &BoundState) -> [Option<TextureTraits>; MAX_STAGES] {
    let textures = &bound.inputs.textures[..MAX_STAGES];
    std::array::from_fn(|stage| {
        let texture = textures[stage].as_ref()?;
        let uses =
            || textures.iter().flatten().filter(|other| other.raw() == texture.raw()).count();
        Some(TextureTraits { has_one_view: gpu.is_gl && uses() > 1, ..texture.0.traits })
    })
}

fn samples(gpu: &Gpu, states: &States, count: u32) -> SampleCoverage {
    let all = u32::MAX >> (32 - count);
    let mask = Some(states.render_state(D3DRS_MULTISAMPLEMASK) & all)
        .filter(|mask| count > 1 && *mask != all);
    let by_alpha = (count > 1 && states.alpha_to_coverage()).then_some(count);
    let is_aliased = count > 1 && !states.is_on(RenderState::MultisampleAntialias);
    SampleCoverage {
        mask,
        by_alpha,
        by_discarding: gpu.is_gl && (is_aliased || mask.or(by_alpha).is_some()),
    }
}
