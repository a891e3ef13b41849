//! The grammar of an element's content specification.

use hedgerow_grammar::{Name, NameClass, Occurs, Particle, Term};

use super::tokens::{Fault, Tokens};
use super::{Content, Place};
use crate::{Limit, Limits};

/// Reads content models, one after another.
pub(super) struct Models {
    limits: Limits,
    /// The parts of the open groups. Each group takes its own in a vector of the right size.
    parts: Vec<Particle<Place>>,
    /// Those of the current model.
    particles: usize,
    /// The limit that the last fault was about, if it was no error of the author's.
    pub(super) passed: Option<Limit>,
}

impl Models {
    pub(super) fn new(limits: Limits) -> Self {
        Self { limits, parts: Vec::new(), particles: 0, passed: None }
    }

    pub(super) fn content(&mut self, tokens: &mut Tokens) -> Result<Content, Fault> {
        self.parts.clear();
        self.particles = 0;
        tokens.space()?;
        let content = if tokens.eat("EMPTY") {
            Content::Empty
        } else if tokens.eat("ANY") {
            Content::Any
        } else if !tokens.eat("(") {
            return Err(tokens.expected("`EMPTY`, `ANY` or a content model in parentheses"));
        } else if tokens.peek() == "#PCDATA" {
            Content::Mixed(self.mixed(tokens)?)
        } else {
            Content::Children(self.group(tokens, 1)?)
        };
        tokens.end().map(|()| content)
    }

    fn leaf(&mut self, tokens: &mut Tokens) -> Result<Particle<Place>, Fault> {
        let name = tokens.peek();
        self.particles += 1;
        if name == "#PCDATA" {
            return Err(tokens.fault("`#PCDATA` can only come first, in a model of the form `(#PCDATA | a | b)*`"));
        } else if self.particles > self.limits.group_expansion {
            self.passed = Some(Limit::GroupExpansion);
            return Err(
                tokens.fault(format!("this content model has more than {} particles", self.limits.group_expansion))
            );
        }
        let origin = tokens.name("an element's name")?;
        Ok(Particle { term: Term::Leaf(NameClass::one(Name::unqualified(name))), occurs: Occurs::ONCE, origin })
    }

    fn mixed(&mut self, tokens: &mut Tokens) -> Result<Particle<Place>, Fault> {
        let origin = tokens.previous;
        tokens.advance();
        while tokens.eat("|") {
            let leaf = self.leaf(tokens)?;
            self.parts.push(leaf);
        }
        if !tokens.eat(")") {
            return Err(tokens.expected("`|` or `)`, since text can only be mixed in as `(#PCDATA | a | b)*`"));
        }
        let close = tokens.previous;
        match occurs(tokens)? {
            Occurs::STAR => {}
            Occurs::ONCE if self.parts.is_empty() => {}
            _ => return Err((close, "a model with `#PCDATA` and elements has to end in `)*`".to_owned())),
        }
        Ok(Particle { term: Term::Choice(self.parts.drain(..).collect()), occurs: Occurs::STAR, origin })
    }

    /// Reads a group whose `(` has been taken.
    fn group(&mut self, tokens: &mut Tokens, depth: usize) -> Result<Particle<Place>, Fault> {
        if depth > self.limits.nesting {
            self.passed = Some(Limit::Nesting);
            return Err(tokens.fault(format!("groups nest more than {} deep here", self.limits.nesting)));
        }
        let (origin, first, mut glue) = (tokens.previous, self.parts.len(), None);
        self.particles += 1;
        loop {
            let part = if tokens.eat("(") {
                self.group(tokens, depth + 1)?
            } else {
                let leaf = self.leaf(tokens)?;
                Particle { occurs: occurs(tokens)?, ..leaf }
            };
            self.parts.push(part);
            match *tokens.peek().as_bytes() {
                [b')'] => break,
                [found @ (b',' | b'|')] if *glue.get_or_insert(found) == found => drop(tokens.advance()),
                [b',' | b'|'] => {
                    return Err(tokens.fault("one group cannot have both `,` and `|`; put parentheses around a part"));
                }
                _ => return Err(tokens.expected("`,`, `|` or `)`")),
            }
        }
        tokens.advance();
        let parts = self.parts.drain(first..).collect();
        let term = if glue == Some(b'|') { Term::Choice(parts) } else { Term::Sequence(parts) };
        Ok(Particle { term, occurs: occurs(tokens)?, origin })
    }
}

fn occurs(tokens: &mut Tokens) -> Result<Occurs, Fault> {
    let occurs = match tokens.peek() {
        "?" => Occurs::OPTIONAL,
        "*" => Occurs::STAR,
        "+" => Occurs::PLUS,
        _ => return Ok(Occurs::ONCE),
    };
    if tokens.is_spaced() {
        return Err(tokens.fault(format!(
            "`{occurs}` has to follow a name or `)` directly; after an entity, write `(%name;){occurs}`"
        )));
    }
    tokens.advance();
    Ok(occurs)
}
