//! Renames a definition with all its mentions, or says why it cannot.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::{Columns, TextRange, TextSize, chars};

use super::SymbolKind;
use super::mention::{Filter, Key, Mention, Role};
use super::relaxng::spelling;
use crate::Snapshot;
use crate::workspace::Loaded;

impl Snapshot {
    /// The range that a rename at the cursor would replace. `None` if there is no name there.
    pub fn prepare_rename(&self, file: FileId, offset: TextSize) -> Result<Option<TextRange>, String> {
        self.mention_at(file, offset).map(|mention| self.renamable(&mention).map(|_| mention.span.range)).transpose()
    }

    /// The edits, sorted by place. Each keeps the prefix that it has.
    pub fn rename(&self, file: FileId, offset: TextSize, new: &str) -> Result<Vec<(Span, String)>, String> {
        let mention = self.mention_at(file, offset).ok_or("There is no name here that can be renamed.")?;
        let (mut family, new) = (self.renamable(&mention)?, new.strip_prefix('\\').unwrap_or(new));
        let allows_colons = self.roots_of(file).any(|root| matches!(root.loaded, Loaded::Dtd(_)));
        if !chars::is_name(new) || (new.contains(':') && !allows_colons) {
            return Err(format!("`{new}` is no XML name{}.", if allows_colons { "" } else { " without a prefix" }));
        }
        let local = Symbol::new(new);
        let is_in_the_way = |other: &Mention| {
            let old_key = Key { name: Name { local: mention.key.name.local, ..other.key.name }, ..other.key };
            other.is_definition() && other.key != old_key && family.iter().any(|member| member.key == old_key)
        };
        if let Some(other) = self.mentions(Filter::named(local)).into_iter().find(is_in_the_way) {
            return Err(format!("The {} `{new}` exists already, at {}.", other.key.space, self.place(other.span)));
        }
        family.dedup_by_key(|member| member.span);
        Ok(family
            .into_iter()
            .filter_map(|member| Some((member.span, spelling(new, self.source(member.span.file)?))))
            .collect())
    }

    fn renamable(&self, mention: &Mention) -> Result<Vec<Mention>, String> {
        let (family, old) = (self.family(mention), mention.key.name.local.as_str());
        if matches!(mention.role, Role::Definition { kind: SymbolKind::Keyword, .. }) {
            return Err(format!("`{old}` is a word of the schema language."));
        }
        if !family.iter().any(Mention::is_definition) {
            return Err(format!("The {} `{old}` is not defined in this schema's files.", mention.key.space));
        }
        let is_spelt_out = |span: Span| {
            self.source(span.file).is_some_and(|source| source.text()[span.range].trim_start_matches('\\') == old)
        };
        match family.iter().find(|member| !is_spelt_out(member.span)) {
            Some(member) => Err(format!(
                "At {}, `{old}` is put together from entities or references. Rename it by hand.",
                self.place(member.span)
            )),
            None => Ok(family),
        }
    }

    fn place(&self, span: Span) -> String {
        let line = self.source(span.file).map_or(0, |source| source.position(span.range.start(), Columns::Utf8).line);
        format!("{}:{}", span.file.name(), line + 1)
    }
}
