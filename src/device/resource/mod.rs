//! Textures, surfaces and buffers, and their contents.

mod buffer;
mod create;
mod read;
mod texels;
mod texture;
mod upload;

pub(super) use buffer::{Buffer, ShadowCopy};
pub use buffer::{IndexBuffer, VertexBuffer};
pub(super) use create::{ResourceFactory, create_views, target_storage};
pub(super) use read::{read_image, read_pixels, single_sampled};
pub(super) use texture::TextureData;
pub use texture::{DepthSurface, Texture};
pub(super) use upload::{check_update, upload};
