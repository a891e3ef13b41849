//! The compact notation: that of DTDs, with `{m,n}` for counters and `&` for interleave.

use crate::{Occurs, Particle, Term};

/// Writes `particle` with as few parentheses as keep it clear. `label` names a leaf.
pub fn notation<O>(particle: &Particle<O>, label: &impl Fn(&Particle<O>) -> String) -> String {
    write(particle, label).map_or_else(|| "empty".to_owned(), |written| written.text)
}

struct Written {
    text: String,
    /// The operator at the top of the text, if it is a list without parentheses.
    glue: Option<&'static str>,
    has_suffix: bool,
}

/// `None` stands for the empty sequence, which leaves no trace inside another sequence.
fn write<O>(particle: &Particle<O>, label: &impl Fn(&Particle<O>) -> String) -> Option<Written> {
    if particle.occurs.max == 0 {
        return None;
    }
    let atom = |text: String| Written { text, glue: None, has_suffix: false };
    let present = || particle.parts().iter().filter(|part| part.occurs.max > 0);
    let body = match &particle.term {
        Term::Leaf(_) => atom(label(particle)),
        Term::Sequence(_) => join(present().filter_map(|part| write(part, label)).collect(), ", ")?,
        Term::Interleave(_) => join(present().filter_map(|part| write(part, label)).collect(), " & ")?,
        Term::Choice(_) => {
            let branches = present().map(|part| write(part, label).unwrap_or_else(|| atom("empty".to_owned())));
            join(branches.collect(), " | ").unwrap_or_else(|| atom("notAllowed".to_owned()))
        }
    };
    if particle.occurs == Occurs::ONCE {
        return Some(body);
    }
    let (open, close) = if body.glue.is_some() || body.has_suffix { ("(", ")") } else { ("", "") };
    Some(Written { text: format!("{open}{}{close}{}", body.text, particle.occurs), glue: None, has_suffix: true })
}

fn join(mut parts: Vec<Written>, glue: &'static str) -> Option<Written> {
    if parts.len() < 2 {
        return parts.pop();
    }
    let texts: Vec<String> = parts
        .into_iter()
        .map(|part| if part.glue.is_some_and(|inner| inner != glue) { format!("({})", part.text) } else { part.text })
        .collect();
    Some(Written { text: texts.join(glue), glue: Some(glue), has_suffix: false })
}
