//! The mentions and links of a RELAX NG schema.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_schema::relaxng::{self, Schema};
use hedgerow_syntax::{Source, Syntax, compact};

use super::SymbolKind;
use super::mention::{Filter, Key, Mention, Role};

pub(super) const PATTERN: &str = "pattern";

pub(super) fn links(schema: &Schema) -> Vec<(Span, FileId)> {
    schema.links().iter().filter_map(|link| Some((link.href, link.target?))).collect()
}

pub(super) fn mentions(root: FileId, schema: &Schema, filter: Filter) -> Vec<Mention> {
    let mentions =
        schema.mentions().iter().filter(|mention| filter.takes_file(mention.name.file)).filter_map(|mention| {
            let (space, local) = schema
                .define(mention.define)
                .name
                .map_or_else(|| ("start", Symbol::new("start")), |name| (PATTERN, name));
            let role = match mention.role {
                relaxng::Role::Define => Role::Definition { kind: SymbolKind::Group, whole: mention.whole.range },
                relaxng::Role::Start => Role::Definition { kind: SymbolKind::Keyword, whole: mention.whole.range },
                relaxng::Role::Ref | relaxng::Role::ParentRef => Role::PLAIN_REFERENCE,
            };
            let key = Key { root, space, scope: Some(mention.scope), name: Name { namespace: Symbol::empty(), local } };
            let written = mention.name.range;
            (filter.takes_name(local) && !local.is_empty()).then_some(Mention {
                key,
                span: mention.name,
                written,
                role,
                is_overridden: mention.is_overridden,
            })
        });
    mentions.collect()
}

/// A name as a file has to write it: the compact syntax puts a backslash before its keywords.
pub(super) fn spelling(name: &str, source: &Source) -> String {
    if source.syntax() == Syntax::Compact && compact::is_keyword(name) { format!("\\{name}") } else { name.to_owned() }
}
