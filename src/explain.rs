//! Says what a blend state does: the short answer first.
//!
//! ```
//! use d3d9_blend::explain::{Explanation, read_states};
//! use d3d9_blend::{Planner, d3d9::Format};
//!
//! let states = read_states("device->SetRenderState(D3DRS_SRCBLEND, D3DBLEND_BOTHSRCALPHA);")?;
//! let text = Explanation::new(Planner::default(), &states, Format::X8R8G8B8)?.to_string();
//! assert!(text.contains("route: programmable") && text.contains("dst_factor: OneMinusSrcAlpha"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;

use crate::d3d9::{D3DRS_ALPHABLENDENABLE, Format};
use crate::plan::{Plan, Planner, Policy, Target, UnsupportedTarget};
use crate::scene::SceneFile;
use crate::shader;
use crate::state::States;

/// Text that sets no render states, or sets one wrongly.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnreadableStates(String);

/// The render states that pasted text sets, over D3D9's defaults with blending on.
///
/// The text is C++ that calls `SetRenderState`, whose other lines are passed over, or an effect
/// file's `State = Value;`, with or without its `pass { }` and its shaders.
///
/// # Errors
/// If a state or a value is wrong.
pub fn read_states(text: &str) -> Result<States, UnreadableStates> {
    let is_call = |text: &str| text.to_ascii_lowercase().contains("setrenderstate");
    let mut states = States::default();
    states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
    if !is_call(text) {
        return states
            .apply_effect(text)
            .map(|()| states)
            .map_err(|error| UnreadableStates(error.to_string()));
    }
    let calls = text.lines().flat_map(|line| [if is_call(line) { line } else { "" }, "\n"]);
    let file = SceneFile::parse("line", text)
        .or_else(|_| SceneFile::parse("line", String::from_iter(calls)));
    let file = file.map_err(|error| UnreadableStates(error.to_string().replacen(':', " ", 1)))?;
    file.render_states().for_each(|(state, value)| states.set_render_state(state, value));
    Ok(states)
}

/// The equations of a state, its route with the reason, and the code that draws it.
///
/// `Display` gives the short answer. Its alternate form, `{:#}`, adds the WGSL that the functions
/// of all states share.
#[derive(Clone, Copy, Debug)]
pub struct Explanation {
    format: Format,
    plan: Plan,
    /// The same under [`Policy::Native`].
    by_blender: Plan,
}

impl Explanation {
    /// For a target of `format`.
    ///
    /// # Errors
    /// If `format` is for textures alone.
    pub fn new(
        planner: Planner,
        states: &States,
        format: Format,
    ) -> Result<Self, UnsupportedTarget> {
        let target = Target::from(format).with_format(format)?;
        let by_blender = Planner { policy: Policy::Native, ..planner }.plan(states, target);
        Ok(Self { format, plan: planner.plan(states, target), by_blender })
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = self.plan.key();
        let channels = (0..).zip(["red", "green", "blue", "alpha"]);
        let written = channels.filter(|(bit, _)| key.write_mask() >> bit & 1 == 1);
        let written = Vec::from_iter(written.map(|(_, channel)| channel)).join(", ");
        writeln!(f, "format: {}\ncolor: {}\nalpha: {}", self.format, key.color(), key.alpha())?;
        writeln!(f, "writes: {}", if written.is_empty() { "nothing" } else { &written })?;
        let plan = match self.plan {
            Plan::Programmable(plan) => plan,
            Plan::Native(native) => {
                writeln!(f, "route: native\nreason: wgpu's blender gives exactly these equations")?;
                return write!(f, "\nwgpu::{:#?}", native.blend_state());
            }
        };
        writeln!(f, "route: programmable\nreason: {}\n", plan.reason())?;
        if let Plan::Native(native) = self.by_blender {
            writeln!(f, "// Exactly the same by wgpu's blender, as Policy::Native draws it:")?;
            writeln!(f, "wgpu::{:#?}\n", native.blend_state())?;
        }
        f.write_str(shader::blend_function("blend", key).trim_end())?;
        if f.alternate() { write!(f, "\n\n{}", shader::BLEND.trim_end()) } else { Ok(()) }
    }
}
