//! Follows the picture of one colour attachment through the textures that it is drawn to.
//!
//! Draws in the host's format go to the *base*: the attachment itself, or a texture of ours if that
//! cannot be read. D3D9's draws may go to a plain 8-bit *stand-in*. Where a texture can have two
//! views, the base and the stand-in of an 8-bit attachment are one texture, and nothing is copied
//! between them. For floats, and on OpenGL, each change is a copy.

use std::rc::Rc;

use wgpu::{ColorWrites, LoadOp, StoreOp, TextureFormat};

use super::operations::Operation;
use crate::pass::error::DrawError;
use crate::pass::record::Redirect;
use crate::pass::schedule::Router;
use crate::pipeline::variants::{StandInView, StandInViews};
use crate::plan::Reason;
use crate::reference::{srgb_decode, srgb_encode};
use crate::wgpu_util::version::conversions::texture_format;
use crate::wgpu_util::version::is_srgb;
use crate::wgpu_util::{Blitter, Copier, CopyOptions, Image, PoolKey, PoolRole};

/// Which copy a prepared [`Copier`] makes.
#[derive(Clone, Copy, PartialEq)]
enum CopyKind {
    ToStandIn(StandInView),
    RememberStandIn(StandInView),
    FromStandIn(StandInView),
    Destination(Option<StandInView>),
}

pub(super) struct ColorRoute {
    index: usize,
    host: Image,
    base: Image,
    ops: wgpu::Operations<wgpu::Color>,
    resolve_target: Option<Image>,
    destination_copies: Vec<Image>,
    stand_in_writes: ColorWrites,
    /// Whether the base is the stand-in too.
    has_two_views: bool,
    /// Whether the attachment is drawn to as described, and only copied for the shader.
    is_direct: bool,
    /// Whether the whole picture is D3D9's, so that its samples are averaged as gamma values.
    resolves_in_gamma: bool,
    reason: Option<Reason>,
    has_started: bool,
    /// Where the picture is. `None` is the base.
    view: Option<StandInView>,
    copiers: Vec<(CopyKind, Rc<Copier>)>,
}

fn is_8_bit(format: TextureFormat) -> bool {
    format.add_srgb_suffix() != format.remove_srgb_suffix()
}

impl ColorRoute {
    /// `None` if attachment `index` is neither copied nor replaced. `views` are those of each pass.
    pub fn new(
        router: &mut Router<'_>,
        index: usize,
        views: &[StandInViews],
    ) -> Result<Option<Self>, DrawError> {
        let Some((target, color)) =
            router.targets.copied[index].take().zip(router.targets.descriptor.color(index))
        else {
            return Ok(None);
        };
        let (host, resources) = (target.image, &mut *router.resources);
        let uses_stand_in = views.iter().any(|views| views[index].is_some());
        let is_read_by_shader =
            resources.list.schedule.steps.iter().any(|pass| pass.copies >> index & 1 == 1);
        if !uses_stand_in && !is_read_by_shader {
            return Ok(None);
        }
        let only_stand_in = views.iter().all(|views| views[index].is_some());
        let is_base_read = !(only_stand_in && is_8_bit(host.format) && color.clears());
        let is_unreadable = resources.blitter.missing_usage(&host).is_some();
        let has_two_views = uses_stand_in && is_8_bit(host.format) && !resources.blitter.is_gl;
        let own_base = PoolKey::like(&host, PoolRole::StandIn, index);
        let base = if has_two_views {
            resources
                .blitter
                .pool
                .get(PoolKey { format: host.format.remove_srgb_suffix(), ..own_base })?
        } else if is_unreadable && is_base_read {
            resources.blitter.pool.get(own_base)?
        } else {
            host.clone()
        };
        let locate =
            |view| Image::locate(&resources.device, view, host.format, None, Some(host.size()));
        Ok(Some(Self {
            index,
            ops: color.ops,
            resolve_target: color.resolve_target.as_ref().map(locate),
            destination_copies: target.destination_copies,
            stand_in_writes: target.stand_in_writes,
            has_two_views,
            is_direct: !uses_stand_in && base == host,
            resolves_in_gamma: uses_stand_in
                && is_srgb(host.format)
                && color.clears()
                && !router.has_host_draws,
            reason: router.reason,
            has_started: false,
            view: None,
            copiers: Vec::new(),
            host,
            base,
        }))
    }

    /// The texture that is drawn to through `view`.
    fn image(&self, blitter: &mut Blitter, view: Option<StandInView>) -> Result<Image, DrawError> {
        let Some(view) = view.filter(|_| !self.has_two_views) else { return Ok(self.base.clone()) };
        self.pooled(blitter, PoolRole::StandIn, view)
    }

    fn pooled(
        &self,
        blitter: &mut Blitter,
        role: PoolRole,
        view: StandInView,
    ) -> Result<Image, DrawError> {
        let format = texture_format(view.storage, false);
        Ok(blitter.pool.get(PoolKey { format, ..PoolKey::like(&self.host, role, self.index) })?)
    }

    fn format(&self, view: Option<StandInView>) -> TextureFormat {
        view.map_or(self.host.format, |view| texture_format(view.storage, view.is_srgb))
    }

    fn redirect(
        &self,
        blitter: &mut Blitter,
        view: Option<StandInView>,
        load: LoadOp<wgpu::Color>,
    ) -> Result<Redirect, DrawError> {
        let image = self.image(blitter, view)?;
        let view = image.view_for(is_srgb(self.format(view))).clone();
        Ok(Redirect { view, depth_slice: image.depth_slice(), load })
    }

    /// Brings the picture to `view`, and says what the next render pass attaches.
    pub fn switch_to(
        &mut self,
        blitter: &mut Blitter,
        view: Option<StandInView>,
        operations: &mut Vec<Operation>,
    ) -> Result<Option<Redirect>, DrawError> {
        if self.is_direct {
            return Ok(None);
        }
        if !std::mem::replace(&mut self.has_started, true) {
            match self.ops.load {
                LoadOp::Load if self.base == self.host => {}
                LoadOp::Load => operations
                    .push(Operation::CopyWhole(blitter.copier(&self.host, &self.base)?.into())),
                clear if view.is_none() || is_8_bit(self.host.format) => {
                    self.view = view;
                    return self.redirect(blitter, view, self.clear_through(clear, view)).map(Some);
                }
                // Pixels that no draw changes keep the clear value as floats.
                clear => {
                    let target = self.redirect(blitter, None, clear)?.into();
                    operations.push(Operation::Empty { target, resolve_target: None });
                }
            }
        }
        let texture_of =
            |view: Option<StandInView>| view.map(|view| StandInView { is_srgb: false, ..view });
        let (from, to) = (texture_of(self.view), texture_of(view));
        if from != to && !self.has_two_views {
            let remembers =
                to.filter(|_| !is_8_bit(self.host.format)).map(CopyKind::RememberStandIn);
            for kind in [from.map(CopyKind::FromStandIn), to.map(CopyKind::ToStandIn), remembers]
                .into_iter()
                .flatten()
            {
                operations.push(Operation::CopyWhole(self.copier(blitter, kind)?));
            }
        }
        self.view = view;
        self.redirect(blitter, view, LoadOp::Load).map(Some)
    }

    /// The load operation that stores, through `view`, what `clear` would through the host's.
    fn clear_through(
        &self,
        clear: LoadOp<wgpu::Color>,
        view: Option<StandInView>,
    ) -> LoadOp<wgpu::Color> {
        let LoadOp::Clear(wgpu::Color { r, g, b, a }) = clear else { return clear };
        let color = [r, g, b, a].map(|channel| (channel as f32).clamp(0.0, 1.0));
        let [r, g, b, a] = match (is_srgb(self.host.format), is_srgb(self.format(view))) {
            (true, false) => srgb_encode(color).map(f64::from),
            (false, true) => srgb_decode(color).map(f64::from),
            _ => return clear,
        };
        LoadOp::Clear(wgpu::Color { r, g, b, a })
    }

    /// Copies what render pass `pass` reads as its destination.
    pub fn refresh_destination_copy(
        &mut self,
        blitter: &mut Blitter,
        pass: usize,
        operations: &mut Vec<Operation>,
    ) -> Result<(), DrawError> {
        let copier = self.copier(blitter, CopyKind::Destination(self.view))?;
        operations.push(Operation::RefreshCopy { copier, pass });
        Ok(())
    }

    /// Stores and resolves as the host described.
    pub fn finish(
        &mut self,
        blitter: &mut Blitter,
        operations: &mut Vec<Operation>,
    ) -> Result<(), DrawError> {
        if self.is_direct {
            return Ok(());
        }
        let mut resolve_target = self.resolve_target.take();
        if let Some(target) = resolve_target
            .take_if(|_| self.resolves_in_gamma && (self.has_two_views || self.view.is_some()))
        {
            let format = self.host.format.remove_srgb_suffix();
            let resolved = blitter
                .pool
                .get(PoolKey { format, ..PoolKey::like(&target, PoolRole::StandIn, self.index) })?;
            let view = self.image(blitter, self.view)?.view().clone();
            let samples = Redirect { view, depth_slice: None, load: LoadOp::Load };
            operations.push(Operation::Empty {
                target: samples.into(),
                resolve_target: Some(resolved.view().clone()),
            });
            operations.push(Operation::CopyWhole(blitter.copier(&resolved, &target)?.into()));
        }
        let stores = self.ops.store == StoreOp::Store;
        if !stores && resolve_target.is_none() {
            return Ok(());
        }
        if let (Some(target), Some(resolve_target)) =
            (self.switch_to(blitter, None, operations)?, resolve_target)
        {
            operations.push(Operation::Empty {
                target: target.into(),
                resolve_target: Some(resolve_target.view().clone()),
            });
        }
        if stores && self.base != self.host {
            operations.push(Operation::CopyWhole(blitter.copier(&self.base, &self.host)?.into()));
        }
        Ok(())
    }

    /// Each copy is prepared once, however often the pass makes it.
    fn copier(&mut self, blitter: &mut Blitter, kind: CopyKind) -> Result<Rc<Copier>, DrawError> {
        if let Some((_, copier)) = self.copiers.iter().find(|(known, _)| *known == kind) {
            return Ok(copier.clone());
        }
        if blitter.is_gl && self.host.samples() > 1 {
            let obstacle = "OpenGL cannot copy a multisampled target (an sRGB one works in a pass that clears it, \
                            draws only D3D9 states, resolves it and has StoreOp::Discard)";
            return Err(DrawError::CannotSplit { obstacle, reason: self.reason });
        }
        let copier = Rc::new(match kind {
            CopyKind::ToStandIn(view) => {
                let stand_in = self.image(blitter, Some(view))?;
                blitter.converter(
                    &self.base,
                    &stand_in,
                    CopyOptions { floats: view.color_space, ..Default::default() },
                )?
            }
            CopyKind::RememberStandIn(view) => {
                let (stand_in, before) = (
                    self.image(blitter, Some(view))?,
                    self.pooled(blitter, PoolRole::Before, view)?,
                );
                blitter.copier(&stand_in, &before)?
            }
            CopyKind::FromStandIn(view) => {
                let stand_in = self.image(blitter, Some(view))?;
                let is_float = !is_8_bit(self.host.format);
                let before =
                    is_float.then(|| self.pooled(blitter, PoolRole::Before, view)).transpose()?;
                let write_mask = if is_float { self.stand_in_writes } else { ColorWrites::ALL };
                let options =
                    CopyOptions { floats: view.color_space, before: before.as_ref(), write_mask };
                blitter.converter(&stand_in, &self.base, options)?
            }
            CopyKind::Destination(view) => {
                let source = self.image(blitter, view)?;
                let copy =
                    self.destination_copies.iter().find(|copy| copy.format == self.format(view));
                blitter
                    .copier(&source, copy.ok_or(DrawError::WrongAttachment(self.index as u32))?)?
            }
        });
        self.copiers.push((kind, copier.clone()));
        Ok(copier)
    }
}
