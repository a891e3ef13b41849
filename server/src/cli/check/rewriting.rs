//! Puts fixed texts on disk, or shows them as a diff.

mod staged;

use std::fs::{self, File};
use std::io::{self, Write};
use std::sync::Arc;

use hedgerow_analysis::fixes::Fixed;
use hedgerow_analysis::{FileId, Source};
use hedgerow_schema::files::Cache;
use hedgerow_syntax::encode::reencode;
use similar::TextDiff;

use crate::aliases::Aliases;
use staged::Staged;

/// A rename would replace a file that the user may not write, so that is asked first.
pub(super) fn obstacle(file: FileId) -> Option<String> {
    if Cache::holds(file) {
        return Some("is a downloaded copy".to_owned());
    }
    // The superuser could open it all the same.
    if fs::metadata(file.path()).is_ok_and(|metadata| metadata.permissions().readonly()) {
        return Some("cannot be written: it is read-only".to_owned());
    }
    File::options().write(true).open(file.path()).err().map(|error| format!("cannot be written: {}", error.kind()))
}

/// All new files are written beside the old ones before the first takes its place.
pub(super) fn write(fixed: &Fixed, aliases: &Aliases) -> Result<(), String> {
    let fault = |file, error: io::Error| format!("cannot write `{}`: {error}", aliases.path(file).display());
    let staged = fixed.texts.iter().map(|(&file, [old, new])| match stage(file, old.text(), new.text()) {
        Ok(staged) => Ok((file, staged)),
        Err(error) => Err(format!("{}; no file was changed", fault(file, error))),
    });
    for (file, staged) in staged.collect::<Result<Vec<_>, _>>()? {
        staged.replace(file.path()).map_err(|error| fault(file, error))?;
    }
    Ok(())
}

fn stage(file: FileId, old: &str, new: &str) -> io::Result<Staged> {
    let path = file.path();
    let bytes = reencode(&fs::read(path)?, old, new).ok_or_else(|| {
        io::Error::other("it has changed since it was read, or its encoding cannot hold the new text")
    })?;
    let staged = Staged::beside(path)?;
    staged.file().write_all(&bytes)?;
    copy_rights(&fs::metadata(path)?, staged.file())?;
    staged.file().sync_all()?;
    Ok(staged)
}

fn copy_rights(original: &fs::Metadata, copy: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only the superuser can give a file away. Anyone else keeps at least its group, if they are in it.
        let _not_allowed = fchown(copy, Some(original.uid()), Some(original.gid()))
            .or_else(|_| fchown(copy, None, Some(original.gid())));
    }
    copy.set_permissions(original.permissions())
}

/// In the unified format, and in UTF-8 whatever the files are in.
pub(super) fn diff(fixed: &Fixed, aliases: &Aliases) -> String {
    let of_file = |(&file, [old, new]): (&FileId, &[Arc<Source>; 2])| {
        let path = crate::output::printable(&aliases.path(file).to_string_lossy());
        TextDiff::from_lines(old.text(), new.text()).unified_diff().header(&path, &path).to_string()
    };
    fixed.texts.iter().map(of_file).collect()
}
