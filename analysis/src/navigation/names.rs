//! From a name under the cursor to its definition and its other mentions.

use hedgerow_schema::Span;
use hedgerow_schema::files::FileId;
use hedgerow_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::mention::{Filter, Mention, Role};
use crate::Snapshot;

impl Snapshot {
    pub(super) fn mention_at(&self, file: FileId, offset: TextSize) -> Option<Mention> {
        self.roots_of(file).find_map(|root| at(&root.mentions(Filter::in_file(file)), offset))
    }

    pub(super) fn mentions(&self, filter: Filter) -> Vec<Mention> {
        self.roots.iter().flat_map(|root| root.mentions(filter)).collect()
    }

    /// Every mention of the same thing, in every root, sorted by place.
    ///
    /// A module's text can mean one thing under one root and another under the next, as in a chameleon
    /// include. All those things have to keep one name, so they are one family.
    pub(super) fn family(&self, of: &Mention) -> Vec<Mention> {
        let mut rest = self.mentions(Filter::named(of.key.name.local));
        let (mut keys, mut spans, mut family) = (FxHashSet::from_iter([of.key]), FxHashSet::default(), Vec::new());
        loop {
            let known = family.len();
            family.extend(rest.extract_if(.., |other| keys.contains(&other.key) || spans.contains(&other.span)));
            if family.len() == known {
                family.sort_by_key(|mention| (mention.span.order(), !mention.is_definition()));
                return family;
            }
            keys.extend(family[known..].iter().map(|mention| mention.key));
            spans.extend(family[known..].iter().map(|mention| mention.span));
        }
    }

    /// The names of the definitions that a mention leads to.
    pub(super) fn targets(&self, mention: &Mention) -> Vec<Span> {
        match mention.role {
            Role::Definition { .. } => vec![mention.span],
            Role::Reference { target: Some(target), .. } => vec![target],
            Role::Reference { .. } => {
                let namesakes = self.mentions(Filter::named(mention.key.name.local));
                namesakes
                    .iter()
                    .filter(|other| other.key == mention.key && other.is_definition() && !other.is_overridden)
                    .map(|other| other.span)
                    .collect()
            }
        }
    }

    /// Where the name or the location under the cursor leads.
    pub fn definitions(&self, file: FileId, offset: TextSize) -> Vec<Span> {
        match self.mention_at(file, offset) {
            Some(mention) => self.targets(&mention),
            None => self
                .links(file)
                .into_iter()
                .filter(|(range, _)| range.contains_inclusive(offset))
                .map(|(_, target)| Span::whole(target))
                .collect(),
        }
    }

    pub fn references(&self, file: FileId, offset: TextSize, with_definitions: bool) -> Vec<Span> {
        let mut family = self.mention_at(file, offset).map(|mention| self.family(&mention)).unwrap_or_default();
        family.dedup_by_key(|mention| mention.span);
        family
            .iter()
            .filter(|mention| with_definitions || !mention.is_definition())
            .map(|mention| mention.span)
            .collect()
    }

    /// The mentions in this file of the name under the cursor, and whether each is a definition.
    pub fn highlights(&self, file: FileId, offset: TextSize) -> Vec<(TextRange, bool)> {
        let mentions = self.roots_of(file).next().map(|root| root.mentions(Filter::in_file(file))).unwrap_or_default();
        let key = at(&mentions, offset).map(|mention| mention.key);
        mentions
            .iter()
            .filter(|mention| Some(mention.key) == key)
            .map(|mention| (mention.span.range, mention.is_definition()))
            .collect()
    }

    /// The locations in a file that lead to other files.
    pub fn links(&self, file: FileId) -> Vec<(TextRange, FileId)> {
        let links = self.roots_of(file).flat_map(|root| root.links()).filter(|(span, _)| span.file == file);
        let mut links: Vec<_> = links.map(|(span, target)| (span.range, target)).collect();
        links.sort_by_key(|(range, _)| range.start());
        links.dedup_by_key(|(range, _)| *range);
        links
    }
}

/// Between two names, the cursor belongs to the second.
fn at(mentions: &[Mention], offset: TextSize) -> Option<Mention> {
    mentions
        .iter()
        .filter(|mention| mention.written.contains_inclusive(offset))
        .min_by_key(|mention| mention.written.end() == offset)
        .copied()
}
