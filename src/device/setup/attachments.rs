//! The surfaces of one render pass, and the textures that stand in for them or copy them.

use std::sync::Once;

use wgpu::TextureUsages as Usages;

use crate::d3d9::{MAX_TARGETS, Rect};
use crate::device::bound::BoundState;
use crate::device::error::Error;
use crate::device::gpu::Gpu;
use crate::device::resource::{DepthSurface, Texture, copy_descriptor};
use crate::plan::Target;
use crate::wgpu_util::Image;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Attachments {
    pub targets: [Option<Texture>; MAX_TARGETS],
    pub depth: Option<DepthSurface>,
    pub rect: Rect,
    pub samples: u32,
}

impl Attachments {
    /// One target by itself.
    pub fn of_target(target: &Texture) -> Self {
        Self {
            targets: [Some(target.clone()), None, None, None],
            depth: None,
            rect: target.rect(),
            samples: target.samples(),
        }
    }

    /// A depth surface by itself, to be cleared.
    pub fn of_depth(depth: &DepthSurface) -> Self {
        Self {
            targets: Default::default(),
            depth: Some(depth.clone()),
            rect: depth.rect(),
            samples: depth.raw().sample_count(),
        }
    }

    /// The bound targets that are like the first, without depth. Any other must not be `written`.
    pub fn of_targets(
        gpu: &Gpu,
        bound: &BoundState,
        written: impl Fn(usize) -> bool,
    ) -> Result<Self, Error> {
        static REPORTED: Once = Once::new();
        let first = bound.targets[0].as_ref().ok_or(Error::NoRenderTarget)?;
        let (rect, samples) = (first.rect(), first.samples());
        let mut attachments = Self { targets: bound.targets.clone(), depth: None, rect, samples };
        for (index, slot) in attachments.targets.iter_mut().enumerate() {
            let Some(unlike) =
                slot.take_if(|target| (target.rect(), target.samples()) != (rect, samples))
            else {
                continue;
            };
            let problem = || {
                format!(
                    "render target {index} is {} and target 0 is {}",
                    shape(unlike.rect(), unlike.samples()),
                    shape(rect, samples)
                )
            };
            if written(index) {
                return mismatch(format!("{}; targets that are written must be alike", problem()));
            }
            REPORTED.call_once(|| {
                log::warn!("{}; it is left out of draws that do not write it", problem())
            });
        }
        let mut bytes = 0u32;
        for (index, target) in attachments.targets() {
            if attachments.targets().any(|(earlier, other)| {
                earlier < index
                    && other.raw() == target.raw()
                    && (other.face(), other.level()) == (target.face(), target.level())
            }) {
                return mismatch(format!(
                    "render target {index} is already bound at a lower index"
                ));
            }
            let format = target.raw().format();
            bytes = bytes.next_multiple_of(format.target_component_alignment().unwrap_or(1));
            bytes += format.target_pixel_byte_cost().unwrap_or(0);
        }
        let limit = gpu.limits.max_color_attachment_bytes_per_sample;
        if bytes > limit {
            return Err(Error::Unsupported(format!(
                "the targets take {bytes} bytes a sample, and max_color_attachment_bytes_per_sample is {limit}"
            )));
        }
        Ok(attachments)
    }

    /// Adds the depth surface, if it fits. One that is larger costs two copies, so it joins only
    /// if `is_used`.
    pub fn with_depth(
        mut self,
        gpu: &Gpu,
        depth: Option<&DepthSurface>,
        is_used: bool,
    ) -> Result<Self, Error> {
        static REPORTED: Once = Once::new();
        let Some(depth) = depth else { return Ok(self) };
        let samples = depth.raw().sample_count();
        if depth.rect().intersection(self.rect) != self.rect || samples != self.samples {
            REPORTED.call_once(|| {
                let (depth, target) = (shape(depth.rect(), samples), shape(self.rect, self.samples));
                log::warn!("the depth surface is {depth} and render target 0 is {target}; a depth surface that is smaller, or has other samples, is left out of draws");
            });
            return Ok(self);
        }
        self.depth = (is_used || depth.rect() == self.rect).then(|| depth.clone());
        for (_, target) in self.targets() {
            self.stand_in(gpu, target)?;
        }
        Ok(self)
    }

    pub fn targets(&self) -> impl Iterator<Item = (usize, &Texture)> {
        self.targets
            .iter()
            .enumerate()
            .filter_map(|(index, target)| Some((index, target.as_ref()?)))
    }

    pub fn planned(&self) -> [Option<Target>; MAX_TARGETS] {
        self.targets.each_ref().map(|target| target.as_ref()?.0.target)
    }

    /// The plain texture that is drawn to in place of `target`, if there is one. An imported sRGB
    /// texture needs one, and so does a target beside a larger depth surface, since wgpu wants
    /// attachments of one size.
    pub fn stand_in(&self, gpu: &Gpu, target: &Texture) -> Result<Option<Image>, Error> {
        let size = self.depth.as_ref().map_or(target.extent(), |depth| depth.raw().size());
        let is_larger = size != target.extent();
        if !is_larger && !target.0.needs_stand_in {
            return Ok(None);
        }
        if self.samples > 1 && !gpu.support.multisampled_reads {
            let problem =
                "the backend cannot copy a multisampled target, which a larger depth surface needs";
            return Err(Error::Unsupported(problem.into()));
        }
        // Such a texture can be transferred only to one of its own size.
        if is_larger && self.samples > 1 && !target.raw().usage().contains(Usages::TEXTURE_BINDING)
        {
            return Err(Error::MissingUsage("TEXTURE_BINDING"));
        }
        let create =
            || gpu.create_image(wgpu::TextureDescriptor { size, ..copy_descriptor(target)? });
        target.surface().stand_in.get(size, create).map(Some)
    }
}

/// The copy of `target` that programmable draws read.
pub(crate) fn destination(gpu: &Gpu, target: &Texture) -> Result<Image, Error> {
    target.surface().destination.get(target.extent(), || gpu.create_image(copy_descriptor(target)?))
}

fn shape(rect: Rect, samples: u32) -> String {
    match (rect.width(), rect.height(), samples) {
        (width, height, 1) => format!("{width}x{height}"),
        (width, height, samples) => format!("{width}x{height} with {samples} samples"),
    }
}

fn mismatch<T>(problem: String) -> Result<T, Error> {
    Err(Error::SurfaceMismatch(problem))
}
