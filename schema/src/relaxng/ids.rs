//! The rules of DTD compatibility for IDs. See `docs/rules/id-compatibility.md`.

use hedgerow_grammar::{Name, NameClass};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Holds, IdType, PatternId, Schema, Shape};
use crate::{Code, Finding};

/// By the name of an element, its attributes that have an ID type.
type Typed = IndexMap<Name, Vec<(Name, IdType, PatternId)>, FxBuildHasher>;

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
    let attributes: Vec<_> =
        schema.elements().map(|(_, _, content)| schema.occurring(content, Holds::ATTRIBUTE)).collect();
    let attributes = |index: usize| {
        attributes[index].iter().filter_map(|&id| schema.named(id).map(|(names, value)| (id, names, value)))
    };
    // For each attribute that was met, its ID type.
    let mut types = vec![None; schema.patterns().len()];
    let mut typed = Typed::default();
    for (index, (_, element_names, content)) in schema.elements().enumerate() {
        misplaced(schema, content, findings);
        for (attribute, names, value) in attributes(index) {
            let found = *types[attribute.index()].get_or_insert_with(|| {
                schema.id_type(value).or_else(|| {
                    misplaced(schema, value, findings);
                    None
                })
            });
            let Some(id_type) = found else { continue };
            match only_name(element_names).zip(only_name(names)) {
                Some((element, name)) => typed.entry(element).or_default().push((name, id_type, attribute)),
                None => {
                    let headline =
                        format!("an attribute of type `{id_type}` needs one fixed name, and so does its element");
                    findings.push(warning(schema, attribute, headline));
                }
            }
        }
    }
    let mut reported = FxHashSet::default();
    for (index, (_, element_names, _)) in schema.elements().enumerate() {
        let rivals: Vec<_> = match element_names.is_wildcard() {
            true => typed.iter().filter(|(element, _)| element_names.contains(**element)).collect(),
            false => element_names.listed().filter_map(|element| typed.get_key_value(&element)).collect(),
        };
        for (&element, &(name, id_type, other)) in
            rivals.into_iter().flat_map(|(element, list)| list.iter().map(move |one| (element, one)))
        {
            for (attribute, names, value) in attributes(index) {
                let own = types[attribute.index()].flatten();
                // Of two that both have an ID type, the later one is at fault.
                let differs = own != Some(id_type) && (own.is_none() || attribute > other);
                if differs
                    && names.contains(name)
                    && !schema[value].holds.any_of(Holds::UNKNOWN)
                    && reported.insert(attribute)
                {
                    let headline = format!(
                        "the attribute `{}` of `<{}>` has the type `{id_type}` elsewhere, but not here",
                        name.local, element.local
                    );
                    findings.push(
                        warning(schema, attribute, headline)
                            .with_related(schema[other].head(), format!("here it is `{id_type}`")),
                    );
                }
            }
        }
    }
}

/// Reports the ID types in `content`, which is not just one as the value of an attribute.
fn misplaced(schema: &Schema, content: PatternId, findings: &mut Vec<Finding>) {
    let (mut stack, mut seen) = (schema.occurring(content, Holds::STRING), FxHashSet::default());
    while let Some(id) = stack.pop() {
        if let Some(id_type) = schema.id_type(id) {
            findings.push(warning(
                schema,
                id,
                format!("the type `{id_type}` has to be the whole value of an attribute"),
            ));
        }
        let inner = schema.inner(id).filter(|&inner| seen.insert(inner));
        stack.extend(inner.into_iter().flat_map(|inner| schema.occurring(inner, Holds::STRING)));
    }
}
