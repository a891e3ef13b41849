//! The validator for a document with a DTD.

use hedgerow_grammar::Symbol;
use hedgerow_schema::{Code, Finding, nearest};

use super::attributes;
use super::element::Element;
use super::rules::{Rules, all_elements, offered};
use crate::reader::{Aside, Doctype, EndTag, StartTag, Text};
use crate::validation::{Declaration, Expected, ExpectedAttribute, Ids, Options, Sink, Validator, wording};

#[derive(Default)]
pub(crate) struct Versions;

pub(crate) struct Checker<'d> {
    doctype: &'d Doctype,
    rules: Rules<'d>,
    /// `None` for an element that is not declared.
    open: Vec<Option<Element>>,
    ids: Ids,
    /// Some element was not declared, and may have an ID that we cannot know.
    may_lack_ids: bool,
}

impl<'d> Checker<'d> {
    pub(crate) fn new(doctype: &'d Doctype, _versions: &'d Versions, options: &Options) -> Self {
        let rules = Rules::new(&doctype.dtd, options.limits.automaton_size);
        Self { doctype, rules, open: Vec::new(), ids: Ids::default(), may_lack_ids: doctype.dtd.has_gaps() }
    }

    /// Says whether the element has a finding for its place.
    fn place(&mut self, tag: &StartTag, sink: &mut Sink) -> bool {
        match (self.open.last_mut(), &self.doctype.root) {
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
        let names = self.doctype.dtd.elements().map(|element| element.name.as_str());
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
            if !is_misplaced && !self.doctype.dtd.has_gaps() {
                sink.report(self.undeclared(tag));
            }
            return;
        };
        let declared = &self.rules.get(element.id).attributes;
        attributes::all(tag).for_each(|attribute| declared.note_ids(&attribute, &mut self.ids, sink));
        if let Some(typed) = sink.typed(tag.index) {
            typed.attributes = attributes::all(tag).filter_map(|attribute| declared.typed(&attribute)).collect();
            typed.types = vec![tag.name.written.to_owned()];
            typed.declarations = vec![Declaration::at(element.declared(&mut self.rules))];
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

    fn finish(&mut self, sink: &mut Sink) {
        if !self.may_lack_ids {
            self.ids.finish("idref", sink);
        }
    }

    fn expected(&mut self) -> Expected {
        let dtd = &self.doctype.dtd;
        match (self.open.last(), &self.doctype.root) {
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
