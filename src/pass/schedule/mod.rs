//! Decides how and when each draw of an open pass is drawn.
//!
//! `set_states` makes an `ActiveState`, which holds up to four variants of the state: on the host's
//! targets or on stand-ins, and blended by the shader or by wgpu. At a draw, the `Router` picks one
//! of them, has `targets` check it against the attachments, and adds the draw to the schedule, cut
//! into its primitives if it reads the target.

mod active_state;
mod router;
mod targets;

pub(super) use router::{Router, TexturePreference};
