//! The content of one open element, against its declaration in one DTD.

use hedgerow_grammar::Spent;
use hedgerow_schema::dtd::Content;
use hedgerow_schema::files::Limit;
use hedgerow_schema::{Code, Finding, Span};

use super::automaton::State;
use super::rules::{RuleId, Rules, all_elements, offered, symbol};
use crate::reader::{Aside, AsideKind, EndTag, StartTag, Text};
use crate::validation::{Expected, Sink, wording};

const RULE: &str = "elementvalid";

#[derive(Clone, Copy)]
pub(super) struct Element {
    pub(super) id: RuleId,
    /// `None` once the automaton has passed its limit.
    state: Option<State>,
    /// The last child did not fit, so what is missing after it may be that child, misspelt.
    is_recovering: bool,
    /// The text since the last tag has a finding.
    has_stray_text: bool,
}

pub(super) fn not_standalone(span: Span, what: &str, declared: Span) -> Finding {
    let headline = format!("the document is `standalone=\"yes\"`, but {what} by a declaration outside it");
    wording::with_declaration(Finding::error(Code::Content, span, headline), Some(declared))
        .with_constraint("vc-check-rmd")
}

impl Element {
    /// Checks the attributes.
    pub(super) fn start(id: RuleId, rules: &mut Rules, tag: &StartTag, sink: &mut Sink) -> Self {
        let (dtd, own) = (rules.dtd, rules.get(id));
        own.attributes.check(tag, || dtd.span(own.declaration.place), sink);
        Self { id, state: Some(State::START), is_recovering: false, has_stray_text: false }
    }

    pub(super) fn declared(&self, rules: &Rules) -> Span {
        rules.dtd.span(rules.declaration(self.id).place)
    }

    /// Says whether the child has a finding for its place.
    pub(super) fn child(&mut self, rules: &mut Rules, tag: &StartTag, sink: &mut Sink) -> bool {
        self.has_stray_text = false;
        let (own, name) = (rules.get(self.id), symbol(tag.name));
        let mut resumed = None;
        match (&mut own.automaton, self.state) {
            (None, _) if matches!(own.declaration.content, Content::Empty) => {}
            (None, _) | (_, None) => return false,
            (Some(automaton), Some(state)) => match name.map_or(Ok(None), |name| automaton.step(state, name)) {
                Ok(Some(next)) => {
                    (self.state, self.is_recovering) = (Some(next), false);
                    return false;
                }
                Ok(None) => resumed = name.and_then(|name| automaton.skip_to(state, name)),
                Err(Spent) => {
                    self.state = None;
                    let headline =
                        format!("the automaton for the content of `<{}>` grew too large", own.declaration.name);
                    let finding = Finding::error(Code::Limit, sink.span(tag.name_range), headline);
                    sink.report(finding.with_help(Limit::AutomatonSize.help()));
                    return true;
                }
            },
        }
        let is_reported = !self.is_recovering || resumed.is_none();
        if is_reported {
            let finding = wording::unexpected_element(tag, &self.expected(rules), Some(self.declared(rules)));
            sink.report(finding.with_constraint(RULE));
        }
        (self.state, self.is_recovering) = (resumed.or(self.state), resumed.is_none());
        is_reported
    }

    pub(super) fn text(&mut self, rules: &mut Rules, text: &Text, sink: &mut Sink) {
        let (dtd, declaration) = (rules.dtd, rules.get(self.id).declaration);
        let finding = match declaration.content {
            Content::Any | Content::Mixed(_) | Content::Unknown => return,
            _ if self.has_stray_text => return,
            Content::Children(_) if text.is_blank && !text.is_escaped => {
                if !text.context.is_standalone() || !dtd.is_external(declaration.place) {
                    return;
                }
                let what = format!("the white space in `<{}>` is ignorable", declaration.name);
                not_standalone(sink.span(text.range), &what, self.declared(rules))
            }
            _ => {
                let finding = wording::unexpected_text(text, &self.expected(rules), Some(self.declared(rules)));
                let note = "a character reference or a CDATA section counts as text, whatever it holds";
                if text.is_blank && text.is_escaped { finding.with_note(note) } else { finding }.with_constraint(RULE)
            }
        };
        self.has_stray_text = true;
        sink.report(finding);
    }

    pub(super) fn aside(&mut self, rules: &mut Rules, aside: &Aside, sink: &mut Sink) {
        let declaration = rules.get(self.id).declaration;
        if matches!(declaration.content, Content::Empty) && !std::mem::replace(&mut self.has_stray_text, true) {
            let found = match aside.kind {
                AsideKind::Comment(_) => "a comment",
                AsideKind::Instruction { .. } => "a processing instruction",
                AsideKind::Reference => "a reference to an entity",
            };
            let headline = format!("found {found} in `<{}>`, which is `EMPTY`", declaration.name);
            let finding = Finding::error(Code::Content, sink.span(aside.range), headline).with_constraint(RULE);
            sink.report(wording::with_declaration(finding, Some(self.declared(rules))));
        }
    }

    pub(super) fn end(&self, rules: &mut Rules, tag: &EndTag, sink: &mut Sink) {
        let is_complete = |(automaton, state)| super::automaton::Automaton::may_end(automaton, state);
        if !self.is_recovering && !rules.get(self.id).automaton.as_mut().zip(self.state).is_none_or(is_complete) {
            sink.report(
                wording::incomplete(tag, &self.expected(rules), Some(self.declared(rules))).with_constraint(RULE),
            );
        }
    }

    pub(super) fn expected(&self, rules: &mut Rules) -> Expected {
        let (dtd, own) = (rules.dtd, rules.get(self.id));
        let text = !matches!(own.declaration.content, Content::Empty | Content::Children(_));
        let (elements, end) = match own.automaton.as_mut().zip(self.state) {
            Some((automaton, state)) => (offered(dtd, automaton.next_names(state)), automaton.may_end(state)),
            None if text => (all_elements(dtd), true),
            None => (Vec::new(), true),
        };
        Expected { elements, text, end, ..Expected::default() }
    }
}
