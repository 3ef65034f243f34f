//! A plain wgpu renderer of coloured rectangles.

use d3d9_blend::pass::DrawError;
use d3d9_blend::pipeline::PipelineError;
use d3d9_blend::wgpu::{self, TextureFormat, TextureUsages};
use d3d9_blend::{Draw, Pipelines, Policy, Recorder, States, d3d9::*, reference};

use super::mesh::{Knowledge, Mesh, Sprite, Submission};
use super::shaders::{BARE, Shader, VERTEX};
use crate::fixture::*;

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub shader: Shader,
    pub submission: Submission,
    pub policy: Policy,
    pub format: TextureFormat,
    pub samples: u32,
    /// Beside `RENDER_ATTACHMENT`.
    pub usage: TextureUsages,
}

pub const PLAIN: Setup = Setup {
    shader: BARE,
    submission: Submission::List,
    policy: Policy::Standard,
    format: TextureFormat::Rgba8Unorm,
    samples: 1,
    usage: TextureUsages::COPY_SRC,
};

pub struct Renderer {
    setup: Setup,
    pub pipelines: Pipelines,
    pub recorder: Recorder,
    targets: Vec<wgpu::Texture>,
    ones: wgpu::BindGroup,
}

/// What one frame's draw is given.
pub struct Frame<'a> {
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub pass: &'a wgpu::RenderPassDescriptor<'a>,
    pub draw: Draw<'a>,
    pub bind: &'a dyn Fn(&mut wgpu::RenderPass<'_>),
}

impl Setup {
    /// `claimed_wgsl` stands for the text of the module, if it is given.
    pub fn pipelines(
        &self,
        gpu: &Gpu,
        group: Option<&wgpu::BindGroupLayout>,
        claimed_wgsl: Option<&str>,
    ) -> Result<Pipelines, PipelineError> {
        let wgsl = format!("{VERTEX}\n{}", self.shader.fragment);
        let source = wgpu::ShaderSource::Wgsl(wgsl.as_str().into());
        let module =
            &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let layout = wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &vec![group; self.shader.groups],
            ..Default::default()
        };
        let (step_mode, topology) = match self.submission {
            Submission::Instanced => {
                (wgpu::VertexStepMode::Instance, wgpu::PrimitiveTopology::TriangleStrip)
            }
            _ => (wgpu::VertexStepMode::Vertex, wgpu::PrimitiveTopology::TriangleList),
        };
        let attributes = &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4];
        let options = || wgpu::PipelineCompilationOptions {
            constants: self.shader.overrides,
            ..Default::default()
        };
        let descriptor = wgpu::RenderPipelineDescriptor {
            label: Some("sprites"),
            layout: Some(&gpu.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: options(),
                buffers: &[buffer_slot(wgpu::VertexBufferLayout {
                    array_stride: 32,
                    step_mode,
                    attributes,
                })],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: options(),
                targets: &vec![Some(self.format.into()); self.shader.targets],
            }),
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            // Only the shader's own depth is in front of what the pass clears to.
            depth_stencil: self
                .shader
                .has_depth
                .then(|| depth_test(wgpu::CompareFunction::LessEqual)),
            multisample: wgpu::MultisampleState { count: self.samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        };
        Pipelines::new(
            &gpu.device,
            &descriptor,
            &layout,
            claimed_wgsl.unwrap_or(&wgsl),
            self.policy,
        )
    }

    pub fn renderer(self) -> Renderer {
        let (layout, ones) = BASELINE.uniform(&[1.0; 4]);
        let target = |_| {
            BASELINE.texture(
                self.format,
                self.samples,
                self.usage | TextureUsages::RENDER_ATTACHMENT,
            )
        };
        Renderer {
            setup: self,
            pipelines: self.pipelines(&BASELINE, Some(&layout), None).unwrap(),
            recorder: Recorder::new(&BASELINE.device),
            targets: (0..self.shader.targets).map(target).collect(),
            ones,
        }
    }

    /// A clear value is in linear light on an sRGB target.
    fn background(&self) -> [f32; 4] {
        let mut states = States::default();
        states.set_render_state(
            D3DRS_SRGBWRITEENABLE,
            self.format != self.format.remove_srgb_suffix(),
        );
        reference::clear(&states, Format::A8B8G8R8, Color(BACKGROUND))
    }
}

impl Renderer {
    /// Clears, lets `record` draw `sprites`, submits, and reads every target.
    pub fn frame<E>(
        &mut self,
        sprites: &[Sprite],
        knowledge: Knowledge,
        record: impl FnOnce(&mut Recorder, &mut Pipelines, Frame<'_>) -> Result<(), E>,
    ) -> Result<Vec<Vec<[f32; 4]>>, E> {
        let Setup { shader, format, samples, .. } = self.setup;
        let mesh = Mesh::new(sprites, self.setup.submission);
        let bind = |pass: &mut wgpu::RenderPass<'_>| {
            pass.set_vertex_buffer(0, mesh.vertices.slice(..));
            pass.set_index_buffer(mesh.indices.slice(..), wgpu::IndexFormat::Uint32);
            (0..shader.groups as u32).for_each(|group| pass.set_bind_group(group, &self.ones, &[]));
        };
        let view = |texture: &wgpu::Texture| texture.create_view(&Default::default());
        let resolved =
            BASELINE.texture(format, 1, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC);
        let depth = view(&BASELINE.texture(
            TextureFormat::Depth32Float,
            samples,
            TextureUsages::RENDER_ATTACHMENT,
        ));
        let (views, resolved_view) =
            (Vec::from_iter(self.targets.iter().map(view)), view(&resolved));
        let [r, g, b, a] = rgba(BACKGROUND).map(f64::from);
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
            store: wgpu::StoreOp::Store,
        };
        let resolve_target = (samples > 1).then_some(&resolved_view);
        let attachment = |view| {
            Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops })
        };
        let pass = wgpu::RenderPassDescriptor {
            color_attachments: &Vec::from_iter(views.iter().map(attachment)),
            depth_stencil_attachment: shader.has_depth.then_some(
                wgpu::RenderPassDepthStencilAttachment {
                    view: &depth,
                    depth_ops: Some(wgpu::Operations {
                        load: wgpu::LoadOp::Clear(0.25),
                        store: wgpu::StoreOp::Discard,
                    }),
                    stencil_ops: None,
                },
            ),
            ..Default::default()
        };
        let mut encoder = BASELINE.device.create_command_encoder(&Default::default());
        let frame =
            Frame { encoder: &mut encoder, pass: &pass, draw: mesh.draw(knowledge), bind: &bind };
        let recorded = record(&mut self.recorder, &mut self.pipelines, frame);
        BASELINE.queue.submit([encoder.finish()]);
        recorded?;
        let shown = if samples > 1 { &vec![resolved] } else { &self.targets };
        Ok(shown.iter().map(|target| BASELINE.read(target, Format::A8B8G8R8)).collect())
    }

    pub fn draw(
        &mut self,
        states: &States,
        sprites: &[Sprite],
        knowledge: Knowledge,
    ) -> Result<Vec<Vec<[f32; 4]>>, DrawError> {
        self.frame(sprites, knowledge, |recorder, pipelines, it| {
            recorder.draw(it.encoder, it.pass, pipelines, states, &it.draw, it.bind)
        })
    }

    /// Holds `targets` to the reference's drawing of `sprites` with each of `passes` in turn.
    #[track_caller]
    pub fn assert_drew(
        &self,
        targets: &[Vec<[f32; 4]>],
        format: Format,
        passes: &[States],
        sprites: &[Sprite],
    ) {
        for (index, &seen) in targets.iter().flat_map(|pixels| pixels.iter().enumerate()) {
            let mut wanted = self.setup.background();
            for (states, &([x, y, width, height], color)) in
                passes.iter().flat_map(|it| sprites.iter().map(move |sprite| (it, sprite)))
            {
                let kept = index % SIZE as usize >= self.setup.shader.first_column;
                if kept
                    && covers(Rect::at(x, y, width, height), index)
                    && reference::alpha_test(states, format, rgba(color)[3])
                {
                    wanted = reference::blend(states, format, rgba(color), wanted);
                }
            }
            let [seen, wanted] = [seen, wanted].map(|it| reference::store(format, it));
            assert_near(seen, wanted, 2, (index, self.setup));
        }
    }
}
