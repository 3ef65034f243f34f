//! Errors that point into a scene file.

use std::fmt;

use crate::device;

/// A scene file that cannot be read or played. It shows as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SceneError {
    file: String,
    line: Option<u32>,
    cause: String,
    device: Option<device::Error>,
}

impl SceneError {
    pub(super) fn new(file: &str, line: Option<u32>, cause: impl fmt::Display) -> Self {
        Self { file: file.into(), line, cause: cause.to_string(), device: None }
    }

    pub(super) fn refused(file: &str, line: u32, call: &str, error: device::Error) -> Self {
        Self {
            device: Some(error.clone()),
            ..Self::new(file, Some(line), format!("{call}: {error}"))
        }
    }

    /// The line, counted from 1, unless the fault is with the file as a whole.
    pub const fn line(&self) -> Option<u32> {
        self.line
    }

    /// The device's error, if the file was read and the device refused a call.
    pub const fn device_error(&self) -> Option<&device::Error> {
        self.device.as_ref()
    }
}

impl fmt::Display for SceneError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

impl std::error::Error for SceneError {}

/// A fault in text whose file name is not known here.
#[derive(Debug)]
pub(super) struct Fault {
    pub line: u32,
    pub cause: String,
}

pub(super) type Parsed<T> = Result<T, Fault>;

pub(super) fn fault<T>(line: u32, cause: impl fmt::Display) -> Parsed<T> {
    Err(Fault { line, cause: cause.to_string() })
}
