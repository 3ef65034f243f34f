//! The copies of a host's targets, and the bind groups through which shaders read them.

use super::described::Described;
use crate::d3d9::MAX_TARGETS;
use crate::pass::blit::{Blitter, Copier};
use crate::pass::error::DrawError;
use crate::pipeline::version::{TRANSIENT, conversions};
use crate::pipeline::{Constants, Groups, OutputBindings, Variant, capture};
use crate::plan::Reason;

#[derive(Debug)]
pub(super) struct Copies {
    device: wgpu::Device,
    blitter: Blitter,
    bindings: OutputBindings,
    views: [Option<wgpu::TextureView>; MAX_TARGETS],
    /// For the pass that is open.
    pub copiers: [Option<Copier>; MAX_TARGETS],
}

impl Copies {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            blitter: Blitter::new(device),
            bindings: OutputBindings::new(device),
            views: Default::default(),
            copiers: Default::default(),
        }
    }

    /// Checks that `variant` can draw to `pass`, and gets ready to copy what it reads.
    pub fn prepare(&mut self, pass: &Described, variant: &Variant) -> Result<(), DrawError> {
        for (index, key) in variant.output.keys.iter().enumerate() {
            let Some(key) = key else { continue };
            let format = conversions::texture_format(key.storage, key.srgb_view);
            let fits = |texture: &wgpu::Texture| {
                texture.format().remove_srgb_suffix() == format.remove_srgb_suffix()
                    && texture.sample_count() == variant.samples()
            };
            let color = pass.colors.get(index).and_then(Option::as_ref);
            let color = color.filter(|color| fits(color.view.texture()));
            let color = color.ok_or(DrawError::WrongAttachment(index as u32))?;
            if let Some(reason) = variant.reason.filter(|_| key.reads_copy())
                && self.copiers[index].is_none()
            {
                if color.depth_slice.is_some() {
                    return Err(DrawError::CannotSplit {
                        obstacle: "its target is a slice of a volume",
                        reason: Some(reason),
                    });
                }
                self.copiers[index] = Some(self.copier(index, &color.view, format, reason)?);
            }
        }
        Ok(())
    }

    /// `variant` has been prepared for.
    pub fn groups(
        &mut self,
        variant: &Variant,
        constants: Constants,
    ) -> Result<Option<Groups>, DrawError> {
        Ok(self.bindings.groups(&variant.output, constants, |it| self.views[it].as_ref())?)
    }

    fn copier(
        &mut self,
        index: usize,
        view: &wgpu::TextureView,
        format: wgpu::TextureFormat,
        reason: Reason,
    ) -> Result<Copier, DrawError> {
        if view.texture().usage().contains(TRANSIENT) {
            return Err(DrawError::transient(Some(reason)));
        }
        if let Some(usage) = Blitter::missing_usage(view.texture()) {
            return Err(DrawError::MissingUsage { index: index as u32, usage, reason });
        }
        let wanted = Blitter::copy_descriptor(view.texture(), format);
        let fits = |copy: &wgpu::Texture| {
            (copy.size(), copy.format(), copy.sample_count())
                == (wanted.size, format, wanted.sample_count)
        };
        let copy = match &mut self.views[index] {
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
}
