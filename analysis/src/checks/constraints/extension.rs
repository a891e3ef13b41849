//! Derivation by extension (`cos-ct-extends`). See `docs/rules/derivation.md`.

use hedgerow_schema::Code;
use hedgerow_schema::xsd::{Attributes, Component, ContentKind, Key, Method, Tag, Type, Version};

use super::attribute::{entry, with_origin};
use super::complex_type::Derived;
use super::particle::compositor;
use super::{Check, error, failed_descent};

const CONSTRAINT: &str = "cos-ct-extends";

impl<'s> Check<'_, 's> {
    pub(super) fn extension(&mut self, derived: Derived<'s>, own: &Attributes<'s>, inherited: &Attributes<'s>) {
        let version = self.view.schema.version();
        if let Some((own, inherited)) = own.wildcard.as_ref().zip(inherited.wildcard.as_ref())
            && own.is_expressible(version)
            && inherited.is_expressible(version)
        {
            self.check_expressible(derived.definition, &own.clone().union(inherited), "cos-aw-union");
        }
        self.check_restored_attributes(derived, own, inherited);
        if derived.definition.child(&[Tag::ComplexContent]).is_some() && self.extends_kind(derived) {
            self.check_all_groups(derived);
            self.check_open_mode(derived);
        }
    }

    fn extends_kind(&mut self, derived: Derived<'s>) -> bool {
        let Derived { definition, derivation, base } = derived;
        let adds = definition.is_mixed() || definition.explicit_content().is_some();
        let Some((own, inherited)) =
            self.view.content_kind(Type::Defined(definition)).zip(self.view.content_kind(base))
        else {
            return false;
        };
        let help = match inherited {
            ContentKind::Simple if adds => "it can only be extended with attributes, in `<simpleContent>`",
            ContentKind::Simple if self.view.schema.version() == Version::V1_1 => "use `<simpleContent>`",
            ContentKind::Mixed if own != inherited => "add `mixed=\"true\"` to this type",
            ContentKind::Elements if own != inherited => "remove `mixed` from this type, or add it to the base",
            _ => return true,
        };
        let own = if adds { own.describe() } else { "`<complexContent>`" };
        let headline =
            format!("{} has {}, so it cannot be extended with {own}", derived.base_name(), inherited.describe());
        self.report(error(Code::Derivation, CONSTRAINT, derivation.value_span(Key::Base), headline).with_help(help));
        false
    }

    fn check_all_groups(&mut self, derived: Derived<'s>) {
        let Some(own) = derived.definition.explicit_content() else { return };
        // Mixed content without a particle counts as an empty sequence, and `anyType` has a sequence too.
        let mut has_sequence = false;
        let inherited = self.view.extended(derived.base).find_map(|step| {
            has_sequence |= step.definition().is_none_or(Component::is_mixed);
            step.definition()?.explicit_content()
        });
        let theirs =
            inherited.map_or(has_sequence.then_some(Tag::Sequence), |inherited| compositor(self.view, inherited));
        let Some(compositors) = compositor(self.view, own).zip(theirs) else { return };
        let base = || derived.base_name();
        let (constraint, headline) = match compositors {
            (Tag::All, Tag::All) if self.view.schema.version() == Version::V1_0 => {
                ("cos-all-limited", format!("{} has an `<all>`, and only XSD 1.1 can extend that", base()))
            }
            (Tag::All, Tag::All)
                if inherited.is_some_and(|inherited| inherited.node.occurs().min != own.node.occurs().min) =>
            {
                ("cos-particle-extend", format!("this `<all>` needs the same `minOccurs` as that of {}", base()))
            }
            (Tag::All, Tag::All) => return,
            (Tag::All, _) => ("cos-all-limited", format!("an `<all>` cannot be appended to the content of {}", base())),
            (own, Tag::All) => {
                ("cos-all-limited", format!("a `<{}>` cannot be appended to the `<all>` of {}", own.as_str(), base()))
            }
            _ => return,
        };
        let finding = error(Code::Derivation, constraint, own.span(), headline);
        self.report(
            inherited
                .into_iter()
                .fold(finding, |finding, theirs| finding.with_related(theirs.span(), "the base's content")),
        );
    }

    fn check_open_mode(&mut self, derived: Derived<'s>) {
        let is_suffix = |open: &Component| open.node.text(Key::Mode) == Some("suffix");
        let Some(own) = self.view.own_open_content(derived.definition).filter(is_suffix) else { return };
        let inherited = derived.base.definition().and_then(|base| self.view.open_content(base).first().copied());
        if let Some(inherited) = inherited.filter(|inherited| !is_suffix(inherited) && !inherited.node.is_damaged) {
            let headline = format!(
                "{} interleaves its open content, so an extension cannot make it a suffix",
                derived.base_name()
            );
            let span =
                if own.tag() == Tag::OpenContent { own.value_span(Key::Mode) } else { derived.derivation.span() };
            self.report(
                error(Code::Derivation, CONSTRAINT, span, headline)
                    .with_related(inherited.span(), "the base's open content"),
            );
        }
    }

    /// An attribute that a restriction took away cannot come back with an unrelated type.
    fn check_restored_attributes(&mut self, derived: Derived<'s>, own: &Attributes<'s>, inherited: &Attributes<'s>) {
        if own.uses.is_empty() {
            return;
        }
        let restricted = self
            .view
            .bases(derived.base)
            .filter(|&(method, base)| method == Method::Restriction && base.definition().is_some());
        let Some((_, ancestor)) = restricted.filter(|(_, base)| !base.is_simple()).last() else { return };
        for earlier in self.view.attributes(ancestor).uses {
            let Some(&usage) = own.uses.iter().find(|usage| usage.name == earlier.name) else { continue };
            let [now, then] = [usage, earlier].map(|usage| self.view.attribute_type(usage.declaration?));
            if let Some(how) = failed_descent(self.view.descent(now, then, |_| false), then, usage.via)
                && inherited.uses.iter().all(|kept| kept.name != usage.name)
            {
                let headline = format!(
                    "a restriction removed attribute `{}`, and it comes back with a type that {how}",
                    usage.name.local
                );
                let finding = error(Code::Derivation, "cos-ct-extends.1.5", entry(usage, derived.definition), headline);
                self.report(with_origin(finding.with_related(earlier.at.span(), "its earlier declaration"), usage));
            }
        }
    }
}
