//! The way from an external identifier to a file that may be read.

use super::tokens::ExternalId;
use super::{Dtd, GeneralEntity};
use crate::files::{FileId, Files, Found, Resolver, Target};
use crate::{Code, Finding, Severity, Span};

#[derive(Clone, Copy)]
pub struct Access<'a> {
    pub files: &'a Files,
    pub resolver: &'a Resolver,
    /// Whether a file may be read.
    pub permits: &'a dyn Fn(FileId) -> bool,
}

impl Access<'_> {
    /// The file of a target that is called `name` at `span`. It may be missing.
    pub fn admit(self, target: Target, name: &str, span: Span) -> Result<Found, Box<Finding>> {
        Err(Box::new(match target {
            Target::File(found) if (self.permits)(found.file) => return Ok(found),
            Target::File(_) => Self::refusal(name, span),
            Target::Remote(address) => Finding { severity: Severity::Error, ..Finding::remote(span, &address) },
        }))
    }

    /// It reads the same whether or not there is such a file.
    pub fn refusal(name: &str, span: Span) -> Finding {
        let headline = format!("`{name}` is outside the folders from which this document may pull in files");
        Finding::error(Code::Association, span, headline)
            .with_note(
                "those are its own folder, the workspace and the catalogs' folders, with symbolic links followed",
            )
            .with_help("if you trust the document, add a folder with `--allow DIR`")
    }
}

impl Dtd {
    pub(super) fn resolve(&self, external: &ExternalId, access: Access) -> Result<Found, Box<Finding>> {
        let (base, public) = (self.texts.base(external.base), external.public.as_deref());
        let target = access.resolver.entity(access.files, base, public, &external.system);
        access.admit(target, &external.system, self.span(external.place))
    }

    /// The file of an external parsed entity. `None` for any other.
    pub fn locate(&self, entity: &GeneralEntity, access: Access) -> Option<Result<Found, Box<Finding>>> {
        Some(self.resolve(entity.external.as_ref()?, access))
    }
}
