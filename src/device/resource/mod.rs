//! Textures, surfaces, buffers and declarations, and their contents.
//!
//! `create` makes a `texture`, `upload` fills it with `texels` in the format that wgpu keeps, and a
//! draw samples it or draws to it. `copies` derives other images from it on the GPU, and `read`
//! brings a target back. A `buffer` holds the draw's vertices, and a `declaration` says what they mean.

mod buffer;
mod copies;
mod create;
mod declaration;
mod read;
mod texels;
mod texture;
mod upload;

pub(super) use buffer::{Buffer, ShadowCopy};
pub use buffer::{IndexBuffer, VertexBuffer};
pub(super) use copies::{Snapshot, copy_descriptor, generate_mips, sampleable};
pub(crate) use create::TextureRequest;
pub(super) use create::{ResourceFactory, target_storage};
pub use declaration::VertexDeclaration;
pub(super) use declaration::VertexFormat;
pub(super) use read::{read_image, read_pixels};
pub(super) use texture::TextureData;
pub use texture::{DepthSurface, Texture};
pub(super) use upload::{Region, upload};
