//! Assesses one document, top-down and in one pass (XSD 1.1 Part 1, section 3.3.4).
//!
//! Invariant: there is one frame for each open element, and its type is settled at its start tag.
//!
//! Cost: an ordinary element takes one lookup of a cached step, one for each attribute, and a scan of each
//! value. Nothing is allocated for it.

mod assertions;
mod attributes;
mod children;
mod content;
mod expected;
mod governing;
mod rivals;
mod values;
mod ways;

use hedgerow_analysis::derivation::{Declared, Usage};
use hedgerow_grammar::Name;
use hedgerow_schema::Finding;
use hedgerow_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::automaton::States;
use super::definitions::{Content, Definitions, Element, Type};
use super::identity::Identity;
use super::xpath::Engine;
use crate::reader::{EndTag, StartTag, Text};
use crate::validation::{Declaration, Expected, ExpectedAttribute, Ids, Sink, Validator};
use assertions::Sight;
use attributes::Inherited;
use governing::{Governing, Overrides};
use rivals::Rival;
use ways::{Child, Ways};

/// How many values from untyped parts of a document are kept.
const MOST_EXCUSES: usize = 10_000;

struct Frame<'d> {
    element: Option<&'d Element>,
    of: &'d Type,
    states: States,
    /// Empty unless several declarations compete for it.
    rivals: Vec<Rival<'d>>,
    /// How many more children have to fit before another misfit is taken for a new mistake.
    doubt: u8,
    is_nilled: bool,
    /// It has no type because of a mistake that has been reported.
    is_lost: bool,
    has_children: bool,
    has_text: bool,
    /// It has been reported for text, or for children where none may stand.
    has_stray_content: bool,
    collects_text: bool,
    sight: Sight,
    /// The number of faults before it.
    faults: usize,
    /// Where its entries start in the assessment's stacks.
    first_inherited: usize,
    first_id: usize,
}

pub(super) struct Assessment<'d> {
    definitions: &'d Definitions,
    frames: Vec<Frame<'d>>,
    ways: Ways<'d>,
    overrides: Overrides<'d>,
    /// What the last element to start was to its parent, and the type that it named.
    child: Child<'d>,
    named: Option<Name>,
    /// The text of the innermost element, if it is needed.
    text: String,
    text_range: Option<TextRange>,
    /// The inheritable attributes of the open elements.
    inherited: Vec<Inherited>,
    /// For each attribute use of the current type, one more than the index of the last element that had it.
    present: Vec<usize>,
    ids: Ids,
    /// The places of the IDs that are bound to the open elements.
    bound_ids: Vec<TextRange>,
    identity: Identity<'d>,
    key: String,
    /// Values that could not be typed. A reference to one may well be right.
    excuses: FxHashSet<Box<str>>,
    engine: Option<Box<Engine<'d>>>,
    /// How many open elements have assertions that look at their content.
    watchers: usize,
    /// Those of the current event.
    findings: Vec<Finding>,
    /// How many mistakes there have been, apart from assertions and identity constraints.
    faults: usize,
}

impl<'d> Assessment<'d> {
    pub(super) fn new(definitions: &'d Definitions) -> Self {
        Self {
            definitions,
            frames: Vec::new(),
            ways: Ways::new(definitions),
            overrides: Overrides::default(),
            child: Child::Skipped,
            named: None,
            text: String::new(),
            text_range: None,
            inherited: Vec::new(),
            present: Vec::new(),
            ids: Ids::default(),
            bound_ids: Vec::new(),
            identity: Identity::default(),
            key: String::new(),
            excuses: FxHashSet::default(),
            engine: None,
            watchers: 0,
            findings: Vec::new(),
            faults: 0,
        }
    }

    fn report(&mut self, finding: Finding, constraint: &'static str) {
        self.faults += 1;
        if !self.definitions.has_rival {
            self.identity.excuse_absences();
        }
        self.findings.push(finding.with_constraint(constraint));
    }

    fn flush(&mut self, sink: &mut Sink) {
        if !self.findings.is_empty() {
            self.findings.drain(..).for_each(|finding| sink.report(finding));
        }
    }

    fn excuse(&mut self, value: &str) {
        if self.excuses.len() < MOST_EXCUSES && !value.trim_ascii().is_empty() {
            self.excuses.insert(value.trim_ascii().into());
        }
    }

    fn open(&mut self, tag: &StartTag, mut child: Child<'d>, sink: &mut Sink) {
        let mut rivals = std::mem::take(&mut self.ways.rivals);
        if !rivals.is_empty() {
            child = self.narrow_by_start(&mut rivals, tag).unwrap_or(child);
        }
        (self.child, self.named) = (child, None);
        let Governing { element, of, is_nilled, is_lost } = self.govern(tag, child);
        let is_skipped = matches!(of.content, Content::Skipped | Content::TooLarge);
        if let Some(typed) = sink.typed(tag.index).filter(|_| of.id != self.definitions.no_type) {
            typed.types.push(self.definitions.label(of).to_owned());
            typed.declarations.extend(element.map(|element| Declaration::at(element.span)));
        }
        self.identity.start(
            tag.name.name,
            tag.name_range,
            element.and_then(|element| element.constraints.as_ref()),
            is_skipped,
        );
        self.identity.limit_to(self.definitions.limits.automaton_size, sink);
        let sight = self.open_in_tree(tag, of);
        let may_be_fixed = || element.and_then(Element::fixed).is_some() || !rivals.is_empty();
        let collects_text = match of.simple() {
            Some(simple) => {
                !simple.is_free()
                    || may_be_fixed()
                    || sight != Sight::None
                    || self.identity.has_targets()
                    || sink.wants_types()
            }
            None => may_be_fixed(),
        };
        self.text.clear();
        self.text_range = None;
        self.frames.push(Frame {
            element,
            of,
            states: States::start(),
            rivals,
            doubt: 0,
            is_nilled,
            is_lost,
            has_children: false,
            has_text: false,
            has_stray_content: false,
            collects_text,
            sight,
            faults: self.faults,
            first_inherited: self.inherited.len(),
            first_id: self.bound_ids.len(),
        });
        if is_lost {
            tag.attributes().for_each(|attribute| self.excuse(attribute.value));
        }
        self.check_attributes(tag, of, sight, sink);
    }
}

impl Validator for Assessment<'_> {
    fn start(&mut self, tag: &StartTag, sink: &mut Sink) {
        let child = self.admit(tag);
        self.open(tag, child, sink);
        self.flush(sink);
    }

    fn text(&mut self, text: &Text, sink: &mut Sink) {
        self.take_text(text);
        self.flush(sink);
    }

    fn end(&mut self, tag: &EndTag, sink: &mut Sink) {
        let Some(mut frame) = self.frames.pop() else { return };
        if !frame.rivals.is_empty() {
            self.narrow_by_end(&mut frame, tag);
        }
        self.inherited.truncate(frame.first_inherited);
        self.bound_ids.truncate(frame.first_id);
        let value = self.check_content(&frame, tag, sink);
        if frame.sight != Sight::None {
            self.close_in_tree(&frame, tag, value);
        }
        self.flush(sink);
        self.identity.end(tag.name.written, |literal| self.excuses.contains(literal), sink);
    }

    fn finish(&mut self, sink: &mut Sink) {
        self.excuses.iter().for_each(|value| self.ids.excuse(value));
        self.ids.finish("cvc-id.1", sink);
    }

    fn usage(&self) -> Option<Usage> {
        let (element, head) = match self.child {
            Child::Declared { element, head } => (element, head),
            Child::Wild { element, .. } => (element?, None),
            _ => return None,
        };
        let declaration = Declared { name: element.name?, span: element.span };
        Some(Usage { declaration, head, xsi_type: self.named, next: None })
    }

    fn expected(&mut self) -> Expected {
        self.frames.last().map_or_else(|| self.expected_roots(), |frame| self.expected_in(frame))
    }

    fn expected_attributes(&mut self, tag: &StartTag) -> Vec<ExpectedAttribute> {
        let child = self.admit(tag);
        let governing = self.govern(tag, child);
        self.allowed_attributes(&governing)
    }
}
