//! The device's public methods. Each checks its arguments and passes the call on: `state` to the
//! bound state, `draw` and `surfaces` to the frame, and `textures` and `buffers` to the resources.

mod buffers;
mod draw;
mod open;
mod prepare;
mod present;
mod read;
mod state;
mod surfaces;
mod textures;
