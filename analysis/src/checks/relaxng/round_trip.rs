//! Values that are not read back as they were written. See `docs/rules/round-trip.md`.

use hedgerow_schema::datatypes::{Primitive, SimpleType};
use hedgerow_schema::relaxng::{Holds, PatternId, Schema, Shape};
use hedgerow_schema::{Code, Finding, Severity};
use hedgerow_syntax::chars;

pub(super) fn check(schema: &Schema, findings: &mut Vec<Finding>) {
    for id in schema.patterns().filter(|&id| schema[id].holds.any_of(Holds::STRING)) {
        match schema[id].shape {
            Shape::List(items) => findings
                .extend(schema.occurring(items, Holds::DATA).into_iter().filter_map(|item| split_value(schema, item))),
            Shape::Choice(_) => hidden_types(schema, id, findings),
            _ => {}
        }
    }
}

fn split_value(schema: &Schema, item: PatternId) -> Option<Finding> {
    let Shape::Value { text, .. } = schema[item].shape else { return None };
    let text = chars::trim(text.as_str());
    let headline =
        format!("the value `{}` has a space in it, so a list reads it back as several items", text.escape_debug());
    text.bytes().any(chars::is_space).then(|| Finding::warning(Code::RoundTrip, schema[item].head(), headline))
}

/// A choice has no order in RELAX NG, but it gets one when it is mapped to a union. So this is only a hint.
fn hidden_types(schema: &Schema, choice: PatternId, findings: &mut Vec<Finding>) {
    let mut any_text = None;
    for part in schema.parts(choice) {
        let Shape::Data { datatype, except: None } = schema[schema.simplified(part)].shape else { continue };
        let datatype = schema.datatype(datatype);
        let is_typed =
            |simple: &&SimpleType| simple.primitive().is_some_and(|primitive| primitive != Primitive::String);
        if datatype.accepts_any_text {
            any_text.get_or_insert((part, datatype.name));
        } else if let Some((earlier, string)) = any_text
            && let Some(example) = datatype.simple.as_ref().filter(is_typed).and_then(SimpleType::example)
        {
            let headline = format!(
                "`{string}` accepts every text, so the `{}` value `{example}` can be read back as a string",
                datatype.name
            );
            let finding = Finding::new(Severity::Hint, Code::RoundTrip, schema[part].head(), headline);
            findings.push(
                finding
                    .with_related(schema[earlier].head(), "this comes first")
                    .with_help("put the narrower type first"),
            );
        }
    }
}
