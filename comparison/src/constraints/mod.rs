//! What an XSD asks beyond its grammar: assertions, identity constraints and type alternatives.
//!
//! They are never evaluated. An outer element's constraint is known to hold if the inner element has the same one,
//! and every value that it may read has the same primitive type, white space and default in both schemas.

mod implication;

use hedgerow_analysis::Loaded;
use hedgerow_analysis::neutral::{ElementId, Identity, Kind, Model, TypeId, ValuesId};
use hedgerow_grammar::Name;
use hedgerow_schema::Span;
use hedgerow_schema::datatypes::{SimpleType, Variety};
use hedgerow_schema::xsd::{Component, Key, Path, Tag};
use rustc_hash::{FxHashMap, FxHashSet};

/// Stands for every name among the watched ones.
const ANY: &str = "*";

#[derive(Default)]
pub(crate) struct Constraints {
    /// Each test, with what it takes from its place in the schema.
    tests: FxHashMap<Span, String>,
    identities: FxHashMap<Name, Paths>,
    /// The local names of what a constraint may read.
    watched_attributes: FxHashSet<String>,
    watched_elements: FxHashSet<String>,
    /// The elements at or below one that has a constraint.
    scope: FxHashSet<ElementId>,
    /// Type alternatives can read these from an ancestor.
    inheritable: Vec<Name>,
    /// For each set of values, how its texts become values.
    readings: Vec<String>,
}

/// With their prefixes resolved.
#[derive(Debug, PartialEq)]
struct Paths {
    selector: Vec<String>,
    fields: Vec<Vec<String>>,
}

fn reading(model: &Model, values: ValuesId, tells_built_ins: bool) -> String {
    let Ok(texts) = model.texts(values) else { return String::new() };
    let types = texts.types();
    let own = |simple: &SimpleType| match simple.variety() {
        Variety::Union(_) => texts.key(),
        _ if tells_built_ins => simple.to_string(),
        _ => format!("{:?} {:?}", simple.primitive(), simple.white_space()),
    };
    let union = types.iter().find(|simple| matches!(simple.variety(), Variety::Union(_)));
    union.map_or_else(|| types.iter().map(own).collect(), own)
}

impl Constraints {
    pub(crate) fn of(loaded: &Loaded, model: &Model) -> Self {
        let mut constraints = Self::default();
        if let Loaded::Xsd(schema) = loaded {
            for top in schema.all_definitions() {
                top.walk(&mut |at, _| constraints.note(at, || schema.locate(at.span())));
            }
        }
        constraints.inheritable.sort_unstable();
        model.elements().flat_map(|id| &model[id].identities).for_each(|identity| constraints.note_identity(identity));
        let has_own = |&id: &ElementId| !model[id].identities.is_empty() || has_assertions(model, id);
        let mut todo: Vec<_> = model.elements().filter(has_own).collect();
        let mut entered = FxHashSet::default();
        while let Some(id) = todo.pop() {
            constraints.scope.insert(id);
            for own in types_of(model, id).filter(|&it| entered.insert(it)) {
                let open = model[own].open_content.iter().map(|open| &open.wildcard);
                for leaf in model[own].content.leaves().into_iter().chain(open) {
                    if let Kind::Child(child) = leaf.origin.kind {
                        todo.extend(&model[child].elements);
                    }
                }
            }
        }
        if matches!(loaded, Loaded::Xsd(_)) {
            let tells_built_ins = constraints.watched_elements.contains("instance");
            constraints.readings = model.values().map(|values| reading(model, values, tells_built_ins)).collect();
        }
        constraints
    }

    fn note(&mut self, at: Component, span: impl Fn() -> Span) {
        match at.tag() {
            Tag::Assert | Tag::Alternative => {
                let Some(test) = at.node.literal(Key::Test) else { return };
                self.tests.insert(span(), test_key(test, at));
                if at.tag() == Tag::Assert {
                    self.watch_test(test);
                }
            }
            Tag::Attribute if at.node.flag(Key::Inheritable) == Some(true) => {
                self.inheritable.extend(at.name().or_else(|| at.name_of(at.node.reference(Key::Ref)?)));
            }
            _ => {}
        }
    }

    fn note_identity(&mut self, identity: &Identity) {
        let (selector, fields) = (&identity.selector_paths, &identity.field_paths);
        fields.iter().flatten().for_each(|field| self.watch_field(field, selector));
        let keys = |paths: &[Path]| {
            let mut keys: Vec<_> = paths.iter().map(|path| format!("{path:?}")).collect();
            keys.sort_unstable();
            keys
        };
        let paths = Paths { selector: keys(selector), fields: fields.iter().map(|field| keys(field)).collect() };
        self.identities.insert(identity.name, paths);
    }

    fn watch_field(&mut self, field: &Path, selector: &[Path]) {
        let local = |name: Option<Name>| name.map_or(ANY.to_owned(), |name| name.local.to_string());
        let last = |path: &Path| local(path.steps.last().and_then(|step| step.only()));
        match field.attribute {
            Some(test) => _ = self.watched_attributes.insert(local(test.only())),
            None if field.steps.is_empty() && !field.descends => {
                self.watched_elements.extend(selector.iter().map(last))
            }
            None => _ = self.watched_elements.insert(last(field)),
        }
    }

    /// Every word counts as a name, which can only watch too much.
    fn watch_test(&mut self, test: &str) {
        let words = test.split(|c: char| !c.is_alphanumeric() && c.is_ascii() && !"-._".contains(c));
        let reads_all =
            ["*", "node(", "element(", "attribute(", "deep-equal", "//."].iter().any(|it| test.contains(it));
        for word in words.chain(reads_all.then_some(ANY)) {
            self.watched_attributes.insert(word.to_owned());
            self.watched_elements.insert(word.to_owned());
        }
    }
}

/// A test as far as it can be told from others: by its words, and by the namespaces of its names.
fn test_key(test: &str, at: Component) -> String {
    let mut used: Vec<_> =
        at.prefixes_at(Key::Test).rev().filter(|(prefix, _)| test.contains(&format!("{prefix}:"))).collect();
    used.retain(|(prefix, _)| !prefix.is_empty());
    used.sort_by_key(|&(prefix, _)| prefix);
    used.dedup_by_key(|&mut (prefix, _)| prefix);
    let is_quoted = test.contains(['"', '\'']);
    let words = if is_quoted { test.trim().to_owned() } else { test.split_whitespace().collect::<Vec<_>>().join(" ") };
    format!("{words} {used:?} {:?}", at.xpath_default_namespace())
}

fn types_of(model: &Model, id: ElementId) -> impl Iterator<Item = TypeId> {
    model[id].alternatives.iter().map(|alternative| alternative.type_id).chain([model[id].type_id])
}

fn has_assertions(model: &Model, id: ElementId) -> bool {
    types_of(model, id).any(|own| !model[own].assertions.is_empty())
}
