//! The identity constraints of one element declaration.

use hedgerow_grammar::Name;
use hedgerow_schema::Span;
use hedgerow_schema::xsd::{Component, Key, Path, Space, Tag};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::xsd::definitions::Definitions;

pub(super) struct Constraint {
    pub name: Name,
    pub tag: Tag,
    pub span: Span,
    /// The key that a keyref refers to.
    pub refers_to: Option<Name>,
    pub selector: Paths,
    pub fields: Vec<Paths>,
    /// How far below a selected element its fields can lie.
    pub reach: usize,
}

/// A selector or a field.
pub(super) struct Paths {
    pub written: Box<str>,
    paths: Vec<Path>,
}

impl Paths {
    fn of(component: Component) -> Option<Self> {
        Some(Self { written: component.node.text(Key::Xpath)?.into(), paths: component.paths()? })
    }

    /// `below` are the names on the way from the context to an element.
    pub(super) fn lead_to(&self, below: &[Name], attribute: Option<Name>) -> bool {
        self.paths.iter().any(|path| {
            let fits_attribute = match (path.attribute, attribute) {
                (Some(test), Some(name)) => test.admits(name),
                (test, name) => test.is_none() && name.is_none(),
            };
            fits_attribute
                && (below.len() == path.steps.len() || (path.descends && below.len() > path.steps.len()))
                && path.steps.iter().rev().zip(below.iter().rev()).all(|(step, &name)| step.admits(name))
        })
    }

    fn reach(&self) -> usize {
        self.paths.iter().map(|path| if path.descends { usize::MAX } else { path.steps.len() }).max().unwrap_or(0)
    }
}

pub(in crate::xsd) struct Constraints {
    pub(super) list: Vec<Constraint>,
    pub(super) index: FxHashMap<Name, usize>,
    /// The keys that the keyrefs refer to.
    pub(super) referred: FxHashSet<Name>,
    /// How far below the element a selector can lead.
    pub(super) reach: usize,
    /// The constraints by the names in which their selectors end.
    by_last_name: FxHashMap<Name, Vec<usize>>,
    /// Those with a selector that ends otherwise.
    others: Vec<usize>,
}

impl Constraints {
    /// `None` if there are none. One that the schema gets wrong is left out.
    pub(in crate::xsd) fn of(declaration: Component, definitions: &Definitions) -> Option<Self> {
        let written = declaration.children().filter(|child| child.tag().space() == Some(Space::IdentityConstraint));
        let mut list: Vec<_> = written.filter_map(|written| Constraint::of(written, definitions)).collect();
        let mut index = FxHashMap::default();
        list.retain(|constraint| {
            let next = index.len();
            *index.entry(constraint.name).or_insert(next) == next
        });
        let (mut by_last_name, mut others) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for (number, constraint) in list.iter().enumerate() {
            let ends = constraint.selector.paths.iter().map(|path| path.steps.last()?.only());
            match ends.collect::<Option<FxHashSet<_>>>() {
                Some(names) => names.into_iter().for_each(|name| by_last_name.entry(name).or_default().push(number)),
                None => others.push(number),
            }
        }
        let reach = list.iter().map(|constraint| constraint.selector.reach()).max()?;
        let referred = list.iter().filter_map(|constraint| constraint.refers_to).collect();
        Some(Self { list, index, referred, reach, by_last_name, others })
    }

    /// The indexes of the constraints that select the element `name`, which lies at `below`.
    pub(super) fn selecting(&self, name: Name, below: &[Name]) -> impl Iterator<Item = usize> {
        let candidates = self.by_last_name.get(&name).into_iter().flatten().chain(&self.others);
        candidates.copied().filter(|&number| self.list[number].selector.lead_to(below, None))
    }
}

impl Constraint {
    fn of<'s>(written: Component<'s>, definitions: &'s Definitions) -> Option<Self> {
        let view = definitions.view();
        let definition = view.follow(written, Key::Ref).map_or(Some(written), |named| named.found())?;
        let fields = definition.children().filter(|child| child.tag() == Tag::Field).map(Paths::of);
        let fields: Vec<_> = fields.collect::<Option<_>>()?;
        Some(Self {
            name: definition.name()?,
            tag: definition.tag(),
            span: definitions.span(definition),
            refers_to: match definition.tag() {
                Tag::Keyref => Some(view.follow(definition, Key::Refer)?.found()?.name()?),
                _ => None,
            },
            selector: Paths::of(definition.child(&[Tag::Selector])?)?,
            reach: fields.iter().map(Paths::reach).max()?,
            fields,
        })
    }

    /// Such as "the key `id`".
    pub(super) fn phrase(&self) -> String {
        let noun = if self.tag == Tag::Unique { "uniqueness constraint" } else { self.tag.as_str() };
        format!("the {noun} `{}`", self.name.local)
    }
}
