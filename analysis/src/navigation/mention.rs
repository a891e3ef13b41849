//! A place where a name is defined or used, in any schema language.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_schema::relaxng::ScopeId;
use hedgerow_syntax::TextRange;

use super::SymbolKind;

/// Mentions with one key are of the same thing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) root: FileId,
    /// What kind of thing it is, as a message would say it.
    pub(super) space: &'static str,
    /// Tells nested grammars apart.
    pub(super) scope: Option<ScopeId>,
    pub(super) name: Name,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Mention {
    pub(super) key: Key,
    /// The name without its prefix, counted from the start of the file.
    pub(super) span: Span,
    /// The name with its prefix or its delimiters.
    pub(super) written: TextRange,
    pub(super) role: Role,
    /// Another definition has taken its place, so no reference leads to it.
    pub(super) is_overridden: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Role {
    Definition {
        kind: SymbolKind,
        whole: TextRange,
    },
    Reference {
        /// The name of the one definition that it leads to. `None` stands for all with its key.
        target: Option<Span>,
        /// The name of the definition that derives from the target, or substitutes for it, by this reference.
        derived: Option<Span>,
    },
}

impl Role {
    pub(super) const PLAIN_REFERENCE: Self = Self::Reference { target: None, derived: None };
}

impl Mention {
    pub(super) fn is_definition(&self) -> bool {
        matches!(self.role, Role::Definition { .. })
    }
}

/// Which mentions are asked for.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Filter {
    pub(super) file: Option<FileId>,
    pub(super) local: Option<Symbol>,
}

impl Filter {
    pub(super) fn in_file(file: FileId) -> Self {
        Self { file: Some(file), local: None }
    }

    pub(super) fn named(local: Symbol) -> Self {
        Self { file: None, local: Some(local) }
    }

    pub(super) fn takes_file(self, file: FileId) -> bool {
        self.file.is_none_or(|wanted| wanted == file)
    }

    pub(super) fn takes_name(self, local: Symbol) -> bool {
        self.local.is_none_or(|wanted| wanted == local)
    }
}
