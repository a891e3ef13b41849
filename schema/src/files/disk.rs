//! Reads the bytes of regular files, and refuses whatever else a path can name.

use std::io::{self, ErrorKind, Read};
use std::time::SystemTime;
use std::{fmt, fs};

use super::{FileId, Limit};
use crate::{Code, Finding, Span};

/// Why a file has no text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Unreadable {
    Missing,
    /// A folder, a device or a pipe.
    NotAFile,
    TooLarge,
    /// It has the name of a schema, but holds what this clause says.
    Foreign(&'static str),
    Other(String),
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.write_str("there is no such file"),
            Self::NotAFile => f.write_str("it is not a regular file"),
            Self::TooLarge => write!(f, "it is larger than the limit `{}`", Limit::FileSize.name()),
            Self::Foreign(what) => f.write_str(what),
            Self::Other(reason) => f.write_str(reason),
        }
    }
}

impl Unreadable {
    /// The error for a file that is called `name` at `span`.
    pub fn finding(&self, span: Span, name: &str) -> Finding {
        let headline = format!("`{name}` cannot be read: {self}");
        match self {
            Self::TooLarge => Finding::error(Code::Limit, span, headline).with_help(Limit::FileSize.help()),
            _ => Finding::error(Code::Unreadable, span, headline),
        }
    }
}

impl From<io::Error> for Unreadable {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => Self::Missing,
            kind => Self::Other(kind.to_string()),
        }
    }
}

/// A file's length and the time of its last change.
pub(super) type Stamp = (u64, Option<SystemTime>);

pub(super) fn stamp(file: FileId) -> Result<Stamp, Unreadable> {
    // The kernel's files pass for regular ones, but their sizes mean nothing and a read may wait for ever.
    let is_of_kernel = cfg!(target_os = "linux") && ["/proc", "/sys"].iter().any(|top| file.path().starts_with(top));
    match fs::metadata(file.path())? {
        metadata if is_of_kernel || !metadata.is_file() => Err(Unreadable::NotAFile),
        metadata => Ok((metadata.len(), metadata.modified().ok())),
    }
}

pub(super) fn read(file: FileId, (length, _): Stamp, most_bytes: u64) -> Result<Vec<u8>, Unreadable> {
    if length > most_bytes {
        return Err(Unreadable::TooLarge);
    }
    // A file may hold more than it claims, and never end.
    let mut bytes = Vec::with_capacity(length as usize);
    fs::File::open(file.path())?.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}
