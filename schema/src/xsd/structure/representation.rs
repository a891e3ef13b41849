//! The rules on how one element's attributes and children go together.

use hedgerow_grammar::Occurs;

use super::Structure;
use crate::xsd::{Key, Node, Tag, Version};

fn has_child(node: &Node, tags: &[Tag]) -> bool {
    node.children.iter().any(|child| tags.contains(&child.tag))
}

impl Structure<'_> {
    pub(super) fn check_representation(&mut self, node: &mut Node, parent: Tag) {
        let reported = self.findings.len();
        match node.tag {
            Tag::Element => self.check_declaration(node, "src-element"),
            Tag::Attribute => self.check_declaration(node, "src-attribute"),
            Tag::Alternative => self.check_type_source(node, Key::Type, true, "src-ta"),
            Tag::Restriction if parent == Tag::SimpleType => {
                self.check_type_source(node, Key::Base, true, "src-simple-type.2");
            }
            Tag::List => self.check_type_source(node, Key::ItemType, true, "src-simple-type.3"),
            Tag::Union
                if node.references(Key::MemberTypes).is_empty()
                    && !has_child(node, &[Tag::SimpleType, Tag::Unknown]) =>
            {
                let message = "a union needs a member, in `memberTypes` or as a `<simpleType>`".to_owned();
                self.report(node.start_tag, "src-simple-type.4", message);
            }
            Tag::Any | Tag::AnyAttribute => self.exclude(node, Key::Namespace, Key::NotNamespace, "src-wildcard"),
            Tag::Notation if node.attribute(Key::Public).or(node.attribute(Key::System)).is_none() => {
                self.report(node.start_tag, "n-props-correct", "a notation needs `public` or `system`".to_owned());
            }
            Tag::OpenContent if !has_child(node, &[Tag::Unknown]) => {
                match (node.text(Key::Mode) == Some("none"), has_child(node, &[Tag::Any])) {
                    (true, true) => {
                        self.report(node.start_tag, "src-ct.4", "with `mode=\"none\"` there can be no `<any>`".into());
                    }
                    (false, false) => {
                        _ = self.report(node.start_tag, "src-ct.3", "open content needs an `<any>`".into())
                    }
                    _ => {}
                }
            }
            Tag::ComplexType if self.version == Version::V1_1 => self.check_mixed(node),
            _ => {}
        }
        self.check_occurs(node, parent);
        node.is_damaged |= self.findings.len() > reported;
    }

    fn exclude(&mut self, node: &Node, one: Key, other: Key, constraint: &'static str) {
        if let Some((_, second)) = node.attribute(one).zip(node.attribute(other)) {
            let message = format!("`{}` and `{}` cannot both be given", one.as_str(), other.as_str());
            self.report(second.range, constraint, message);
        }
    }

    fn check_type_source(&mut self, node: &Node, key: Key, is_required: bool, constraint: &'static str) {
        let (tag, name) = (node.tag.as_str(), key.as_str());
        let is_type = |child: &&Node| matches!(child.tag, Tag::SimpleType | Tag::ComplexType);
        match (node.attribute(key), node.children.iter().find(is_type)) {
            (Some(attribute), Some(child)) if child.is_well_formed => {
                let message =
                    format!("`<{tag}>` cannot have both `{name}` and a `<{}>` of its own", child.tag.as_str());
                self.report(attribute.range, constraint, message);
            }
            (None, None) if is_required && !has_child(node, &[Tag::Unknown]) => {
                self.report(node.start_tag, constraint, format!("`<{tag}>` needs `{name}` or a type of its own"));
            }
            _ => {}
        }
    }

    fn check_declaration(&mut self, node: &Node, constraint: &'static str) {
        self.exclude(node, Key::Default, Key::Fixed, constraint);
        self.exclude(node, Key::Form, Key::TargetNamespace, constraint);
        self.check_type_source(node, Key::Type, false, constraint);
        if let Some(usage) = node.text(Key::Use).filter(|&usage| usage != "optional") {
            let fixed = node.attribute(Key::Fixed).filter(|_| usage == "prohibited" && self.version == Version::V1_1);
            if let Some(value) = node.attribute(Key::Default).or(fixed) {
                let message = format!("a {usage} attribute cannot have a {} value", value.key.as_str());
                self.report(value.range, constraint, message);
            }
        }
        let alternatives = node.children.iter().filter(|child| child.tag == Tag::Alternative);
        for early in
            alternatives.rev().skip(1).filter(|early| !early.is_damaged && early.attribute(Key::Test).is_none())
        {
            self.report(early.start_tag, "src-element.5", "only the last alternative can do without a `test`".into());
        }
    }

    fn check_mixed(&mut self, node: &Node) {
        let Some((attribute, is_mixed)) = node.attribute(Key::Mixed).zip(node.flag(Key::Mixed)) else { return };
        let mut contents = node.children.iter().filter(|child| child.tag == Tag::ComplexContent);
        if is_mixed && has_child(node, &[Tag::SimpleContent]) {
            self.report(attribute.range, "src-ct.1", "a type with `<simpleContent>` cannot be mixed".to_owned());
        } else if contents.any(|content| content.flag(Key::Mixed) == Some(!is_mixed)) {
            self.report(attribute.range, "src-ct.5", "`mixed` here and on `<complexContent>` disagree".to_owned());
        }
    }

    fn check_occurs(&mut self, node: &Node, parent: Tag) {
        let (least, most) = (node.attribute(Key::MinOccurs), node.attribute(Key::MaxOccurs));
        let Some(written) = least.or(most) else { return };
        let occurs @ Occurs { min, max } = node.occurs();
        if min > max {
            let verb = |is_written| if is_written { "is" } else { "defaults to" };
            let (min_is, max_is) = (verb(least.is_some()), verb(most.is_some()));
            let message = format!("`minOccurs` {min_is} {min} but `maxOccurs` {max_is} {max}");
            self.report(written.range, "p-props-correct", message);
        } else if node.tag == Tag::All && (max > 1 || (max == 0 && self.version == Version::V1_0)) {
            let message = "the `maxOccurs` of `<all>` has to be 1".to_owned();
            self.report(most.unwrap_or(written).range, "cos-all-limited", message);
        } else if node.tag == Tag::Group && parent == Tag::All && occurs != Occurs::ONCE {
            self.report(
                written.range,
                "cos-all-limited",
                "a group inside `<all>` has to occur exactly once".to_owned(),
            );
        }
    }
}
