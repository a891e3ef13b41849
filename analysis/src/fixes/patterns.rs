//! RELAX NG patterns as text, in either syntax.

use std::hash::Hash;

use hedgerow_schema::Span;
use hedgerow_schema::relaxng::{PatternId, Schema, Shape};
use hedgerow_syntax::{Child, Kind, Node, Source, Syntax, TextRange, TextSize};

use super::Refusal;
use super::types::Meaning;
use super::xml::{Bindings, Markup};

/// A place in a RELAX NG file.
#[derive(Clone, Copy)]
pub(super) struct Passage<'s> {
    pub(super) source: &'s Source,
    pub(super) span: Span,
}

impl<'s> Passage<'s> {
    pub(super) fn at(schema: &'s Schema, span: Span) -> Result<Self, Refusal> {
        let passage = Self { source: schema.source(span.file).ok_or_else(Refusal::entity)?, span };
        if passage.text().starts_with('&') { Err(Refusal::entity()) } else { Ok(passage) }
    }

    pub(super) fn is_xml(self) -> bool {
        self.source.syntax() == Syntax::Xml
    }

    pub(super) fn text(self) -> &'s str {
        &self.source.text()[self.span.range]
    }

    /// The XML element that holds the passage and is not all of it.
    pub(super) fn holder(self) -> Option<Markup<'s>> {
        let around = Markup::around(self.source, self.span)?;
        if around.range() == self.span.range { around.parent() } else { Some(around) }
    }

    /// What a pattern here inherits. Text can move only between places where it is the same.
    pub(super) fn context(self) -> impl PartialEq + use<'s> {
        let inherited =
            |name| std::iter::successors(self.holder(), Markup::parent).find_map(|outer| outer.attribute(name));
        let bindings: Option<Bindings> = self.holder().map(|holder| holder.bindings());
        (self.span.file, bindings, ["ns", "datatypeLibrary"].map(inherited))
    }

    /// The nearest characters on either side that are not white space.
    pub(super) fn neighbours(self) -> [(char, TextSize); 2] {
        let text = self.source.text();
        let (before, after) =
            (text[..self.span.range.start().into()].trim_end(), text[self.span.range.end().into()..].trim_start());
        [
            (before.chars().next_back().unwrap_or('='), TextSize::of(before)),
            (after.chars().next().unwrap_or(' '), TextSize::of(text) - TextSize::of(after)),
        ]
    }

    /// With the parentheses that hold nothing else.
    pub(super) fn enclosed(self) -> Self {
        match self.neighbours() {
            [('(', start), (')', end)] if !self.is_xml() => {
                let range = TextRange::new(start - TextSize::new(1), end + TextSize::new(1));
                Self { span: self.span.with_range(range), ..self }.enclosed()
            }
            _ => self,
        }
    }

    /// The comments and annotations in the passage, but not those within `kept`.
    pub(super) fn remarks(self, kept: &[TextRange]) -> Vec<TextRange> {
        let mut remarks = Vec::new();
        self.collect_remarks(self.source.root(), kept, &mut remarks);
        remarks
    }

    fn collect_remarks(self, node: Node, kept: &[TextRange], remarks: &mut Vec<TextRange>) {
        let is_foreign = |range| {
            let markup = Markup::around(self.source, self.span.with_range(range));
            markup.is_some_and(|markup| markup.namespace() != Some(hedgerow_schema::relaxng::NAMESPACE))
        };
        for child in node.children().filter(|child| child.range().intersect(self.span.range).is_some()) {
            let is_remark = || match child.kind() {
                Kind::Comment | Kind::Instruction | Kind::Annotation => true,
                kind => kind == Kind::Element && is_foreign(child.range()),
            };
            match child {
                _ if kept.iter().any(|kept| kept.contains_range(child.range())) => {}
                _ if self.span.range.contains_range(child.range()) && is_remark() => remarks.push(child.range()),
                Child::Node(inner) => self.collect_remarks(inner, kept, remarks),
                Child::Token(_) => {}
            }
        }
    }

    /// The remarks that `replacement` lacks, each ready to stand in front of it.
    pub(super) fn orphans(self, kept: &[TextRange], replacement: &str) -> Vec<&'s str> {
        let texts = self.remarks(kept).into_iter().map(|range| self.source.text()[range].trim_end());
        texts.filter(|text| !replacement.contains(text)).collect()
    }
}

/// Equal for patterns that are written alike, up to the definitions that they refer to.
pub(super) fn meaning(schema: &Schema, id: PatternId) -> Meaning {
    fn feed(schema: &Schema, id: PatternId, meaning: &mut Meaning) {
        let shape = &schema[id].shape;
        std::mem::discriminant(shape).hash(meaning);
        match shape {
            Shape::Ref(define) => return define.hash(meaning),
            Shape::Unknown => id.hash(meaning),
            Shape::Element(names, _) | Shape::Attribute(names, _) => format!("{names:?}").hash(meaning),
            Shape::Data { datatype, .. } => format!("{:?}", schema.datatype(*datatype)).hash(meaning),
            Shape::Value { datatype, text, namespace } => {
                (format!("{:?}", schema.datatype(*datatype)), text, namespace).hash(meaning)
            }
            Shape::Repeat(_, occurs) => occurs.hash(meaning),
            _ => {}
        }
        schema.parts(id).chain(schema.inner(id)).for_each(|part| feed(schema, part, meaning));
        ')'.hash(meaning);
    }
    let mut meaning = Meaning::default();
    feed(schema, id, &mut meaning);
    meaning
}
