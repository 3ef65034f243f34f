//! A Bevy app with no window, whose cameras look at a grid of cells.

use std::sync::{Mutex, MutexGuard, PoisonError};

use bevy::asset::RenderAssetUsages;
use bevy::camera::{RenderTarget, ScalingMode};
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::{RenderApp, RenderPlugin};
use bevy_d3d9_blend::D3d9Plugin;
use bevy_d3d9_blend::d3d9_blend::{States, d3d9};

/// The stored bytes of the clear colour.
pub const BACKGROUND: u32 = 0x9020_60c0;

pub fn rgba(color: u32) -> [f32; 4] {
    d3d9::Color(color).to_rgba()
}

pub fn srgba(color: u32) -> Color {
    Srgba::from_f32_array(rgba(color)).into()
}

/// The depth test on, and then what `effect` sets.
pub fn states(effect: &str) -> States {
    format!("ZEnable = true; {effect}").parse().unwrap()
}

pub struct Headless {
    pub app: App,
    pub size: UVec2,
    target: Handle<Image>,
    /// One app at a time keeps memory low.
    _turn: MutexGuard<'static, ()>,
}

impl Headless {
    pub fn new(size: UVec2, plugins: impl FnOnce(&mut App)) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut app = App::new();
        let window = WindowPlugin {
            primary_window: None,
            exit_condition: bevy::window::ExitCondition::DontExit,
            ..default()
        };
        let render = RenderPlugin { synchronous_pipeline_compilation: true, ..default() };
        let defaults = DefaultPlugins.set(window).set(render).disable::<bevy::winit::WinitPlugin>();
        static HAS_LOGGER: std::sync::Once = std::sync::Once::new();
        let mut is_first = false;
        HAS_LOGGER.call_once(|| is_first = true);
        let logger = bevy::log::LogPlugin { level: bevy::log::Level::WARN, ..default() };
        app.add_plugins(if is_first {
            defaults.set(logger)
        } else {
            defaults.disable::<bevy::log::LogPlugin>()
        });
        app.add_plugins(D3d9Plugin::default()).insert_resource(ClearColor(srgba(BACKGROUND)));
        plugins(&mut app);
        app.finish();
        app.cleanup();
        let mut image =
            Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None);
        image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        let target = app.world_mut().add_asset(image);
        Self { app, size, target, _turn }
    }

    pub fn world(&mut self) -> &mut World {
        self.app.world_mut()
    }

    /// A default camera with `extras`. A unit is a pixel, and the origin is at the top left.
    pub fn camera(&mut self, extras: impl Bundle) -> Entity {
        let projection = Projection::Orthographic(OrthographicProjection {
            scaling_mode: ScalingMode::WindowSize,
            viewport_origin: Vec2::Y,
            ..OrthographicProjection::default_3d()
        });
        let target = RenderTarget::Image(self.target.clone().into());
        self.world()
            .spawn((Camera3d::default(), projection, target, Transform::from_xyz(0.0, 0.0, 50.0)))
            .insert(extras)
            .id()
    }

    /// A rectangle of pixels, as left, top, width and height. A greater `z` is nearer.
    pub fn quad<M: Material>(
        &mut self,
        [x, y, width, height]: [f32; 4],
        z: f32,
        diffuse: u32,
        material: M,
    ) -> Entity {
        let mesh = Mesh::from(Rectangle::new(width, height))
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, vec![rgba(diffuse); 4])
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_1, vec![[0.75f32, 0.5]; 4]);
        let (mesh, material) = (self.world().add_asset(mesh), self.world().add_asset(material));
        let transform = Transform::from_xyz(x + width / 2.0, -y - height / 2.0, z);
        self.world().spawn((Mesh3d(mesh), MeshMaterial3d::<M>(material), transform)).id()
    }

    /// One row of texels.
    pub fn image(&mut self, texels: &[u32], format: TextureFormat) -> Handle<Image> {
        let bytes = texels.iter().flat_map(|texel| texel.rotate_left(8).to_be_bytes()).collect();
        let size = Extent3d { width: texels.len() as u32, ..default() };
        self.world().add_asset(Image::new(
            size,
            TextureDimension::D2,
            bytes,
            format,
            RenderAssetUsages::all(),
        ))
    }

    /// Renders a frame, and waits for it.
    pub fn frame(&mut self) {
        self.app.update();
        let device = self.app.sub_app(RenderApp).world().resource::<RenderDevice>();
        device.poll(PollType::wait_indefinitely()).unwrap();
    }

    /// Renders until every pipeline is ready, and reads the target's stored bytes.
    pub fn picture(&mut self) -> Picture {
        for frame in 0..60 {
            self.frame();
            let cache = self.app.sub_app(RenderApp).world().resource::<PipelineCache>();
            if frame >= 5 && cache.waiting_pipelines().next().is_none() {
                break;
            }
        }
        self.frame();
        let world = self.app.sub_app(RenderApp).world();
        for pipeline in world.resource::<PipelineCache>().pipelines() {
            assert!(matches!(pipeline.state, CachedPipelineState::Ok(_)), "{:?}", pipeline.state);
        }
        let (device, pitch) =
            (world.resource::<RenderDevice>(), (4 * self.size.x).next_multiple_of(256));
        let texture =
            &world.resource::<RenderAssets<GpuImage>>().get(&self.target).unwrap().texture;
        let buffer = device.create_buffer(&BufferDescriptor {
            label: None,
            size: (pitch * self.size.y).into(),
            usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let mut encoder = device.create_command_encoder(&default());
        let layout = TexelCopyBufferLayout { bytes_per_row: Some(pitch), ..default() };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        world.resource::<RenderQueue>().submit([encoder.finish()]);
        buffer.map_async(MapMode::Read, .., |mapped| mapped.unwrap());
        device.poll(PollType::wait_indefinitely()).unwrap();
        Picture { bytes: buffer.get_mapped_range(..).to_vec(), pitch: pitch as usize }
    }
}

pub struct Picture {
    bytes: Vec<u8>,
    pitch: usize,
}

impl Picture {
    pub fn at(&self, x: usize, y: usize) -> [f32; 4] {
        std::array::from_fn(|channel| {
            f32::from(self.bytes[y * self.pitch + 4 * x + channel]) / 255.0
        })
    }

    /// Each channel is within one step of `wanted`.
    #[track_caller]
    pub fn assert(&self, x: usize, y: usize, wanted: [f32; 4], what: impl std::fmt::Debug) {
        let [seen, wanted] = [self.at(x, y), wanted]
            .map(|color| color.map(|channel| (channel * 255.0).round() as i32));
        let is_near = seen.iter().zip(wanted).all(|(seen, wanted)| (seen - wanted).abs() <= 1);
        assert!(is_near, "{what:?} at ({x}, {y}): saw {seen:?}, wanted {wanted:?}");
    }
}
