//! Definitions that the start does not lead to. See `docs/rules/unused.md`.

use hedgerow_schema::relaxng::{Holds, Role, Schema};
use hedgerow_schema::{Code, Finding, Severity};
use rustc_hash::FxHashSet;

pub(super) fn check(schema: &Schema, findings: &mut Vec<Finding>) {
    // A file that was not read may use anything.
    if schema[Schema::START].holds.any_of(Holds::UNKNOWN) || schema.links().iter().any(|link| link.target.is_none()) {
        return;
    }
    let definitions =
        || schema.mentions().iter().filter(|mention| mention.role == Role::Define && !mention.is_overridden);
    if definitions().all(|mention| schema.define(mention.define).is_reached) {
        return;
    }
    // A file can be part of several grammars.
    let used: FxHashSet<_> =
        definitions().filter(|mention| schema.define(mention.define).is_reached).map(|mention| mention.name).collect();
    for mention in definitions().filter(|mention| !used.contains(&mention.name)) {
        let headline = schema
            .define(mention.define)
            .name
            .map(|name| format!("`{name}` is not used: the start does not lead to it"));
        findings.extend(headline.map(|headline| Finding::new(Severity::Hint, Code::Unused, mention.name, headline)));
    }
}
