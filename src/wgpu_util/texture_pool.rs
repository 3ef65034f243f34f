//! Keeps scratch textures from one frame to the next, within a budget.

use wgpu::TextureUsages as Usages;

use super::error_scope::with_error_scope;
use super::image::Image;
use super::objects::texture_descriptor;

/// The most bytes that are kept beside those of the latest pass.
const BUDGET: u64 = 256 << 20;
/// The same for textures that have served only one pass, as while a window is being resized.
const UNPROVEN_BUDGET: u64 = 48 << 20;
/// The latest passes, whose textures do not count as unproven yet.
const GRACE_PASSES: u64 = 4;
/// A texture that this many passes have not asked for is dropped.
const MAX_IDLE_PASSES: u64 = 1024;

/// What a texture is for. One pass may need textures of one shape in several roles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PoolRole {
    /// The copy that a shader reads as its destination.
    DestinationCopy,
    /// What is drawn to in place of a target. An 8-bit one has an sRGB view too, except on OpenGL.
    StandIn,
    /// What a stand-in held before it was drawn to.
    Before,
    /// A stop on the way of a copy.
    Staging,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PoolKey {
    pub role: PoolRole,
    /// The colour attachment that it serves.
    pub attachment: usize,
    pub size: [u32; 2],
    pub format: wgpu::TextureFormat,
    pub samples: u32,
}

impl PoolKey {
    /// For a texture like `image`.
    pub fn like(image: &Image, role: PoolRole, attachment: usize) -> Self {
        Self {
            role,
            attachment,
            size: image.size(),
            format: image.format,
            samples: image.samples(),
        }
    }

    fn bytes(&self) -> u64 {
        let texel = self.format.block_copy_size(None).unwrap_or(4);
        [self.size[0], self.size[1], self.samples, texel].into_iter().map(u64::from).product()
    }
}

#[derive(Debug)]
struct PooledTexture {
    key: PoolKey,
    image: Image,
    first_pass: u64,
    last_pass: u64,
}

#[derive(Debug)]
pub(crate) struct TexturePool {
    device: wgpu::Device,
    is_gl: bool,
    /// The one that was used last comes last.
    textures: Vec<PooledTexture>,
    pass: u64,
}

impl TexturePool {
    pub fn new(device: &wgpu::Device, is_gl: bool) -> Self {
        Self { device: device.clone(), is_gl, textures: Vec::new(), pass: 0 }
    }

    /// A texture that holds anything. The same key gives the same one until the pass has ended.
    pub fn get(&mut self, key: PoolKey) -> Result<Image, wgpu::Error> {
        let mut texture = match self.textures.iter().rposition(|texture| texture.key == key) {
            Some(index) => self.textures.remove(index),
            None => {
                PooledTexture { key, image: self.create(key)?, first_pass: self.pass, last_pass: 0 }
            }
        };
        texture.last_pass = self.pass;
        let image = texture.image.clone();
        self.textures.push(texture);
        Ok(image)
    }

    fn create(&self, key: PoolKey) -> Result<Image, wgpu::Error> {
        // On OpenGL, a multisampled texture that can be read renders black.
        let usage = match self.is_gl && key.samples > 1 {
            true => Usages::RENDER_ATTACHMENT,
            false => {
                Usages::RENDER_ATTACHMENT
                    | Usages::TEXTURE_BINDING
                    | Usages::COPY_SRC
                    | Usages::COPY_DST
            }
        };
        let srgb = Some(key.format.add_srgb_suffix())
            .filter(|srgb| *srgb != key.format && key.role == PoolRole::StandIn && !self.is_gl);
        let descriptor = wgpu::TextureDescriptor {
            sample_count: key.samples,
            view_formats: srgb.as_slice(),
            ..texture_descriptor(key.size, key.format, usage)
        };
        with_error_scope(&self.device, || Image::create(&self.device, &descriptor))
    }

    /// Drops what is over budget or long unused, and says whether anything was.
    pub fn end_pass(&mut self) -> bool {
        let (count, mut kept_bytes, mut unproven_bytes) = (self.textures.len(), 0, 0);
        self.textures.reverse();
        self.textures.retain(|texture| {
            let idle = self.pass - texture.last_pass;
            let is_unproven = texture.first_pass == texture.last_pass && idle >= GRACE_PASSES;
            kept_bytes += if idle > 0 { texture.key.bytes() } else { 0 };
            unproven_bytes += if is_unproven { texture.key.bytes() } else { 0 };
            let is_over_budget =
                kept_bytes > BUDGET || is_unproven && unproven_bytes > UNPROVEN_BUDGET;
            idle <= MAX_IDLE_PASSES && !is_over_budget
        });
        self.textures.reverse();
        self.pass += 1;
        self.textures.len() < count
    }
}

#[cfg(all(test, feature = "wgpu-31"))]
mod tests {
    use super::*;

    fn stand_in(width: u32) -> PoolKey {
        let format = wgpu::TextureFormat::Rgba8Unorm;
        PoolKey { role: PoolRole::StandIn, attachment: 0, size: [width, 1024], format, samples: 1 }
    }

    #[test]
    fn textures_that_come_again_are_kept_while_others_come_and_go() {
        let (device, _queue) = wgpu::Device::noop(&Default::default());
        let mut pool = TexturePool::new(&device, false);
        let mut pass = |width| {
            let image = pool.get(stand_in(width)).unwrap();
            pool.end_pass();
            (image, pool.textures.iter().map(|texture| texture.key.bytes()).sum::<u64>())
        };
        let steady = [1000, 500].map(|width| pass(width).0);
        for width in 1024..1124 {
            assert!(pass(width).1 < UNPROVEN_BUDGET + (32 << 20));
            assert_eq!([1000, 500].map(|width| pass(width).0), steady);
        }
        (0..=MAX_IDLE_PASSES).for_each(|_| _ = pool.end_pass());
        assert!(pool.textures.is_empty());
    }
}
