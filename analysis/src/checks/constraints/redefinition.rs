//! How the children of `redefine` have to build on what they replace (`src-redefine`).

use hedgerow_grammar::Occurs;
use hedgerow_schema::Code;
use hedgerow_schema::xsd::{Component, Key, Resolved, Tag, Type};

use super::restriction::Sides;
use super::{Check, error};
use crate::phrases;

impl<'s> Check<'_, 's> {
    pub(super) fn redefinition(&mut self, definition: Component<'s>, original: Component<'s>) {
        if !definition.is_whole() || !original.is_whole() {
            return;
        }
        if matches!(definition.tag(), Tag::Group | Tag::AttributeGroup) {
            return self.group_redefinition(definition, original);
        }
        if self.view.base(Type::Defined(definition)).is_some_and(|(_, base)| base != Type::Defined(original)) {
            let span = definition.derivation().unwrap_or(definition).value_span(Key::Base);
            let headline =
                format!("the redefinition of {} has to name itself as its base", phrases::owner(definition, &[]));
            let finding = error(Code::Derivation, "src-redefine.5", span, headline);
            self.report(finding.with_help("to replace a type outright, use `<override>` of XSD 1.1"));
        }
    }

    fn group_redefinition(&mut self, group: Component<'s>, original: Component<'s>) {
        let (mut own_references, mut is_known) = (Vec::new(), true);
        group.walk(&mut |part, _| {
            is_known &= !part.node.is_damaged;
            if part.tag() == group.tag()
                && matches!(self.view.follow(part, Key::Ref), Some(Resolved::Found(named)) if named == original)
            {
                own_references.push(part);
            }
        });
        let owner = phrases::owner(group, &[]);
        let constraint = if group.tag() == Tag::Group { "src-redefine.6" } else { "src-redefine.7" };
        let base_name = || format!("the original {owner}");
        let sides = Sides { derived: group, base: original, span: group.span(), base_name: &base_name };
        match own_references[..] {
            [] if !is_known => {}
            [] if group.tag() == Tag::Group => self.restrict_model(&sides),
            [] => {
                let [own, inherited] = [group, original].map(|side| self.view.own_attributes(side));
                self.restrict_attributes(&sides, &own, &inherited);
            }
            [only] if only.node.occurs() == Occurs::ONCE => {}
            [only] => {
                let headline =
                    format!("the redefinition of {owner} has to use the original exactly once, without other counts");
                self.report(error(Code::Derivation, constraint, only.span(), headline));
            }
            [first, second, ..] => {
                let headline = format!("the redefinition of {owner} can refer to the original only once");
                self.report(
                    error(Code::Derivation, constraint, second.span(), headline)
                        .with_related(first.span(), "the first reference"),
                );
            }
        }
    }
}
