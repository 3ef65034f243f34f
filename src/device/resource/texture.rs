//! Textures and surfaces.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::d3d9::{DepthFormat, Format, Rect};
use crate::device::error::Error;
use crate::device::gpu::Allocation;
use crate::plan::{Target, TextureTraits};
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

#[derive(Debug)]
pub(crate) struct TextureData {
    pub allocation: Allocation,
    pub views: Image,
    pub traits: TextureTraits,
    /// The format whose layout the texels have.
    pub storage: Format,
    pub imported: bool,
    /// Whether it is always drawn to through its stand-in, because it has only an sRGB view.
    pub needs_stand_in: bool,
    pub target: Option<Target>,
    /// What programmable draws read.
    pub destination: ScratchTexture,
    /// What a draw samples while it draws to this.
    pub snapshot: ScratchTexture,
    /// What is drawn to beside a larger depth surface.
    pub stand_in: ScratchTexture,
    pub resolved: ScratchTexture,
}

/// A texture, a render target, or both. Clones are the same texture.
///
/// Its memory is freed once the last clone is dropped, it is unbound, and the device has submitted.
#[derive(Clone)]
pub struct Texture(pub(crate) Arc<TextureData>);

impl Texture {
    /// `storage` is `None` for a host's texture.
    pub(crate) fn new(
        allocation: Allocation,
        views: Image,
        traits: TextureTraits,
        storage: Option<Format>,
        target: Option<Target>,
    ) -> Self {
        let [destination, snapshot, stand_in, resolved] = Default::default();
        let imported = storage.is_none();
        let needs_stand_in = traits.views == crate::plan::Views::Srgb
            && target.is_some_and(|target| target.views != traits.views);
        let storage = storage.or(target.and_then(|target| target.storage)).unwrap_or(traits.format);
        let surface = TextureData {
            allocation,
            views,
            traits,
            storage,
            imported,
            needs_stand_in,
            target,
            destination,
            snapshot,
            stand_in,
            resolved,
        };
        Self(Arc::new(surface))
    }

    /// The width of level 0.
    pub fn width(&self) -> u32 {
        self.raw().width()
    }

    /// The height of level 0.
    pub fn height(&self) -> u32 {
        self.raw().height()
    }

    /// The D3D9 format.
    pub fn format(&self) -> Format {
        self.0.traits.format
    }

    /// How many mip levels it has.
    pub fn levels(&self) -> u32 {
        self.0.traits.levels
    }

    /// The wgpu texture behind it. Its format depends on the adapter, and channels that the D3D9
    /// format lacks hold no meaning.
    pub fn raw(&self) -> &wgpu::Texture {
        self.0.views.texture()
    }

    pub(crate) fn samples(&self) -> u32 {
        self.raw().sample_count()
    }

    pub(crate) fn rect(&self) -> Rect {
        Rect::at(0, 0, self.width(), self.height())
    }

    pub(crate) fn weak(&self) -> Weak<TextureData> {
        Arc::downgrade(&self.0)
    }
}

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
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
