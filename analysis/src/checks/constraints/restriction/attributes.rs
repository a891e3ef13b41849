//! The attributes of a restriction against those of its base.

use hedgerow_schema::Code;
use hedgerow_schema::xsd::{AttributeUse, Attributes, Tag};
use rustc_hash::FxHashMap;

use super::super::attribute::{entry, with_origin};
use super::super::value::lost_fixed_value;
use super::super::{Check, error, failed_descent};
use super::binding::wider_wildcard;
use super::{CONSTRAINT, Sides};

impl<'s> Check<'_, 's> {
    pub(in crate::checks::constraints) fn restrict_attributes(
        &mut self,
        sides: &Sides<'_, 's>,
        own: &Attributes<'s>,
        inherited: &Attributes<'s>,
    ) {
        let base = sides.base_name;
        let by_name: FxHashMap<_, _> = inherited.uses.iter().map(|usage| (usage.name, *usage)).collect();
        for &usage in &own.uses {
            let (name, span) = (usage.name.local, entry(usage, sides.derived));
            let is_admitted =
                || inherited.wildcard.as_ref().is_some_and(|open| self.view.admits_attribute(open, usage.name));
            let finding = match by_name.get(&usage.name) {
                Some(&general) => {
                    let Some(why) = self.wider_use(usage, general) else { continue };
                    error(
                        Code::Restriction,
                        CONSTRAINT,
                        span,
                        format!("attribute `{name}` does not restrict that of {}: {why}", base()),
                    )
                    .with_related(general.at.span(), "the base's attribute")
                }
                None if inherited.has_gaps || is_admitted() => continue,
                None => error(
                    Code::Restriction,
                    CONSTRAINT,
                    span,
                    format!("{} does not allow the attribute `{name}`", base()),
                )
                .with_related(sides.base.span(), "the base")
                .with_help("a restriction cannot add attributes; add it to the base, or in an extension"),
            };
            self.report(with_origin(finding, usage));
        }
        for required in inherited.uses.iter().filter(|usage| usage.is_required() && !own.has_gaps) {
            let prohibition = own.prohibited.iter().find(|usage| usage.name == required.name);
            // A type inherits what it does not mention, but a group does not.
            let is_kept = own.uses.iter().any(|usage| usage.name == required.name)
                || (prohibition.is_none() && sides.derived.tag() == Tag::ComplexType);
            if !is_kept {
                let headline =
                    format!("{} requires the attribute `{}`, so it cannot be taken away", base(), required.name.local);
                let span = prohibition.map_or(sides.span, |usage| usage.at.span());
                self.report(
                    error(Code::Restriction, CONSTRAINT, span, headline)
                        .with_related(required.at.span(), "it is required here"),
                );
            }
        }
        let Some(wildcard) = own.wildcard.as_ref().filter(|_| !own.has_gaps && !inherited.has_gaps) else { return };
        let why = inherited
            .wildcard
            .as_ref()
            .map_or(Some("the base has none".to_owned()), |general| wider_wildcard(wildcard, general));
        if let Some(why) = why {
            let headline = format!("the attribute wildcard does not restrict that of {}: {why}", base());
            let at = wildcard.at.filter(|at| at.top_level() == sides.derived.top_level());
            let general = inherited.wildcard.as_ref().and_then(|general| general.at).unwrap_or(sides.base);
            let finding = error(Code::Restriction, CONSTRAINT, at.map_or(sides.span, |at| at.span()), headline);
            self.report(finding.with_related(general.span(), "the base"));
        }
    }

    /// What one use allows that another of the same name does not.
    fn wider_use(&self, specific: AttributeUse<'s>, general: AttributeUse<'s>) -> Option<String> {
        if general.is_required() && !specific.is_required() {
            return Some("it is required there, so it needs `use=\"required\"` here too".to_owned());
        }
        if [specific, general]
            .iter()
            .any(|usage| usage.declaration.is_some_and(|declaration| declaration.node.is_damaged))
        {
            return None;
        }
        let [own, wanted] = [specific, general].map(|usage| self.view.attribute_type(usage.declaration?));
        if let Some(how) = failed_descent(self.view.descent(own, wanted, |_| false), wanted, specific.via) {
            return Some(format!("its type {how}"));
        }
        if let Some(fixed) =
            lost_fixed_value(self.view, (specific.value_holder(), own), (general.value_holder(), wanted))
        {
            return Some(format!("it has to keep the fixed value `{fixed}`"));
        }
        (specific.is_inheritable() != general.is_inheritable()).then(|| "they differ in `inheritable`".to_owned())
    }
}
