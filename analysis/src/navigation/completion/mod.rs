//! What can be typed at the cursor.

mod cursor;
mod dtd;
mod relaxng;
mod xsd;

use std::sync::Arc;

use hedgerow_schema::files::FileId;
use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Node, Source, Syntax, TextRange, TextSize, chars, span};

use super::SymbolKind;
use super::symbols::fit;
use crate::Snapshot;
use crate::hover::documentation;
use crate::workspace::Loaded;
pub use cursor::{Cursor, Place};

/// A large schema has thousands of names. The editor asks again as the author types on.
const MOST_OFFERED: usize = 200;
const LONGEST_DOCUMENTATION: usize = 600;

#[derive(Debug, Default)]
pub struct Completions {
    /// What each item replaces.
    pub range: TextRange,
    /// The best first.
    pub items: Vec<Completion>,
    /// More items fit what has been typed.
    pub is_incomplete: bool,
}

#[derive(Debug)]
pub struct Completion {
    pub label: String,
    pub kind: SymbolKind,
    pub detail: &'static str,
    /// What to insert.
    pub text: String,
    /// The same with more around it, and tab stops as in LSP.
    pub snippet: Option<String>,
    /// The schema author's words, as plain text.
    pub documentation: String,
}

/// A completion whose documentation is looked up only if it is offered.
pub struct Offer<'o>(Completion, Option<Box<dyn Fn() -> String + 'o>>);

impl<'o> Offer<'o> {
    fn new(label: impl Into<String>, kind: SymbolKind, detail: &'static str) -> Self {
        let label = label.into();
        Self(Completion { text: label.clone(), label, kind, detail, snippet: None, documentation: String::new() }, None)
    }

    pub fn keyword(word: &str) -> Self {
        Self::new(word, SymbolKind::Keyword, "")
    }

    pub fn of_kind(self, kind: SymbolKind, detail: &'static str) -> Self {
        Self(Completion { kind, detail, ..self.0 }, self.1)
    }

    pub fn inserting(self, text: String, snippet: Option<String>) -> Self {
        Self(Completion { text, snippet, ..self.0 }, self.1)
    }

    /// Takes the documentation of the element or attribute declaration whose head is at `range` of a schema.
    pub fn declared_at(self, source: Arc<Source>, range: TextRange) -> Self {
        self.documented(move || {
            let source = &*source;
            let holds = |node: &Node| node.range().contains_range(range);
            let innermost = std::iter::successors(Some(source.root()), |parent| parent.nodes().find(holds)).last();
            let Some(declaration) = innermost.and_then(Element::cast) else {
                return match source.syntax() {
                    Syntax::Compact => documentation::of_annotation(source, range),
                    _ => documentation::of_declaration(source, range).to_owned(),
                };
            };
            let annotation =
                declaration.node.nodes().filter_map(Element::cast).find(|it| it.local_name() == "annotation");
            documentation::of_annotation(source, annotation.map_or(range, |annotation| annotation.node.range()))
        })
    }

    fn documented(self, documentation: impl Fn() -> String + 'o) -> Self {
        Self(self.0, Some(Box::new(documentation)))
    }
}

/// The run of name characters around an offset, with any `#` that it starts with.
pub fn word_at(text: &str, offset: TextSize) -> TextRange {
    let (before, after) = text.split_at(offset.into());
    span(
        before.trim_end_matches(chars::is_name_char).trim_end_matches('#').len(),
        before.len() + chars::name_chars_len(after),
    )
}

impl Snapshot {
    pub fn completions(&self, file: FileId, offset: TextSize) -> Completions {
        let Some((root, source)) = self.roots_of(file).next().and_then(|root| Some((root, root.source(file)?))) else {
            return Completions::default();
        };
        let range = word_at(source.text(), offset);
        let offers = match &root.loaded {
            Loaded::Xsd(schema) => xsd::offers(schema, file, source, range),
            Loaded::Dtd(_) => dtd::offers(root, source, range),
            Loaded::RelaxNg(schema) => relaxng::offers(schema, file, source, range),
            Loaded::Refused(_) => Vec::new(),
        };
        Completions::ranked(offers, source.text(), range, offset)
    }
}

impl Completions {
    /// The offers for `range` of a text, in the order in which they fit what has been typed there up to `offset`.
    pub fn ranked(offers: Vec<Offer>, text: &str, range: TextRange, offset: TextSize) -> Self {
        let typed = &text[TextRange::new(range.start(), offset)];
        let rank = |label: &str| [fit(typed, label), fit(typed, label.rsplit(':').next()?)].into_iter().flatten().min();
        // A short list is sent whole, so that the editor's own matching can work on it.
        let is_incomplete = offers.len() > MOST_OFFERED;
        let mut ranked: Vec<_> =
            offers.into_iter().map(|offer| (rank(&offer.0.label).unwrap_or(u8::MAX), offer)).collect();
        ranked.retain(|(rank, _)| !is_incomplete || *rank < u8::MAX);
        ranked.sort_by_key(|(rank, _)| *rank);
        let items = ranked.into_iter().take(MOST_OFFERED).map(|(_, Offer(completion, documentation))| {
            let words = documentation
                .map(|look_up| look_up().split_whitespace().collect::<Vec<_>>().join(" "))
                .unwrap_or_default();
            Completion {
                documentation: words[..words.floor_char_boundary(LONGEST_DOCUMENTATION)].to_owned(),
                ..completion
            }
        });
        Self { range, items: items.collect(), is_incomplete }
    }
}
