//! The wgpu device, what it can do with each format, and whether it is still alive.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use futures_channel::oneshot;
use wgpu::{DownlevelFlags, Features, TextureFormat, TextureFormatFeatureFlags as FormatFlags};

use super::memory::MemoryBudget;
use crate::d3d9::Format;
use crate::device::error::Error;
use crate::plan::Support;
use crate::wgpu_util::version::bound_as_cube;
use crate::wgpu_util::version::conversions::texture_format;
use crate::wgpu_util::{Image, late_error, wait_for_errors, with_error_scope};

/// In a browser, work finishes only once the program has returned to it.
const CAN_BLOCK: bool = !cfg!(target_family = "wasm");

/// Runs the async form of a call to its end. In a browser, the error names that `twin`.
pub(crate) fn block_on<T>(twin: &'static str, work: impl Future<Output = T>) -> Result<T, Error> {
    if CAN_BLOCK { Ok(pollster::block_on(work)) } else { Err(Error::WouldBlock(twin)) }
}

pub(crate) struct Gpu {
    adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    pub support: Support,
    pub has_srgb_views: bool,
    /// OpenGL ES before 3.2 cannot add a number to each index.
    pub has_base_vertex: bool,
    /// There the last corner colours a flat primitive, and all views of a texture share its levels.
    pub is_gl: bool,
    /// Whether DXT blocks can be uploaded as they are. On OpenGL, padded rows of them arrive blank.
    pub takes_blocks: bool,
    /// A software rasteriser spends a tenth of its time on dividing by w, so that flat draws are
    /// worth pipelines of their own. OpenGL ES cannot leave the division out.
    pub pays_for_perspective: bool,
    /// A software rasteriser spends more on an instance that it clips than we do on leaving it out.
    pub pays_for_instances: bool,
    /// With no depth and one sample, llvmpipe fills upright rectangles faster than other triangles.
    pub finds_rectangles: bool,
    is_noop: bool,
    uses_adapter_formats: bool,
    pub memory: Arc<MemoryBudget>,
    /// Why the device was lost. Only a device that we created tells us.
    lost: Option<Arc<OnceLock<String>>>,
}

impl Gpu {
    pub fn new(adapter: &wgpu::Adapter, device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let downlevel = adapter.get_downlevel_capabilities().flags;
        let info = adapter.get_info();
        let is_gl = info.backend == wgpu::Backend::Gl;
        let mut gpu = Self {
            adapter: adapter.clone(),
            device: device.clone(),
            queue: queue.clone(),
            limits: device.limits(),
            support: device.into(),
            has_srgb_views: downlevel.contains(DownlevelFlags::VIEW_FORMATS),
            has_base_vertex: downlevel.contains(DownlevelFlags::BASE_VERTEX),
            is_gl,
            takes_blocks: device.features().contains(Features::TEXTURE_COMPRESSION_BC) && !is_gl,
            pays_for_perspective: info.device_type == wgpu::DeviceType::Cpu && !is_gl,
            pays_for_instances: info.device_type == wgpu::DeviceType::Cpu,
            finds_rectangles: info.name.starts_with("llvmpipe"),
            is_noop: info.backend == wgpu::Backend::Noop,
            uses_adapter_formats: !downlevel
                .contains(DownlevelFlags::WEBGPU_TEXTURE_FORMAT_SUPPORT)
                || device.features().contains(Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES),
            memory: Arc::default(),
            lost: None,
        };
        let blends = |format| gpu.features(format).flags.contains(FormatFlags::BLENDABLE);
        let [unorm16, float32] = [
            &[Format::G16R16, Format::A16B16G16R16][..],
            &[Format::R32F, Format::G32R32F, Format::A32B32G32R32F],
        ]
        .map(|formats| formats.iter().all(|format| blends(texture_format(*format, false))));
        gpu.support.unorm16 &= unorm16;
        gpu.support.float32_blending &= float32;
        gpu.support.multisampled_reads &= downlevel.contains(DownlevelFlags::MULTISAMPLED_SHADING);
        gpu
    }

    /// Takes the device's one callback, which has to be ours to take.
    pub fn watch_for_loss(&mut self) {
        let lost = self.lost.insert(Arc::default()).clone();
        self.device.set_device_lost_callback(move |reason, message| {
            lost.get_or_init(|| format!("{reason:?} {message}").trim().into());
        });
    }

    /// What wgpu's validation allows for `format` on this device.
    pub fn features(&self, format: TextureFormat) -> wgpu::TextureFormatFeatures {
        let guaranteed = format.guaranteed_format_features(self.device.features());
        // The back end that does nothing claims no format, and takes those that WebGPU has.
        if self.is_noop {
            return guaranteed;
        }
        let mut features = self.adapter.get_texture_format_features(format);
        if !self.uses_adapter_formats {
            features.allowed_usages &= guaranteed.allowed_usages;
            features.flags &= guaranteed.flags;
        }
        let filterable = wgpu::TextureSampleType::Float { filterable: true };
        if format.sample_type(None, Some(self.device.features())) != Some(filterable) {
            features.flags -= FormatFlags::FILTERABLE;
        }
        features
    }

    /// The sRGB format in which a texture of `format` can be viewed too.
    pub fn srgb_twin(&self, format: TextureFormat) -> Option<TextureFormat> {
        Some(format.add_srgb_suffix()).filter(|twin| *twin != format && self.has_srgb_views)
    }

    /// Level 0 of a new texture, which has every view that it can have.
    pub fn create_image(&self, descriptor: wgpu::TextureDescriptor<'_>) -> Result<Image, Error> {
        let twin = self.srgb_twin(descriptor.format);
        let descriptor = wgpu::TextureDescriptor { view_formats: twin.as_slice(), ..descriptor };
        let is_cube = descriptor.dimension == wgpu::TextureDimension::D2
            && descriptor.size.depth_or_array_layers == 6;
        let descriptor = if is_cube && self.is_gl { bound_as_cube(descriptor) } else { descriptor };
        self.checked(|| Image::create(&self.device, &descriptor))
    }

    /// Why `format` cannot be a target with this many samples, if it cannot.
    pub fn check_target(
        &self,
        name: impl std::fmt::Display,
        format: TextureFormat,
        samples: u32,
    ) -> Result<(), Error> {
        let features = self.features(format);
        let lacks = if !features.allowed_usages.contains(wgpu::TextureUsages::RENDER_ATTACHMENT) {
            "cannot draw to".into()
        } else if !features.flags.sample_count_supported(samples) {
            format!("has no {samples}x multisampling for")
        } else {
            return Ok(());
        };
        let backend = self.device.adapter_info().backend;
        Err(Error::Unsupported(format!(
            "the {backend} device {lacks} {format:?}, which {name} needs"
        )))
    }

    #[inline]
    pub fn check_alive(&self) -> Result<(), Error> {
        let why = self.lost.as_deref().and_then(OnceLock::get);
        why.map_or(Ok(()), |why| Err(Error::Lost(why.clone())))
    }

    /// Starts a call: fails if the device is lost, or an earlier call's error has arrived.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        self.check_alive()?;
        Ok(late_error(&self.device)?)
    }

    /// Runs `work`, and returns what wgpu or the driver had against it.
    pub fn checked<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        self.check_alive()?;
        let result = with_error_scope(&self.device, work);
        if result.is_err() && self.lost.is_some() {
            // A destroyed device fails in other words, and tells of its loss only when polled.
            let _ = self.poll(None);
        }
        self.check_alive()?;
        Ok(result?)
    }

    /// Blocks until `submission` is done, or with `None`, all of them. In a browser it does nothing.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<(), Error> {
        if CAN_BLOCK { self.checked(|| self.poll(submission_index))? } else { Ok(()) }
    }

    /// What the callback that `ask` hands to wgpu is given, or `None` if it is dropped. Where a
    /// device has to be polled for that, this blocks.
    pub async fn answer<T>(
        &self,
        ask: impl FnOnce(oneshot::Sender<T>),
    ) -> Result<Option<T>, Error> {
        let (sender, mut receiver) = oneshot::channel();
        self.checked(|| ask(sender))?;
        // On a lost device the answer comes at once. Another thread's poll may also deliver it.
        let answer = match receiver.try_recv() {
            Ok(None) => {
                self.wait(None)?;
                receiver.await.ok()
            }
            answer => answer.ok().flatten(),
        };
        self.check_alive()?;
        wait_for_errors(&self.device).await?;
        Ok(answer)
    }

    /// Ends when all that was submitted is done.
    pub async fn idle(&self) -> Result<(), Error> {
        self.wait(None)?;
        if !CAN_BLOCK {
            self.answer(|done| {
                self.queue.on_submitted_work_done(move || done.send(()).unwrap_or(()))
            })
            .await?;
        }
        Ok(())
    }

    fn poll(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<(), Error> {
        let poll = || self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None });
        // wgpu panics if the driver fails while it waits.
        match catch_unwind(AssertUnwindSafe(poll)) {
            Ok(Ok(_)) => Ok(()),
            Ok(Err(error)) => Err(Error::Lost(error.to_string())),
            Err(_) => Err(Error::Lost("it failed while it was waited for".into())),
        }
    }
}
