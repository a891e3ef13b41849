//! Takes the attributes and the text out of a pattern wherever they depend on nothing else, so that most types look
//! like those of a DTD or an XSD.

use hedgerow_grammar::{Occurs, Term};

use crate::neutral::content::empty;
use crate::neutral::{Attribute, AttributeId, Content, Kind, Model, Process, Text, Type, Values, ValuesId, Wildcard};

fn is_nothing(content: &Content) -> bool {
    matches!(&content.term, Term::Sequence(parts) if parts.is_empty())
}

/// Puts a group's only part in its place, and the empty sequence for one without parts.
fn tidy(mut group: Content) -> Content {
    let (Term::Sequence(parts) | Term::Interleave(parts)) = &mut group.term else { return group };
    parts.retain(|part| !is_nothing(part));
    match parts.len() {
        0 => empty(group.origin.span),
        1 if group.occurs == Occurs::ONCE => parts.remove(0),
        _ => group,
    }
}

/// Whether `content` lets any text stand anywhere. It may miss an unusual way to say so.
fn is_mixed(content: &Content) -> bool {
    let has_text = || content.leaves().iter().any(|leaf| leaf.origin.kind == Kind::Text);
    match &content.term {
        Term::Leaf(_) => has_text(),
        _ if content.occurs.is_unbounded() && is_single(content) => has_text(),
        _ if content.occurs.min == 0 => false,
        Term::Interleave(parts) => parts.iter().any(is_mixed),
        Term::Sequence(parts) | Term::Choice(parts) => !parts.is_empty() && parts.iter().all(is_mixed),
    }
}

/// Whether it is a choice among single children, perhaps repeated, so that a repetition of it can pause after any child.
fn is_single(content: &Content) -> bool {
    match &content.term {
        Term::Leaf(_) => true,
        Term::Choice(parts) => parts.iter().all(is_single),
        Term::Sequence(parts) | Term::Interleave(parts) => parts.len() < 2 && parts.iter().all(is_single),
    }
}

fn without_text(mut content: Content) -> Content {
    match &mut content.term {
        Term::Leaf(_) if content.origin.kind == Kind::Text => return empty(content.origin.span),
        Term::Leaf(_) => {}
        Term::Choice(parts) => {
            let count = parts.len();
            *parts = std::mem::take(parts).into_iter().map(without_text).filter(|part| !is_nothing(part)).collect();
            if parts.len() < count && parts.is_empty() {
                return empty(content.origin.span);
            }
            content.occurs.min = if parts.len() < count { 0 } else { content.occurs.min };
        }
        Term::Sequence(parts) | Term::Interleave(parts) => {
            *parts = std::mem::take(parts).into_iter().map(without_text).collect();
        }
    }
    tidy(content)
}

impl Model {
    pub(super) fn lift(&mut self, content: Content, own: &mut Type) {
        let content = self.lift_attributes(content, own);
        let kinds: Vec<_> = content.leaves().iter().map(|leaf| leaf.origin.kind).collect();
        let has_value = kinds.iter().any(|kind| matches!(kind, Kind::Value(_)));
        let is_all_text = kinds.iter().all(|kind| matches!(kind, Kind::Value(_) | Kind::Text));
        (own.text, own.content) = if (is_all_text && kinds.contains(&Kind::Text)) || (!has_value && is_mixed(&content))
        {
            (Text::Mixed, if is_all_text { empty(content.origin.span) } else { without_text(content) })
        } else if is_all_text && has_value {
            let mut parts: Vec<_> = kinds
                .iter()
                .filter_map(|kind| if let Kind::Value(values) = kind { Some(*values) } else { None })
                .collect();
            parts.extend(content.is_emptiable().then(|| self.add_blank("token")));
            let values = if parts.len() == 1 { parts[0] } else { self.add_values(Values::Choice(parts)) };
            (Text::Value(values), empty(content.origin.span))
        } else {
            (Text::Space, content)
        };
    }

    fn lift_attributes(&mut self, mut content: Content, own: &mut Type) -> Content {
        match (&mut content.term, content.origin.kind) {
            (Term::Leaf(_), Kind::Attribute(id)) if self.lift_attribute(id, content.occurs, own) => {
                empty(content.origin.span)
            }
            (Term::Sequence(parts) | Term::Interleave(parts), _) if content.occurs == Occurs::ONCE => {
                *parts = std::mem::take(parts).into_iter().map(|part| self.lift_attributes(part, own)).collect();
                tidy(content)
            }
            _ => content,
        }
    }

    /// Says whether it could.
    fn lift_attribute(&mut self, id: AttributeId, occurs: Occurs, own: &mut Type) -> bool {
        let attribute = &self[id];
        if attribute.name().is_some() {
            let is_required = occurs.min > 0;
            let lifted =
                if is_required { id } else { self.add_attribute(Attribute { is_required, ..attribute.clone() }) };
            own.attributes.push(lifted);
        } else if occurs == Occurs::STAR && attribute.values == ValuesId::ANY {
            let names = own.attribute_wildcard.iter().fold(attribute.names.clone(), |all, one| all.union(&one.names));
            own.attribute_wildcard = Some(Wildcard { names, process: Process::Skip, span: attribute.span });
        } else {
            return false;
        }
        true
    }
}
