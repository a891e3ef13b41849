//! Turns elements of the XML tree into [`Node`]s, and reports those that cannot be understood.

use hedgerow_grammar::{Occurs, Symbol};
use hedgerow_syntax::{TextRange, chars, span};

use super::built_in::{self, XSD};
use super::conditions::conditions;
use super::node::Value;
use super::{Attribute, Key, Node, Reference, Tag, Version};
use crate::infoset::{self, Content, Placed, Reader, undeclared_prefix};
use crate::{Code, Finding, nearest};

/// Larger counts are taken to be this. That is exact as long as the minimum is smaller.
const LARGEST_COUNT: u128 = 10u128.pow(38);

pub(super) struct Lowering {
    pub(super) version: Version,
    /// It met `vc:minVersion="1.1"` or a construct that only XSD 1.1 has.
    pub(super) uses_1_1: bool,
    /// It met `vc:` attributes.
    pub(super) is_conditional: bool,
}

fn report(reader: &mut Reader, range: TextRange, message: String, finish: impl FnOnce(Finding) -> Finding) {
    reader.findings.push(finish(Finding::error(Code::Structure, reader.frame.with_range(range), message)));
}

impl Lowering {
    pub(super) fn new(version: Version) -> Self {
        Self { version, uses_1_1: false, is_conditional: false }
    }

    /// `None` if a condition leaves the element out.
    pub(super) fn node<'a>(&mut self, reader: &mut Reader<'a>, placed: Placed<'a>, parent: Tag) -> Option<Node> {
        reader.within(placed, |reader, element| {
            if !self.is_included(reader, element) {
                return None;
            }
            let mut node = self.start_tag(reader, placed, element);
            if matches!(node.tag, Tag::Annotation | Tag::Unknown) {
                reader.skim(placed);
                return Some(node);
            }
            let mut children = Vec::new();
            reader.content(placed, &mut |reader, content| match content {
                Content::Element(child) => children.extend(self.node(reader, child, node.tag)),
                Content::Broken(range) => children.push(bare(Tag::Unknown, true, range, range)),
                Content::Text(..) => {}
                Content::Misnested => node.is_damaged = true,
            });
            node.children = children.into();
            if !node.is_damaged {
                self.check_particle(reader, &mut node, parent);
            }
            Some(node)
        })
    }

    pub(super) fn is_included(&mut self, reader: &Reader, element: &infoset::Element) -> bool {
        let conditions = conditions(reader, element, self.version);
        self.is_conditional |= conditions.are_present;
        self.uses_1_1 |= conditions.ask_for_1_1;
        !conditions.exclude
    }

    /// The node without its children.
    pub(super) fn start_tag(&mut self, reader: &mut Reader, placed: Placed, element: &infoset::Element) -> Node {
        let tag = if element.namespace == Some(*XSD) { Tag::parse(element.local) } else { Tag::Unknown };
        let is_damaged = !element.is_intact || tag == Tag::Unknown;
        let mut node =
            bare(tag, is_damaged, placed.range(placed.raw.node.range()), placed.range(placed.raw.tag.range()));
        let name_range = placed.range(placed.raw.name_range());
        if tag == Tag::Unknown && element.is_intact && element.namespace.is_some() {
            let (written, known) = (placed.raw.name(), Tag::ALL.iter().map(|tag| tag.as_str()));
            report(reader, name_range, format!("`<{written}>` is no element of XSD"), |finding| {
                match Tag::parse(element.local) {
                    Tag::Unknown => finding.with_suggestion(nearest(element.local, known)),
                    _ => finding.with_help(format!("give it the prefix of `{}`", *XSD)),
                }
            });
        }
        if tag.needs_1_1() {
            self.needs_1_1(reader, name_range, &format!("`<{}>`", tag.as_str()));
        }
        let known = element
            .attributes
            .iter()
            .map(|attribute| (Key::parse(attribute.name), attribute))
            .filter(|(key, _)| *key != Key::Unknown);
        let mut attributes = Vec::with_capacity(element.attributes.len());
        for (key, attribute) in known {
            // What a half-typed tag seems to say is not held against it.
            let reported = reader.findings.len();
            let value = self.value(reader, tag, key, attribute);
            node.is_damaged |= value.is_none();
            attributes.extend(value.map(|value| Attribute {
                key,
                range: attribute.range,
                value_range: attribute.value_range,
                value,
            }));
            if is_damaged {
                reader.findings.truncate(reported);
            }
        }
        node.attributes = attributes.into();
        node
    }

    fn needs_1_1(&mut self, reader: &mut Reader, range: TextRange, what: &str) {
        self.uses_1_1 = true;
        if self.version == Version::V1_0 {
            report(reader, range, format!("{what} needs XSD 1.1, and this schema is checked as XSD 1.0"), |finding| {
                finding
            });
        }
    }

    fn value(&mut self, reader: &mut Reader, tag: Tag, key: Key, attribute: &infoset::Attribute) -> Option<Value> {
        let text = chars::trim(&attribute.value);
        if key.needs_1_1(tag) {
            self.needs_1_1(reader, attribute.range, &format!("`{}` on `<{}>`", key.as_str(), tag.as_str()));
        }
        Some(match key {
            Key::Name | Key::TargetNamespace => Value::Symbol(Symbol::new(text)),
            Key::Namespace if tag == Tag::Import => Value::Symbol(Symbol::new(text)),
            Key::MinOccurs | Key::MaxOccurs => count(reader, key, text, attribute.value_range)?,
            Key::MemberTypes | Key::SubstitutionGroup | Key::NotQName => {
                let references: smallvec::SmallVec<_> =
                    text.split_ascii_whitespace().map(|word| self.reference(reader, attribute, word)).collect();
                if key == Key::SubstitutionGroup && references.len() > 1 {
                    self.needs_1_1(reader, attribute.range, "a second head of a substitution group");
                }
                Value::References(references)
            }
            _ if key.space(tag).is_some() => Value::References([self.reference(reader, attribute, text)].into()),
            _ => Value::Text(attribute.value.as_ref().into()),
        })
    }

    /// `word` has to be a slice of the attribute's value.
    fn reference(&mut self, reader: &mut Reader, attribute: &infoset::Attribute, word: &str) -> Reference {
        let start = word.as_ptr().addr() - attribute.value.as_ptr().addr();
        let is_as_written = usize::from(attribute.value_range.len()) == attribute.value.len();
        let range = if is_as_written {
            span(start, start + word.len()) + attribute.value_range.start()
        } else {
            attribute.value_range
        };
        let (prefix, local) = word.split_once(':').unwrap_or(("", word));
        let mut reference = Reference { namespace: None, local: Symbol::new(local), range };
        if attribute.name == "notQName" && matches!(word, "##defined" | "##definedSibling") {
            return reference;
        }
        if !chars::is_name(word) || !chars::is_name(local) || local.contains(':') || word.starts_with(':') {
            let found = if word.is_empty() { "it is empty".to_owned() } else { format!("`{word}` is none") };
            report(
                reader,
                range,
                format!("`{}` needs a name, with or without a prefix, but {found}", attribute.name),
                |finding| finding,
            );
            return reference;
        }
        reference.namespace = reader.namespace(prefix);
        match reference.namespace {
            None => reader.findings.push(undeclared_prefix(prefix, reader.frame.with_range(range))),
            Some(namespace) => self.uses_1_1 |= namespace == *XSD && built_in::type_needs_1_1(local),
        }
        reference
    }

    /// Checks what a content model cannot be built without.
    fn check_particle(&mut self, reader: &mut Reader, node: &mut Node, parent: Tag) {
        let Occurs { min, max } = node.occurs();
        let fault = match node.tag {
            Tag::Element if node.name().is_none() && node.attribute(Key::Ref).is_none() => {
                Some((node.start_tag, "an element needs a `name` or a `ref`".to_owned(), "src-element"))
            }
            Tag::Group
                if node.attribute(Key::Ref).is_none()
                    && !matches!(parent, Tag::Schema | Tag::Redefine | Tag::Override) =>
            {
                Some((
                    node.start_tag,
                    "here a group needs a `ref`; it can only be defined at the top level".to_owned(),
                    "src-model_group",
                ))
            }
            _ if min > max => {
                let bound = |key, count| {
                    if node.attribute(key).is_some() { format!("is {count}") } else { format!("defaults to {count}") }
                };
                let range = node
                    .attribute(Key::MinOccurs)
                    .or(node.attribute(Key::MaxOccurs))
                    .map_or(node.start_tag, |written| written.range);
                let message = format!(
                    "`minOccurs` {} but `maxOccurs` {}",
                    bound(Key::MinOccurs, min),
                    bound(Key::MaxOccurs, max)
                );
                Some((range, message, "p-props-correct"))
            }
            _ => None,
        };
        if let Some((range, message, constraint)) = fault {
            report(reader, range, message, |finding| finding.with_constraint(constraint));
            node.is_damaged = true;
        } else if parent == Tag::All && (matches!(node.tag, Tag::Any | Tag::Group) || max > 1) {
            let what = if max > 1 { "`maxOccurs` above 1".to_owned() } else { format!("`<{}>`", node.tag.as_str()) };
            self.needs_1_1(reader, node.start_tag, &format!("{what} inside `<all>`"));
        }
    }
}

fn bare(tag: Tag, is_damaged: bool, range: TextRange, start_tag: TextRange) -> Node {
    Node { tag, is_damaged, range, start_tag, attributes: Box::default(), children: Box::default() }
}

fn count(reader: &mut Reader, key: Key, text: &str, range: TextRange) -> Option<Value> {
    let digits = text
        .strip_prefix('+')
        .or(text.strip_prefix('-').filter(|rest| rest.bytes().all(|digit| digit == b'0')))
        .unwrap_or(text);
    match text {
        "0" => Some(Value::UsualCount(&0)),
        "1" => Some(Value::UsualCount(&1)),
        "unbounded" if key == Key::MaxOccurs => Some(Value::UsualCount(&Occurs::UNBOUNDED)),
        _ if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) => {
            let or_unbounded = if key == Key::MaxOccurs { " or `unbounded`" } else { "" };
            report(
                reader,
                range,
                format!("`{}` needs a whole number from 0 up{or_unbounded}, not `{text}`", key.as_str()),
                |finding| finding,
            );
            None
        }
        _ => match digits.parse().map_or(LARGEST_COUNT, |count: u128| count.min(LARGEST_COUNT)) {
            LARGEST_COUNT if key == Key::MinOccurs => {
                reader.findings.push(Finding::error(
                    Code::Limit,
                    reader.frame.with_range(range),
                    "`minOccurs` has to be below 10^38 to be checked",
                ));
                None
            }
            count => Some(Value::Count(count.into())),
        },
    }
}
