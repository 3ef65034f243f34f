//! The window that the examples share: winit, a surface, keys and a screenshot.

mod screenshot;

use std::sync::Arc;
use std::time::Instant;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{Key, NamedKey};
use winit::window::{Window, WindowId};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "options: --frames N, --screenshot PNG, --press KEYS";

pub trait Example: Sized {
    const TITLE: &str;
    const KEYS: &str;

    /// `format` is the window's.
    fn new(
        adapter: &wgpu::Adapter,
        device: &wgpu::Device,
        format: wgpu::TextureFormat,
    ) -> Result<Self>;

    fn press(&mut self, key: char);

    /// Draws into the window's texture, and submits.
    fn draw(&mut self, frame: &wgpu::Texture, seconds: f32) -> Result<()>;
}

pub fn run<E: Example>() -> std::process::ExitCode {
    let outcome = Options::parse().and_then(|options| {
        println!("{}\n{}\n  Esc  quit\n{USAGE}", E::TITLE, E::KEYS);
        let mut app = App::<E> { options, open: None, outcome: Ok(()) };
        EventLoop::new()?.run_app(&mut app)?;
        app.outcome
    });
    outcome.inspect_err(|error| eprintln!("error: {error}")).map_or(2, |()| 0).into()
}

#[derive(Default)]
struct Options {
    frames: Option<u32>,
    screenshot: Option<String>,
    keys: String,
}

impl Options {
    fn parse() -> Result<Self> {
        let (mut options, mut arguments) = (Self::default(), std::env::args().skip(1));
        while let Some(name) = arguments.next() {
            match (name.as_str(), arguments.next()) {
                ("--frames", Some(count)) => {
                    options.frames = Some(count.parse().map_err(|_| USAGE)?)
                }
                ("--screenshot", Some(path)) => options.screenshot = Some(path),
                ("--press", Some(keys)) => options.keys = keys,
                _ => return Err(USAGE.into()),
            }
        }
        options.frames = options.frames.or(options.screenshot.as_ref().map(|_| 1));
        Ok(options)
    }
}

struct App<E> {
    options: Options,
    open: Option<Open<E>>,
    outcome: Result<()>,
}

struct Open<E> {
    example: E,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    /// `Device::queue` finds it only while it is alive.
    _queue: wgpu::Queue,
    window: Arc<Window>,
    start: Instant,
    drawn: u32,
}

impl<E: Example> Open<E> {
    fn new(events: &ActiveEventLoop, options: &Options) -> Result<Self> {
        let size = winit::dpi::PhysicalSize::new(960, 720);
        let attributes = Window::default_attributes().with_title(E::TITLE).with_inner_size(size);
        let window = Arc::new(events.create_window(attributes)?);
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let surface = instance.create_surface(window.clone())?;
        let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(
            &instance,
            Some(&surface),
        ))?;
        let descriptor =
            wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let mut config =
            surface.get_default_config(&adapter, size.width, size.height).ok_or("no surface")?;
        let capabilities = surface.get_capabilities(&adapter);
        let formats =
            capabilities.formats.into_iter().filter(|format| screenshot::can_save(*format));
        // An sRGB one if there is one, as most renderers choose.
        config.format = formats
            .min_by_key(|format| *format == format.remove_srgb_suffix())
            .ok_or("no 8-bit surface format")?;
        if options.screenshot.is_some() {
            if !capabilities.usages.contains(wgpu::TextureUsages::COPY_SRC) {
                return Err("this backend cannot read a window's surface for a screenshot".into());
            }
            config.usage |= wgpu::TextureUsages::COPY_SRC;
        }
        surface.configure(&device, &config);
        let mut example = E::new(&adapter, &device, config.format)?;
        options.keys.chars().for_each(|key| example.press(key));
        Ok(Self {
            example,
            surface,
            config,
            device,
            _queue: queue,
            window,
            start: Instant::now(),
            drawn: 0,
        })
    }

    /// Says whether that was the last frame.
    fn redraw(&mut self, options: &Options) -> Result<bool> {
        use wgpu::CurrentSurfaceTexture::*;
        let size = self.window.inner_size();
        // A minimised window has no size. The resize that brings it back asks for a frame.
        if size.width == 0 || size.height == 0 {
            return Ok(false);
        }
        self.window.request_redraw();
        if (size.width, size.height) != (self.config.width, self.config.height) {
            (self.config.width, self.config.height) = size.into();
            self.surface.configure(&self.device, &self.config);
        }
        let frame = match self.surface.get_current_texture() {
            Success(frame) | Suboptimal(frame) => frame,
            Timeout | Occluded => return Ok(false),
            Outdated => {
                self.surface.configure(&self.device, &self.config);
                return Ok(false);
            }
            Lost | Validation => return Err("the window's surface was lost".into()),
        };
        // Counted frames run on their own clock, so that a screenshot is always the same.
        let seconds =
            options.frames.map_or(self.start.elapsed().as_secs_f32(), |_| self.drawn as f32 / 60.0);
        self.example.draw(&frame.texture, seconds)?;
        self.drawn += 1;
        let is_last = options.frames.is_some_and(|frames| self.drawn >= frames);
        if let Some(path) = options.screenshot.as_ref().filter(|_| is_last) {
            screenshot::save(&self.device, &frame.texture, path)?;
        }
        self.device.queue().present(frame);
        Ok(is_last)
    }
}

impl<E: Example> ApplicationHandler for App<E> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.outcome = Open::new(events, &self.options).map(|open| self.open = Some(open));
        if self.outcome.is_err() {
            events.exit();
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = self.open.as_mut().filter(|_| !events.exiting()) else { return };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Resized(_) => open.window.request_redraw(),
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => {
                match event.logical_key {
                    Key::Named(NamedKey::Escape) => events.exit(),
                    Key::Character(text) => {
                        text.to_lowercase().chars().for_each(|key| open.example.press(key))
                    }
                    _ => {}
                }
            }
            WindowEvent::RedrawRequested => match open.redraw(&self.options) {
                Ok(false) => {}
                last => {
                    self.outcome = last.map(drop);
                    events.exit();
                }
            },
            _ => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}
