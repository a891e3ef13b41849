//! What one DTD says of each element, prepared when a document first has that element.

use hedgerow_grammar::{Name, Symbol};
use hedgerow_schema::dtd::{Dtd, ElementDeclaration};
use rustc_hash::FxHashMap;

use super::attributes::AttributeRules;
use super::automaton::Automaton;
use crate::reader::QName;
use crate::validation::{Declaration, ExpectedElement};

pub(super) struct Rules<'d> {
    pub(super) dtd: &'d Dtd,
    /// The size that each automaton may have.
    room: usize,
    elements: Vec<ElementRules<'d>>,
    by_name: FxHashMap<&'static str, RuleId>,
}

#[derive(Clone, Copy)]
pub(super) struct RuleId(usize);

pub(super) struct ElementRules<'d> {
    pub(super) declaration: &'d ElementDeclaration,
    pub(super) automaton: Option<Automaton>,
    pub(super) attributes: AttributeRules<'d>,
}

/// A name as a DTD sees it, with its prefix. `None` if no schema has it.
#[inline]
pub(super) fn symbol(name: QName) -> Option<Symbol> {
    if name.local.len() == name.written.len() { Some(name.name.local) } else { Symbol::known(name.written) }
}

impl<'d> Rules<'d> {
    pub(super) fn new(dtd: &'d Dtd, room: usize) -> Self {
        Self { dtd, room, elements: Vec::new(), by_name: FxHashMap::default() }
    }

    /// `None` if the element is not declared.
    #[inline]
    pub(super) fn find(&mut self, name: QName) -> Option<RuleId> {
        self.by_name.get(name.written).copied().or_else(|| self.prepare(self.dtd.element(symbol(name)?)?).into())
    }

    fn prepare(&mut self, declaration: &'d ElementDeclaration) -> RuleId {
        let (name, id) = (declaration.name.as_str(), RuleId(self.elements.len()));
        let automaton = declaration.particle().map(|model| Automaton::new(model, self.room));
        self.elements.push(ElementRules { declaration, automaton, attributes: AttributeRules::of(self.dtd, name) });
        self.by_name.insert(name, id);
        id
    }

    pub(super) fn declaration(&self, RuleId(index): RuleId) -> &'d ElementDeclaration {
        self.elements[index].declaration
    }

    pub(super) fn get(&mut self, RuleId(index): RuleId) -> &mut ElementRules<'d> {
        &mut self.elements[index]
    }
}

pub(super) fn offered(dtd: &Dtd, names: impl IntoIterator<Item = Symbol>) -> Vec<ExpectedElement> {
    let offer = |local| {
        let declaration = dtd.element(local).map(|element| Declaration::at(dtd.span(element.place)));
        ExpectedElement {
            name: Name { namespace: Symbol::empty(), local },
            declaration: declaration.unwrap_or_default(),
        }
    };
    names.into_iter().map(offer).collect()
}

pub(super) fn all_elements(dtd: &Dtd) -> Vec<ExpectedElement> {
    offered(dtd, dtd.elements().map(|element| element.name))
}
