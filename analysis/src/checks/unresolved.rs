//! References to names that are not defined. See `docs/rules/unresolved.md`.

use hedgerow_grammar::Name;
use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::remedy::Remedy;
use hedgerow_schema::xsd::{Component, Key, Outcome, Reference, Resolved, Schema, Space, Version, View};
use hedgerow_schema::{Code, Finding, Span, nearest};
use rustc_hash::FxHashMap;

use super::links;
use crate::phrases;

/// Each guess looks at every name of the schema.
const MOST_GUESSES: usize = 50;

/// Checks the references in the attributes of one element of an XSD.
pub(super) fn in_xsd<'s>(view: &View<'s>, component: Component<'s>, findings: &mut Vec<Finding>) {
    for attribute in component.node.attributes.iter().filter(|_| !component.node.is_damaged) {
        let Some(space) = attribute.key.space(component.tag()) else { continue };
        findings.extend(attribute.references().iter().filter_map(|reference| fault(view, component, space, reference)));
    }
}

fn fault<'s>(view: &View<'s>, at: Component<'s>, space: Space, reference: &Reference) -> Option<Finding> {
    let span = at.span_of(reference.range);
    let finding = match view.resolve(at, space, reference) {
        Resolved::Found(_) => {
            let name = at
                .name_of(reference)
                .filter(|name| !at.may_refer_to(name.namespace) && !at.document().has_broken_header())?;
            not_imported(at, space, name, span)
        }
        Resolved::Missing(name) if !view.may_be_half_typed(name.local) => {
            let gap = view
                .gap(name.namespace)
                .filter(|gap| at.may_refer_to(name.namespace) || matches!(gap.outcome, Outcome::WrongNamespace(_)));
            match gap {
                Some(gap) => return links::needed(&gap, &format!("{} `{}`", space.noun(), at.spell(name)), span),
                None => missing(view, at, space, name, span),
            }
        }
        _ => return None,
    };
    Some(finding.with_constraint("src-resolve"))
}

fn not_imported(at: Component, space: Space, name: Name, span: Span) -> Finding {
    let headline = format!(
        "{} `{}` is in {}, which this file does not import",
        space.noun(),
        at.spell(name),
        phrases::namespace(name.namespace)
    );
    let namespace =
        if name.namespace.is_empty() { String::new() } else { format!(" namespace=\"{}\"", name.namespace) };
    let import = at.spell(Name::new(hedgerow_schema::xsd::NAMESPACE, "import"));
    Finding::error(Code::Unresolved, span, headline)
        .with_help(format!("add `<{import}{namespace} schemaLocation=\"…\"/>` at the top of this file"))
        .with_cause(format!("import {}", name.namespace))
}

fn missing<'s>(view: &View<'s>, at: Component<'s>, space: Space, name: Name, span: Span) -> Finding {
    let (noun, spelt) = (space.noun(), at.spell(name));
    let finding = Finding::error(Code::Unresolved, span, format!("there is no {noun} `{spelt}`"))
        .with_cause(format!("{noun} {name}"));
    let namesakes = view.namesakes(space, name.local).into_iter();
    if let Some(meant) = namesakes.min_by_key(|&known| (!at.may_refer_to(known.namespace), known)) {
        let note = format!(
            "as written, the name is in {}; the {noun} `{}` is in {}",
            phrases::namespace(name.namespace),
            name.local,
            phrases::namespace(meant.namespace)
        );
        let finding = finding.with_note(note).with_cause(format!("prefix {} for {}", name.namespace, meant.namespace));
        return match at.prefix_for(meant.namespace) {
            Some(_) => finding.with_suggestion(Some(at.spell(meant))),
            None if meant.namespace.is_empty() => {
                finding.with_help("a name in no namespace can only be written where no default namespace is declared")
            }
            None => finding.with_help(format!(
                "declare a prefix with `xmlns:p=\"{}\"`, and write `p:{}`",
                meant.namespace, meant.local
            )),
        };
    }
    if !at.may_refer_to(name.namespace) && !name.namespace.is_empty() {
        return not_imported(at, space, name, span);
    }
    if space == Space::Type
        && view.schema.version() == Version::V1_0
        && hedgerow_schema::xsd::is_built_in_type(name, Version::V1_1)
    {
        return finding.with_note("it is built into XSD 1.1, and this schema is checked as XSD 1.0");
    }
    let other = Space::ALL.into_iter().find_map(|other| Some((other, view.definition(other, name)?)));
    let finding = other.into_iter().fold(finding, |finding, (other, definition)| {
        finding.with_related(
            definition.value_span(Key::Name),
            format!("this is the {} `{spelt}`, which is no {noun}", other.noun()),
        )
    });
    let prefix = at.prefix_for(name.namespace).filter(|prefix| !prefix.is_empty());
    Finding { remedy: Some(Remedy::Guess { space, name, prefix }), ..finding }
}

/// Looks for what was meant by the first names that an XSD lacks. The spans have to count from the start of their files.
pub(super) fn guess(schema: &Schema, findings: &mut [Finding]) {
    let mut open: Vec<_> = findings.iter_mut().filter(|it| matches!(it.remedy, Some(Remedy::Guess { .. }))).collect();
    open.sort_by_key(|finding| finding.span.order());
    let (mut known, mut guessed) = (FxHashMap::default(), FxHashMap::default());
    for finding in open {
        let Some(Remedy::Guess { space, name, prefix }) = finding.remedy.take() else { continue };
        if guessed.len() < MOST_GUESSES {
            let known = known.entry(space).or_insert_with(|| View::new(schema).names(space));
            let neighbours = known.iter().filter(|known| known.namespace == name.namespace).map(|it| it.local.as_str());
            guessed.entry((space, name)).or_insert_with(|| nearest(name.local.as_str(), neighbours));
        }
        let spell = |near: &str| prefix.map_or_else(|| near.to_owned(), |prefix| format!("{prefix}:{near}"));
        if let Some(&Some(near)) = guessed.get(&(space, name)) {
            *finding = finding.clone().with_suggestion(Some(spell(near)));
        }
    }
}

/// Checks that each child of a `redefine` has something to redefine.
pub(super) fn redefinitions(schema: &Schema, findings: &mut Vec<Finding>) {
    let view = View::new(schema);
    for redefinition in schema.idle_redefinitions().filter(|redefinition| !redefinition.node.is_damaged) {
        let Some((space, name)) = redefinition.tag().space().zip(redefinition.name()) else { continue };
        if view.gap(name.namespace).is_none() && !view.may_be_half_typed(name.local) {
            let headline = format!("the redefined file has no {} `{}`", space.noun(), name.local);
            findings.push(
                Finding::error(Code::Unresolved, redefinition.value_span(Key::Name), headline)
                    .with_constraint("src-expredef"),
            );
        }
    }
}

/// XML lets a content model name an element that is not declared, but no valid document can have it.
pub(super) fn in_dtd(dtd: &Dtd, findings: &mut Vec<Finding>) {
    let leaves = dtd
        .elements()
        .filter(|_| !dtd.has_gaps())
        .filter_map(|element| element.particle())
        .flat_map(|particle| particle.leaves());
    let mut suggestions = FxHashMap::default();
    for leaf in leaves {
        let Some(name) =
            leaf.names().listed().next().map(|name| name.local).filter(|&name| dtd.element(name).is_none())
        else {
            continue;
        };
        let declared = dtd.elements().map(|element| element.name.as_str());
        let may_guess = suggestions.len() < MOST_GUESSES;
        let near = *suggestions.entry(name).or_insert_with(|| may_guess.then(|| nearest(name.as_str(), declared))?);
        let headline = format!("element `{name}` is not declared, so no valid document can have it");
        findings.push(
            Finding::warning(Code::Unresolved, dtd.span(leaf.origin), headline)
                .with_suggestion(near)
                .with_cause(name.as_str()),
        );
    }
}
