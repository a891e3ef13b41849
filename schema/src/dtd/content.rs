//! The grammar of an element's content specification.

use hedgerow_grammar::{Name, NameClass, Occurs, Particle, Term};
use hedgerow_syntax::MAX_DEPTH;

use super::tokens::{Fault, Tokens};
use super::{Content, Place};

/// The message of the one fault that is a limit of ours, not an error of the author's.
pub(super) const TOO_DEEP: &str = "groups nest too deep here to be checked";

pub(super) fn content(tokens: &mut Tokens) -> Result<Content, Fault> {
    tokens.space()?;
    let content = if tokens.eat("EMPTY") {
        Content::Empty
    } else if tokens.eat("ANY") {
        Content::Any
    } else if !tokens.eat("(") {
        return Err(tokens.expected("`EMPTY`, `ANY` or a content model in parentheses"));
    } else if tokens.peek() == "#PCDATA" {
        Content::Mixed(mixed(tokens)?)
    } else {
        Content::Children(group(tokens, 1)?)
    };
    tokens.end().map(|()| content)
}

fn leaf(tokens: &mut Tokens) -> Result<Particle<Place>, Fault> {
    let name = tokens.peek();
    if name == "#PCDATA" {
        return Err(tokens.fault("`#PCDATA` can only come first, in a model of the form `(#PCDATA | a | b)*`"));
    }
    let origin = tokens.name("an element's name")?;
    Ok(Particle { term: Term::Leaf(NameClass::one(Name::unqualified(name))), occurs: Occurs::ONCE, origin })
}

fn mixed(tokens: &mut Tokens) -> Result<Particle<Place>, Fault> {
    let origin = tokens.previous;
    tokens.advance();
    let mut names = Vec::new();
    while tokens.eat("|") {
        names.push(leaf(tokens)?);
    }
    if !tokens.eat(")") {
        return Err(tokens.expected("`|` or `)`, since text can only be mixed in as `(#PCDATA | a | b)*`"));
    }
    let close = tokens.previous;
    match occurs(tokens)? {
        Occurs::STAR => {}
        Occurs::ONCE if names.is_empty() => {}
        _ => return Err((close, "a model with `#PCDATA` and elements has to end in `)*`".to_owned())),
    }
    Ok(Particle { term: Term::Choice(names), occurs: Occurs::STAR, origin })
}

/// Reads a group whose `(` has been taken.
fn group(tokens: &mut Tokens, depth: usize) -> Result<Particle<Place>, Fault> {
    if depth > MAX_DEPTH {
        return Err(tokens.fault(TOO_DEEP));
    }
    let (origin, mut parts, mut glue) = (tokens.previous, Vec::new(), None);
    loop {
        parts.push(if tokens.eat("(") {
            group(tokens, depth + 1)?
        } else {
            let leaf = leaf(tokens)?;
            Particle { occurs: occurs(tokens)?, ..leaf }
        });
        match tokens.peek() {
            ")" => break,
            found @ ("," | "|") if *glue.get_or_insert(found) == found => drop(tokens.advance()),
            "," | "|" => {
                return Err(tokens.fault("one group cannot have both `,` and `|`; put parentheses around a part"));
            }
            _ => return Err(tokens.expected("`,`, `|` or `)`")),
        }
    }
    tokens.advance();
    let term = if glue == Some("|") { Term::Choice(parts) } else { Term::Sequence(parts) };
    Ok(Particle { term, occurs: occurs(tokens)?, origin })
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
