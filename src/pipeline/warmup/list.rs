//! The file in which a run leaves its pipelines for the next.

use std::fmt;
use std::str::FromStr;

use super::saved_pipeline::SavedPipeline;
use crate::d3d9::names::excerpt;

const HEADER: &str = "d3d9-blend pipeline list, version ";
const VERSION: u32 = 3;
const FOOTER: &str = "checksum ";
const MAX_BYTES: usize = 64 << 20;

/// The states of the pipelines that a run used.
///
/// Save its `Display` text in a file. At the next start, read that with [`PipelineList::parse`]
/// and hand it to [`Device::prepare`](crate::Device::prepare) or
/// [`Recorder::prepare`](crate::Recorder::prepare). A list does not depend on the adapter.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PipelineList {
    entries: Vec<SavedPipeline>,
}

/// A saved pipeline list that cannot be read. Deleting the file costs only a slower first use.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ListError {
    /// The file is something else.
    #[error("this is not a pipeline list: it does not start with `{HEADER}N`")]
    NotAList,
    /// A later release wrote the file.
    #[error("the pipeline list has version {0}, and this release reads up to {VERSION}")]
    TooNew(u32),
    /// The file is above the limit of 64 MiB.
    #[error("the pipeline list is larger than the limit of 64 MiB")]
    TooLarge,
    /// The file was cut short or changed.
    #[error("the pipeline list is damaged: {0}; delete it and save a new one")]
    Damaged(String),
}

impl PipelineList {
    /// Sorted, so that the same pipelines give the same file.
    pub(crate) fn new(entries: impl Iterator<Item = SavedPipeline>) -> Self {
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_cached_key(SavedPipeline::to_string);
        entries.dedup();
        Self { entries }
    }

    /// Reads the contents of a saved list.
    ///
    /// # Errors
    /// If they are not a list, are damaged, or are of a later version.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self, ListError> {
        if contents.as_ref().len() > MAX_BYTES {
            return Err(ListError::TooLarge);
        }
        let text = String::from_utf8_lossy(contents.as_ref());
        let mut lines = text.trim_start_matches('\u{feff}').trim_end().lines();
        match lines.next().and_then(|line| line.strip_prefix(HEADER)?.parse().ok()) {
            Some(1..=VERSION) => {}
            Some(version) if version > VERSION => return Err(ListError::TooNew(version)),
            _ => return Err(ListError::NotAList),
        }
        let damaged = |problem: &str| ListError::Damaged(problem.into());
        let saved = lines.next_back().and_then(|line| line.strip_prefix(FOOTER));
        if saved.ok_or_else(|| damaged("its end is missing"))? != checksum(lines.clone()) {
            return Err(damaged("its checksum does not match"));
        }
        let read = |(line, number)| {
            SavedPipeline::parse(line)
                .map_err(|word| damaged(&format!("line {number} has `{}`", excerpt(word))))
        };
        Ok(Self { entries: lines.zip(2..).map(read).collect::<Result<_, _>>()? })
    }

    /// How many pipelines it lists.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it lists none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(crate) fn entries(&self) -> &[SavedPipeline] {
        &self.entries
    }
}

/// Of the lines and not their ends, which version control may change.
fn checksum<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let mut hasher = crc32fast::Hasher::new();
    lines.flat_map(|line| [line, "\n"]).for_each(|text| hasher.update(text.as_bytes()));
    format!("{:08x}", hasher.finalize())
}

impl FromStr for PipelineList {
    type Err = ListError;

    fn from_str(text: &str) -> Result<Self, ListError> {
        Self::parse(text)
    }
}

/// The contents of the file, in the oldest version that holds them.
impl fmt::Display for PipelineList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let body: String = self.entries.iter().map(|saved| format!("{saved}\n")).collect();
        let version = self.entries.iter().map(SavedPipeline::version).max().unwrap_or(1);
        writeln!(f, "{HEADER}{version}\n{body}{FOOTER}{}", checksum(body.lines()))
    }
}
