//! Reads states as effect files write them: `SrcBlend = SrcAlpha; ColorOp[1] = Modulate2X;`.
//!
//! `tokens` finds the pass in the text, each assignment in it is read here, and `values` knows the
//! names that each state takes.

mod tokens;
mod values;

use std::str::FromStr;

use super::{StateError, States};
use crate::d3d9::names::{excerpt, fold};
use crate::d3d9::{RenderState, SamplerState, StageState, UnknownValue};
use tokens::{group_length, split_at_pass, tokens};
use values::ValueType;

/// Text that is not a list of `State = Value`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseStatesError {
    /// A state or a value has no such name.
    #[error(transparent)]
    Unknown(#[from] UnknownValue),
    /// What follows this word is not `=` and a value.
    #[error("expected STATE=VALUE at `{0}`")]
    NoValue(String),
    /// The index of a stage or sampler is out of range.
    #[error(transparent)]
    State(#[from] StateError),
    /// A state gets its value when the effect runs.
    #[error(
        "`{state}` is given by the variable `{variable}`, whose value is not known here; write the value in place of `{written}`"
    )]
    #[non_exhaustive]
    Variable {
        /// The state.
        state: String,
        /// The variable.
        variable: String,
        /// What stands for the value in the text.
        written: String,
    },
    /// The text has this many passes.
    #[error(
        "the effect has several passes ({0}), each with states of its own; give one pass at a time"
    )]
    SeveralPasses(usize),
}

/// D3D9's defaults, with the render, stage and sampler states that the text sets.
///
/// The text may be a whole effect with one pass. Assignments of textures, samplers, shaders and their
/// constants, transforms, materials and lights are passed over.
///
/// ```
/// use d3d9_blend::{States, d3d9::*};
///
/// let states: States = "SrcBlend = SrcAlpha; ColorWriteEnable = RED | ALPHA; ColorOp[1] = Add;".parse()?;
/// assert_eq!(states.render_state(D3DRS_SRCBLEND), D3DBLEND_SRCALPHA);
/// assert_eq!(states.render_state(D3DRS_COLORWRITEENABLE), 9);
/// assert_eq!(states.texture_stage_state(1, D3DTSS_COLOROP), Ok(D3DTOP_ADD));
/// # Ok::<(), d3d9_blend::state::ParseStatesError>(())
/// ```
impl FromStr for States {
    type Err = ParseStatesError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut states = Self::default();
        states.apply_effect(text).map(|()| states)
    }
}

impl States {
    pub(crate) fn apply_effect(&mut self, text: &str) -> Result<(), ParseStatesError> {
        let tokens = tokens(text);
        let [declarations, mut rest] = split_at_pass(&tokens)?;
        while let [name, after @ ..] = rest {
            rest = after;
            if matches!(*name, ";" | "," | "{" | "}") {
                continue;
            }
            let no_value = || ParseStatesError::NoValue(excerpt(name).into());
            let (index, value) = match after {
                ["=", value @ ..] => (None, value),
                ["[", index, "]", "=", value @ ..] => {
                    (Some(index.parse().map_err(|_| no_value())?), value)
                }
                _ => return Err(no_value()),
            };
            let (value, next) = value.split_at(value_length(value));
            if value.is_empty() {
                return Err(no_value());
            } else if !is_passed_over(name) {
                self.assign(name, index, |value_type| {
                    evaluate(name, value, value_type, declarations)
                })?;
            }
            rest = next;
        }
        Ok(())
    }

    fn assign(
        &mut self,
        name: &str,
        index: Option<u32>,
        value: impl Fn(ValueType) -> Result<u32, ParseStatesError>,
    ) -> Result<(), ParseStatesError> {
        // A bare number is a render state, unless it has an index.
        let render = name.parse::<RenderState>();
        let is_name = !name.starts_with(|first: char| first.is_ascii_digit());
        match (render, name.parse::<StageState>(), name.parse::<SamplerState>(), index) {
            (Ok(state), _, _, None | Some(0)) => {
                self.set_render_state(state, value(ValueType::of_render(state))?)
            }
            (_, Ok(state), _, _) if is_name => self.set_texture_stage_state(
                index.unwrap_or(0),
                state,
                value(ValueType::of_stage(state))?,
            )?,
            (_, _, Ok(state), _) if is_name => self.set_sampler_state(
                index.unwrap_or(0),
                state,
                value(ValueType::of_sampler(state))?,
            )?,
            (Err(unknown), _, _, None) | (_, Err(unknown), _, Some(_)) => {
                return Err(unknown.into());
            }
            _ => return Err(ParseStatesError::NoValue(excerpt(name).into())),
        }
        Ok(())
    }
}

fn is_passed_over(name: &str) -> bool {
    let name = fold(name);
    let is_state = name.parse::<RenderState>().is_ok();
    matches!(&*name, "TEXTURE" | "SAMPLER" | "FVF")
        || name.ends_with("TRANSFORM")
        || !is_state
            && ["VERTEXSHADER", "PIXELSHADER", "MATERIAL", "LIGHT"]
                .iter()
                .any(|start| name.starts_with(start))
}

/// A value runs to the end of its statement or, since semicolons may be left out, to the next assignment.
fn value_length(tokens: &[&str]) -> usize {
    let mut length = 0;
    loop {
        match tokens[length..] {
            [] | [";" | "," | "}", ..] => return length,
            [_, "=", ..] | [_, "[", _, "]", "=", ..] if length > 0 => return length,
            _ => length += group_length(&tokens[length..]),
        }
    }
}

/// Names and numbers that are joined by `|`. `declarations` is the text before the pass.
fn evaluate(
    state: &str,
    tokens: &[&str],
    value_type: ValueType,
    declarations: &[&str],
) -> Result<u32, ParseStatesError> {
    let is_bracketed = tokens.iter().any(|token| matches!(*token, "(" | "<"));
    let bare = Vec::from_iter(
        tokens.iter().copied().filter(|token| !matches!(*token, "(" | ")" | "<" | ">")),
    );
    bare.split(|token| *token == "|").try_fold(0, |all, term| {
        let variable = |name: &str| ParseStatesError::Variable {
            state: excerpt(state).into(),
            variable: excerpt(name).into(),
            written: excerpt(&tokens.concat()).into(),
        };
        let is_identifier =
            |word: &str| word.starts_with(|first: char| first.is_alphabetic() || first == '_');
        match *term {
            [word, ..] if tokens[0] == "<" && is_identifier(word) => Err(variable(word)),
            [word, ref more @ ..] => match (value_type.parse(word), more) {
                (Ok(value), []) => Ok(all | value),
                (Ok(_), [extra, ..]) => Err(ParseStatesError::NoValue(excerpt(extra).into())),
                _ if is_identifier(word) && (is_bracketed || declarations.contains(&word)) => {
                    Err(variable(word))
                }
                (Err(unknown), _) => Err(unknown.into()),
            },
            [] => Err(ParseStatesError::NoValue(excerpt(state).into())),
        }
    })
}
