//! What may stand inside an element.

use hedgerow_grammar::{Name, NameClass, Occurs, Particle, Symbol, Term};
use hedgerow_schema::Span;

use super::{AttributeId, ChildId, ElementId, Model, Process, ValuesId};

/// A content model with its groups expanded. A leaf has names only if it is a [`Kind::Child`]. They are all that the
/// particle claims, among them abstract and undeclared ones that no valid child has.
pub type Content = Particle<Part>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Part {
    pub kind: Kind,
    pub span: Span,
    /// The innermost group, definition, entity or base type through which it came into the model.
    pub via: Option<Symbol>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A sequence, a choice or an interleave.
    Group,
    Child(ChildId),
    /// RELAX NG: one attribute, wherever the leaf stands.
    Attribute(AttributeId),
    /// RELAX NG: any text, or none.
    Text,
    /// RELAX NG: all the text of an element without child elements, even if that is empty. In a list, one token.
    Value(ValuesId),
    /// Half typed or unresolved.
    Unknown,
}

/// One child element. Particles that admit the same share it.
#[derive(Debug, Clone)]
pub struct Child {
    /// The element that the particle declares or refers to. `None` for a wildcard, and for a name that a DTD lacks.
    pub declared: Option<ElementId>,
    /// For a wildcard. `ANY` in a DTD is a strict one.
    pub process: Option<Process>,
    /// What the child may match: with substitutes, and with what a wildcard validates by. No two share a name.
    pub elements: Vec<ElementId>,
}

/// The characters directly inside an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Text {
    /// Not even white space.
    None,
    /// White space anywhere. Other text only where the content has a [`Kind::Text`] or a [`Kind::Value`].
    Space,
    /// Any text anywhere.
    Mixed,
    /// All of it together is one of these values, and there are no child elements.
    Value(ValuesId),
}

/// For attributes. `Lax` and `Strict` validate by [`Model::global_attribute`].
#[derive(Debug, Clone)]
pub struct Wildcard {
    pub names: NameClass,
    pub process: Process,
    pub span: Span,
}

/// Any number of further children. It takes only a child that the content model cannot take at that point.
#[derive(Debug, Clone)]
pub struct OpenContent {
    /// They come after the model's children, and not between them.
    pub is_suffix: bool,
    /// A leaf.
    pub wildcard: Content,
}

pub(super) fn particle(term: Term<Part>, kind: Kind, span: Span) -> Content {
    Particle { term, occurs: Occurs::ONCE, origin: Part { kind, span, via: None } }
}

pub(super) fn empty(span: Span) -> Content {
    particle(Term::Sequence(Vec::new()), Kind::Group, span)
}

pub(super) fn any_name() -> NameClass {
    NameClass::wildcard(hedgerow_grammar::Namespaces::AllBut(Vec::new()), Vec::new())
}

impl Model {
    /// What a child of this name has to match.
    pub fn element_for(&self, child: ChildId, name: Name) -> Option<ElementId> {
        self[child].elements.iter().copied().find(|&element| self[element].names.contains(name))
    }

    /// The values that an attribute wildcard accepts for a name. `None` if it does not admit the name.
    pub fn wildcard_values(&self, wildcard: &Wildcard, name: Name) -> Option<ValuesId> {
        match (wildcard.process, self.global_attribute(name)) {
            _ if !wildcard.names.contains(name) => None,
            (Process::Skip, _) | (Process::Lax, None) => Some(ValuesId::ANY),
            (_, declared) => declared.map(|declared| self[declared].values),
        }
    }
}
