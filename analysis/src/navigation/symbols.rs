//! Definitions as an editor lists them: the outline, the search of the workspace, the type hierarchy.

use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::{TextRange, TextSize};

use super::mention::{Filter, Mention, Role};
use crate::Snapshot;
use crate::workspace::Loaded;

/// More than anyone scrolls through. A longer query narrows them down.
const MOST_FOUND: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SymbolKind {
    Element,
    Attribute,
    ComplexType,
    SimpleType,
    /// A group, an attribute group or a named pattern.
    Group,
    Entity,
    /// An identity constraint or a notation.
    Key,
    /// A word of the schema language.
    Keyword,
}

#[derive(Debug, Clone)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Its type, or what kind of thing it is.
    pub detail: String,
    /// Where its name stands.
    pub span: Span,
    pub whole: TextRange,
    pub children: Vec<Symbol>,
}

impl Mention {
    fn symbol(&self) -> Option<Symbol> {
        let Role::Definition { kind, whole } = self.role else { return None };
        let (name, detail) = (self.key.name.local.to_string(), self.key.space.to_owned());
        Some(Symbol { name, kind, detail, span: self.span, whole: whole.cover(self.span.range), children: Vec::new() })
    }
}

/// How well `name` fits what was typed, lower being better. `None` unless it has those letters in order.
pub(super) fn fit(typed: &str, name: &str) -> Option<u8> {
    let (typed, name) = (typed.to_lowercase(), name.to_lowercase());
    let mut letters = name.chars();
    let ranks = [
        name == typed,
        name.starts_with(&typed),
        name.contains(&typed),
        typed.chars().all(|letter| letters.any(|own| own == letter)),
    ];
    ranks.iter().position(|&holds| holds).map(|rank| rank as u8)
}

fn in_order(symbols: impl Iterator<Item = Symbol>) -> Vec<Symbol> {
    let mut symbols: Vec<_> = symbols.collect();
    symbols.sort_by_key(|symbol| symbol.span.order());
    symbols.dedup_by_key(|symbol| symbol.span);
    symbols
}

impl Snapshot {
    pub fn outline(&self, file: FileId) -> Vec<Symbol> {
        let Some(root) = self.roots_of(file).next() else { return Vec::new() };
        match &root.loaded {
            Loaded::Xsd(schema) => super::xsd::outline(schema, file),
            _ => in_order(root.mentions(Filter::in_file(file)).iter().filter_map(Mention::symbol)),
        }
    }

    /// The definitions whose names fit a query, the best first.
    pub fn search(&self, query: &str) -> Vec<Symbol> {
        let mut found = in_order(
            self.mentions(Filter::default())
                .iter()
                .filter_map(Mention::symbol)
                .filter(|symbol| fit(query, &symbol.name).is_some()),
        );
        found.sort_by_cached_key(|symbol| (fit(query, &symbol.name), symbol.name.len()));
        found.truncate(MOST_FOUND);
        found
    }

    /// The types or elements that the name under the cursor stands for.
    pub fn hierarchy_start(&self, file: FileId, offset: TextSize) -> Vec<Symbol> {
        let targets = self.mention_at(file, offset).map(|mention| self.targets(&mention)).unwrap_or_default();
        let can_derive = |symbol: &Symbol| {
            matches!(symbol.kind, SymbolKind::Element | SymbolKind::ComplexType | SymbolKind::SimpleType)
        };
        symbols_at(&self.mentions(Filter::default()), &targets).into_iter().filter(can_derive).collect()
    }

    /// What the definition whose name starts at `offset` derives from, or substitutes for.
    pub fn supertypes(&self, file: FileId, offset: TextSize) -> Vec<Symbol> {
        self.relatives(|base, derived| {
            (derived.file == file && derived.range.contains_inclusive(offset)).then_some(base)
        })
    }

    /// What derives from the definition whose name starts at `offset`, or substitutes for it.
    pub fn subtypes(&self, file: FileId, offset: TextSize) -> Vec<Symbol> {
        self.relatives(|base, derived| (base.file == file && base.range.contains_inclusive(offset)).then_some(derived))
    }

    /// `pick` sees the names of each base and of what derives from it.
    fn relatives(&self, pick: impl Fn(Span, Span) -> Option<Span>) -> Vec<Symbol> {
        let mentions = self.mentions(Filter::default());
        let picked = mentions.iter().filter_map(|mention| match mention.role {
            Role::Reference { target, derived } => pick(target?, derived?),
            Role::Definition { .. } => None,
        });
        symbols_at(&mentions, &picked.collect::<Vec<_>>())
    }
}

fn symbols_at(mentions: &[Mention], names: &[Span]) -> Vec<Symbol> {
    let names: rustc_hash::FxHashSet<_> = names.iter().collect();
    in_order(mentions.iter().filter(|mention| names.contains(&mention.span)).filter_map(Mention::symbol))
}
