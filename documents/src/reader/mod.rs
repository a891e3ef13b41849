//! A streaming reader of XML 1.0 with namespaces. It stops at the first breach of well-formedness.
//!
//! No crate does the tokenising. `quick-xml` leaves names, characters and the doctype unchecked,
//! `xmlparser` and `roxmltree` need the whole text, and none follows external entities or gives a range
//! to what comes from one. The doctype goes to the DTD front end that `check` uses.
//!
//! Invariant: the window holds the markup being read. Markup that runs past its end is read again from
//! its start, in a window twice as large.
//!
//! Cost: time linear in the text after entities are expanded. Memory for the prolog, the longest tag or
//! comment, and the open elements and entities. Nothing recurses.

mod content;
mod context;
mod cursor;
mod defaults;
mod doctype;
mod document;
mod entities;
mod event;
mod input;
mod layout;
mod locate;
mod namespaces;
mod prolog;
mod scan;
mod tag;

use std::sync::Arc;

use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::{Code, Finding, Span};
use hedgerow_syntax::{TextRange, chars};
use rustc_hash::FxHashSet;

pub use context::Context;
pub(crate) use doctype::{Doctype, Subsets};
pub use document::Document;
pub use event::{Aside, AsideKind, Attribute, EndTag, Event, QName, StartTag, Text};
pub(crate) use layout::Layout;
pub use locate::{Spot, locate};
pub(crate) use prolog::ModelInstruction;

use cursor::Cursor;
use input::Input;

/// The error is what ended the reading.
pub(crate) type Read<T> = Result<T, Box<Finding>>;

pub(crate) struct Reader<'a> {
    document: Document<'a>,
    /// The DTD that stands for its external subset.
    given: Option<Arc<Dtd>>,
    cursor: Cursor<'a>,
    context: Context,
    /// What was read last.
    token: Token,
    /// Whether the next event is the last one again.
    repeats: bool,
    /// The start of the CDATA section that is open.
    section: Option<TextRange>,
    elements: usize,
    is_version_1_1: bool,
    /// The text of a token that is not as it is written.
    scratch: String,
    raw_attributes: Vec<scan::RawAttribute>,
    attribute_lists: defaults::AttributeLists,
    expansion: entities::Expansion,
    /// Those that have a finding already.
    faulty_entities: FxHashSet<Box<str>>,
    pub(crate) models: Vec<ModelInstruction>,
    /// The faults that did not end the reading.
    pub(crate) findings: Vec<Finding>,
}

/// An event that borrows nothing.
#[derive(Clone, Copy)]
enum Token {
    Prolog,
    Start {
        range: TextRange,
        is_empty: bool,
    },
    End(TextRange),
    /// The last `length` bytes that were read.
    Text {
        range: TextRange,
        length: usize,
        is_blank: bool,
        is_escaped: bool,
    },
    Letter {
        range: TextRange,
        is_escaped: bool,
    },
    Comment(TextRange),
    Instruction {
        range: TextRange,
        target_len: usize,
    },
    Reference(TextRange),
    Over,
}

impl<'a> Reader<'a> {
    /// Reads the prolog.
    pub(crate) fn open(document: Document<'a>, subsets: &Subsets) -> Read<Self> {
        let (file, limits) = (document.found.file, document.files.limits());
        let input = document.text.map_or_else(|| Input::of_file(file), |text| Ok(Input::of_text(text.into())));
        let input =
            input.map_err(|why| Finding { withholds_verdict: true, ..why.finding(Span::whole(file), &file.name()) })?;
        let mut reader = Self {
            document,
            given: subsets.replacement().cloned(),
            cursor: Cursor::new(input, file, limits),
            context: Context::new(file),
            token: Token::Prolog,
            repeats: false,
            section: None,
            elements: 0,
            is_version_1_1: false,
            scratch: String::new(),
            raw_attributes: Vec::new(),
            attribute_lists: Default::default(),
            expansion: entities::Expansion::new(limits),
            faulty_entities: FxHashSet::default(),
            models: Vec::new(),
            findings: Vec::new(),
        };
        reader.prolog(subsets)?;
        Ok(reader)
    }

    pub(crate) fn context(&self) -> &Context {
        &self.context
    }

    /// It turns the ranges of events and of the reader's findings into places in files.
    pub(crate) fn layout(&self) -> &Layout {
        &self.cursor.layout
    }

    /// Moves to the next event, and stays there at the next [`Self::advance`].
    pub(crate) fn peek(&mut self) -> Read<()> {
        self.advance().map(|()| self.repeats = true)
    }

    /// Forgets the innermost element, whose start tag was read too early.
    pub(crate) fn close_element(&mut self) {
        self.context.close();
    }

    /// Reads the rest only for what is not well-formed, the doctype included.
    pub(crate) fn well_formedness(mut self) -> Vec<Finding> {
        let mut read = self.advance();
        while read.is_ok() && !matches!(self.token, Token::Over) {
            read = self.advance();
        }
        let in_doctype = self.context.doctype.iter().flat_map(|doctype| doctype.findings.iter());
        let own = self.findings.into_iter().chain(read.err().map(|fault| *fault));
        let own = own.map(|finding| self.cursor.layout.place(finding));
        in_doctype.filter(|finding| finding.code == Code::Syntax).cloned().chain(own).collect()
    }

    #[inline]
    pub(crate) fn advance(&mut self) -> Read<()> {
        self.token = match self.token {
            token if std::mem::take(&mut self.repeats) => token,
            Token::Prolog => self.root()?,
            Token::Start { range, is_empty: true } => Token::End(range),
            Token::End(_) => {
                self.context.close();
                if self.context.depth() == 0 { self.epilog().map(|()| Token::Over)? } else { self.content()? }
            }
            Token::Over => Token::Over,
            _ => self.content()?,
        };
        Ok(())
    }

    /// `None` at the end of the document.
    #[inline]
    pub(crate) fn event(&self) -> Option<Event<'_>> {
        let (context, element) = (&self.context, self.context.open.last()?);
        let (name_range, index) = (element.name_range, element.index);
        let name = || context.name(&element.name, &context.names);
        let aside = |kind, range| Event::Aside(Aside { kind, range, context });
        Some(match self.token {
            Token::Prolog | Token::Over => return None,
            Token::Start { range, .. } => Event::Start(StartTag { name: name(), range, name_range, index, context }),
            Token::End(range) => Event::End(EndTag { name: name(), range, name_range, index, context }),
            Token::Text { range, length, is_blank, is_escaped } => {
                let Input { text, at, .. } = &self.cursor.input;
                Event::Text(Text { text: &text[at - length..*at], range, is_blank, is_escaped, context })
            }
            Token::Letter { range, is_escaped } => {
                let is_blank = self.scratch.bytes().all(chars::is_space);
                Event::Text(Text { text: &self.scratch, range, is_blank, is_escaped, context })
            }
            Token::Comment(range) => aside(AsideKind::Comment(&self.scratch), range),
            Token::Instruction { range, target_len } => {
                let (target, data) = self.scratch.split_at(target_len);
                aside(AsideKind::Instruction { target, data }, range)
            }
            Token::Reference(range) => aside(AsideKind::Reference, range),
        })
    }
}
