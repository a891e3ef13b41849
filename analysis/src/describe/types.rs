//! A schema as `define element` and `define type`.
//!
//! Source: the notation of "The Essence of XML" (Siméon and Wadler, 2003), with counts, facets and wildcards added.
//!
//! Invariant: `element a` without a type is the one `define element a`. Each type is written once, so an anonymous
//! complex type that is not that of a defined element gets a name.

use std::cell::RefCell;

use hedgerow_grammar::{Name, Symbol};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::body::{Notation, traits};
use super::layout::{block, wrapped};
use super::names::{Names, Prefixes, either, preamble};
use super::values::{facets, of_attribute, values, with_facets};
use crate::neutral::{Attribute, ChildId, Content, Element, ElementId, Language, Method, Model, Text, TypeId, Values};

/// It displays as the whole description.
#[derive(Debug)]
pub struct Types {
    pub prefixes: Prefixes,
    /// What the root may be, where that is not any defined element.
    pub start: Option<String>,
    pub definitions: Vec<Definition>,
}

#[derive(Debug)]
pub struct Definition {
    /// `element` or `type`.
    pub kind: &'static str,
    /// As the text writes it.
    pub name: String,
    pub text: String,
}

impl std::fmt::Display for Types {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&preamble(&self.prefixes))?;
        self.start.iter().try_for_each(|start| writeln!(f, "{}\n", wrapped(&format!("start {start}"), "  ")))?;
        self.definitions.iter().try_for_each(|definition| writeln!(f, "{}", definition.text))
    }
}

/// The whole schema, or what has the name `written` with the types that it needs. The error is a whole message.
pub fn types(model: &Model, written: Option<&str>) -> Result<Types, String> {
    let writer = Writer::new(model);
    let (elements, types) = match written {
        None => (model.elements().filter(|&id| writer.is_defined(id)).collect(), writer.named_types().collect()),
        Some(written) => match writer.labels.iter().find(|(_, label)| *label == written) {
            Some((&id, _)) if model.find(written).is_err() => (Vec::new(), vec![id]),
            _ => model.find(written).map(|named| (named.elements, named.types))?,
        },
    };
    let own_types = elements.iter().map(|&id| model[id].type_id).filter(|&id| model[id].name.is_some());
    writer.wanted.borrow_mut().extend(types.into_iter().chain(own_types.filter(|&id| model[id].span.is_some())));
    let mut definitions: Vec<_> = elements.iter().map(|&id| writer.define_element(id)).collect();
    let is_start = written.is_none() && model.language == Language::RelaxNg;
    let start = is_start.then(|| either(model.roots.iter().map(|&root| writer.element(root)).collect()));
    for index in 0.. {
        let Some(id) = writer.wanted.borrow().get_index(index).copied() else { break };
        definitions.push(writer.define_type(id));
    }
    let mut seen = FxHashSet::default();
    definitions.retain(|definition| seen.insert(definition.text.clone()));
    Ok(Types { prefixes: writer.names.prefixes(), start, definitions })
}

struct Writer<'m> {
    model: &'m Model,
    names: Names<'m>,
    /// How many declarations each element name has.
    counts: FxHashMap<Name, usize>,
    /// The names that anonymous types are given.
    labels: FxHashMap<TypeId, String>,
    /// The types to define, which grow as anonymous ones are mentioned.
    wanted: RefCell<IndexSet<TypeId, FxBuildHasher>>,
}

impl<'m> Writer<'m> {
    fn new(model: &'m Model) -> Self {
        let mut counts = FxHashMap::default();
        model.elements().flat_map(|id| model[id].names.listed()).for_each(|name| *counts.entry(name).or_default() += 1);
        let names = Names::new(model);
        let mut writer = Self { model, names, counts, labels: FxHashMap::default(), wanted: RefCell::default() };
        let mut taken: FxHashSet<_> = model.types().filter_map(|id| Some(model[id].name?.local.to_string())).collect();
        let (mut users, mut numbers) = (FxHashSet::default(), FxHashMap::<_, usize>::default());
        for id in model.elements().filter(|&id| !model[id].is_undeclared) {
            let (element, own) = (&model[id], model.type_of(id));
            let is_shared = !users.insert(element.type_id);
            if own.name.is_some() || writer.is_value(element.type_id) || (writer.is_defined(id) && !is_shared) {
                continue;
            }
            let stem = element
                .definition
                .or(element.names.listed().next().map(|name| name.local))
                .map_or("any", Symbol::as_str);
            let number = numbers.entry(stem).or_default();
            let mut candidates = std::iter::repeat_with(|| {
                *number += 1;
                if *number == 1 && element.definition.is_some() { stem.to_owned() } else { format!("{stem}.{number}") }
            });
            let fresh = || candidates.find(|label| taken.insert(label.clone())).unwrap_or_default();
            writer.labels.entry(element.type_id).or_insert_with(fresh);
        }
        writer
    }

    /// RELAX NG has no global elements. There, one is defined if no other has its name.
    fn is_defined(&self, id: ElementId) -> bool {
        let is_alone = || self.model[id].name().is_some_and(|name| self.counts[&name] == 1);
        self.model[id].is_global || (self.model.language == Language::RelaxNg && is_alone())
    }

    fn named_types(&self) -> impl Iterator<Item = TypeId> {
        self.model.types().filter(|&id| self.model[id].name.is_some() && self.model[id].span.is_some())
    }

    /// Whether it is a simple type, or in another language as good as one.
    fn is_value(&self, id: TypeId) -> bool {
        let own = &self.model[id];
        let is_bare = own.attributes.is_empty() && own.attribute_wildcard.is_none() && own.content.leaves().is_empty();
        own.is_simple || (own.base.is_none() && is_bare && matches!(own.text, Text::Value(_) | Text::Mixed))
    }

    fn type_name(&self, id: TypeId) -> Option<String> {
        let label = || self.labels.get(&id).inspect(|_| _ = self.wanted.borrow_mut().insert(id)).cloned();
        self.model[id].name.map(|name| self.names.of_type(name)).or_else(label)
    }

    /// A type by its name, or else in full.
    fn mention(&self, id: TypeId) -> String {
        self.type_name(id).unwrap_or_else(|| match self.model[id].text {
            Text::Value(own) if !self.model[id].is_simple => values(self.model, own),
            Text::Value(_) => {
                let (head, items) = self.derivation(id);
                match (head.strip_prefix(" restricts "), self.model[id].base) {
                    (Some(base), _) => with_facets(base.to_owned(), &items),
                    (None, Some((Method::List, _))) => with_facets("list".to_owned(), &items),
                    (None, _) => format!("({})", items.concat()),
                }
            }
            _ => "string".to_owned(),
        })
    }

    fn simple_facets(&self, id: TypeId, base: TypeId) -> Vec<String> {
        let simple = |id: TypeId| match self.model[id].text {
            Text::Value(values) => {
                if let Values::Simple(simple) = &self.model[values] {
                    Some(simple)
                } else {
                    None
                }
            }
            _ => None,
        };
        simple(id).zip(simple(base)).map_or(Vec::new(), |(own, base)| facets(own, base))
    }

    /// What follows the name of a type, with a space before it, and the items in its braces.
    fn derivation(&self, id: TypeId) -> (String, Vec<String>) {
        let (model, own) = (self.model, &self.model[id]);
        let members = || own.members.iter().map(|&member| self.mention(member)).collect::<Vec<_>>();
        let in_full = |id| values(model, id);
        match own.base {
            Some((Method::List, _)) => (String::new(), vec![format!("{}*", members().concat())]),
            Some((Method::Union, _)) => (String::new(), vec![members().join(" | ")]),
            Some((_, base)) if own.is_simple => {
                (format!(" restricts {}", self.mention(base)), self.simple_facets(id, base))
            }
            Some((Method::Extension, base)) => {
                (format!(" extends {}", self.mention(base)), self.items(own, Some(&model[base]), &in_full))
            }
            Some((_, base)) if model[base].span.is_some() => {
                (format!(" restricts {}", self.mention(base)), self.items(own, None, &in_full))
            }
            _ => (String::new(), self.items(own, None, &in_full)),
        }
    }

    fn defined(&self, head: String, id: TypeId) -> String {
        let (derivation, items) = self.derivation(id);
        let head = format!("{head}{}{derivation}", if self.model[id].is_abstract { " abstract" } else { "" });
        if items.is_empty() && derivation.starts_with(if self.model[id].is_simple { " restricts" } else { " extends" })
        {
            head
        } else {
            block(&head, &items)
        }
    }

    fn define_type(&self, id: TypeId) -> Definition {
        let name = self.type_name(id).unwrap_or_default();
        Definition { kind: "type", text: self.defined(format!("define type {name}"), id), name }
    }

    fn define_element(&self, id: ElementId) -> Definition {
        let element = &self.model[id];
        let name = self.element_names(element);
        let heads: Vec<_> = element.heads.iter().map(|&head| self.element_names(&self.model[head])).collect();
        let mut head = format!("{}element {name}", if self.is_defined(id) { "define " } else { "" });
        head += if element.is_abstract { " abstract" } else { "" };
        head.extend((!heads.is_empty()).then(|| format!(" substitutes for {}", heads.join(" and "))));
        head += &traits(element);
        let text = match self.type_name(element.type_id).is_some() || self.is_value(element.type_id) {
            true => wrapped(&format!("{head}{}", self.typing(element)), "  "),
            false => self.defined(head + &self.alternatives(element), element.type_id),
        };
        Definition { kind: "element", name, text }
    }

    fn element_names(&self, element: &Element) -> String {
        either(
            element
                .names
                .listed()
                .map(|name| self.names.element(name))
                .chain(self.names.wildcard(&element.names))
                .collect(),
        )
    }

    fn alternatives(&self, element: &Element) -> String {
        let written = element.alternatives.iter().map(|alternative| {
            let name = self.type_name(alternative.type_id).unwrap_or_else(|| {
                let (head, items) = self.derivation(alternative.type_id);
                with_facets(format!("anonymous{head}"), &items)
            });
            alternative.test.as_ref().map_or(format!(" else {name}"), |test| format!(" if {test:?} then {name}"))
        });
        written.collect()
    }

    fn typing(&self, element: &Element) -> String {
        format!("{} of type {}", self.alternatives(element), self.mention(element.type_id))
    }

    fn element(&self, id: ElementId) -> String {
        let element = &self.model[id];
        let local = if self.is_defined(id) { String::new() } else { traits(element) + &self.typing(element) };
        format!("element {}{local}", self.element_names(element))
    }
}

impl Notation for Writer<'_> {
    fn model(&self) -> &Model {
        self.model
    }

    fn names(&self) -> &Names<'_> {
        &self.names
    }

    fn child(&self, leaf: &Content, child: ChildId) -> String {
        let undeclared = || format!("element {}", either(leaf.names().listed().map(|name| name.to_string()).collect()));
        self.model[child].declared.map_or_else(undeclared, |id| self.element(id))
    }

    fn wildcard(&self, names: String) -> String {
        format!("element {names}")
    }

    fn attribute(&self, names: String, attribute: Option<&Attribute>) -> String {
        let own = attribute.map(|it| it.type_id.map_or_else(|| of_attribute(self.model, it), |id| self.mention(id)));
        format!("attribute {names}{}", own.map_or(String::new(), |own| format!(" of type {own}")))
    }
}
