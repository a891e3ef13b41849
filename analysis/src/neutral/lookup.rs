//! Finds the parts of a model by name or by place.

use hedgerow_grammar::Name;
use hedgerow_schema::files::FileId;
use hedgerow_schema::nearest;
use hedgerow_syntax::TextSize;

use super::{AttributeId, ElementId, Model, TypeId};
use crate::phrases;

const NAMES_SHOWN: usize = 6;

/// What has one name.
#[derive(Debug, Clone)]
pub struct Named {
    pub name: Name,
    /// Roots and global elements come first.
    pub elements: Vec<ElementId>,
    pub types: Vec<TypeId>,
}

impl Model {
    /// A top-level declaration of an XSD, or any of a DTD.
    pub fn global_element(&self, name: Name) -> Option<ElementId> {
        self.global_elements.get(&name).copied()
    }

    pub fn global_attribute(&self, name: Name) -> Option<AttributeId> {
        self.global_attributes.get(&name).copied()
    }

    pub fn global_attributes(&self) -> impl Iterator<Item = (Name, AttributeId)> {
        self.global_attributes.iter().map(|(&name, &id)| (name, id))
    }

    /// Of a type and its redefinition, this is the redefinition.
    pub fn type_named(&self, name: Name) -> Option<TypeId> {
        let all = || self.types().rev().filter_map(|id| Some((self[id].name?, id))).collect();
        self.named_types.get_or_init(all).get(&name).copied()
    }

    /// The declaration whose span holds a place.
    pub fn element_at(&self, file: FileId, offset: TextSize) -> Option<ElementId> {
        self.elements().find(|&id| {
            let element = &self[id];
            !element.is_undeclared && element.span.file == file && element.span.range.contains_inclusive(offset)
        })
    }

    /// The elements that a user means by `{namespace}local`, or by a local name. The error is a whole message.
    pub fn find_elements(&self, written: &str) -> Result<Vec<ElementId>, String> {
        let name = self.resolve(written, "element", self.element_names().collect())?;
        Ok(self.named(name).elements)
    }

    /// The same for elements and types at once.
    pub fn find(&self, written: &str) -> Result<Named, String> {
        let names = self.element_names().chain(self.type_names()).collect();
        Ok(self.named(self.resolve(written, "element or type", names)?))
    }

    fn named(&self, name: Name) -> Named {
        let has_name = |&id: &ElementId| !self[id].is_undeclared && self[id].names.listed().any(|own| own == name);
        let mut elements: Vec<_> = self.elements().filter(has_name).collect();
        elements.sort_by_key(|id| !self[*id].is_global && !self.roots.contains(id));
        Named { name, elements, types: self.types().filter(|&id| self[id].name == Some(name)).collect() }
    }

    /// Each with whether it is global.
    fn element_names(&self) -> impl Iterator<Item = (Name, bool)> {
        let declared = self.elements.iter().filter(|element| !element.is_undeclared);
        declared.flat_map(|element| element.names.listed().map(|name| (name, element.is_global)))
    }

    fn type_names(&self) -> impl Iterator<Item = (Name, bool)> {
        self.types.iter().filter_map(|own| Some((own.name?, own.span.is_some())))
    }

    /// A global name hides the local and the built-in ones with the same local part.
    fn resolve(&self, written: &str, noun: &str, names: Vec<(Name, bool)>) -> Result<Name, String> {
        let (namespace, local) = match written.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')) {
            Some((namespace, local)) => (Some(namespace), local),
            None => (None, written),
        };
        let with_local = |local: &str| -> Vec<_> {
            names.iter().copied().filter(|(name, _)| name.local.as_str() == local).collect()
        };
        let mut found = with_local(local);
        found.retain(|(name, _)| namespace.is_none_or(|namespace| name.namespace.as_str() == namespace));
        if found.iter().any(|&(_, is_global)| is_global) {
            found.retain(|&(_, is_global)| is_global);
        }
        match distinct(found)[..] {
            [name] => Ok(name),
            [] => {
                let bare = local.rsplit(':').next().unwrap_or(local);
                let near = nearest(bare, names.iter().map(|(name, _)| name.local.as_str())).unwrap_or(bare);
                let meant =
                    distinct(Some(with_local(bare)).filter(|same| !same.is_empty()).unwrap_or(with_local(near)));
                let help = if meant.is_empty() { String::new() } else { format!("; did you mean {}?", either(&meant)) };
                Err(format!("the schema has no {noun} `{written}`{help}"))
            }
            ref several => Err(format!("`{written}` is in several namespaces; write {}", either(several))),
        }
    }
}

fn distinct(found: Vec<(Name, bool)>) -> Vec<Name> {
    let mut names: Vec<_> = found.into_iter().map(|(name, _)| name).collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn either(names: &[Name]) -> String {
    let spell = |name: &Name| match names.len() {
        1 => format!("`{name}`"),
        _ => format!("`{{{}}}{}`", name.namespace, name.local),
    };
    let mut shown: Vec<_> = names.iter().take(NAMES_SHOWN).map(spell).collect();
    shown.extend((names.len() > NAMES_SHOWN).then(|| phrases::count(names.len() - NAMES_SHOWN, "other")));
    shown.join(" or ")
}
