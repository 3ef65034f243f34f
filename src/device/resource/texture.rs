//! Textures and surfaces.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use crate::d3d9::{DepthFormat, Format, Rect, mip_size};
use crate::device::error::Error;
use crate::device::gpu::{Allocation, MemoryBudget};
use crate::plan::{Target, TextureShape, TextureTraits, Views};
use crate::wgpu_util::Image;

/// A texture that is made when first needed, and freed with its owner.
#[derive(Debug, Default)]
pub(crate) struct ScratchTexture(Mutex<Option<Image>>);

impl ScratchTexture {
    /// The texture, made anew if it is not of `size`.
    pub fn get(
        &self,
        size: wgpu::Extent3d,
        create: impl FnOnce() -> Result<Image, Error>,
    ) -> Result<Image, Error> {
        let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match &*held {
            Some(views) if views.texture().size() == size => Ok(views.clone()),
            _ => Ok(held.insert(create()?).clone()),
        }
    }
}

/// One level of a flat texture, or of one face of a cube.
#[derive(Debug)]
pub(crate) struct Surface {
    pub image: Image,
    /// What programmable draws read.
    pub destination: ScratchTexture,
    /// What is sampled where `image` cannot be.
    pub sampled_copy: ScratchTexture,
    /// What is drawn to beside a larger depth surface.
    pub stand_in: ScratchTexture,
    pub resolved: ScratchTexture,
}

/// Where a texture's texels come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contents {
    /// The caller fills each level.
    Given,
    /// The caller fills level 0, and the others are made from it.
    AutoMips,
    /// It is a host's texture.
    Imported,
}

#[derive(Debug)]
pub(crate) struct TextureData {
    pub allocation: Allocation,
    raw: wgpu::Texture,
    pub traits: TextureTraits,
    /// The format whose layout the texels have.
    pub storage: Format,
    pub contents: Contents,
    /// Whether it is always drawn to through its stand-in, because it has only an sRGB view.
    pub needs_stand_in: bool,
    pub target: Option<Target>,
    /// Face by face, and each face level by level. Each is made when it is first named.
    surfaces: Box<[OnceLock<Surface>]>,
    /// What a draw samples while it draws to this.
    pub snapshot: ScratchTexture,
}

/// A texture, a render target, or both; or one level or cube face of a texture, which D3D9 calls a
/// surface. Where a surface is wanted, a flat texture stands for its level 0. Clones are the same texture.
///
/// Its memory is freed once the last clone and surface are dropped, it is unbound, and the device has submitted.
#[derive(Clone)]
pub struct Texture(pub(crate) Arc<TextureData>, Option<Subresource>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Subresource {
    face: u8,
    level: u8,
}

impl Texture {
    pub(crate) fn new(
        allocation: Allocation,
        raw: wgpu::Texture,
        traits: TextureTraits,
        storage: Format,
        contents: Contents,
        target: Option<Target>,
    ) -> Self {
        let faces = if traits.shape == TextureShape::Cube { 6 } else { 1 };
        let data = TextureData {
            allocation,
            raw,
            traits,
            storage,
            contents,
            needs_stand_in: traits.views == Views::Srgb
                && target.is_some_and(|target| target.views != traits.views),
            target,
            surfaces: (0..faces * traits.levels).map(|_| OnceLock::new()).collect(),
            snapshot: ScratchTexture::default(),
        };
        Self(Arc::new(data), None)
    }

    /// The width of level 0, or of the surface.
    pub fn width(&self) -> u32 {
        self.size()[0]
    }

    /// The height of level 0, or of the surface.
    pub fn height(&self) -> u32 {
        self.size()[1]
    }

    /// The D3D9 format.
    pub fn format(&self) -> Format {
        self.0.traits.format
    }

    /// How many mip levels can be named and updated. Generated ones do not count, as in D3D9.
    pub fn levels(&self) -> u32 {
        if self.is_part() || self.0.contents == Contents::AutoMips {
            1
        } else {
            self.0.traits.levels
        }
    }

    /// The wgpu texture behind it, with all its levels and faces. Its format depends on the adapter,
    /// and channels that the D3D9 format lacks hold no meaning.
    pub fn raw(&self) -> &wgpu::Texture {
        &self.0.raw
    }

    /// Whether it names one surface of a larger texture.
    pub(crate) const fn is_part(&self) -> bool {
        self.1.is_some()
    }

    pub(crate) fn face(&self) -> u32 {
        self.1.unwrap_or_default().face.into()
    }

    pub(crate) fn level(&self) -> u32 {
        self.1.unwrap_or_default().level.into()
    }

    /// Another surface of the same texture, which has that face and level.
    pub(crate) fn part(&self, face: u32, level: u32) -> Self {
        let is_itself = level == 0 && self.0.traits.shape != TextureShape::Cube;
        Self(
            self.0.clone(),
            (!is_itself).then_some(Subresource { face: face as u8, level: level as u8 }),
        )
    }

    pub(crate) fn surface(&self) -> &Surface {
        self.0.surfaces[(self.face() * self.0.traits.levels + self.level()) as usize].get_or_init(
            || {
                let srgb_format = (self.0.traits.views == Views::Both)
                    .then(|| self.raw().format().add_srgb_suffix());
                let [destination, sampled_copy, stand_in, resolved] = Default::default();
                let image = Image::of(self.raw(), self.level(), self.face(), srgb_format);
                Surface { image, destination, sampled_copy, stand_in, resolved }
            },
        )
    }

    pub(crate) fn image(&self) -> &Image {
        &self.surface().image
    }

    pub(crate) fn samples(&self) -> u32 {
        self.raw().sample_count()
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        mip_size([self.raw().width(), self.raw().height()], self.level())
    }

    pub(crate) fn rect(&self) -> Rect {
        Rect::at(0, 0, self.width(), self.height())
    }

    pub(crate) fn extent(&self) -> wgpu::Extent3d {
        crate::wgpu_util::objects::extent(self.rect())
    }

    pub(crate) fn weak(&self) -> Weak<TextureData> {
        Arc::downgrade(&self.0)
    }

    /// Checks that it is one surface of this device.
    pub(crate) fn check_surface(&self, memory: &MemoryBudget) -> Result<(), Error> {
        memory.check_owns(&self.0.allocation)?;
        match self.0.traits.shape {
            TextureShape::Cube if !self.is_part() => Err(Error::WrongUse(
                "a whole cube texture is not a surface; name a face with GetCubeMapSurface",
            )),
            TextureShape::Volume => Err(Error::WrongUse("a volume texture has no surfaces")),
            _ => Ok(()),
        }
    }

    /// Checks that it can also be drawn to.
    pub(crate) fn check_target(&self, memory: &MemoryBudget) -> Result<(), Error> {
        self.check_surface(memory)?;
        self.0.target.map(drop).ok_or(Error::WrongUse("the texture is not a render target"))
    }

    pub(crate) fn check_level(&self, level: u32) -> Result<(), Error> {
        if level < self.levels() {
            Ok(())
        } else {
            Err(Error::NoSuchLevel { level, last: self.levels() - 1 })
        }
    }

    pub(crate) fn check_rect(&self, rect: Rect) -> Result<(), Error> {
        let is_inside = !rect.is_empty() && rect.intersection(self.rect()) == rect;
        is_inside.then_some(()).ok_or(Error::BadRect {
            rect,
            width: self.width(),
            height: self.height(),
        })
    }
}

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) && self.1 == other.1
    }
}

impl Eq for Texture {}

impl std::fmt::Debug for Texture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Texture({}x{} {})", self.width(), self.height(), self.format())
    }
}

/// A depth and stencil surface. Clones are the same surface, and it is freed like a [`Texture`].
#[derive(Clone, Debug)]
pub struct DepthSurface {
    pub(crate) allocation: Arc<Allocation>,
    pub(crate) view: wgpu::TextureView,
    pub(crate) format: DepthFormat,
}

impl DepthSurface {
    /// The wgpu texture behind it.
    pub fn raw(&self) -> &wgpu::Texture {
        self.view.texture()
    }

    pub(crate) fn rect(&self) -> Rect {
        Rect::at(0, 0, self.raw().width(), self.raw().height())
    }
}

impl PartialEq for DepthSurface {
    fn eq(&self, other: &Self) -> bool {
        self.view == other.view
    }
}

impl Eq for DepthSurface {}
