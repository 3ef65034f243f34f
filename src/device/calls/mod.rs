//! The device's public methods. Each only passes its call on to the rooms.

mod draw;
mod open;
mod prepare;
mod present;
mod read;
mod resources;
mod state;
