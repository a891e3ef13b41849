//! What types are called in `--types` and in messages.

use hedgerow_schema::datatypes::SimpleType;
use hedgerow_schema::xsd::{self, Component, Tag};

use super::{Definitions, Type, TypeId};

/// The names from a top-level definition down to an anonymous type, such as `order/item/@unit`.
fn place(definition: Component) -> String {
    let path: Vec<_> = definition.ancestors().into_iter().chain([definition]).collect();
    let mut steps: Vec<_> = path.first().and_then(|&top| Some(step(top, top.name()?))).into_iter().collect();
    for (&outer, &inner) in path.iter().zip(&path[1..]) {
        let number = || {
            outer.children().take_while(|&other| other != inner).filter(|other| other.tag() == inner.tag()).count() + 1
        };
        steps.extend(match (outer.tag(), inner.tag()) {
            (_, Tag::Alternative) => Some(format!("alternative({})", number())),
            (Tag::Union, _) => {
                Some(format!("member({})", outer.node.references(xsd::Key::MemberTypes).len() + number()))
            }
            (Tag::List, _) => Some("item()".to_owned()),
            (Tag::Restriction, Tag::SimpleType) => Some("base()".to_owned()),
            _ => inner.node.name().map(|local| step(inner, local)),
        });
    }
    steps.join("/")
}

fn step(at: Component, name: impl std::fmt::Display) -> String {
    if at.tag() == Tag::Attribute { format!("@{name}") } else { name.to_string() }
}

fn nearest_built_in(datatype: &SimpleType) -> String {
    format!("xs:{}", datatype.ancestry().find_map(SimpleType::builtin_name).unwrap_or("anySimpleType"))
}

impl Definitions {
    /// The name of a type, or for an anonymous one its place.
    pub(in crate::xsd) fn label<'d>(&self, of: &'d Type) -> &'d str {
        of.label.get_or_init(|| match self.written(of.id) {
            Some(xsd::Type::BuiltIn(name)) => format!("xs:{}", name.local),
            Some(written @ xsd::Type::Defined(definition)) => {
                written.name().map_or_else(|| format!("type of {}", place(definition)), |name| name.to_string())
            }
            None => of.simple().map_or("xs:anyType".to_owned(), |simple| nearest_built_in(&simple.datatype)),
        })
    }

    /// The same for the datatype of `whole`, or one of its item or member types.
    pub(in crate::xsd) fn label_of_part(&self, whole: &Type, part: &SimpleType) -> String {
        let Some(mut found) = self.part(whole, part) else { return nearest_built_in(part) };
        // An extension adds only attributes, so the text is that of the type that it extends.
        if let Some(origin) = self.written(found.id).and_then(|written| self.view().extended(written).last()) {
            found = self.get(self.type_id(Some(origin)));
        }
        self.label(found).to_owned()
    }

    /// The local names of the built-in types that a type is or derives from.
    pub(in crate::xsd) fn built_in_bases(&self, of: TypeId) -> Vec<&'static str> {
        let datatypes = self.get(of).simple().into_iter().flat_map(|simple| simple.datatype.ancestry());
        datatypes.filter_map(SimpleType::builtin_name).collect()
    }

    /// A type in a sentence.
    pub(in crate::xsd) fn phrase(&self, of: &Type) -> String {
        match self.written(of.id).filter(|written| written.definition().is_some()).map(xsd::Type::name) {
            Some(Some(name)) => format!("`{}`", name.local),
            Some(None) => "an anonymous type".to_owned(),
            None => format!("`{}`", self.label(of)),
        }
    }
}
