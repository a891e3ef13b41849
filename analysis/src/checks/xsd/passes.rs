//! Which checks run on the files of an XSD, and which on each definition.

use hedgerow_grammar::{Name, Overlaps};
use hedgerow_schema::xsd::{Component, Schema, Space, Tag, Version, View};
use hedgerow_schema::{Code, Finding, Limit, Limits, Span};
use hedgerow_syntax::TextRange;

use crate::checks::pair::Site;
use crate::checks::{circular, competition, constraints, duplicate, edc, empty, links, unresolved, unused, upa};
use crate::phrases;

pub(super) fn check_files(schema: &Schema) -> Vec<Finding> {
    let mut findings = Vec::new();
    for document in schema.documents() {
        let in_file = |range| Span::in_file(document.file, range);
        if document.schema.is_none() && !document.has_broken_header() {
            let headline = format!("`{}` is no XML schema: {}", document.file.name(), links::what_root_is(document));
            findings.push(Finding::error(Code::Structure, Span::whole(document.file), headline));
            continue;
        }
        findings.extend(document.source.errors().map(|error| Finding::from_syntax(error, in_file)));
        let of_items = document.item_findings();
        // With a half-typed root, the prefixes of the whole file are in doubt.
        findings.extend(document.findings.iter().chain(of_items).filter(|_| !document.has_broken_header()).cloned());
    }
    let view = View::new(schema);
    schema.roots().for_each(|root| unresolved::in_xsd(&view, root, &mut findings));
    unresolved::redefinitions(schema, &mut findings);
    links::check(schema, &mut findings);
    duplicate::in_xsd(schema, &mut findings);
    unused::in_xsd(schema, &mut findings);
    findings
}

/// The findings, and the elements that it declares, each with the range of its start tag.
pub(super) fn check_definition<'s>(
    view: &View<'s>,
    definition: Component<'s>,
) -> (Vec<Finding>, Vec<(Name, TextRange)>) {
    let (mut findings, mut declares) = (Vec::new(), Vec::new());
    circular::check(view, definition, &mut findings);
    definition.walk(&mut |component, ancestors| {
        unresolved::in_xsd(view, component, &mut findings);
        constraints::check(view, component, ancestors, &mut findings);
        empty::in_xsd(view, component, ancestors, &mut findings);
        declares.extend(competition::non_terminal(component, ancestors).map(|name| (name, component.node.start_tag)));
        if component.tag() == Tag::ComplexType || (component.tag() == Tag::Group && component.is_top_level()) {
            check_model(view, component, ancestors, &mut findings);
        }
    });
    (findings, declares)
}

fn check_model<'s>(
    view: &View<'s>,
    definition: Component<'s>,
    ancestors: &[Component<'s>],
    findings: &mut Vec<Finding>,
) {
    let version = view.schema.version();
    // A type that adds no particles has its base's model, which is checked there. In 1.1 it may add open content.
    if definition.own_particle().is_none() && version == Version::V1_0 {
        return;
    }
    let owner = || phrases::owner(definition, ancestors);
    let expanded = match view.content_model(definition) {
        Ok(Some(expanded)) => expanded,
        Ok(None) => return,
        Err(_) => return findings.push(too_large(view, definition, &owner())),
    };
    let declaration = |name| view.definition(Space::Element, name).map(Component::span);
    let site = Site {
        model: &expanded.model,
        owner: &owner,
        span: definition.span(),
        is_group: definition.tag() == Tag::Group,
        declaration: &declaration,
    };
    let overlaps = Overlaps::of(&expanded.model.particle);
    upa::check(&site, &overlaps, Some(version), findings);
    edc::check(view, &site, definition, (&expanded, &overlaps), findings);
}

fn too_large(view: &View, definition: Component, owner: &str) -> Finding {
    let Limits { group_expansion, nesting, .. } = view.schema.limits();
    let headline = format!(
        "the content of {owner} expands to more than {group_expansion} particles or {nesting} levels, so it was not checked"
    );
    Finding::error(Code::Limit, definition.span(), headline)
        .with_note("the limit on levels is `nesting`")
        .with_help(Limit::GroupExpansion.help())
        .with_cause("expansion")
}
