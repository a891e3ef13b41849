//! The complex types of an XSD that have no finite content.
//!
//! Source: the least fixed point of "has finite content", solved locally by depth-first rounds. A round
//! takes each type that it has met, and not proved, to have none. Rounds go on while one proves a new type.
//!
//! Cost: a round follows only required children, and each type and group once.
//!
//! Only the cause is reported. A type is not, if it merely requires a child whose type is at fault.

use hedgerow_grammar::NameClass;
use hedgerow_schema::xsd::{Component, Key, Resolved, Space, Tag, View};
use hedgerow_schema::{Code, Finding, Severity};
use rustc_hash::FxHashMap;

use crate::phrases;

/// What lies deeper is not searched. That bounds the stack, and the cost of a long chain.
const DEEPEST: usize = 400;

pub(in crate::checks) fn in_xsd<'s>(
    view: &View<'s>,
    component: Component<'s>,
    ancestors: &[Component<'s>],
    findings: &mut Vec<Finding>,
) {
    let owner = || phrases::owner(component, ancestors);
    match component.tag() {
        _ if component.node.is_damaged => {}
        Tag::ComplexType if component.own_particle().is_some() => findings.extend(cycle(view, component, &owner)),
        Tag::Choice
            if component.children().all(|child| child.tag() == Tag::Annotation)
                && is_required(component, ancestors) =>
        {
            let headline = format!("{} has no valid content: it requires a choice without branches", owner());
            findings.push(
                Finding::warning(Code::Empty, component.span(), headline)
                    .with_help("add a branch, or `minOccurs=\"0\"`"),
            );
        }
        Tag::Element if is_required(component, ancestors) => findings.extend(lone_abstract(view, component, ancestors)),
        _ => {}
    }
}

/// Whether the innermost type or group around a particle cannot do without it.
fn is_required(particle: Component, ancestors: &[Component]) -> bool {
    let insists = |part: &Component| !part.node.is_damaged && part.node.occurs().min > 0;
    let has_no_rival = |group: &Component| {
        group.tag() != Tag::Choice || group.children().filter(|child| child.tag() != Tag::Annotation).nth(1).is_none()
    };
    !ancestors.is_empty()
        && insists(&particle)
        && ancestors
            .iter()
            .rev()
            .take_while(|group| group.tag().is_compositor())
            .all(|group| insists(group) && has_no_rival(group))
}

/// The declarations that can stand for a reference to `head`.
fn concrete<'s>(view: &View<'s>, head: Component<'s>) -> impl Iterator<Item = Component<'s>> {
    let class = head.name().map_or(NameClass::NOTHING, |name| view.substitutes(name));
    let names = (0..).map_while(move |index| class.listed_at(index));
    names.filter_map(|name| view.definition(Space::Element, name)).filter(|member| !member.is_abstract())
}

fn lone_abstract<'s>(view: &View<'s>, reference: Component<'s>, ancestors: &[Component<'s>]) -> Option<Finding> {
    let head = view.follow(reference, Key::Ref)?.found().filter(|head| head.is_abstract())?;
    let is_template = ancestors.iter().any(|ancestor| ancestor.is_abstract());
    if is_template || concrete(view, head).next().is_some() || view.may_lack_definitions() {
        return None;
    }
    let (owner, name) = (phrases::owner(reference, ancestors), head.node.name()?);
    let headline = format!("{owner} requires the abstract element `{name}`, and nothing substitutes for it");
    let finding = Finding::warning(Code::Empty, reference.value_span(Key::Ref), headline)
        .with_related(head.value_span(Key::Abstract), "it is abstract, so no document can have it")
        .with_help("declare an element in its substitution group, unless that is left to other schemas");
    Some(finding.with_cause(format!("abstract {name}")))
}

fn cycle<'s>(view: &View<'s>, definition: Component<'s>, owner: &dyn Fn() -> String) -> Option<Finding> {
    let mut search = Search { view, verdicts: FxHashMap::default(), depth: 0, was_cut_short: false };
    loop {
        let proved = search.verdicts.len();
        if search.is_finite(definition) {
            return search.was_cut_short.then(|| too_deep(definition, &owner()));
        }
        if search.verdicts.values().filter(|verdict| matches!(verdict, Verdict::Finite)).count() == proved {
            break;
        }
        search.verdicts.retain(|_, verdict| matches!(verdict, Verdict::Finite));
    }
    let (mut steps, mut at) = (Vec::new(), definition);
    while let Some(Verdict::Needs(particle, next)) = search.verdicts.remove(&at) {
        steps.push((at, particle));
        at = next;
    }
    let order = |member: Component| (member.instance_index(), view.schema.locate(member.span()).range.start());
    let mut types =
        steps.iter().filter(|(member, _)| member.tag() == Tag::ComplexType && member.own_particle().is_some());
    if at != definition || types.any(|&(member, _)| order(member) < order(definition)) {
        return None;
    }
    let children = steps
        .iter()
        .filter(|(_, particle)| particle.tag() == Tag::Element)
        .filter_map(|&(_, element)| Some((element.span(), phrases::tag(view.declaration(element)?.name()?))));
    // A cycle without an element is an error of its own.
    let children: Vec<_> = children.collect();
    (!children.is_empty()).then(|| super::endless(&owner(), &children))
}

/// The search could only have given a warning, so the verdict stands.
fn too_deep(definition: Component, owner: &str) -> Finding {
    let headline =
        format!("{owner} requires particles more than {DEEPEST} deep, so it is not known to have a finite instance");
    Finding::new(Severity::Information, Code::Limit, definition.span(), headline).with_cause("emptiness")
}

#[derive(Clone, Copy)]
enum Verdict<'s> {
    Finite,
    Open,
    /// An element, a group reference or an extension that is required, and the definition that it needs.
    Needs(Component<'s>, Component<'s>),
}

struct Search<'v, 's> {
    view: &'v View<'s>,
    verdicts: FxHashMap<Component<'s>, Verdict<'s>>,
    depth: usize,
    was_cut_short: bool,
}

type Obstacle<'s> = Option<(Component<'s>, Component<'s>)>;

impl<'s> Search<'_, 's> {
    /// `definition` is a type or a group.
    fn is_finite(&mut self, definition: Component<'s>) -> bool {
        if let Some(verdict) = self.verdicts.get(&definition) {
            return matches!(verdict, Verdict::Finite);
        }
        if definition.tag() == Tag::SimpleType || !definition.is_whole() {
            return true;
        }
        self.verdicts.insert(definition, Verdict::Open);
        let extension = definition.derivation().filter(|derivation| derivation.tag() == Tag::Extension);
        let obstacle = definition.own_particle().into_iter().chain(extension).find_map(|part| self.obstacle(part));
        self.verdicts.insert(
            definition,
            obstacle.map_or(Verdict::Finite, |(particle, needed)| Verdict::Needs(particle, needed)),
        );
        obstacle.is_none()
    }

    fn obstacle(&mut self, particle: Component<'s>) -> Obstacle<'s> {
        if particle.node.is_damaged || particle.node.occurs().min == 0 {
            return None;
        } else if self.depth == DEEPEST {
            self.was_cut_short = true;
            return None;
        }
        self.depth += 1;
        let view = self.view;
        let mut parts = particle.children().filter(|part| part.tag() != Tag::Annotation && part.node.occurs().max > 0);
        let found = match particle.tag() {
            Tag::Sequence | Tag::All => parts.find_map(|part| self.obstacle(part)),
            Tag::Choice if parts.clone().any(|part| part.node.occurs().min == 0) => None,
            Tag::Choice => self.each(parts, Self::obstacle),
            Tag::Group | Tag::Extension => {
                let key = if particle.tag() == Tag::Group { Key::Ref } else { Key::Base };
                let needed = view.follow(particle, key).and_then(Resolved::found);
                needed.filter(|&needed| !self.is_finite(needed)).map(|needed| (particle, needed))
            }
            Tag::Element => view.declaration(particle).and_then(|declaration| {
                let of_type = |search: &mut Self, member| search.needed_by(member).map(|needed| (particle, needed));
                let is_plain = !declaration.is_abstract();
                let own = if is_plain { of_type(self, declaration) } else { None };
                if !declaration.is_top_level() || (is_plain && own.is_none()) {
                    own
                } else {
                    self.each(concrete(view, declaration), of_type)
                }
            }),
            _ => None,
        };
        self.depth -= 1;
        found
    }

    /// The first obstacle, if each of the ways has one.
    fn each(
        &mut self,
        mut ways: impl Iterator<Item = Component<'s>>,
        obstacle: impl Fn(&mut Self, Component<'s>) -> Obstacle<'s>,
    ) -> Obstacle<'s> {
        obstacle(self, ways.next()?).filter(|_| ways.all(|way| obstacle(self, way).is_some()))
    }

    /// An element's type, unless that is finite or the element can do without content.
    fn needed_by(&mut self, declaration: Component<'s>) -> Option<Component<'s>> {
        let can_escape =
            declaration.node.flag(Key::Nillable) == Some(true) || declaration.child(&[Tag::Alternative]).is_some();
        self.view.element_type(declaration)?.definition().filter(|&declared| !can_escape && !self.is_finite(declared))
    }
}
