//! Element Declarations Consistent: one name with two types in one model. See `docs/rules/edc.md`.

use hedgerow_grammar::{MOST_CONFLICTS, Name, Overlaps, Particle};
use hedgerow_schema::model::Origin;
use hedgerow_schema::remedy::Remedy;
use hedgerow_schema::xsd::{Component, Expanded, Space, Tag, Type, Version, View};
use hedgerow_schema::{Code, Finding};

use super::pair::{Pair, Site};
use crate::phrases;

const CONSTRAINT: &str = "cos-element-consistent";

/// A declaration that a leaf holds, directly or in its substitution group.
struct Held<'m, 's> {
    leaf: &'m Particle<Origin>,
    declaration: Component<'s>,
    declared: Type<'s>,
}

/// `definition` is the type or group whose model `expanded` is.
pub(super) fn check<'s>(
    view: &View<'s>,
    site: &Site,
    definition: Component<'s>,
    (expanded, overlaps): (&Expanded<'s>, &Overlaps<Origin>),
    findings: &mut Vec<Finding>,
) {
    let mut reported = 0;
    for (name, leaves) in overlaps.shared_names() {
        let held: Vec<_> = leaves.into_iter().filter_map(|leaf| held(view, expanded, leaf, name)).collect();
        let agree = |one: &Held<'_, 's>, other: &Held<'_, 's>| {
            one.declared == other.declared && view.have_equivalent_type_tables(one.declaration, other.declaration)
        };
        if held.iter().all(|other| agree(&held[0], other)) {
            continue;
        }
        let pairs = held
            .iter()
            .enumerate()
            .flat_map(|(index, later)| held[..index].iter().map(move |earlier| (earlier, later)));
        for (earlier, later) in pairs.filter(|(earlier, later)| !agree(earlier, later)) {
            if reported == MOST_CONFLICTS {
                let headline = format!(
                    "{} has more than {reported} clashes of types, and the rest are not listed",
                    (site.owner)()
                );
                return findings.push(Finding::error(Code::Limit, site.span, headline));
            }
            reported += 1;
            findings.push(clash(site, name, earlier, later));
        }
    }
    if view.schema.version() == Version::V1_1 {
        check_wildcards(view, site, definition, (expanded, overlaps), findings);
    }
}

fn held<'m, 's>(
    view: &View<'s>,
    expanded: &Expanded<'s>,
    leaf: &'m Particle<Origin>,
    name: Name,
) -> Option<Held<'m, 's>> {
    let declaration = view.leaf_declaration(expanded, leaf, name)?;
    Some(Held { leaf, declaration, declared: view.element_type(declaration)? })
}

fn clash(site: &Site, name: Name, earlier: &Held, later: &Held) -> Finding {
    let (tag, owner) = (phrases::tag(name), (site.owner)());
    let types = [earlier, later].map(|held| phrases::type_name(held.declared, held.declaration));
    let are_anonymous = [earlier, later].iter().all(|held| held.declared.name().is_none());
    let (headline, help) = if earlier.declared == later.declared {
        (
            format!("{tag} has two different tables of type alternatives in {owner}"),
            "give both the same alternatives, or refer to one declaration twice",
        )
    } else if are_anonymous {
        let help = "two anonymous types differ even if they read the same; define one named type and use it for both, or rename one element";
        (format!("{tag} has two different anonymous types in {owner}"), help)
    } else {
        (
            format!("{tag} has both {} and {} in {owner}", types[0], types[1]),
            "give both the same named type, or rename one element",
        )
    };
    let labels = types.clone().map(|declared| format!("here {tag} has {declared}"));
    let mut finding =
        Pair { site, earlier: earlier.leaf, later: later.leaf, name }.finding(Code::Edc, headline, labels, 0);
    for (held, declared) in [earlier, later].into_iter().zip(types).filter(|(held, _)| held.declaration.is_top_level())
    {
        finding.related.retain(|related| related.span != held.declaration.span());
        finding =
            finding.with_related(held.declaration.span(), format!("`{}` is declared with {declared} here", name.local));
    }
    let declarations = [earlier, later].map(|held| held.declaration.span());
    finding.remedy = Some(Remedy::Unify { model: site.span, declarations });
    finding.with_constraint(CONSTRAINT).with_help(help)
}

/// In XSD 1.1, a local declaration also has to agree in its type table with the top-level one that a
/// wildcard beside it would use.
fn check_wildcards<'s>(
    view: &View<'s>,
    site: &Site,
    definition: Component<'s>,
    (expanded, overlaps): (&Expanded<'s>, &Overlaps<Origin>),
    findings: &mut Vec<Finding>,
) {
    let sources = || overlaps.leaves().iter().filter_map(|leaf| expanded.source(leaf));
    let open = (!site.is_group)
        .then(|| view.open_content(definition))
        .into_iter()
        .flatten()
        .filter_map(|open| open.child(&[Tag::Any]));
    let wildcards: Vec<_> = sources().filter(|source| source.tag() != Tag::Element).chain(open).collect();
    for local in sources().filter(|source| !wildcards.is_empty() && source.tag() == Tag::Element) {
        let Some((name, global)) = local.name().and_then(|name| Some((name, view.definition(Space::Element, name)?)))
        else {
            continue;
        };
        let Some(wildcard) = wildcards.iter().find(|wildcard| wildcard.validates_sibling(name)) else { continue };
        if !view.have_equivalent_type_tables(local, global) {
            let tag = phrases::tag(name);
            let headline = format!(
                "{tag} has other type alternatives here than at the top level, and a wildcard in {} admits it",
                (site.owner)()
            );
            let finding = site
                .finding(Code::Edc, local.span(), headline, (0, 0))
                .with_related(global.span(), "the top-level declaration")
                .with_related(wildcard.span(), format!("this wildcard validates {tag} by the top-level declaration"))
                .with_help("give both the same alternatives, or leave the name out of the wildcard with `notQName`");
            findings.push(finding.with_constraint(CONSTRAINT));
        }
    }
}
