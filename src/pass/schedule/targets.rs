//! The host's colour attachments, and what the variants that draw to them need.

use wgpu::{ColorWrites, TextureFormat};

use crate::d3d9::MAX_TARGETS;
use crate::output_merger::{OutputBindGroups, OutputConstants};
use crate::pass::error::DrawError;
use crate::pass::record::{OwnedColorAttachment, OwnedPassDescriptor};
use crate::pass::resources::RecorderResources;
use crate::pipeline::variants::Variant;
use crate::plan::{Key, Reason};
use crate::wgpu_util::version::conversions::texture_format;
use crate::wgpu_util::{Image, PoolKey, PoolRole};

/// A colour attachment that has to be copied, for the shader or for a stand-in.
#[derive(Debug)]
pub(in crate::pass) struct HostTarget {
    pub image: Image,
    /// The copies that shaders read, one for each format that they draw in.
    pub destination_copies: Vec<Image>,
    /// The channels that draws write to its stand-ins.
    pub stand_in_writes: ColorWrites,
}

#[derive(Debug)]
pub(in crate::pass) struct HostTargets {
    pub descriptor: OwnedPassDescriptor,
    /// Filled when first needed, since locating a level or a layer takes time.
    pub copied: [Option<HostTarget>; MAX_TARGETS],
}

impl HostTargets {
    pub fn new(descriptor: &wgpu::RenderPassDescriptor<'_>) -> Self {
        Self { descriptor: OwnedPassDescriptor::new(descriptor), copied: Default::default() }
    }

    /// Attachment `index` and its format, if it is what `variant` was described with.
    fn attachment(
        &self,
        variant: &Variant,
        index: usize,
    ) -> Result<(&OwnedColorAttachment, TextureFormat), DrawError> {
        let found = self.descriptor.color(index).zip(variant.host_format(index)).filter(
            |(color, format)| {
                let texture = color.view.texture();
                texture.format().remove_srgb_suffix() == format.remove_srgb_suffix()
                    && texture.sample_count() == variant.samples()
            },
        );
        found.ok_or(DrawError::WrongAttachment(index as u32))
    }

    fn locate(
        &mut self,
        device: &wgpu::Device,
        variant: &Variant,
        index: usize,
    ) -> Result<&mut HostTarget, DrawError> {
        let target = match self.copied[index].take() {
            Some(target) => target,
            None => {
                let (color, format) = self.attachment(variant, index)?;
                let size = self.descriptor.known_size();
                let image = Image::locate(device, &color.view, format, color.depth_slice, size);
                HostTarget {
                    image,
                    destination_copies: Vec::new(),
                    stand_in_writes: ColorWrites::empty(),
                }
            }
        };
        Ok(self.copied[index].insert(target))
    }

    /// The usage that attachment `index` lacks for being read. One that the pass clears needs none,
    /// since a texture of ours can take its place from the start.
    fn missing_usage(&self, resources: &RecorderResources, index: usize) -> Option<&'static str> {
        let (color, target) = self.descriptor.color(index).zip(self.copied[index].as_ref())?;
        let can_be_replaced = color.clears() && target.image.level.is_some();
        resources.blitter.missing_usage(&target.image).filter(|_| !can_be_replaced)
    }

    /// Whether each stand-in that `variant` draws to can be made and filled.
    pub fn allows_stand_ins(&mut self, resources: &RecorderResources, variant: &Variant) -> bool {
        let native_views = variant.native.as_ref().map(|native| native.views).unwrap_or_default();
        let mut replaced = (0..MAX_TARGETS)
            .filter(|&index| variant.views[index].or(native_views[index]).is_some());
        self.descriptor.multiview_mask.is_none()
            && replaced.all(|index| {
                let located = self.locate(&resources.device, variant, index);
                located.is_ok_and(|target| target.image.level.is_some())
                    && self.missing_usage(resources, index).is_none()
            })
    }

    /// Checks that `variant` can draw to the pass, and gives the bind groups that its shader reads.
    pub fn bind(
        &mut self,
        resources: &mut RecorderResources,
        variant: &Variant,
        constants: OutputConstants,
    ) -> Result<Option<OutputBindGroups>, DrawError> {
        let mut copies = [const { None }; MAX_TARGETS];
        for (index, key) in variant.output.keys.into_iter().enumerate() {
            let Some(key) = key else { continue };
            self.attachment(variant, index)?;
            if variant.views[index].is_some() {
                let target = self.locate(&resources.device, variant, index)?;
                target.stand_in_writes |= ColorWrites::from_bits_truncate(key.write_mask());
            }
            if let Some(reason) = variant.reason.filter(|_| key.reads_copy()) {
                self.locate(&resources.device, variant, index)?;
                copies[index] = self.destination_copy(resources, index, key, reason)?;
            }
        }
        let copy = |index: usize| copies[index].as_ref().map(Image::view);
        Ok(resources.bindings.groups(&variant.output, constants, copy)?)
    }

    /// The copy of attachment `index`, which has been located, that a shader with `key` reads.
    fn destination_copy(
        &mut self,
        resources: &mut RecorderResources,
        index: usize,
        key: Key,
        reason: Reason,
    ) -> Result<Option<Image>, DrawError> {
        if let Some(usage) = self.missing_usage(resources, index) {
            return Err(DrawError::MissingUsage { index: index as u32, usage, reason });
        }
        let Some(target) = &mut self.copied[index] else { return Ok(None) };
        let format = texture_format(key.storage, key.srgb_view);
        let like_target = PoolKey::like(&target.image, PoolRole::DestinationCopy, index);
        let copy = resources.blitter.pool.get(PoolKey { format, ..like_target })?;
        if !target.destination_copies.contains(&copy) {
            target.destination_copies.push(copy.clone());
        }
        Ok(Some(copy))
    }
}
