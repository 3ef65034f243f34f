//! Textures, surfaces and buffers, and their contents.

mod buffer;
mod create;
mod read;
mod texels;
mod texture;
mod upload;

pub(super) use buffer::{Buffer, Contents};
pub use buffer::{IndexBuffer, VertexBuffer};
pub(super) use create::{Maker, create_views, target_storage};
pub(super) use read::{read_image, read_pixels, single_sampled};
pub use texture::{DepthSurface, Texture};
pub(super) use texture::{Surface, Views};
pub(super) use upload::{check_update, upload};
