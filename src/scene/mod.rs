//! Reads `.d3d9` files, which are D3D9 calls with the pixels they must give, and plays them.
//!
//! A draw in a `file` is cut into tokens by the `lexer`. The `parser` reads its `arguments` into a
//! `statement`. The `player` makes the call on a device, and each `probe` after it checks a pixel.
//!
//! ```
//! use d3d9_blend::scene::{Player, SceneFile};
//! use d3d9_blend::{Device, Policy};
//!
//! let file = SceneFile::parse("red.d3d9", "
//!     CreateRenderTarget(rt, 4, 4, D3DFMT_A8R8G8B8)
//!     SetRenderTarget(0, rt)
//!     DrawRect(0, 0, 4, 4, 0xffff0000)
//!     Expect(rt, 1, 1, 0xffff0000, 0)
//! ")?;
//! let mut device = Device::headless(Policy::Standard)?;
//! let tally = Player::default().play(&mut device, &file, |probe| println!("{probe}"))?;
//! assert_eq!(tally.to_string(), "1 passed, 0 failed, 0 skipped");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arguments;
mod buffers;
mod encoding;
mod error;
mod expression;
mod file;
mod lexer;
mod parser;
mod player;
mod probe;
mod receiver;
mod scope;
mod statement;
mod textures;
mod vertices;

pub use error::SceneError;
pub use file::SceneFile;
pub use player::Player;
pub use probe::{Outcome, Probe, Tally};
