//! Vertex declarations, and the one state that they share with the FVF.

use std::sync::Arc;

use super::buffer::serial;
use crate::d3d9::{VertexElement, VertexLayout, check_elements, fvf_elements};
use crate::device::error::Error;

/// `IDirect3DVertexDeclaration9`. Clones are the same declaration, and any device takes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VertexDeclaration {
    id: u64,
    elements: Arc<[VertexElement]>,
}

impl VertexDeclaration {
    pub(crate) fn new(elements: &[VertexElement]) -> Result<Self, Error> {
        check_elements(elements).map_err(Error::BadDeclaration)?;
        Ok(Self { id: serial(), elements: elements.into() })
    }

    /// `GetDeclaration`.
    pub fn elements(&self) -> &[VertexElement] {
        &self.elements
    }
}

/// Whichever of an FVF and a declaration was set last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum VertexFormat {
    Fvf(u32),
    Declaration(VertexDeclaration),
}

impl Default for VertexFormat {
    fn default() -> Self {
        Self::Fvf(0)
    }
}

impl VertexFormat {
    /// A number that no other format has.
    #[inline]
    pub fn id(&self) -> u64 {
        match self {
            Self::Fvf(fvf) => (*fvf).into(),
            Self::Declaration(declaration) => (1 << 32) + declaration.id,
        }
    }

    pub fn fvf(&self) -> Option<u32> {
        if let Self::Fvf(fvf) = self { Some(*fvf) } else { None }
    }

    pub fn declaration(&self) -> Option<&VertexDeclaration> {
        if let Self::Declaration(declaration) = self { Some(declaration) } else { None }
    }

    pub fn layout(&self) -> Result<VertexLayout, Error> {
        let layout = match *self {
            Self::Fvf(fvf) => VertexLayout::new(
                &fvf_elements(fvf).map_err(|problem| Error::BadFvf(fvf, problem))?,
            ),
            Self::Declaration(ref declaration) => VertexLayout::new(&declaration.elements),
        };
        layout.ok_or_else(|| {
            Error::BadDeclaration("it has no POSITION or POSITIONT of index 0".into())
        })
    }
}
