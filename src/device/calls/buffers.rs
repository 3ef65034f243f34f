//! The calls that create and update buffers, and that create declarations.

use bytemuck::NoUninit;

use crate::d3d9::{IndexFormat, VertexElement};
use crate::device::resource::{Buffer, ResourceFactory};
use crate::device::{Device, Error, IndexBuffer, VertexBuffer, VertexDeclaration};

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
    /// `CreateVertexDeclaration`. Elements that only shaders read, such as tangents, are passed over.
    ///
    /// # Errors
    /// If a stream or an offset is out of range, or a usage is repeated.
    pub fn create_vertex_declaration(
        &self,
        elements: &[VertexElement],
    ) -> Result<VertexDeclaration, Error> {
        VertexDeclaration::new(elements)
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

    pub(super) fn factory(&mut self) -> Result<ResourceFactory<'_>, Error> {
        self.with_frame(|frame, context| frame.flush_if_over_budget(context))?;
        Ok(ResourceFactory { gpu: &self.gpu, commands: &mut self.commands })
    }
}
