//! A host that draws the quads of a frame with a call for each, on the open pass or on wgpu's own.

use d3d9_blend::order::Footprint;
use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::{Overlap, Pipelines, Policy, Recorder, States};

use crate::hand::canvas::{self, Canvas};
use crate::hand::flat::{FRAGMENT, SHADING, VERTICES};
use crate::hand::input::Frame;

pub struct Host {
    pub canvas: Canvas,
    pub recorder: Recorder,
    pipelines: Pipelines,
    states: States,
    group: wgpu::BindGroup,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    quads: Vec<Footprint>,
}

impl Host {
    pub fn new(device: &wgpu::Device, frame: &Frame, source: &str) -> Self {
        let entry = |binding, ty| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::FRAGMENT,
            ty,
            count: None,
        };
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let entries = &[
            entry(0, texture),
            entry(1, wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering)),
        ];
        let group = device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
        let layout = wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&group)],
            ..Default::default()
        };
        let targets = [Some(canvas::FORMAT.into())];
        let descriptor = Descriptor::new(&targets).with_layout(&layout).with_buffers(&[VERTICES]);
        let effect =
            format!("AlphaBlendEnable = true; SrcBlend = {source}; DestBlend = InvSrcAlpha");
        Self {
            canvas: Canvas::new(device, frame),
            recorder: Recorder::new(device),
            pipelines: Pipelines::from_wgsl(
                device,
                &[SHADING, FRAGMENT].concat(),
                &descriptor,
                Policy::Standard,
            )
            .unwrap(),
            states: effect.parse().unwrap(),
            group: canvas::image(device, &group, &frame.textures[0], wgpu::FilterMode::Nearest),
            vertices: canvas::buffer(device, &frame.vertices, wgpu::BufferUsages::VERTEX),
            indices: canvas::buffer(device, &frame.indices, wgpu::BufferUsages::INDEX),
            quads: frame.quads(),
        }
    }

    pub fn draw_open(&mut self, with_footprints: bool) {
        let color_attachments = &self.canvas.colors(self.canvas.clear);
        self.canvas.frame(|encoder| {
            let mut pass = self.recorder.begin(
                encoder,
                &wgpu::RenderPassDescriptor { color_attachments, ..Default::default() },
            );
            pass.set_bind_group(0, &self.group, &[]);
            pass.set_vertex_buffer(0, self.vertices.slice(..));
            pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
            for (first, quad) in (0..).step_by(6).zip(self.quads.chunks(1)) {
                pass.set_states(&mut self.pipelines, &self.states).unwrap();
                if with_footprints {
                    pass.set_overlap(Overlap::Instances(quad));
                }
                pass.draw_indexed(first..first + 6, 0, 0..1);
            }
            pass.end().unwrap();
        });
    }

    pub fn draw_plain(&mut self) {
        let color_attachments = &self.canvas.colors(self.canvas.clear);
        let pipeline = self.pipelines.get(&self.states).unwrap().raw().clone();
        self.canvas.frame(|encoder| {
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments,
                ..Default::default()
            });
            pass.set_bind_group(0, &self.group, &[]);
            pass.set_vertex_buffer(0, self.vertices.slice(..));
            pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
            for first in (0..).step_by(6).take(self.quads.len()) {
                pass.set_pipeline(&pipeline);
                pass.draw_indexed(first..first + 6, 0, 0..1);
            }
        });
    }
}
