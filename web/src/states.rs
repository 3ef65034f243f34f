//! Reads and explains render states, which needs no GPU.

use d3d9_blend::d3d9::*;
use d3d9_blend::explain::{self as library, Explanation};
use d3d9_blend::{Planner, States};
use wasm_bindgen::prelude::*;

/// The names that a list offers: of `factors`, `operations` or `formats`.
#[wasm_bindgen]
pub fn names(list: &str) -> Vec<String> {
    fn all<T: std::fmt::Debug>(values: impl IntoIterator<Item = T>) -> Vec<String> {
        values.into_iter().map(|value| format!("{value:?}")).collect()
    }
    match list {
        "factors" => all(Blend::ALL),
        "operations" => all(BlendOp::ALL),
        _ => all(Format::ALL
            .iter()
            .filter(|format| format.is_renderable() && **format != Format::Null)),
    }
}

/// The states that `text` gives other values than they have at first.
pub(crate) fn changed(states: &States) -> Result<Vec<(RenderState, u32)>, JsError> {
    let first = library::read_states("")?;
    let values = RenderState::ALL.iter().map(|state| (*state, states.render_state(*state)));
    Ok(values.filter(|(state, value)| first.render_state(*state) != *value).collect())
}

/// Pasted C++ or effect-file text as a list of `State=Value`, which reads back as the same.
#[wasm_bindgen]
pub fn read_states(text: &str) -> Result<Vec<String>, JsError> {
    use RenderState::*;
    let spelt = |(state, value): (RenderState, u32)| {
        let named = match state {
            SrcBlend | DestBlend | SrcBlendAlpha | DestBlendAlpha => {
                Blend::from_raw(value).map(|name| format!("{name:?}"))
            }
            RenderState::BlendOp | BlendOpAlpha => {
                d3d9_blend::d3d9::BlendOp::from_raw(value).map(|name| format!("{name:?}"))
            }
            SeparateAlphaBlendEnable => Some("true".into()),
            _ => None,
        };
        // Unlike a decimal number, this stands for the bits of a float too.
        format!("{state:?}={}", named.unwrap_or_else(|| format!("{value:#x}")))
    };
    Ok(changed(&library::read_states(text)?)?.into_iter().map(spelt).collect())
}

/// What `d3d9-blend explain --baseline` prints, and if `full`, the shared WGSL.
#[wasm_bindgen]
pub fn explain(states: &str, format: &str, policy: &str, full: bool) -> Result<String, JsError> {
    let explanation = Explanation::new(
        Planner::new(policy.parse()?),
        &library::read_states(states)?,
        format.parse()?,
    )?;
    Ok(if full { format!("{explanation:#}") } else { explanation.to_string() })
}
