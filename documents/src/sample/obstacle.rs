//! Says why an element has no valid tree.

use hedgerow_analysis::neutral::{self, AttributeId, Content, ElementId, Kind, Model, Values, ValuesId};
use hedgerow_analysis::phrases;
use hedgerow_grammar::Term;
use hedgerow_schema::{Code, Finding, Span};
use indexmap::IndexSet;

use super::sizes::{NEVER, Retyping, Sizes};

const STEPS_SHOWN: usize = 8;

pub(super) fn label(model: &Model, id: ElementId) -> String {
    model[id].names.listed().next().map_or_else(|| "an element of a wildcard".to_owned(), phrases::tag)
}

/// An element that has no valid tree either, or the reason itself.
enum Cause {
    Inner(ElementId),
    Own(Code, Span, String),
}

impl Sizes<'_> {
    /// For an element whose size is [`NEVER`].
    pub(super) fn obstacle(&self, root: ElementId) -> Finding {
        let (model, mut chain, mut at) = (self.model, IndexSet::new(), root);
        let (code, span, why) = loop {
            if !chain.insert(at) {
                break (Code::Empty, model[at].span, format!("{} has to contain itself without end", label(model, at)));
            }
            match self.cause_in_element(at) {
                Cause::Inner(inner) => at = inner,
                Cause::Own(code, span, why) => break (code, span, why),
            }
        };
        let verdict = if code == Code::Empty { "can be valid" } else { "could be made" };
        let mut finding = Finding::error(code, span, format!("no {} {verdict}: {why}", label(model, root)));
        if chain.len() > 1 {
            let mut labels: Vec<_> = chain.iter().take(STEPS_SHOWN).map(|&id| label(model, id)).collect();
            labels.extend((chain.len() > STEPS_SHOWN).then(|| "…".to_owned()));
            finding = finding.with_note(format!("each needs the next: {}", labels.join(" → ")));
        }
        finding
    }

    fn cause_in_element(&self, id: ElementId) -> Cause {
        let (model, own) = (self.model, label(self.model, id));
        let Some(&variant) = self.variants(id, Retyping::None).first() else {
            let why = format!("the type of {own} is abstract, and no type that `xsi:type` may name derives from it");
            return Cause::Own(Code::Empty, model[id].span, why);
        };
        let of = &model[variant.type_id];
        let lacking = of.attributes.iter().find(|&&one| model[one].is_required && self.attribute(one) == NEVER);
        match (lacking, self.text_of(id, variant)) {
            (Some(&attribute), _) => self.cause_in_attribute(attribute),
            (_, neutral::Text::Value(values)) => self.cause_in_values(values, model[id].span, &own),
            _ => self.cause_in_particle(&of.content),
        }
    }

    fn cause_in_attribute(&self, id: AttributeId) -> Cause {
        let attribute = &self.model[id];
        let own = attribute.name().map_or("an attribute".to_owned(), |name| format!("the attribute `{}`", name.local));
        self.cause_in_values(attribute.values, attribute.span, &own)
    }

    fn cause_in_values(&self, values: ValuesId, span: Span, owner: &str) -> Cause {
        let proof = match &self.model[values] {
            Values::Simple(simple) if simple.builtin_name() == Some("error") => {
                Some("its type is `xs:error`".to_owned())
            }
            Values::Simple(simple) => simple.ancestry().find_map(|step| step.why_empty()),
            Values::Choice(parts) if parts.is_empty() => Some("its pattern allows nothing".to_owned()),
            _ => None,
        };
        match proof {
            Some(why) => Cause::Own(Code::Empty, span, format!("{owner} has no valid value, because {why}")),
            None => Cause::Own(Code::Limit, span, format!("no value for {owner} was found, and there may be none")),
        }
    }

    fn cause_in_particle(&self, particle: &Content) -> Cause {
        let (model, span) = (self.model, particle.origin.span);
        let own = |why: &str| Cause::Own(Code::Empty, span, why.to_owned());
        match (particle.origin.kind, &particle.term) {
            (Kind::Child(child), Term::Leaf(names)) => match (model[child].elements.first(), model[child].declared) {
                (Some(&inner), _) => Cause::Inner(inner),
                (None, Some(head)) => own(&format!("{} is abstract, and nothing may stand for it", label(model, head))),
                (None, None) => own(&match names.listed().next() {
                    Some(name) => format!("{} is required but not declared", phrases::tag(name)),
                    None => "this wildcard is required but admits no element".to_owned(),
                }),
            },
            (Kind::Attribute(attribute), _) => self.cause_in_attribute(attribute),
            (Kind::Value(values), _) => self.cause_in_values(values, span, "this pattern"),
            (Kind::Unknown, _) => Cause::Own(Code::Limit, span, "this part of the schema is faulty".to_owned()),
            _ => match particle.parts().iter().find(|part| self.particle(part) == NEVER) {
                Some(part) => self.cause_in_particle(part),
                None => own("this is required but allows nothing"),
            },
        }
    }
}
