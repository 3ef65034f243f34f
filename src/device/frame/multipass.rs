//! Draws the same geometry in several passes.

use super::flow::{Frame, Rooms};
use crate::device::bound::check_sampled;
use crate::device::error::Error;
use crate::device::resource::Texture;
use crate::device::vertex::Geometry;
use crate::pass::Pass;
use crate::pipeline::Variation;
use crate::state::States;

impl Frame {
    pub fn draw_multipass(
        &mut self,
        rooms: &mut Rooms<'_>,
        geometry: &Geometry<'_>,
        passes: &[Pass<Texture>],
    ) -> Result<(), Error> {
        passes.iter().try_for_each(|pass| check_sampled(&rooms.gpu.ledger, pass.texture()))?;
        if geometry.primitives == 0 {
            return Ok(());
        }
        let mut states = Pass::all_states(passes, &rooms.bound.states);
        // Nothing is drawn unless every pass can be.
        let tried = for_each_pass(rooms, passes, &mut states, |rooms, variation| {
            self.try_out(rooms, geometry, variation)
        });
        let drawn = tried.and_then(|()| {
            for_each_pass(rooms, passes, &mut states, |rooms, variation| {
                if !self.batch.runs.is_empty() {
                    self.close(rooms)?;
                }
                self.draw(rooms, geometry, variation)
            })
        });
        self.forget();
        drawn
    }
}

/// Runs `work` with each pass's `states` and texture in the place of the caller's.
fn for_each_pass(
    rooms: &mut Rooms<'_>,
    passes: &[Pass<Texture>],
    states: &mut [States],
    mut work: impl FnMut(&mut Rooms<'_>, Variation) -> Result<(), Error>,
) -> Result<(), Error> {
    passes.iter().zip(states).enumerate().try_for_each(|(index, (pass, states))| {
        std::mem::swap(&mut rooms.bound.states, states);
        let texture = rooms.bound.inputs.textures[0].replace(pass.texture().clone());
        rooms.bound.touch();
        // The states have seen to the depth test.
        let result = work(rooms, Variation::of_pass(index, passes.len()) - Variation::AFTER_A_PASS);
        std::mem::swap(&mut rooms.bound.states, states);
        rooms.bound.inputs.textures[0] = texture;
        result
    })
}
