//! The two sides of a rule as text: the steps of paths, and contents.

use hedgerow_grammar::Name;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::contexts::Variant;
use crate::describe::body::{Notation, traits};
use crate::describe::names::{Names, Prefixes, either};
use crate::describe::values::{of_attribute, values};
use crate::neutral::{Attribute, ChildId, Content, Element, Model, TypeId};

type Set<T> = IndexSet<T, FxBuildHasher>;

pub(super) struct Contents<'m> {
    model: &'m Model,
    names: Names<'m>,
    /// Each name or wildcard that a path can have. It is written only when that is asked for.
    steps: Set<Result<Name, String>>,
    texts: Set<String>,
    known: FxHashMap<(TypeId, String), usize>,
    /// Sets of `texts`.
    labels: Set<Vec<usize>>,
}

impl<'m> Contents<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        let (steps, texts, labels) = (Set::default(), Set::default(), Set::default());
        Self { model, names: Names::new(model), steps, texts, known: FxHashMap::default(), labels }
    }

    /// The steps that lead to an element: one for each of its names, and one for its wildcard.
    pub(super) fn steps_to(&mut self, element: &Element) -> Vec<usize> {
        let all = element.names.listed().map(Ok).chain(self.names.wildcard(&element.names).map(Err));
        all.map(|step| self.steps.insert_full(step).0).collect()
    }

    pub(super) fn step(&self, step: usize) -> String {
        self.steps[step].clone().map_or_else(|wildcard| wildcard, |name| self.names.element(name))
    }

    /// A number that two contexts share just if they allow the same.
    pub(super) fn label(&mut self, variants: &[Variant]) -> usize {
        let mut texts: Vec<_> = variants.iter().map(|&variant| self.text(variant)).collect();
        texts.sort_unstable();
        texts.dedup();
        self.labels.insert_full(texts).0
    }

    fn text(&mut self, (element, id): Variant) -> usize {
        let own = &self.model[id];
        let key = (id, traits(&self.model[element]));
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let mut items = self.items(own, None, &|id| format!("#value {}", values(self.model, id)));
        items.extend(items.is_empty().then(|| "()".to_owned()));
        let mut text = items.join(", ");
        let remarks = [key.1.trim(), if own.is_abstract { "only with xsi:type" } else { "" }];
        text.extend(remarks.iter().filter(|remark| !remark.is_empty()).map(|remark| format!("; {remark}")));
        *self.known.entry(key).or_insert(self.texts.insert_full(text).0)
    }

    /// The contents behind some labels, each once.
    pub(super) fn texts(&self, labels: &[usize]) -> Vec<String> {
        let texts: Set<_> = labels.iter().flat_map(|&label| &self.labels[label]).collect();
        texts.into_iter().map(|&text| self.texts[text].clone()).collect()
    }

    pub(super) fn prefixes(&self) -> Prefixes {
        self.names.prefixes()
    }
}

impl Notation for Contents<'_> {
    fn model(&self) -> &Model {
        self.model
    }

    fn names(&self) -> &Names<'_> {
        &self.names
    }

    fn child(&self, _: &Content, child: ChildId) -> String {
        let classes = self.model[child].elements.iter().map(|&id| &self.model[id].names);
        let names = classes.flat_map(|class| {
            let wildcard = self.names.wildcard(class).map(|wildcard| format!("({wildcard})"));
            class.listed().map(|name| self.names.element(name)).chain(wildcard)
        });
        either(names.collect())
    }

    fn wildcard(&self, names: String) -> String {
        names
    }

    fn attribute(&self, names: String, attribute: Option<&Attribute>) -> String {
        format!("@{names}{}", attribute.map_or(String::new(), |it| format!(": {}", of_attribute(self.model, it))))
    }
}
