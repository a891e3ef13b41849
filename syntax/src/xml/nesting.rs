//! Folds the lexer's pieces into elements.

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange};

use super::lexer::{Lexer, Piece, Role};
use super::recovery::{self, Reading};
use crate::builder::Green;
use crate::parse::{MOST_ERRORS, Parsed};
use crate::{Kind, MAX_DEPTH, SyntaxError, span};

/// Each look ahead may read the rest of the file, so a file full of errors gets only so many.
const MOST_LOOKS_AHEAD: usize = 16;
/// Claims on unfinished tags nest too, so their number is bounded like the depth.
const MOST_UNFINISHED: usize = 16;

/// An element that has no end tag yet.
#[derive(Clone, Copy)]
pub(super) struct Open<'t> {
    pub(super) name: &'t str,
    pub(super) start: usize,
    /// The index of its start tag among the pending children.
    pub(super) index: usize,
}

struct Nesting<'t> {
    lexer: Lexer<'t>,
    open: Vec<Open<'t>>,
    /// Tags without `>` among the pending children, each of which an end tag may still claim.
    unfinished: Vec<Open<'t>>,
    /// The children so far of every open element, outermost first.
    pending: Vec<Green>,
    looks_ahead: usize,
}

/// `depth` is the number of elements around the lexer's text.
pub(super) fn nest(lexer: Lexer, depth: usize) -> Parsed {
    let mut nesting = Nesting { lexer, open: Vec::new(), unfinished: Vec::new(), pending: Vec::new(), looks_ahead: 0 };
    while let Some(piece) = nesting.lexer.next() {
        let open = |name| Open { name, start: piece.start, index: nesting.pending.len() };
        match piece.role {
            Role::Start(_) if depth + nesting.open.len() >= MAX_DEPTH => {
                let message =
                    format!("elements nest more than {MAX_DEPTH} deep here, so the rest of the file was not read");
                return nesting
                    .give_up(SyntaxError { is_limit: true, ..SyntaxError::at(piece.start, piece.start + 1, message) });
            }
            _ if nesting.lexer.errors.len() > MOST_ERRORS => {
                let message = format!("after {MOST_ERRORS} errors, the rest of the file was not read");
                return nesting.give_up(SyntaxError::at(piece.start, piece.start, message));
            }
            Role::Start(name) => nesting.open.push(open(name)),
            Role::Unfinished(name) if nesting.unfinished.len() < MOST_UNFINISHED => nesting.unfinished.push(open(name)),
            Role::End(name) => {
                nesting.end_tag(name, piece);
                continue;
            }
            Role::Empty | Role::Unfinished(_) | Role::Other => {}
        }
        let is_whole_element = matches!(piece.role, Role::Empty | Role::Unfinished(_));
        nesting.pending.push(if is_whole_element { element([piece.green]) } else { piece.green });
    }
    while !nesting.open.is_empty() {
        nesting.close_without_end_tag();
    }
    Parsed { children: nesting.pending, errors: nesting.lexer.errors }
}

pub(super) fn element(children: impl IntoIterator<Item = Green, IntoIter: ExactSizeIterator>) -> Green {
    NodeOrToken::Node(GreenNode::new(Kind::Element.into(), children))
}

impl<'t> Nesting<'t> {
    fn end_tag(&mut self, name: &'t str, piece: Piece<'t>) {
        let content_start = self.open.last().map_or(0, |open| open.index);
        let claimable = self.unfinished.iter().rfind(|tag| tag.index >= content_start && tag.name == name).copied();
        let reading = if claimable.is_none() && self.open.last().is_some_and(|open| open.name == name) {
            Reading::Closes(self.open.len() - 1)
        } else {
            self.looks_ahead += 1;
            let ahead =
                (self.looks_ahead <= MOST_LOOKS_AHEAD).then(|| Lexer::inside_file(self.lexer.text, self.lexer.at));
            recovery::read_end_tag(self.lexer.text, &self.open, name, piece.start, ahead)
        };
        let range = span(piece.start, self.lexer.at);
        let is_reported = piece.green.kind() == Kind::WrongEndTag.into();
        let wrong = |text: &str| NodeOrToken::Token(GreenToken::new(Kind::WrongEndTag.into(), &text[range]));
        match (reading, claimable) {
            (Reading::Closes(depth), _) => {
                while self.open.len() > depth + 1 {
                    self.close_without_end_tag();
                }
                self.close(piece.green);
            }
            (_, Some(tag)) => self.claim(tag, piece.green),
            (Reading::Misspelt(open), None) => {
                if !is_reported && !self.is_broken(open) {
                    self.lexer.errors.push(recovery::misspelling(self.lexer.text, open, name, range));
                }
                self.mark_far_reaching();
                self.close(wrong(self.lexer.text));
            }
            (Reading::Stray, None) => {
                if !is_reported {
                    self.lexer
                        .errors
                        .push(SyntaxError::new(range, format!("`</{name}>` has no start tag")).far_reaching());
                }
                self.pending.push(wrong(self.lexer.text));
            }
        }
    }

    fn close(&mut self, end_tag: Green) {
        self.pending.push(end_tag);
        if let Some(open) = self.open.pop() {
            self.fold(open.index, self.pending.len());
        }
    }

    /// Makes an element of the pending children `from..to`.
    fn fold(&mut self, from: usize, to: usize) {
        let element = element(self.pending.drain(from..to));
        self.pending.insert(from, element);
        self.unfinished.retain(|tag| tag.index < from);
    }

    /// Gives an unfinished tag, which was taken for empty, its content and end tag after all.
    fn claim(&mut self, tag: Open<'t>, end_tag: Green) {
        let start_tag = self.pending[tag.index].as_node().and_then(|element| element.children().next());
        if let Some(start_tag) = start_tag.map(|child| child.to_owned()) {
            self.pending[tag.index] = start_tag;
        }
        self.mark_far_reaching();
        self.open.push(tag);
        self.close(end_tag);
    }

    fn close_without_end_tag(&mut self) {
        let Some(open) = self.open.pop() else { return };
        if let Some(range) =
            self.open.last().and_then(|&parent| recovery::end_tag_without_slash(self.lexer.text, parent, open))
        {
            return self.close_parent_with(open, range);
        }
        let (text, (before, children)) = (self.lexer.text, self.pending.split_at(open.index));
        if !self.is_broken(open) {
            self.lexer.errors.push(recovery::missing_end_tag(text, open, children));
        }
        let kept =
            if self.open.is_empty() { children.len() } else { recovery::own_children(text, open, before, children) };
        self.mark_far_reaching();
        self.fold(open.index, open.index + kept);
    }

    /// Takes what seemed to be the start tag of `open` for the end tag of its parent.
    fn close_parent_with(&mut self, open: Open, range: TextRange) {
        self.lexer
            .errors
            .push(SyntaxError::new(range, format!("this has to be the end tag `</{}>`", open.name)).far_reaching());
        self.pending[open.index] =
            NodeOrToken::Token(GreenToken::new(Kind::WrongEndTag.into(), &self.lexer.text[range]));
        if let Some(parent) = self.open.pop() {
            self.fold(parent.index, open.index + 1);
        }
    }

    fn is_broken(&self, open: Open) -> bool {
        self.pending[open.index].kind() == Kind::BrokenTag.into()
    }

    /// Notes a fault of nesting that gets no error of its own, because a broken tag has one.
    fn mark_far_reaching(&mut self) {
        if let Some(error) = self.lexer.errors.last_mut() {
            error.is_far_reaching = true;
        }
    }

    /// Keeps the text from the error on as one token.
    fn give_up(mut self, error: SyntaxError) -> Parsed {
        let start = usize::from(error.range.start());
        self.lexer.errors.push(error.far_reaching());
        self.pending.push(NodeOrToken::Token(GreenToken::new(Kind::Error.into(), &self.lexer.text[start..])));
        while let Some(open) = self.open.pop() {
            self.fold(open.index, self.pending.len());
        }
        Parsed { children: self.pending, errors: self.lexer.errors }
    }
}
