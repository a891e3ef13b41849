//! Reads a tolerance expression. Suffixes bind first, then `,`, then `|`.

use std::fmt;
use std::ops::Range;

use super::tolerance::{Positions, START};
use super::{Kind, Kinds, Tolerance};

/// The words that stand for several kinds, or for none.
pub(super) const GROUPS: [&str; 3] = ["elt-extension", "any", "none"];
const MOST_WORDS: usize = Positions::BITS as usize - 1;
const MOST_LEVELS: usize = 64;

/// Why an expression cannot be read. It displays as a sentence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Malformed {
    /// The bytes at fault.
    pub range: Range<usize>,
    pub fault: Fault,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fault {
    UnknownWord(String),
    /// What was expected, and what stands there, unless that is the end.
    Expected(&'static str, Option<String>),
    Unclosed,
    TooLarge,
}

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.fault {
            Fault::UnknownWord(word) => write!(f, "`{word}` is no kind of change"),
            Fault::Expected(what, Some(found)) => write!(f, "expected {what}, not `{}`", found.escape_debug()),
            Fault::Expected(what, None) => write!(f, "expected {what} at the end"),
            Fault::Unclosed => f.write_str("a `(` is never closed"),
            Fault::TooLarge => write!(f, "it has over {MOST_WORDS} words or over {MOST_LEVELS} levels of parentheses"),
        }
    }
}

impl std::error::Error for Malformed {}

/// A part of the expression, by the positions at which it can start and end.
#[derive(Clone, Copy)]
struct Part {
    first: Positions,
    last: Positions,
    is_nullable: bool,
}

const NO_CHANGE: Part = Part { first: 0, last: 0, is_nullable: true };

struct Parser<'t> {
    text: &'t str,
    at: usize,
    positions: Vec<(Kinds, Positions)>,
}

pub(super) fn parse(text: &str) -> Result<Tolerance, Malformed> {
    let mut parser = Parser { text, at: 0, positions: vec![(Kinds::default(), 0)] };
    let whole = if parser.peek().is_empty() { NO_CHANGE } else { parser.choice(0)? };
    if !parser.peek().is_empty() {
        return Err(parser.expected("`,` or `|`"));
    }
    parser.link(START, whole.first);
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    Ok(Tolerance { text, positions: parser.positions, ends: whole.last })
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '-' | '_')
}

fn meaning(word: &str) -> Option<Kinds> {
    Some(match word {
        "elt-extension" => Kinds::from_iter([Kind::Prepend, Kind::Postpend, Kind::Insertion, Kind::Interleave]),
        "any" => Kind::ALL.iter().copied().collect(),
        _ => Kinds::from_iter([*Kind::ALL.iter().find(|kind| kind.as_str() == word)?]),
    })
}

impl<'t> Parser<'t> {
    /// The next word or sign. It is empty at the end.
    fn peek(&mut self) -> &'t str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        let word = rest.len() - rest.trim_start_matches(is_in_word).len();
        &rest[..word.max(rest.chars().next().map_or(0, char::len_utf8))]
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    fn fault(&mut self, fault: Fault) -> Malformed {
        let length = self.peek().len();
        Malformed { range: self.at..self.at + length, fault }
    }

    fn expected(&mut self, what: &'static str) -> Malformed {
        let found = Some(self.peek().to_owned()).filter(|found| !found.is_empty());
        self.fault(Fault::Expected(what, found))
    }

    fn link(&mut self, from: Positions, to: Positions) {
        let sources = self.positions.iter_mut().enumerate().filter(|(index, _)| from & 1 << index != 0);
        sources.for_each(|(_, (_, next))| *next |= to);
    }

    fn choice(&mut self, level: usize) -> Result<Part, Malformed> {
        let mut all = self.sequence(level)?;
        while self.eat("|") {
            let branch = self.sequence(level)?;
            all.is_nullable |= branch.is_nullable;
            // Two lone words share a position, so that the order of their kinds is never searched.
            if let Some((kept, merged)) = self.lone_word(all).zip(self.lone_word(branch)) {
                self.positions[kept].0 = self.positions[kept].0 | self.positions[merged].0;
                self.positions.truncate(merged);
            } else {
                (all.first, all.last) = (all.first | branch.first, all.last | branch.last);
            }
        }
        Ok(all)
    }

    fn lone_word(&self, part: Part) -> Option<usize> {
        let index = part.first.trailing_zeros() as usize;
        (part.first.is_power_of_two() && part.first == part.last && self.positions[index].1 == 0).then_some(index)
    }

    fn sequence(&mut self, level: usize) -> Result<Part, Malformed> {
        let mut all = self.repetition(level)?;
        while self.eat(",") {
            let next = self.repetition(level)?;
            self.link(all.last, next.first);
            all = Part {
                first: all.first | if all.is_nullable { next.first } else { 0 },
                last: next.last | if next.is_nullable { all.last } else { 0 },
                is_nullable: all.is_nullable && next.is_nullable,
            };
        }
        Ok(all)
    }

    fn repetition(&mut self, level: usize) -> Result<Part, Malformed> {
        let mut part = self.atom(level)?;
        while let Some(suffix) = ["*", "+", "?"].into_iter().find(|suffix| self.eat(suffix)) {
            part.is_nullable |= suffix != "+";
            self.link(part.last, if suffix == "?" { 0 } else { part.first });
        }
        Ok(part)
    }

    fn atom(&mut self, level: usize) -> Result<Part, Malformed> {
        let (token, start) = (self.peek(), self.at);
        if level > MOST_LEVELS || self.positions.len() > MOST_WORDS {
            return Err(self.fault(Fault::TooLarge));
        }
        if self.eat("none") {
            return Ok(NO_CHANGE);
        }
        if self.eat("(") {
            let inner = if self.peek() == ")" { NO_CHANGE } else { self.choice(level + 1)? };
            return match self.eat(")") {
                true => Ok(inner),
                false if self.peek().is_empty() => Err(Malformed { range: start..start + 1, fault: Fault::Unclosed }),
                false => Err(self.expected("`,`, `|` or `)`")),
            };
        }
        if !token.starts_with(is_in_word) {
            return Err(self.expected("a kind of change"));
        }
        let kinds = meaning(token).ok_or_else(|| self.fault(Fault::UnknownWord(token.to_owned())))?;
        self.at += token.len();
        let position = 1 << self.positions.len();
        self.positions.push((kinds, 0));
        Ok(Part { first: position, last: position, is_nullable: false })
    }
}
