//! The calls that create and update textures, surfaces and buffers.

use bytemuck::NoUninit;

use crate::d3d9::{DepthFormat, Format, IndexFormat};
use crate::device::resource::{self, Buffer, ResourceFactory};
use crate::device::{DepthSurface, Device, Error, IndexBuffer, Texture, VertexBuffer};

fn bytes<T: NoUninit>(values: &[T]) -> &[u8] {
    bytemuck::try_cast_slice(values).unwrap_or_default()
}

fn index_bytes<I: NoUninit>(format: IndexFormat, indices: &[I]) -> Result<&[u8], Error> {
    let fits = [1, format.bytes()].contains(&size_of::<I>())
        && size_of_val(indices).is_multiple_of(format.bytes());
    fits.then(|| bytes(indices)).ok_or(Error::WrongUse(
        "the indices are not of the buffer's format; give u16 for INDEX16, u32 for INDEX32, or their bytes",
    ))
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
        self.factory()?.render_target([width, height], format, samples.max(1))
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
        self.factory()?.texture([width, height], format, levels)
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

    /// Replaces the texels of one mip level, laid out as for [`Device::create_texture`]. Draws
    /// that were made before keep the old ones.
    ///
    /// # Errors
    /// If the level or its length is wrong, or the texture is multisampled or imported.
    pub fn update_texture(
        &mut self,
        texture: &Texture,
        level: u32,
        texels: &[u8],
    ) -> Result<(), Error> {
        resource::check_update(&self.gpu, texture, level, texels)?;
        self.with_frame(|frame, context| {
            frame.close(context)?;
            frame.flush_if_over_budget(context)?;
            resource::upload(context.gpu, context.commands, texture, level, texels)
        })
    }

    /// `CreateVertexBuffer`, with its contents. They may be vertices of any type, or bytes.
    ///
    /// # Errors
    /// If there are none, or memory is short.
    pub fn create_vertex_buffer<V: NoUninit>(
        &mut self,
        vertices: &[V],
    ) -> Result<VertexBuffer, Error> {
        let ResourceFactory { gpu, commands } = self.factory()?;
        Buffer::new(gpu, commands, wgpu::BufferUsages::VERTEX, bytes(vertices)).map(VertexBuffer)
    }

    /// `CreateIndexBuffer`, with its contents: `u16` or `u32` as `format` says, or their bytes.
    ///
    /// # Errors
    /// If there are none, they are not of `format`, or memory is short.
    pub fn create_index_buffer<I: NoUninit>(
        &mut self,
        format: IndexFormat,
        indices: &[I],
    ) -> Result<IndexBuffer, Error> {
        let (bytes, ResourceFactory { gpu, commands }) =
            (index_bytes(format, indices)?, self.factory()?);
        Ok(IndexBuffer(Buffer::new(gpu, commands, wgpu::BufferUsages::INDEX, bytes)?, format))
    }

    /// Replaces the contents from `offset` bytes on. Draws that were made before keep the old ones.
    ///
    /// # Errors
    /// If that reaches past the end, or `buffer` is another device's.
    #[doc(alias = "Lock")]
    pub fn update_vertex_buffer<V: NoUninit>(
        &mut self,
        buffer: &VertexBuffer,
        offset: u32,
        vertices: &[V],
    ) -> Result<(), Error> {
        self.with_frame(|frame, context| frame.update(context, &buffer.0, offset, bytes(vertices)))
    }

    /// Replaces the contents from `offset` bytes on. Draws that were made before keep the old ones.
    ///
    /// # Errors
    /// As for [`Device::update_vertex_buffer`], or if `indices` are not of the buffer's format.
    pub fn update_index_buffer<I: NoUninit>(
        &mut self,
        buffer: &IndexBuffer,
        offset: u32,
        indices: &[I],
    ) -> Result<(), Error> {
        let bytes = index_bytes(buffer.format(), indices)?;
        self.with_frame(|frame, context| frame.update(context, &buffer.0, offset, bytes))
    }

    fn factory(&mut self) -> Result<ResourceFactory<'_>, Error> {
        self.with_frame(|frame, context| frame.flush_if_over_budget(context))?;
        Ok(ResourceFactory { gpu: &self.gpu, commands: &mut self.commands })
    }
}
