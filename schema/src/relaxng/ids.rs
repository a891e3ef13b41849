//! The rules of DTD compatibility for IDs. See `docs/rules/id-compatibility.md`.

use hedgerow_grammar::{Name, NameClass};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::{Holds, IdType, Occurrences, PatternId, Schema, Shape};
use crate::{Code, Finding};

/// By the names of an element and of an attribute, the first pattern for each ID type that the attribute has.
type Typed = IndexMap<Name, IndexMap<Name, SmallVec<[(IdType, PatternId); 1]>, FxBuildHasher>, FxBuildHasher>;

impl Schema {
    /// The ID type of a pattern that simplifies to one datatype or value.
    pub fn id_type(&self, id: PatternId) -> Option<IdType> {
        match self[self.simplified(id)].shape {
            Shape::Data { datatype, .. } | Shape::Value { datatype, .. } => self.datatype(datatype).id_type,
            _ => None,
        }
    }

    /// What keeps the schema from being compatible. The IDs of documents are checked only if there is nothing.
    pub fn id_faults(&self) -> &[Finding] {
        self.id_faults.get_or_init(|| {
            let mut findings = Vec::new();
            check(self, &mut findings);
            findings
        })
    }
}

fn only_name(names: &NameClass) -> Option<Name> {
    names.listed().next().filter(|_| !names.is_wildcard() && names.listed().nth(1).is_none())
}

fn warning(schema: &Schema, id: PatternId, headline: String) -> Finding {
    Finding::warning(Code::IdCompatibility, schema[id].head(), headline)
        .with_note("a validator that checks IDs rejects this schema, and hedgerow checks no IDs in its documents")
}

fn check(schema: &Schema, findings: &mut Vec<Finding>) {
    if !schema.datatypes.iter().any(|datatype| datatype.id_type.is_some()) {
        return;
    }
    let mut occurrences = Occurrences::new(schema);
    let attributes: Vec<_> =
        schema.elements().map(|(_, _, content)| occurrences.of(content, Holds::ATTRIBUTE).to_vec()).collect();
    let attributes = |index: usize| {
        attributes[index].iter().filter_map(|&id| schema.named(id).map(|(names, value)| (id, names, value)))
    };
    // For each attribute that was met, its ID type.
    let mut types = vec![None; schema.patterns().len()];
    let mut typed = Typed::default();
    for (index, (_, element_names, content)) in schema.elements().enumerate() {
        misplaced(schema, content, &mut occurrences, findings);
        for (attribute, names, value) in attributes(index) {
            let found = *types[attribute.index()].get_or_insert_with(|| {
                schema.id_type(value).or_else(|| {
                    misplaced(schema, value, &mut occurrences, findings);
                    None
                })
            });
            let Some(id_type) = found else { continue };
            let Some((element, name)) = only_name(element_names).zip(only_name(names)) else {
                let headline =
                    format!("an attribute of type `{id_type}` needs one fixed name, and so does its element");
                findings.push(warning(schema, attribute, headline));
                continue;
            };
            let known = typed.entry(element).or_default().entry(name).or_default();
            match known.iter_mut().find(|(other, _)| *other == id_type) {
                Some((_, first)) => *first = attribute.min(*first),
                None => known.push((id_type, attribute)),
            }
        }
    }
    let mut reported = FxHashSet::default();
    for (index, (_, element_names, _)) in schema.elements().enumerate() {
        for (element, typed) in admitted(&typed, element_names) {
            for (attribute, names, value) in attributes(index) {
                // Of two that both have an ID type, the later one is at fault.
                let own = types[attribute.index()].flatten();
                let differs = |&&(id_type, other): &&_| own != Some(id_type) && (own.is_none() || attribute > other);
                let clash = admitted(typed, names).find_map(|(name, known)| Some((name, *known.iter().find(differs)?)));
                if let Some((name, (id_type, other))) = clash
                    && !schema[value].holds.any_of(Holds::UNKNOWN)
                    && reported.insert(attribute)
                {
                    let (name, element) = (name.local, element.local);
                    let headline = format!(
                        "the attribute `{name}` of `<{element}>` has the type `{id_type}` elsewhere, but not here"
                    );
                    let finding = warning(schema, attribute, headline);
                    findings.push(finding.with_related(schema[other].head(), format!("here it is `{id_type}`")));
                }
            }
        }
    }
}

/// The entries whose names are among `names`.
fn admitted<'m, T>(
    map: &'m IndexMap<Name, T, FxBuildHasher>,
    names: &'m NameClass,
) -> impl Iterator<Item = (&'m Name, &'m T)> {
    let listed = names.listed().filter(|_| !names.is_wildcard()).filter_map(|name| map.get_key_value(&name));
    listed.chain(map.iter().take_while(|_| names.is_wildcard()).filter(|(name, _)| names.contains(**name)))
}

/// Reports the ID types in `content`, which is not just one as the value of an attribute.
fn misplaced(schema: &Schema, content: PatternId, occurrences: &mut Occurrences, findings: &mut Vec<Finding>) {
    let (mut stack, mut seen) = (occurrences.of(content, Holds::STRING).to_vec(), FxHashSet::default());
    while let Some(id) = stack.pop() {
        if let Some(id_type) = schema.id_type(id) {
            findings.push(warning(
                schema,
                id,
                format!("the type `{id_type}` has to be the whole value of an attribute"),
            ));
        }
        if let Some(inner) = schema.inner(id).filter(|&inner| seen.insert(inner)) {
            stack.extend(occurrences.of(inner, Holds::STRING));
        }
    }
}
