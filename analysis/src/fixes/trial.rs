//! Tries edits on the texts, and objects if a check or a second look at the models finds harm.
//!
//! The mathematics proves a rewrite for one model of one root. The text that it changes may also serve
//! other types, a restriction, or a driver that gives an entity another value. So each root that uses
//! the text is loaded and checked again, and each model that now reads differently is compared with its
//! old self.

use std::collections::BTreeMap;
use std::sync::Arc;

use hedgerow_grammar::rewrite::inclusion;
use hedgerow_grammar::{Budget, Overlaps, Particle, Precedence, determinism};
use hedgerow_schema::files::FileId;
use hedgerow_schema::xsd::{Tag, View};
use hedgerow_schema::{Code, Finding};
use hedgerow_syntax::Source;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Refusal;
use super::edit::{Edit, edited};
use crate::checks::upa::precedence;
use crate::workspace::Loaded;
use crate::{Report, Snapshot, Workspace, phrases};

/// A comparison that takes longer passes, since its rewrite has been proved part by part.
const STEPS: usize = 1_000_000;

/// By its root, what has it, and the names that lead there.
type Models = BTreeMap<(FileId, String, String), (Particle<()>, Precedence)>;

pub(super) struct Trial<'w> {
    workspace: &'w mut Workspace,
    /// The texts that edits refer to.
    report: &'w Report,
    /// Only the roots that use one of these are looked at.
    files: Vec<FileId>,
    errors: BTreeMap<(FileId, Code), Vec<String>>,
    models: Models,
}

impl<'w> Trial<'w> {
    /// The workspace has to be checked, with `report` as the result. Edits may touch only `files`.
    pub(super) fn new(workspace: &'w mut Workspace, report: &'w Report, files: Vec<FileId>) -> Self {
        let models = models(&workspace.load(), &files);
        Self { errors: errors(workspace), workspace, report, files, models }
    }

    /// Makes the workspace hold the report's texts with just these edits.
    pub(super) fn apply(&mut self, edits: &[&Edit]) {
        for (file, source) in self.files.iter().filter_map(|&file| Some((file, self.report.source(file)?))) {
            let mut own = edits.iter().copied().filter(|edit| edit.file == file).peekable();
            let new =
                own.peek().is_some().then(|| Arc::new(Source::parse(source.syntax(), edited(source.text(), own))));
            self.workspace.overlay(file, new.unwrap_or_else(|| source.clone()));
        }
    }

    pub(super) fn judge(&mut self, edits: &[&Edit]) -> Result<(), Refusal> {
        self.apply(edits);
        let snapshot = self.workspace.load();
        self.workspace.check(&|| false);
        for (key, now) in errors(self.workspace) {
            let before = self.errors.get(&key).map_or(&[][..], Vec::as_slice);
            if now.len() > before.len() {
                let new = now.iter().find(|headline| !before.contains(headline)).unwrap_or(&now[0]);
                return Err(Refusal(format!("it would add an error: {new}")));
            }
        }
        let now: Vec<_> = models(&snapshot, &self.files).into_iter().collect();
        let harm = now.par_iter().find_map_first(|(key, (new, precedence))| {
            let (old, _) = self.models.get(key).filter(|(old, _)| old != new)?;
            Some(format!("it would {} {} of `{}`", harm(old, new, *precedence)?, key.1, key.0.name()))
        });
        harm.map_or(Ok(()), |harm| Err(Refusal(harm)))
    }
}

fn errors(workspace: &Workspace) -> BTreeMap<(FileId, Code), Vec<String>> {
    let mut errors = BTreeMap::<_, Vec<_>>::new();
    for (root, Finding { code, headline, .. }) in workspace.errors() {
        errors.entry((root, *code)).or_default().push(headline.clone());
    }
    errors.values_mut().for_each(|headlines| headlines.sort());
    errors
}

fn harm(old: &Particle<()>, new: &Particle<()>, precedence: Precedence) -> Option<&'static str> {
    let exceeds =
        |inner, outer| matches!(inclusion(inner, outer, precedence, |_, _| true, &mut Budget::new(STEPS)), Ok(Some(_)));
    let conflicts = |model| determinism(&Overlaps::of(model), precedence, &mut Budget::new(STEPS)).conflicts.len();
    if exceeds(old, new) || exceeds(new, old) {
        return Some("change what is valid in");
    }
    (conflicts(new) > conflicts(old)).then_some("add a conflict to")
}

fn bare<O>(particle: &Particle<O>) -> Particle<()> {
    let term = particle.term.with_parts(particle.parts().iter().map(bare).collect());
    Particle { term, occurs: particle.occurs, origin: () }
}

fn models(snapshot: &Snapshot, files: &[FileId]) -> Models {
    let roots = files.iter().flat_map(|&file| snapshot.roots_of(file));
    let roots: FxHashMap<_, _> = roots.map(|root| (root.file, &root.loaded)).collect();
    let (mut models, mut twins) = (Models::new(), Vec::new());
    for (root, loaded) in roots {
        match loaded {
            Loaded::Dtd(dtd) => models.extend(dtd.elements().filter_map(|element| {
                let key = (root, format!("element `{}`", element.name), String::new());
                Some((key, (bare(element.particle()?), Precedence::Equal)))
            })),
            Loaded::Xsd(schema) => {
                let (view, precedence) = (View::new(schema), precedence(Some(schema.version())));
                for definition in schema.definitions() {
                    definition.walk(&mut |component, ancestors| {
                        let has_model = component.tag() == Tag::ComplexType && component.own_particle().is_some();
                        let Some(Ok(Some(expanded))) = has_model.then(|| view.content_model(component)) else { return };
                        let names =
                            ancestors.iter().chain([&component]).filter_map(|outer| Some((outer.name()?, outer.tag())));
                        let key = (root, phrases::owner(component, ancestors), format!("{:?}", Vec::from_iter(names)));
                        twins.extend(
                            models.insert(key.clone(), (bare(&expanded.model.particle), precedence)).map(|_| key),
                        );
                    });
                }
            }
            Loaded::RelaxNg(schema) => {
                for (_, names, content) in schema.elements() {
                    let Some((name, Ok(model))) = names.example().map(|name| (name, schema.content_model(content)))
                    else {
                        continue;
                    };
                    let key = (root, format!("element `{}`", name.local), name.namespace.to_string());
                    twins.extend(models.insert(key.clone(), (bare(&model.particle), Precedence::Equal)).map(|_| key));
                }
            }
            Loaded::Refused(_) => {}
        }
    }
    // Of two models with one key, it is not known which is which after a rewrite.
    twins.iter().for_each(|key| drop(models.remove(key)));
    models
}
