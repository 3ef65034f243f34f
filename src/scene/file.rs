//! A scene file that has been read.

use std::io::Read;
use std::path::Path;

use super::statement::{Call, Statement};
use super::{SceneError, encoding, parser};

const MAX_BYTES: u64 = 128 << 20;

/// The statements of one `.d3d9` file.
#[derive(Clone, Debug, PartialEq)]
pub struct SceneFile {
    pub(super) name: String,
    pub(super) statements: Vec<Statement>,
}

impl SceneFile {
    /// Reads the file at `path`.
    ///
    /// # Errors
    /// If it cannot be read, or as for [`SceneFile::parse`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, SceneError> {
        let name = path.as_ref().display().to_string();
        let unreadable =
            |error| SceneError::new(&name, None, format_args!("cannot read the file: {error}"));
        let file = std::fs::File::open(&path).map_err(unreadable)?;
        check_size(&name, file.metadata().map_err(unreadable)?.len())?;
        // A pipe does not tell its size.
        let mut contents = Vec::new();
        file.take(MAX_BYTES + 1).read_to_end(&mut contents).map_err(unreadable)?;
        Self::parse(&name, contents)
    }

    /// Reads the `contents` of a file, in UTF-8, UTF-16 or a legacy encoding. Messages call it `name`.
    ///
    /// # Errors
    /// If a statement is wrong, there is none, or the file is larger than 128 MiB.
    pub fn parse(name: &str, contents: impl AsRef<[u8]>) -> Result<Self, SceneError> {
        check_size(name, contents.as_ref().len() as u64)?;
        let statements = parser::parse(&encoding::decode(contents.as_ref()))
            .map_err(|fault| SceneError::new(name, Some(fault.line), fault.cause))?;
        if statements.is_empty() {
            return Err(SceneError::new(name, Some(1), "the file has no statements"));
        }
        Ok(Self { name: name.into(), statements })
    }

    /// How many `Expect` and `ExpectFloat` statements it has.
    pub fn probes(&self) -> usize {
        self.statements
            .iter()
            .filter(|statement| matches!(statement.call, Call::Expect(..)))
            .count()
    }

    /// Each `SetRenderState`, in order.
    pub(crate) fn render_states(&self) -> impl Iterator<Item = (u32, u32)> {
        self.statements.iter().filter_map(|statement| match statement.call {
            Call::SetRenderState(state, value) => Some((state, value)),
            _ => None,
        })
    }

    /// The statements up to the last `Create*` or `Scene`, and those after it.
    pub(super) fn set_up_and_frame(&self) -> (&[Statement], &[Statement]) {
        let last = self.statements.iter().rposition(|statement| statement.call.ends_set_up());
        self.statements.split_at(last.map_or(0, |last| last + 1))
    }
}

fn check_size(name: &str, bytes: u64) -> Result<(), SceneError> {
    let cause = format_args!("the file is larger than the limit of {} MiB", MAX_BYTES >> 20);
    if bytes > MAX_BYTES { Err(SceneError::new(name, None, cause)) } else { Ok(()) }
}
