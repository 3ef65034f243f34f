//! Writes a PNG so that a failure leaves an existing file whole.

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use d3d9_blend::image::{ImageFormat, RgbaImage};
use tempfile::NamedTempFile;

/// Made before the run, so that a wrong path is told at once.
pub struct Picture {
    path: PathBuf,
    /// Beside the real file, and what it is to replace. A pipe or a device is written directly.
    draft: Option<(NamedTempFile, PathBuf)>,
}

impl Picture {
    pub fn reserve(path: &Path) -> Result<Self, String> {
        Ok(Self { path: path.into(), draft: draft(path).map_err(|error| unwritable(path, error))? })
    }

    pub fn write(self, image: &RgbaImage) -> Result<(), String> {
        let mut png = Cursor::new(Vec::new());
        let encoded = image.write_to(&mut png, ImageFormat::Png).map_err(io::Error::other);
        let written = encoded.and_then(|()| match self.draft {
            Some((mut draft, real)) => {
                draft.write_all(png.get_ref())?;
                draft.as_file().sync_all()?;
                draft.persist(real).map(drop).map_err(io::Error::from)
            }
            None => fs::write(&self.path, png.get_ref()),
        });
        written.map_err(|error| unwritable(&self.path, error))
    }
}

fn draft(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    match &existing {
        Some(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(found) if !found.is_file() => return Ok(None),
        // Replacing it would get round its permissions.
        Some(_) => drop(fs::OpenOptions::new().append(true).open(path)?),
        None => {}
    }
    let real = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = real.parent().ok_or(io::ErrorKind::NotFound)?;
    fs::metadata(folder)?;
    // Unlike a temporary file's, a plain file's permissions follow the umask.
    let draft = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    existing.map_or(Ok(()), |found| draft.as_file().set_permissions(found.permissions()))?;
    Ok(Some((draft, real)))
}

fn unwritable(path: &Path, error: io::Error) -> String {
    format!("{}: cannot write the picture: {error}", path.display())
}
