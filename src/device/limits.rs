//! What no device goes beyond, whatever its adapter.

/// The most primitives that one draw may have.
pub const MAX_PRIMITIVES: u32 = 1 << 23;

/// The most pixels along one side of a surface. An adapter's own limit may be lower.
pub const MAX_SURFACE_SIZE: u32 = 16_384;

/// The most bytes that the textures, surfaces and buffers of one device may take together.
pub const MAX_SURFACE_MEMORY: u64 = 2 << 30;
