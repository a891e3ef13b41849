//! The run over one document: its open elements, and what their children and texts do to them.
//!
//! After a fault the state stays as it was, or moves as if the fault were repaired. What is missing right after an
//! element that was not expected has the same cause, and is not reported again.

use std::sync::MutexGuard;

use hedgerow_analysis::derivation::{Declared, Usage};
use hedgerow_grammar::tree::{Leaves, Pattern, State};
use hedgerow_grammar::{Name, Spent};
use hedgerow_schema::relaxng::{Holds, Schema};
use hedgerow_schema::{Code, Finding, Limit};
use hedgerow_syntax::TextRange;

use super::typing::Typing;
use super::{Memory, Program};
use crate::reader::{EndTag, StartTag, Text};
use crate::validation::{Expected, ExpectedAttribute, Ids, Sink, Validator, wording};

/// Why a document can be judged no further.
pub(super) enum Halt {
    TooLarge,
    /// What a datatype says about its own limit.
    Datatype(String),
}

impl From<Spent> for Halt {
    fn from(Spent: Spent) -> Self {
        Self::TooLarge
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Judged(State),
    /// No pattern has the element's name. Its children are judged by any pattern that has theirs.
    Lax,
    /// A part of its pattern is not known.
    Skipped,
}

/// The last child, or an earlier one, that was reported.
#[derive(Clone, Copy)]
enum Excuse {
    /// It may have been meant for whatever is missing next.
    Stray,
    /// It came too early, and will be missing later.
    Early(Name),
}

/// An open element, or the document.
struct Frame {
    content: Content,
    /// Its parent's state waits for the rules that it matches.
    is_awaited: bool,
    has_child: bool,
    /// Since the last tag there was more than white space.
    has_words: bool,
    excuse: Option<Excuse>,
}

pub(super) struct Run<'p> {
    pub(super) program: &'p Program,
    pub(super) memory: MutexGuard<'p, Memory>,
    pub(super) ids: Ids,
    pub(super) typing: Typing,
    top: Frame,
    outer: Vec<Frame>,
    /// The name in the last start tag.
    name: Option<Name>,
    /// The text of the innermost element, while it may be a value.
    value: String,
    value_range: Option<TextRange>,
    has_halted: bool,
}

impl Frame {
    fn new(content: Content, is_awaited: bool) -> Self {
        Self { content, is_awaited, has_child: false, has_words: false, excuse: None }
    }
}

impl<'p> Run<'p> {
    pub(super) fn new(program: &'p Program, mut memory: MutexGuard<'p, Memory>) -> Self {
        let is_known = !program.schema[Schema::START].holds.any_of(Holds::UNKNOWN);
        let top =
            Frame::new(if is_known { Content::Judged(memory.automaton.start()) } else { Content::Skipped }, false);
        let (ids, typing, outer, value) = Default::default();
        Self { program, memory, ids, typing, top, outer, name: None, value, value_range: None, has_halted: false }
    }

    /// Keeps the memory within its limit. No state or set of leaves but those of the frames outlasts it.
    pub(super) fn tidy(&mut self) -> Result<(), Spent> {
        if !self.memory.automaton.is_full() {
            return Ok(());
        }
        let live = self.outer.iter_mut().chain([&mut self.top]).filter_map(|frame| match &mut frame.content {
            Content::Judged(state) => Some(state),
            Content::Lax | Content::Skipped => None,
        });
        self.memory.tables.clear();
        self.memory.automaton.forget(live.collect())
    }

    fn attempt(
        &mut self,
        range: TextRange,
        sink: &mut Sink,
        event: impl FnOnce(&mut Self, &mut Sink) -> Result<(), Halt>,
    ) {
        if self.has_halted {
            return;
        }
        let Err(halt) = self.tidy().map_err(Halt::from).and_then(|()| event(self, sink)) else { return };
        let finding = match halt {
            Halt::Datatype(why) => Finding::error(Code::Limit, sink.span(range), why),
            Halt::TooLarge => {
                let size = self.program.limits.shown(Limit::AutomatonSize);
                let headline = format!("the ways in which the schema can match here need more than {size} states");
                Finding::error(Code::Limit, sink.span(range), headline).with_help(Limit::AutomatonSize.help())
            }
        };
        sink.report(finding.with_note("the rest of the document is not validated"));
        self.has_halted = true;
    }

    /// Reports a fault in the innermost element, whose state is `state`.
    pub(super) fn fault(&mut self, finding: Finding, state: State, sink: &mut Sink) {
        self.typing.spoil();
        sink.report(if finding.related.is_empty() { self.with_patterns(finding, state) } else { finding });
    }

    /// Moves the innermost element on by a child or a text.
    fn advance(&mut self, state: State, input: Leaves) -> Result<State, Spent> {
        let next = self.memory.automaton.after(state, input)?;
        self.typing.read(self.memory.automaton.members(input));
        self.top.content = Content::Judged(next);
        Ok(next)
    }

    /// Whether a child that was reported explains what `state` lacks.
    fn is_excused(&mut self, state: State) -> Result<bool, Spent> {
        Ok(match self.top.excuse.take() {
            None => false,
            Some(Excuse::Stray) => true,
            Some(Excuse::Early(name)) => {
                let named = self.memory.automaton.elements_named(name);
                self.memory.automaton.allowed(state, named)? != Leaves::NONE
            }
        })
    }

    /// The patterns that a new child may match, and whether its parent waits for it.
    fn admit(&mut self, tag: &StartTag, sink: &mut Sink) -> Result<(Leaves, bool), Spent> {
        let named = self.memory.automaton.elements_named(tag.name.name);
        let Content::Judged(mut state) = self.top.content else { return Ok((named, false)) };
        if let Some(range) = self.value_range.take().filter(|_| self.top.has_words) {
            state = self.text_before_child(state, range, named, tag, sink)?;
        }
        let allowed = self.memory.automaton.allowed(state, named)?;
        if allowed != Leaves::NONE {
            self.top.excuse.take_if(|excuse| matches!(excuse, Excuse::Stray));
            return Ok((allowed, true));
        }
        let (later, skipped) = self.memory.automaton.skip_to(state, named)?;
        if later == Leaves::NONE || !self.is_excused(state)? {
            let expected = self.expected_in(state, later != Leaves::NONE);
            self.fault(wording::unexpected_element(tag, &expected, None), state, sink);
            self.top.excuse = Some(if later == Leaves::NONE { Excuse::Stray } else { Excuse::Early(tag.name.name) });
        }
        self.top.content = Content::Judged(skipped);
        Ok((if later == Leaves::NONE { named } else { later }, false))
    }

    /// The text that was kept as a possible value turns out to have a sibling.
    fn text_before_child(
        &mut self,
        state: State,
        range: TextRange,
        named: Leaves,
        tag: &StartTag,
        sink: &mut Sink,
    ) -> Result<State, Spent> {
        if self.memory.automaton.allowed(state, Leaves::TEXT)? != Leaves::NONE {
            return self.advance(state, Leaves::TEXT);
        }
        if self.memory.automaton.allowed(state, named)? != Leaves::NONE {
            let (text, parent) = (wording::quote(self.value.trim_ascii()), tag.context.parent().unwrap_or_default());
            let headline =
                format!("found the text {text} before a child in `<{parent}>`, expected a value or children");
            self.fault(Finding::error(Code::Content, sink.span(range), headline), state, sink);
        }
        Ok(state)
    }

    /// Opens the frame of an element, and gives its state before the attributes.
    fn open(&mut self, tag: &StartTag, sink: &mut Sink) -> Result<Content, Spent> {
        let (rules, is_awaited) =
            if self.top.content == Content::Skipped { (Leaves::NONE, false) } else { self.admit(tag, sink)? };
        let (opaque, members) = (&self.program.opaque, self.memory.automaton.members(rules));
        let is_opaque = !opaque.is_empty() && members.iter().any(|rule| opaque.contains(rule));
        let frame = match self.top.content {
            Content::Judged(state) if is_opaque && is_awaited => {
                self.advance(state, rules)?;
                Frame::new(Content::Skipped, false)
            }
            parent if is_opaque || parent == Content::Skipped => Frame::new(Content::Skipped, false),
            _ if rules == Leaves::NONE => Frame::new(Content::Lax, false),
            _ => Frame::new(Content::Judged(self.memory.automaton.enter(rules)), is_awaited),
        };
        (self.top.has_child, self.top.has_words) = (true, false);
        self.outer.push(std::mem::replace(&mut self.top, frame));
        self.value.clear();
        self.begin_typing(tag.index, rules, sink);
        Ok(self.top.content)
    }

    fn read_start(&mut self, tag: &StartTag, sink: &mut Sink) -> Result<(), Halt> {
        self.name = Some(tag.name.name);
        match self.open(tag, sink)? {
            Content::Judged(state) => self.top.content = Content::Judged(self.read_attributes(state, tag, sink)?),
            Content::Lax | Content::Skipped => self.guess_ids(tag, sink),
        }
        Ok(())
    }

    /// The leaves that all the text of the innermost element may match, unless its pieces can be judged as they come.
    fn awaited_values(&mut self, state: State, sink: &Sink) -> Option<Leaves> {
        let texts = if self.top.has_child { Leaves::NONE } else { self.memory.automaton.texts(state) };
        (texts != Leaves::NONE && (texts != Leaves::TEXT || sink.wants_types())).then_some(texts)
    }

    fn read_text(&mut self, text: &Text, sink: &mut Sink) -> Result<(), Halt> {
        let Content::Judged(state) = self.top.content else { return Ok(()) };
        let starts_words = !text.is_blank && !std::mem::replace(&mut self.top.has_words, true);
        if self.awaited_values(state, sink).is_some() {
            self.value.push_str(text.text);
            self.value_range = Some(self.value_range.map_or(text.range, |range| range.cover(text.range)));
        } else if starts_words && self.memory.automaton.allowed(state, Leaves::TEXT)? != Leaves::NONE {
            self.advance(state, Leaves::TEXT)?;
        } else if starts_words {
            let expected = self.expected_in(state, false);
            self.fault(wording::unexpected_text(text, &expected, None), state, sink);
        }
        Ok(())
    }

    /// Reads the whole text of an element without children, and gives the state after it.
    fn read_value(&mut self, state: State, texts: Leaves, tag: &EndTag, sink: &mut Sink) -> Result<State, Halt> {
        let (value, range) = (std::mem::take(&mut self.value), self.value_range.take().unwrap_or(tag.name_range));
        let mut matched = self.matching(texts, &value, tag.context)?;
        let may_pass = |run: &mut Self| run.memory.automaton.complete(state) != Leaves::NONE || run.takes_child(state);
        let input = if matched.is_empty() && (self.top.has_words || !may_pass(self)) {
            let (why, declared) = self.why_not(texts, &value, tag.context)?;
            let declared =
                declared.and_then(|leaf| self.place_in(state, leaf)).map(|id| self.program.schema[id].head());
            self.fault(wording::invalid_text(tag.context, range, why, declared), state, sink);
            texts
        } else {
            self.type_value(state, &matched, &value, tag.context, sink)?;
            matched.extend((!self.top.has_words).then_some(Pattern::EMPTY));
            self.memory.automaton.set(&mut matched)
        };
        self.value = value;
        Ok(self.advance(state, input)?)
    }

    fn read_end(&mut self, tag: &EndTag, sink: &mut Sink) -> Result<(), Halt> {
        let mut rules = Leaves::NONE;
        if let Content::Judged(mut state) = self.top.content {
            if let Some(texts) = self.awaited_values(state, sink) {
                state = self.read_value(state, texts, tag, sink)?;
            }
            rules = self.memory.automaton.complete(state);
            if rules == Leaves::NONE {
                if !self.is_excused(state)? {
                    let expected = self.expected_in(state, true);
                    self.fault(wording::incomplete(tag, &expected, None), state, sink);
                }
                let mut all: Vec<_> = self.memory.automaton.rules(state).collect();
                rules = self.memory.automaton.set(&mut all);
            }
        }
        let Some(parent) = self.outer.pop() else { return Ok(()) };
        let is_awaited = std::mem::replace(&mut self.top, parent).is_awaited;
        let finished = self.end_typing(rules, is_awaited && !self.outer.is_empty(), sink);
        if let Content::Judged(state) = self.top.content
            && is_awaited
        {
            self.advance(state, rules)?;
        }
        Ok(finished.map_or(Ok(()), |finished| self.settle(finished, sink))?)
    }
}

impl Validator for Run<'_> {
    fn start(&mut self, tag: &StartTag, sink: &mut Sink) {
        self.attempt(tag.name_range, sink, |run, sink| run.read_start(tag, sink));
    }

    fn text(&mut self, text: &Text, sink: &mut Sink) {
        if !(text.is_blank && self.top.has_child) {
            self.attempt(text.range, sink, |run, sink| run.read_text(text, sink));
        }
    }

    fn end(&mut self, tag: &EndTag, sink: &mut Sink) {
        self.attempt(tag.range, sink, |run, sink| run.read_end(tag, sink));
    }

    fn usage(&self) -> Option<Usage> {
        let Content::Judged(state) = self.top.content else { return None };
        let mut rules = self.memory.automaton.rules(state);
        let element = self.program.element(rules.next().filter(|_| rules.len() == 0)?)?;
        let declaration = Declared { name: self.name?, span: self.program.schema[element].head() };
        Some(Usage { declaration, head: None, xsi_type: None, next: None })
    }

    fn finish(&mut self, sink: &mut Sink) {
        if !self.has_halted {
            self.ids.finish(super::attributes::SOUNDNESS, sink);
        }
    }

    fn expected(&mut self) -> Expected {
        match self.top.content {
            Content::Judged(state) if !self.has_halted => self.expected_in(state, false),
            _ => Expected::default(),
        }
    }

    fn expected_attributes(&mut self, tag: &StartTag) -> Vec<ExpectedAttribute> {
        let automaton = &mut self.memory.automaton;
        let named = automaton.elements_named(tag.name.name);
        let allowed = match self.top.content {
            Content::Judged(state) => automaton.allowed(state, named).ok().filter(|&allowed| allowed != Leaves::NONE),
            Content::Lax | Content::Skipped => None,
        };
        let state = automaton.enter(allowed.unwrap_or(named));
        self.attributes_in(state, tag).unwrap_or_default()
    }
}
