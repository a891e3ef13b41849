//! The validator for a document with a DTD.

use hedgerow_analysis::derivation::{Declared, Usage};
use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::{Code, Finding, Limits, Span, nearest};

use super::attributes;
use super::element::Element;
use super::rules::{Rules, all_elements, offered};
use crate::reader::{Aside, EndTag, StartTag, Text};
use crate::validation::{Declaration, Expected, ExpectedAttribute, Ids, Sink, Validator, wording};

pub(crate) struct Checker<'d> {
    /// The name that the doctype gives to the root.
    root: Option<&'d (String, Span)>,
    rules: Rules<'d>,
    /// `None` for an element that is not declared.
    open: Vec<Option<Element>>,
    ids: Ids,
    /// Some element was not declared, and may have an ID that we cannot know.
    may_lack_ids: bool,
}

impl<'d> Checker<'d> {
    pub(crate) fn new(dtd: &'d Dtd, root: Option<&'d (String, Span)>, limits: Limits) -> Self {
        let rules = Rules::new(dtd, limits.automaton_size);
        Self { root, rules, open: Vec::new(), ids: Ids::default(), may_lack_ids: dtd.has_gaps() }
    }

    /// Says whether the element has a finding for its place.
    fn place(&mut self, tag: &StartTag, sink: &mut Sink) -> bool {
        match (self.open.last_mut(), self.root) {
            (Some(parent), _) => parent.as_mut().is_some_and(|parent| parent.child(&mut self.rules, tag, sink)),
            (None, Some((root, span))) if root != tag.name.written => {
                let finding = wording::unexpected_element(tag, &self.expected(), None).with_constraint("vc-roottype");
                sink.report(finding.with_related(*span, "the doctype names the root here"));
                true
            }
            (None, _) => false,
        }
    }

    fn undeclared(&self, tag: &StartTag) -> Finding {
        let names = self.rules.dtd.elements().map(|element| element.name.as_str());
        let headline = format!("found `<{}>`, which the DTD does not declare", tag.name.written);
        Finding::error(Code::Content, tag.context.span(tag.name_range), headline)
            .with_suggestion(nearest(tag.name.written, names))
            .with_constraint("elementvalid")
    }
}

impl Validator for Checker<'_> {
    fn start(&mut self, tag: &StartTag, sink: &mut Sink) {
        let is_misplaced = self.place(tag, sink);
        let element = self.rules.find(tag.name).map(|id| Element::start(id, &mut self.rules, tag, sink));
        self.open.push(element);
        let Some(element) = element else {
            self.may_lack_ids = true;
            if !is_misplaced && !self.rules.dtd.has_gaps() {
                sink.report(self.undeclared(tag));
            }
            return;
        };
        let declared = &self.rules.get(element.id).attributes;
        attributes::all(tag).for_each(|attribute| declared.note_ids(&attribute, &mut self.ids, sink));
        if let Some(typed) = sink.typed(tag.index) {
            typed.attributes = attributes::all(tag).filter_map(|attribute| declared.typed(&attribute)).collect();
            typed.types = vec![tag.name.written.to_owned()];
            typed.declarations = vec![Declaration::at(element.declared(&self.rules))];
        }
    }

    fn text(&mut self, text: &Text, sink: &mut Sink) {
        if let Some(Some(element)) = self.open.last_mut() {
            element.text(&mut self.rules, text, sink);
        }
    }

    fn end(&mut self, tag: &EndTag, sink: &mut Sink) {
        if let Some(Some(element)) = self.open.pop() {
            element.end(&mut self.rules, tag, sink);
        }
    }

    fn aside(&mut self, aside: &Aside, sink: &mut Sink) {
        if let Some(Some(element)) = self.open.last_mut() {
            element.aside(&mut self.rules, aside, sink);
        }
    }

    fn usage(&self) -> Option<Usage> {
        let element = self.open.last()?.as_ref()?;
        let name = Name { namespace: Symbol::empty(), local: self.rules.declaration(element.id).name };
        Some(Usage {
            declaration: Declared { name, span: element.declared(&self.rules) },
            head: None,
            xsi_type: None,
            next: None,
        })
    }

    fn finish(&mut self, sink: &mut Sink) {
        if !self.may_lack_ids {
            self.ids.finish("idref", sink);
        }
    }

    fn expected(&mut self) -> Expected {
        let dtd = self.rules.dtd;
        match (self.open.last(), self.root) {
            (Some(Some(element)), _) => element.expected(&mut self.rules),
            (Some(None), _) => Expected { elements: all_elements(dtd), text: true, end: true, ..Expected::default() },
            (None, Some((root, _))) => Expected { elements: offered(dtd, [Symbol::new(root)]), ..Expected::default() },
            (None, None) => Expected { elements: all_elements(dtd), ..Expected::default() },
        }
    }

    fn expected_attributes(&mut self, tag: &StartTag) -> Vec<ExpectedAttribute> {
        self.rules.find(tag.name).map(|id| self.rules.get(id).attributes.expected()).unwrap_or_default()
    }
}
