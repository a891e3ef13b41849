//! Conditional inclusion by `vc:` attributes (XSD 1.1 Part 1, section 4.2.2).

use hedgerow_syntax::{TextRange, chars};

use super::{NAMESPACE, Tag, Version, built_in};
use crate::datatypes::SimpleType;
use crate::infoset::{Element, Reader};

const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";

/// What an element's `vc:` attributes say.
#[derive(Default)]
pub(super) struct Conditions {
    pub(super) are_present: bool,
    pub(super) exclude: bool,
    pub(super) ask_for_1_1: bool,
    /// The values that are not of their attribute's type, and why. Only XSD 1.1 has a rule on that.
    pub(super) faults: Vec<(TextRange, String)>,
}

pub(super) fn conditions(reader: &Reader, element: &Element, version: Version) -> Conditions {
    let mut conditions = Conditions::default();
    for attribute in &element.attributes {
        let (prefix, condition) = chars::split_prefix(attribute.name);
        if prefix.is_empty() || reader.namespace(prefix).is_none_or(|namespace| namespace.as_str() != VERSIONING) {
            continue;
        }
        let ours = if version == Version::V1_0 { 1.0 } else { 1.1 };
        let number = chars::trim(&attribute.value).parse::<f64>().ok();
        let all_known = |is_known: &dyn Fn(&str) -> bool| {
            attribute.value.split_ascii_whitespace().all(|name| {
                let (prefix, local) = chars::split_prefix(name);
                reader.namespace(prefix).is_some_and(|namespace| namespace.as_str() == NAMESPACE) && is_known(local)
            })
        };
        let is_type = |local: &str| built_in::is_type(local, version);
        let is_facet =
            |local: &str| Tag::parse(local).is_facet() && (version == Version::V1_1 || !Tag::parse(local).needs_1_1());
        conditions.are_present = true;
        if version == Version::V1_1 {
            conditions
                .faults
                .extend(fault(reader, condition, &attribute.value).map(|why| (attribute.value_range, why)));
        }
        conditions.ask_for_1_1 |= condition == "minVersion" && number.is_some_and(|least| 1.0 < least && least <= 1.1);
        conditions.exclude |= match condition {
            "minVersion" => number.is_some_and(|least| ours < least),
            "maxVersion" => number.is_some_and(|bound| ours >= bound),
            "typeAvailable" => !all_known(&is_type),
            "typeUnavailable" => all_known(&is_type),
            "facetAvailable" => !all_known(&is_facet),
            "facetUnavailable" => all_known(&is_facet),
            _ => false,
        };
    }
    conditions
}

fn fault(reader: &Reader, condition: &str, value: &str) -> Option<String> {
    let (wanted, literals) = match condition {
        "minVersion" | "maxVersion" => ("decimal", vec![value]),
        "typeAvailable" | "typeUnavailable" | "facetAvailable" | "facetUnavailable" => {
            ("QName", value.split_ascii_whitespace().collect())
        }
        _ => return None,
    };
    let wanted = SimpleType::builtin(wanted, Version::V1_1)?;
    let prefixes = |prefix: &str| reader.namespace(prefix).map(|namespace| namespace.to_string());
    let invalid = literals.into_iter().find_map(|literal| wanted.validate(literal, &prefixes).err())?;
    Some(format!("in `vc:{condition}`, {}", invalid.message))
}
