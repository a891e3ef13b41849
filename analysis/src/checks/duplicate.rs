//! A name that is defined twice. See `docs/rules/duplicate.md`.

use hedgerow_schema::dtd::Dtd;
use hedgerow_schema::xsd::{Key, Schema};
use hedgerow_schema::{Code, Finding, Severity};

pub(super) fn in_xsd(schema: &Schema, findings: &mut Vec<Finding>) {
    for (second, first) in
        schema.duplicates().filter(|(second, first)| !second.node.is_damaged && !first.node.is_damaged)
    {
        let Some((space, name)) = second.tag().space().zip(second.name()) else { continue };
        let headline = format!("{} `{}` is defined twice", space.noun(), name.local);
        let finding = Finding::error(Code::Duplicate, second.value_span(Key::Name), headline)
            .with_related(first.value_span(Key::Name), "the first definition")
            .with_constraint("sch-props-correct");
        let are_apart = second.instance_index() != first.instance_index() && schema.are_rival_imports(first, second);
        findings.push(if are_apart {
            let note = format!(
                "`{}` and `{}` are both imported for its namespace, and a processor may read either or both",
                first.span().file.name(),
                second.span().file.name()
            );
            Finding {
                severity: Severity::Warning,
                ..finding
                    .with_note(note)
                    .with_help("import the namespace from one location only")
                    .with_cause("rival import")
            }
        } else {
            finding
        });
    }
}

pub(super) fn in_dtd(dtd: &Dtd, findings: &mut Vec<Finding>) {
    for second in dtd.repeated_elements() {
        let Some(first) = dtd.element(second.name) else { continue };
        let (span, first) = (dtd.span(second.place), dtd.span(first.place));
        let finding = Finding::error(Code::Duplicate, span, format!("element `{}` is declared twice", second.name))
            .with_constraint("EDUnique");
        findings.push(if span == first {
            finding.with_note("this text is read twice; refer to its entity only once").with_cause("read twice")
        } else {
            finding.with_related(first, "the first declaration")
        });
    }
}
