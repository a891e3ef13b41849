//! Element declarations. See `docs/rules/declaration.md`.

use hedgerow_schema::Code;
use hedgerow_schema::xsd::{Component, ContentKind, Descent, Key, NAMESPACE, Space, Tag, Type};

use super::{Check, error, failed_descent};
use crate::phrases;

impl<'s> Check<'_, 's> {
    pub(super) fn element(&mut self, declaration: Component<'s>) {
        if declaration.node.attribute(Key::Ref).is_some() {
            return;
        }
        self.check_target_namespace(declaration, "src-element.4");
        let Some(declared) = self.view.element_type(declaration) else { return };
        if declared.is_simple() {
            self.check_notation_type(declaration, &self.view.simple_type(Some(declared)));
        }
        if let Some(key) = declaration.value_key() {
            self.check_element_value(declaration, declared, key);
        }
        self.check_heads(declaration, declared);
        for alternative in declaration.children().filter(|child| child.tag() == Tag::Alternative) {
            self.check_alternative(alternative, declaration, declared);
        }
    }

    fn check_element_value(&mut self, declaration: Component<'s>, declared: Type<'s>, key: Key) {
        let has = match self.view.content_kind(declared) {
            Some(ContentKind::Simple) => {
                return self.check_value(declaration, &self.view.simple_type(Some(declared)), "e-props-correct.2");
            }
            Some(ContentKind::Mixed) if !self.view.may_be_childless(declared) => {
                "mixed content that needs a child element"
            }
            Some(kind @ (ContentKind::Empty | ContentKind::Elements)) => kind.describe(),
            _ => return,
        };
        let headline = format!("an element with {has} cannot have a {} value", key.as_str());
        self.report(error(Code::Declaration, "cos-valid-default.2", declaration.value_span(key), headline));
    }

    fn check_heads(&mut self, member: Component<'s>, declared: Type<'s>) {
        for reference in member.node.references(Key::SubstitutionGroup) {
            let Some(head) = self.view.resolve(member, Space::Element, reference).found() else { continue };
            let wanted = self.view.element_type(head);
            let descent = self.view.descent(Some(declared), wanted, |method| head.is_final_for(method));
            let Some(how) = failed_descent(descent, wanted, member) else { continue };
            let (name, own) = (reference.local, phrases::type_name(declared, member));
            let headline = format!("this element cannot substitute for `{name}`: it has {own}, which {how}");
            let finding = error(Code::Declaration, "e-props-correct.4", member.span_of(reference.range), headline);
            self.report(match descent {
                Descent::Blocked(method) => finding
                    .with_related(head.value_span(Key::Final), format!("`{name}` is final for {}", method.as_str())),
                _ => finding.with_related(head.value_span(Key::Type), format!("the type of `{name}`")),
            });
        }
    }

    fn check_alternative(&mut self, alternative: Component<'s>, declaration: Component<'s>, declared: Type<'s>) {
        let Some(Some(chosen)) = self.view.given_type(alternative, Key::Type) else { return };
        if chosen == Type::BuiltIn(hedgerow_grammar::Name::new(NAMESPACE, "error")) {
            return;
        }
        let descent = self.view.descent(Some(chosen), Some(declared), |method| declaration.blocks(method.as_str()));
        if let Some(how) = failed_descent(descent, Some(declared), alternative) {
            let blocked = if descent == Descent::Unrelated { "" } else { ", and the element blocks that" };
            let headline =
                format!("this alternative has {}, which {how}{blocked}", phrases::type_name(chosen, alternative));
            let finding = error(Code::Declaration, "e-props-correct.7", alternative.value_span(Key::Type), headline);
            self.report(finding.with_related(declaration.value_span(Key::Type), "the declared type"));
        }
    }

    /// A local declaration can only be put in another namespace to restrict one that is there.
    pub(super) fn check_target_namespace(&mut self, declaration: Component<'s>, constraint: &'static str) {
        let Some(namespace) = declaration.node.text(Key::TargetNamespace) else { return };
        let owner = self.ancestors.iter().rfind(|ancestor| ancestor.tag() == Tag::ComplexType);
        let restricts = |owner: &Component<'s>| {
            let is_restriction = owner.derivation().is_some_and(|derivation| derivation.tag() == Tag::Restriction);
            !owner.is_whole()
                || (is_restriction && self.view.base(Type::Defined(*owner)).is_none_or(|(_, base)| base != Type::any()))
        };
        if (namespace.is_empty() || namespace != declaration.target_namespace().as_str())
            && !owner.is_some_and(restricts)
        {
            let headline = "a `targetNamespace` other than the file's is only allowed in the restriction of a type other than `anyType`";
            self.report(error(Code::Declaration, constraint, declaration.value_span(Key::TargetNamespace), headline));
        }
    }
}
