//! Changes that bring a model into line with one of another language.

use hedgerow_grammar::{Name, NameClass, Term};

use super::{Content, Model, Text};

impl Model {
    /// Gives the elements and attributes of a DTD other names. An attribute that gets none is dropped.
    pub fn rename(&mut self, element: &impl Fn(Name) -> Name, attribute: &impl Fn(Name) -> Option<Name>) {
        for declared in &mut self.elements {
            declared.names = NameClass::of(declared.names.listed().map(element));
        }
        for declared in &mut self.attributes {
            declared.names = NameClass::of(declared.names.listed().filter_map(attribute));
        }
        for own in &mut self.types {
            own.attributes.retain(|id| !self.attributes[id.index()].names.is_empty());
            rename_leaves(&mut own.content, element);
        }
        self.global_elements = self.global_elements.iter().map(|(&name, &id)| (element(name), id)).collect();
    }

    /// Lets white space stand in the elements that have to be empty, as RELAX NG does.
    pub fn admit_space(&mut self) {
        let of_elements = self.elements.iter_mut().map(|element| &mut element.text);
        let texts = of_elements.chain(self.types.iter_mut().map(|own| &mut own.text));
        texts.filter(|text| **text == Text::None).for_each(|text| *text = Text::Space);
    }
}

fn rename_leaves(content: &mut Content, element: &impl Fn(Name) -> Name) {
    match &mut content.term {
        Term::Leaf(names) => *names = NameClass::of(names.listed().map(element)),
        Term::Sequence(parts) | Term::Choice(parts) | Term::Interleave(parts) => {
            parts.iter_mut().for_each(|part| rename_leaves(part, element));
        }
    }
}
