//! Runs the checks on an XSD, and after an edit only those whose inputs changed.
//!
//! There are two kinds of cached result: one for each top-level definition, and one for each element
//! name that is declared more than once. What concerns the files as a whole is cheap, and runs each time.

use hedgerow_grammar::{Name, Overlaps};
use hedgerow_schema::xsd::{Changes, Component, Identity, Reads, Schema, Space, Tag, Version, View};
use hedgerow_schema::{Code, Finding, Limit, Limits, Span};
use hedgerow_syntax::TextRange;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::pair::Site;
use super::{circular, competition, constraints, duplicate, edc, empty, links, unresolved, unused, upa};
use crate::{Target, phrases};

#[derive(Default)]
pub(crate) struct Checks {
    definitions: FxHashMap<Identity, Checked>,
    /// For each element name, its declarations: the definition that holds each, and its range there.
    declarations: FxHashMap<Name, SmallVec<[(Identity, TextRange); 1]>>,
    competition: FxHashMap<Name, (Reads, Vec<Finding>)>,
}

struct Checked {
    reads: Reads,
    findings: Vec<Finding>,
    declares: Vec<(Name, TextRange)>,
    /// The definition's position in the schema at the last run.
    position: usize,
}

impl Checks {
    /// `changes` are those since the last run that came to its end. A cancelled run gives `None`.
    pub(crate) fn run(
        &mut self,
        schema: &Schema,
        changes: &Changes,
        target: Option<Target>,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Finding>> {
        let (is_done, mut findings) =
            rayon::join(|| self.update(schema, changes, target, is_cancelled), || check_files(schema));
        is_done?;
        findings.extend(self.definitions.values().flat_map(|checked| &checked.findings).cloned());
        findings.extend(self.competition.values().flat_map(|(_, findings)| findings).cloned());
        findings.iter_mut().for_each(|finding| finding.map_spans(|span| schema.locate(span)));
        Some(findings)
    }

    fn update(
        &mut self,
        schema: &Schema,
        changes: &Changes,
        target: Option<Target>,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<()> {
        if matches!(changes, Changes::Everything) {
            *self = Self::default();
        }
        let definitions: Vec<_> = schema.definitions().collect();
        self.definitions.values_mut().for_each(|checked| checked.position = usize::MAX);
        let mut stale = Vec::new();
        for (position, definition) in definitions.iter().enumerate() {
            match self.definitions.get_mut(&definition.identity()).filter(|checked| !changes.affect(&checked.reads)) {
                Some(checked) => checked.position = position,
                None => stale.push(position),
            }
        }
        let check = |view: &mut _, &position: &usize| {
            (!is_cancelled()).then(|| check_definition(view, definitions[position], position))
        };
        let fresh: Vec<_> = stale
            .par_iter()
            .with_min_len(8)
            .with_max_len(64)
            .map_init(|| View::new(schema), check)
            .collect::<Option<_>>()?;

        let touched = self.replace(fresh, &definitions);
        self.competition.retain(|name, _| !touched.contains(name));
        let affected = self.competition.iter().filter(|(_, (reads, _))| changes.affect(reads)).map(|(&name, _)| name);
        let contested: Vec<_> = touched
            .iter()
            .copied()
            .chain(affected)
            .filter(|name| self.declarations.get(name).is_some_and(|all| all.len() > 1))
            .collect();
        let check = |&name: &Name| {
            let view = View::new(schema);
            let findings = competition::check(&view, name, &self.declarations_of(name, &definitions), target);
            (name, (view.take_reads(), findings))
        };
        let competition: Vec<_> = contested.par_iter().with_min_len(16).map(check).collect();
        self.competition.extend(competition);
        Some(())
    }

    /// Swaps the outdated results for fresh ones, and gives the element names whose declarations changed.
    fn replace(&mut self, fresh: Vec<Checked>, definitions: &[Component]) -> FxHashSet<Name> {
        let (mut touched, mut added) = (FxHashSet::default(), Vec::new());
        self.definitions.reserve(fresh.len());
        for checked in fresh {
            let identity = definitions[checked.position].identity();
            if !self.definitions.contains_key(&identity) {
                added.extend(checked.declares.iter().map(|&(name, range)| (name, (identity, range))));
            }
            self.definitions.insert(identity, checked);
        }
        for (_, gone) in self.definitions.extract_if(|_, checked| checked.position == usize::MAX) {
            touched.extend(gone.declares.iter().map(|&(name, _)| name));
        }
        for name in &touched {
            let mut left = self.declarations.remove(name).unwrap_or_default();
            left.retain(|(identity, _)| self.definitions.contains_key(identity));
            self.declarations.extend((!left.is_empty()).then_some((*name, left)));
        }
        touched.reserve(added.len());
        self.declarations.reserve(added.len());
        for (name, declaration) in added {
            touched.insert(name);
            self.declarations.entry(name).or_default().push(declaration);
        }
        touched
    }

    fn declarations_of<'s>(&self, name: Name, definitions: &[Component<'s>]) -> Vec<Component<'s>> {
        let mut places: Vec<_> = self.declarations[&name]
            .iter()
            .map(|(identity, range)| (self.definitions[identity].position, *range))
            .collect();
        places.sort_by_key(|&(position, range)| (position, range.start()));
        places.dedup();
        places
            .into_iter()
            .flat_map(|(position, range)| definitions[position].find(range))
            .filter(|found| found.tag() == Tag::Element && found.name() == Some(name))
            .collect()
    }
}

fn check_files(schema: &Schema) -> Vec<Finding> {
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

fn check_definition<'s>(view: &mut View<'s>, definition: Component<'s>, position: usize) -> Checked {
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
    Checked { reads: view.take_reads(), findings, declares, position }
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
