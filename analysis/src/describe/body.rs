//! Writes what a type allows as a list of items: attributes, then text and children, then the rest.

use hedgerow_grammar::{NameClass, Occurs, Term, notation};

use super::names::{Names, either};
use super::values::{assertion, values};
use crate::neutral::{Attribute, ChildId, Content, Element, Kind, Model, Preset, Text, Type, ValuesId};

/// What differs between the notations.
pub(super) trait Notation {
    fn model(&self) -> &Model;
    fn names(&self) -> &Names<'_>;
    /// A child that is no wildcard of XSD or DTD.
    fn child(&self, leaf: &Content, child: ChildId) -> String;
    /// A wildcard for children, given its names.
    fn wildcard(&self, names: String) -> String;
    /// An attribute without its count, given its names. `None` stands for a wildcard.
    fn attribute(&self, names: String, attribute: Option<&Attribute>) -> String;

    fn attribute_names(&self, class: &NameClass) -> String {
        let listed = class.listed().map(|name| self.names().attribute(name));
        either(listed.chain(self.names().wildcard(class)).collect())
    }

    fn leaf(&self, leaf: &Content) -> String {
        let model = self.model();
        match leaf.origin.kind {
            Kind::Child(child) => match model[child].process {
                Some(process) => {
                    let names = self.names().wildcard(leaf.names()).unwrap_or_else(|| "*".to_owned());
                    format!("({} {})", self.wildcard(names), process.as_str())
                }
                None => self.child(leaf, child),
            },
            Kind::Attribute(id) => {
                format!("({})", self.attribute(self.attribute_names(&model[id].names), Some(&model[id])))
            }
            Kind::Text => "#text".to_owned(),
            Kind::Value(id) => format!("#value {}", values(model, id)),
            Kind::Group | Kind::Unknown => "…".to_owned(),
        }
    }

    /// The items of `own`. Those that it shares with `base`, which it extends, are left out.
    fn items(&self, own: &Type, base: Option<&Type>, value: &dyn Fn(ValuesId) -> String) -> Vec<String> {
        let model = self.model();
        let attributes = own.attributes.iter().filter(|id| base.is_none_or(|base| !base.attributes.contains(id)));
        let attributes = attributes.map(|&id| &model[id]).map(|attribute| {
            let written = self.attribute(self.attribute_names(&attribute.names), Some(attribute));
            format!("{written}{}{}", if attribute.is_required { "" } else { "?" }, preset(&attribute.preset))
        });
        let mut items: Vec<_> = attributes.collect();
        let wildcard = own.attribute_wildcard.as_ref().filter(|wildcard| {
            base.and_then(|base| base.attribute_wildcard.as_ref())
                .is_none_or(|inherited| inherited.span != wildcard.span)
        });
        items.extend(wildcard.map(|wildcard| {
            // It leaves out the declared names, which goes without saying.
            let declared = NameClass::of(own.attributes.iter().flat_map(|&id| model[id].names.listed()));
            let others = wildcard.names.excluded().iter().copied().filter(|&name| !declared.contains(name)).collect();
            let open = wildcard.names.namespaces().map(|open| NameClass::wildcard(open.clone(), others));
            let names = self.attribute_names(open.as_ref().unwrap_or(&wildcard.names));
            format!("({} {})*", self.attribute(names, None), wildcard.process.as_str())
        }));
        match own.text {
            _ if base.is_some_and(|base| base.text == own.text || matches!(base.text, Text::Value(_))) => {}
            Text::Value(id) => items.push(value(id)),
            Text::Mixed if own.content.leaves().is_empty() && base.is_none() => items.push(value(ValuesId::ANY)),
            Text::Mixed => items.push("#mixed".to_owned()),
            Text::None | Text::Space => {}
        }
        let members = added_content(own, base).map_or(Vec::new(), sequence_members);
        let is_alone = items.len() + members.len() == 1 && own.open_content.is_none() && own.assertions.is_empty();
        items.extend(members.into_iter().map(|member| {
            let written = notation(member, &|leaf| self.leaf(leaf));
            if is_alone || !is_list(member) { written } else { format!("({written})") }
        }));
        items.extend(own.open_content.iter().map(|open| {
            format!("{} {}*", if open.is_suffix { "#suffix" } else { "#interleave" }, self.leaf(&open.wildcard))
        }));
        let inherited = base.map_or(0, |base| base.assertions.len());
        items.extend(own.assertions.iter().rev().skip(inherited).rev().map(|it| assertion(&it.test)));
        items
    }
}

/// An extension has the particles of its base as its first part, and its own as the second.
fn added_content<'t>(own: &'t Type, base: Option<&Type>) -> Option<&'t Content> {
    match base.map_or(0, |base| base.content.leaves().len()) {
        0 => Some(&own.content),
        inherited => own.content.parts().get(1).filter(|_| own.content.leaves().len() > inherited),
    }
}

fn sequence_members(content: &Content) -> Vec<&Content> {
    match &content.term {
        Term::Sequence(parts) if content.occurs == Occurs::ONCE || parts.is_empty() => {
            parts.iter().flat_map(sequence_members).collect()
        }
        Term::Choice(parts) | Term::Interleave(parts) if content.occurs == Occurs::ONCE && parts.len() == 1 => {
            sequence_members(&parts[0])
        }
        _ => vec![content],
    }
}

/// Whether the compact notation writes a member of a sequence without parentheses around its parts.
fn is_list(member: &Content) -> bool {
    member.occurs == Occurs::ONCE && member.parts().len() > 1
}

fn preset(preset: &Option<Preset>) -> String {
    preset.as_ref().map_or(String::new(), |preset| {
        format!(" {} {:?}", if preset.is_fixed { "fixed" } else { "default" }, preset.literal.text)
    })
}

/// What a declaration says besides its type, with a space before each part.
pub(super) fn traits(element: &Element) -> String {
    format!("{}{}", if element.is_nillable { " nillable" } else { "" }, preset(&element.preset))
}
