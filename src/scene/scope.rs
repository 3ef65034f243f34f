//! What the statements of a scene so far mean for reading the next: names, and the FVF.

use std::collections::HashMap;

use super::error::{Parsed, fault};
use super::lexer::Token;
use super::statement::Id;
use crate::d3d9::names::{nearest, suggestion};
use crate::d3d9::{Format, IndexFormat};

/// Stands where the FVF would, while a declaration has its place. It is no FVF that can be drawn.
pub(super) const DECLARATION: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Resource {
    Texture(Format),
    Depth,
    Vertices,
    Declaration,
    Indices(IndexFormat),
    /// With the FVF that it holds, since that decides how later vertices are read.
    Block(Option<u32>),
}

impl Resource {
    const fn noun(self) -> &'static str {
        match self {
            Self::Texture(_) => "texture or render target",
            Self::Depth => "depth surface",
            Self::Vertices => "vertex buffer",
            Self::Declaration => "vertex declaration",
            Self::Indices(_) => "buffer of indices",
            Self::Block(_) => "state block",
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Scope<'a> {
    names: HashMap<&'a str, (Id, Resource)>,
    pub fvf: u32,
    /// While a block is recorded, the FVF that it has been given.
    pub recording: Option<Option<u32>>,
}

impl<'a> Scope<'a> {
    /// A name that is used again lets go of what it stood for.
    pub fn define(&mut self, name: Token<'a>, resource: Resource) -> Parsed<Id> {
        if ["NULL", "nullptr", "0"].iter().any(|null| null.eq_ignore_ascii_case(name.text)) {
            return fault(name.line, format_args!("{name} cannot be a name"));
        }
        let id = self.names.len();
        let entry = self.names.entry(name.text).or_insert((id, resource));
        entry.1 = resource;
        Ok(entry.0)
    }

    /// What `name` stands for, which has to be of the same kind as `like`.
    pub fn find(&mut self, name: Token<'_>, like: Resource) -> Parsed<(Id, &mut Resource)> {
        if !self.names.contains_key(name.text) {
            let mut names: Vec<_> = self.names.keys().copied().collect();
            names.sort_unstable();
            let offer = suggestion(nearest(name.text, names));
            return fault(
                name.line,
                format_args!("unknown resource {name}: this scene has not created it{offer}"),
            );
        }
        match self.names.get_mut(name.text) {
            Some((id, resource)) if resource.noun() == like.noun() => Ok((*id, resource)),
            _ => fault(name.line, format_args!("{name} is not a {}", like.noun())),
        }
    }

    pub fn set_fvf(&mut self, fvf: u32) {
        match &mut self.recording {
            _ if fvf == 0 => {}
            Some(recorded) => *recorded = Some(fvf),
            None => self.fvf = fvf,
        }
    }
}
