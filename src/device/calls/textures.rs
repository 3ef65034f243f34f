//! The calls that create textures and surfaces, and that name a level or a face.

use crate::d3d9::{CubeFace, DepthFormat, Format};
use crate::device::resource::{self, TextureRequest};
use crate::device::{DepthSurface, Device, Error, Texture};
use crate::plan::TextureShape;

fn count(levels: &[&[u8]]) -> Option<u32> {
    Some(levels.len().try_into().unwrap_or(u32::MAX))
}

impl Device {
    /// Whether a target can have `format` on this adapter. If it can, it blends too, natively or
    /// in the shader: this answers `D3DUSAGE_QUERY_POSTPIXELSHADER_BLENDING`.
    pub fn can_blend(&self, format: Format) -> bool {
        resource::target_storage(&self.gpu, format, 1).is_ok()
    }

    /// `CreateRenderTarget`. With one sample (or 0, as `D3DMULTISAMPLE_NONE`), it is a texture too.
    /// One of [`Format::Null`] keeps no colour, and serves passes that write only depth.
    ///
    /// # Errors
    /// If the size, format or sample count is not possible, or memory is short.
    pub fn create_render_target(
        &mut self,
        width: u32,
        height: u32,
        format: Format,
        samples: u32,
    ) -> Result<Texture, Error> {
        self.create(
            TextureRequest {
                samples: samples.max(1),
                is_target: true,
                ..TextureRequest::new(width, height, format)
            },
            &[],
        )
    }

    /// `CreateTexture` with `D3DUSAGE_RENDERTARGET`. With 0 `levels` it has all of them, and they are
    /// generated from level 0 (`D3DUSAGE_AUTOGENMIPMAP`).
    ///
    /// # Errors
    /// If the size, format or number of levels is not possible, or memory is short.
    pub fn create_target_texture(
        &mut self,
        width: u32,
        height: u32,
        format: Format,
        levels: u32,
    ) -> Result<Texture, Error> {
        let levels = (levels > 0).then_some(levels);
        self.create(
            TextureRequest {
                levels,
                is_target: true,
                ..TextureRequest::new(width, height, format)
            },
            &[],
        )
    }

    /// `CreateCubeTexture` with `D3DUSAGE_RENDERTARGET`. Draw to a [face](Self::cube_map_surface) of it.
    ///
    /// # Errors
    /// As for [`Device::create_target_texture`], which also says what `levels` means.
    pub fn create_target_cube_texture(
        &mut self,
        edge: u32,
        format: Format,
        levels: u32,
    ) -> Result<Texture, Error> {
        let (shape, levels) = (TextureShape::Cube, (levels > 0).then_some(levels));
        self.create(
            TextureRequest {
                shape,
                levels,
                is_target: true,
                ..TextureRequest::new(edge, edge, format)
            },
            &[],
        )
    }

    /// `CreateDepthStencilSurface`. It may be larger than the targets that it is used with.
    ///
    /// # Errors
    /// If the size or sample count is not possible, or memory is short.
    pub fn create_depth_surface(
        &mut self,
        width: u32,
        height: u32,
        format: DepthFormat,
        samples: u32,
    ) -> Result<DepthSurface, Error> {
        self.factory()?.depth_surface([width, height], format, samples.max(1))
    }

    /// `CreateTexture`, with the texels of each mip level from the largest on.
    ///
    /// A level is its rows, top first and without padding, in the format's own little-endian
    /// packing. For DXT formats it is rows of 4x4 blocks.
    ///
    /// # Errors
    /// If the size is not possible, a level has the wrong length, or memory is short.
    pub fn create_texture(
        &mut self,
        width: u32,
        height: u32,
        format: Format,
        levels: &[&[u8]],
    ) -> Result<Texture, Error> {
        self.create(
            TextureRequest { levels: count(levels), ..TextureRequest::new(width, height, format) },
            levels,
        )
    }

    /// `CreateTexture` with `D3DUSAGE_AUTOGENMIPMAP`. The other levels are made from `texels`, and
    /// again after each update.
    ///
    /// # Errors
    /// As for [`Device::create_texture`].
    pub fn create_auto_mip_texture(
        &mut self,
        width: u32,
        height: u32,
        format: Format,
        texels: &[u8],
    ) -> Result<Texture, Error> {
        self.create(
            TextureRequest { levels: None, ..TextureRequest::new(width, height, format) },
            &[texels],
        )
    }

    /// `CreateCubeTexture`, with the levels of each face in the order of [`CubeFace`].
    ///
    /// # Errors
    /// As for [`Device::create_texture`], or if the faces differ in their number of levels.
    pub fn create_cube_texture(
        &mut self,
        edge: u32,
        format: Format,
        faces: [&[&[u8]]; 6],
    ) -> Result<Texture, Error> {
        if faces.iter().any(|face| face.len() != faces[0].len()) {
            return Err(Error::WrongUse(
                "each face of a cube texture needs the same number of levels",
            ));
        }
        let request = TextureRequest {
            shape: TextureShape::Cube,
            levels: count(faces[0]),
            ..TextureRequest::new(edge, edge, format)
        };
        self.create(request, &faces.concat())
    }

    /// `CreateVolumeTexture`. Each level is its slices in turn.
    ///
    /// # Errors
    /// As for [`Device::create_texture`].
    pub fn create_volume_texture(
        &mut self,
        width: u32,
        height: u32,
        depth: u32,
        format: Format,
        levels: &[&[u8]],
    ) -> Result<Texture, Error> {
        let (shape, size) = (TextureShape::Volume, [width, height, depth]);
        self.create(
            TextureRequest {
                shape,
                size,
                levels: count(levels),
                ..TextureRequest::new(width, height, format)
            },
            levels,
        )
    }

    /// An `A8B8G8R8` texture of one level, from an image.
    ///
    /// # Errors
    /// If the size is not possible, or memory is short.
    pub fn create_texture_from_image(
        &mut self,
        image: &image::RgbaImage,
    ) -> Result<Texture, Error> {
        let texels = &image.as_raw()[..4 * image.width() as usize * image.height() as usize];
        self.create_texture(image.width(), image.height(), Format::A8B8G8R8, &[texels])
    }

    /// A host's texture, standing for one of `format`. Nothing is copied.
    ///
    /// With `TEXTURE_BINDING` it can be sampled, and with `RENDER_ATTACHMENT` drawn to. To blend
    /// into it in the shader, it needs `COPY_SRC` or `TEXTURE_BINDING` too.
    ///
    /// # Errors
    /// If it is not one two-dimensional colour image with one of those usages, or it belongs to
    /// another wgpu device.
    pub fn import_texture(
        &mut self,
        texture: &wgpu::Texture,
        format: Format,
    ) -> Result<Texture, Error> {
        self.factory()?.import(texture, format)
    }

    /// `GetSurfaceLevel`: one level of a flat texture, to draw to, copy, fill, update or read.
    ///
    /// # Errors
    /// If `texture` is not a whole flat texture of this device, or has no such level.
    pub fn surface_level(&self, texture: &Texture, level: u32) -> Result<Texture, Error> {
        self.part(texture, TextureShape::Flat, 0, level)
    }

    /// `GetCubeMapSurface`: the same of one face of a cube texture.
    ///
    /// # Errors
    /// If `texture` is not a whole cube texture of this device, or has no such level.
    pub fn cube_map_surface(
        &self,
        texture: &Texture,
        face: CubeFace,
        level: u32,
    ) -> Result<Texture, Error> {
        self.part(texture, TextureShape::Cube, face.raw(), level)
    }

    fn part(
        &self,
        texture: &Texture,
        shape: TextureShape,
        face: u32,
        level: u32,
    ) -> Result<Texture, Error> {
        self.gpu.memory.check_owns(&texture.0.allocation)?;
        if texture.is_part() || texture.0.traits.shape != shape {
            return Err(Error::WrongUse(
                "GetSurfaceLevel takes a whole flat texture, and GetCubeMapSurface a whole cube",
            ));
        }
        texture.check_level(level).map(|()| texture.part(face, level))
    }

    pub(crate) fn create(
        &mut self,
        request: TextureRequest,
        texels: &[&[u8]],
    ) -> Result<Texture, Error> {
        self.factory()?.texture(request, texels)
    }
}
