//! A well-formed text made from the tree of a half-typed one, since validators read nothing else.
//!
//! Invariant: the text consists of stretches of the original, in their order, and of the closers that
//! those lack. So a place in either text can be found in the other.
//!
//! Cost: linear in the length of the text.

use std::borrow::Cow;

use hedgerow_schema::{Code, Finding};
use hedgerow_syntax::xml::{Attribute, Element};
use hedgerow_syntax::{Child, Kind, Source, TextRange, TextSize, chars};
use rustc_hash::FxHashSet;

pub(super) struct Mended<'s> {
    source: &'s Source,
    pub(super) text: Cow<'s, str>,
    /// Each stretch's start in the original, and its range in `text`.
    stretches: Vec<(TextSize, TextRange)>,
    /// Where the original's errors start, in order.
    errors: Vec<TextSize>,
    /// The markup that had to be changed.
    broken: Vec<TextRange>,
    /// The elements whose content is in doubt.
    robbed: Vec<Element<'s>>,
}

impl<'s> Mended<'s> {
    pub(super) fn whole(source: &'s Source) -> Self {
        let mut mended = Self::empty(source);
        if source.errors().next().is_none() {
            mended.text = source.text().into();
            mended.stretches.push((TextSize::new(0), source.root().range()));
        } else {
            mended.add_top(source.root().children());
        }
        mended
    }

    /// What stands before `end`. The elements `open`, each a child of the one before, are left open.
    pub(super) fn before(source: &'s Source, open: &[Element<'s>], end: TextSize) -> Self {
        let mut mended = Self::empty(source);
        let mut ends = open.iter().map(|element| element.node.range().start()).chain([end]);
        let up_to = |end: Option<TextSize>| move |child: &Child| Some(child.range().end()) <= end;
        mended.add_top(source.root().children().take_while(up_to(ends.next())));
        for &element in open {
            mended.add_start_tag(element);
            mended.add_content(element, element.content().take_while(up_to(ends.next())));
        }
        mended
    }

    fn empty(source: &'s Source) -> Self {
        // An error without a range, such as a missing root, is not the fault of what stands there.
        let ranges = source.errors().map(|error| error.range).filter(|range| !range.is_empty());
        let mut errors: Vec<_> = ranges.map(TextRange::start).collect();
        errors.sort();
        let (text, stretches, broken, robbed) = Default::default();
        Self { source, text, stretches, errors, broken, robbed }
    }

    pub(super) fn end(&self) -> TextSize {
        TextSize::of(&*self.text)
    }

    /// Where a range of the mended text stands in the original. What was added has the place of the text before it.
    pub(super) fn original(&self, range: TextRange) -> TextRange {
        let place = |offset: TextSize, is_start: bool| {
            let before =
                self.stretches.partition_point(|(_, own)| own.start() < offset || (is_start && own.start() == offset));
            self.stretches[..before]
                .last()
                .map_or(offset, |&(start, own)| start + (offset.min(own.end()) - own.start()))
        };
        let start = place(range.start(), true);
        TextRange::new(start, place(range.end(), false).max(start))
    }

    /// Whether a finding, at its place in the original, may only be the echo of a slip that has its own.
    pub(super) fn is_echo(&self, finding: &Finding) -> bool {
        let start = finding.span.range.start();
        let is_about_content = |element: &Element| {
            let is_outside = |part: TextRange| !part.contains(start);
            element.node.range().contains_inclusive(start)
                && (element.name_range().contains(start) || is_outside(element.tag.range()))
                && element.content().filter_map(Child::as_node).all(|child| is_outside(child.range()))
        };
        self.broken.iter().any(|tag| tag.contains_inclusive(start))
            || (finding.code != Code::Attribute && self.robbed.iter().any(is_about_content))
    }

    fn copy(&mut self, range: TextRange) {
        let own = TextRange::at(self.end(), range.len());
        self.text.to_mut().push_str(&self.source.text()[range]);
        match self.stretches.last_mut() {
            Some((start, last)) if last.end() == own.start() && *start + last.len() == range.start() => {
                *last = last.cover(own);
            }
            _ => self.stretches.push((range.start(), own)),
        }
    }

    fn has_error(&self, child: Child) -> bool {
        let next = self.errors.get(self.errors.partition_point(|&error| error < child.range().start()));
        matches!(child.kind(), Kind::Error | Kind::WrongEndTag)
            || next.is_some_and(|&error| error < child.range().end())
    }

    fn add_top(&mut self, children: impl Iterator<Item = Child<'s>>) {
        for child in children {
            if let Some(root) = as_element(child) {
                return self.add_element(root);
            }
            let is_prolog =
                matches!(child.kind(), Kind::Whitespace | Kind::Comment | Kind::Instruction | Kind::Doctype);
            if is_prolog && !self.has_error(child) {
                self.copy(child.range());
            }
        }
    }

    fn add_element(&mut self, element: Element<'s>) {
        if self.add_start_tag(element) {
            return;
        }
        self.add_content(element, element.content());
        match element.node.last_child().filter(|last| last.kind() == Kind::EndTag) {
            Some(end_tag) => self.copy(end_tag.range()),
            None => {
                self.text.to_mut().extend(["</", element.name(), ">"]);
                self.robbed.push(element);
            }
        }
    }

    fn add_content(&mut self, parent: Element<'s>, children: impl Iterator<Item = Child<'s>>) {
        let mut is_robbed = false;
        for child in children {
            match as_element(child) {
                Some(element) => {
                    self.add_element(element);
                    is_robbed |= !element.is_intact();
                }
                None if child.as_node().is_some() || self.has_error(child) => is_robbed = true,
                None => self.copy(child.range()),
            }
        }
        self.robbed.extend(is_robbed.then_some(parent));
    }

    /// Says whether it added an empty-element tag.
    pub(super) fn add_start_tag(&mut self, element: Element<'s>) -> bool {
        let (text, range) = (self.source.text(), element.tag.range());
        let is_empty = text[range].ends_with("/>") && !element.is_unfinished();
        if element.tag.kind() == Kind::Tag {
            self.copy(range);
            return is_empty;
        }
        self.broken.push(range);
        self.copy(element.name_range());
        let mut names = FxHashSet::default();
        let is_sound = |attribute: &Attribute| {
            attribute.value_range.end() < attribute.range.end()
                && is_qualified_name(attribute.name)
                && !attribute.value.contains(['<', '&'])
        };
        for attribute in element.attributes().filter(is_sound).filter(|attribute| names.insert(attribute.name)) {
            self.text.to_mut().push(' ');
            self.copy(attribute.range);
        }
        self.text.to_mut().push_str(if is_empty { "/>" } else { ">" });
        is_empty
    }
}

/// A name such as `xs:` is still being typed, and a reader would stop at it.
fn is_qualified_name(name: &str) -> bool {
    name.splitn(2, ':').all(|part| chars::is_name(part) && !part.contains(':'))
}

fn as_element(child: Child<'_>) -> Option<Element<'_>> {
    Element::cast(child.as_node()?).filter(|element| element.is_intact() || is_qualified_name(element.name()))
}
