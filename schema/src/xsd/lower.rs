//! Turns elements of the XML tree into [`Node`]s, and reports those that cannot be understood.

use hedgerow_grammar::{Occurs, Symbol};
use hedgerow_syntax::{Kind, TextRange, Token, chars, reference, span};

use super::built_in::{self, XSD};
use super::conditions::conditions;
use super::node::Value;
use super::structure::{Structure, expectation};
use super::{Attribute, Key, Node, Reference, Tag, Version, xpath};
use crate::datatypes::{NO_PREFIXES, SimpleType};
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
    /// The value and range of each `id` that it met.
    pub(super) ids: Vec<(Symbol, TextRange)>,
    /// How many prefixes were in scope at the start.
    outer_bindings: usize,
}

fn fault(reader: &Reader, range: TextRange, constraint: &'static str, message: String) -> Finding {
    Finding::error(Code::Structure, reader.frame.with_range(range), message).with_constraint(constraint)
}

fn report(reader: &mut Reader, range: TextRange, constraint: &'static str, message: String) {
    reader.findings.push(fault(reader, range, constraint, message));
}

/// The range of what a piece of text has besides white space.
pub(super) fn stray_text(token: Token, range: TextRange) -> Option<TextRange> {
    let text = match token.kind() {
        Kind::Whitespace => return None,
        Kind::CData => token.text().trim_start_matches("<![CDATA[").trim_end_matches("]]>"),
        _ => token.text(),
    };
    let mut rest = chars::trim(text);
    while token.kind() == Kind::Text
        && rest.starts_with('&')
        && let Ok((reference::Reference::Character(' ' | '\t' | '\r' | '\n'), length)) = reference::read(rest)
    {
        rest = chars::trim(&rest[length..]);
    }
    (!rest.is_empty()).then(|| part(token.text(), range, rest))
}

pub(super) fn report_text(reader: &mut Reader, tag: Tag, range: TextRange) {
    let finding = fault(reader, range, "cvc-complex-type.2.3", format!("`<{}>` cannot hold text", tag.as_str()));
    reader.findings.push(finding.with_help("put it in a comment, or in the `<documentation>` of an annotation"));
}

/// The range of a slice of `whole`, or all of `range` if `whole` is not as it is written there.
pub(super) fn part(whole: &str, range: TextRange, slice: &str) -> TextRange {
    let start = slice.as_ptr().addr() - whole.as_ptr().addr();
    if usize::from(range.len()) == whole.len() { span(start, start + slice.len()) + range.start() } else { range }
}

impl Lowering {
    pub(super) fn new(version: Version, outer: &Reader) -> Self {
        Self {
            version,
            uses_1_1: false,
            is_conditional: false,
            ids: Vec::new(),
            outer_bindings: outer.bindings().len(),
        }
    }

    pub(super) fn structure<'r>(&self, reader: &'r mut Reader) -> Structure<'r> {
        Structure { version: self.version, frame: reader.frame, findings: &mut reader.findings }
    }

    /// `None` if a condition leaves the element out.
    pub(super) fn node<'a>(&mut self, reader: &mut Reader<'a>, placed: Placed<'a>, parent: Tag) -> Option<Node> {
        reader.within(placed, |reader, element| {
            if !self.is_included(reader, element) {
                return None;
            }
            let mut node = self.start_tag(reader, placed, element);
            if matches!(node.tag, Tag::Appinfo | Tag::Documentation | Tag::Unknown) {
                reader.skim(placed);
                return Some(node);
            }
            let (mut children, mut text) = (Vec::with_capacity(placed.raw.node.nodes().count()), None);
            reader.content(placed, &mut |reader, content| match content {
                Content::Element(child) => children.extend(self.node(reader, child, node.tag)),
                Content::Broken(range) => children.push(bare(Tag::Unknown, true, range, range)),
                Content::Text(token, range) => text = text.or(stray_text(token, range)),
                Content::Misnested => (node.is_damaged, node.is_well_formed) = (true, false),
            });
            let is_whole = node.is_well_formed && children.iter().all(|child| child.is_well_formed);
            if let Some(range) = text.filter(|_| is_whole) {
                report_text(reader, node.tag, range);
            }
            node.children = children.into();
            if node.tag == Tag::Annotation {
                self.structure(reader).check(&mut node, parent);
                node.children = Box::default();
            } else if parent == Tag::All && !node.is_damaged {
                node.is_damaged = self.is_refused_in_all(reader, &node);
            }
            Some(node)
        })
    }

    pub(super) fn is_included(&mut self, reader: &mut Reader, element: &infoset::Element) -> bool {
        let conditions = conditions(reader, element, self.version);
        self.is_conditional |= conditions.are_present;
        self.uses_1_1 |= conditions.ask_for_1_1;
        for (range, why) in conditions.faults.into_iter().filter(|_| element.is_intact) {
            report(reader, range, "src-cip", why);
        }
        !conditions.exclude
    }

    /// The node without its children.
    pub(super) fn start_tag(&mut self, reader: &mut Reader, placed: Placed, element: &infoset::Element) -> Node {
        let tag = if element.namespace == Some(*XSD) { Tag::parse(element.local) } else { Tag::Unknown };
        let is_damaged = !element.is_intact || tag == Tag::Unknown;
        let mut node =
            bare(tag, is_damaged, placed.range(placed.raw.node.range()), placed.range(placed.raw.tag.range()));
        let name_range = || placed.range(placed.raw.name_range());
        if tag == Tag::Unknown && element.is_intact && element.namespace.is_some() {
            let (written, known) = (placed.raw.name(), Tag::ALL.iter().map(|tag| tag.as_str()));
            let finding =
                fault(reader, name_range(), "cvc-complex-type.2.4", format!("`<{written}>` is no element of XSD"));
            reader.findings.push(match Tag::parse(element.local) {
                Tag::Unknown => finding.with_suggestion(nearest(element.local, known)),
                _ => finding.with_help(format!("give it the prefix of `{}`", *XSD)),
            });
        }
        if tag.needs_1_1() {
            node.is_damaged |= self.needs_1_1(reader, name_range(), &format!("`<{}>`", tag.as_str()));
        }
        let mut attributes = Vec::with_capacity(element.attributes.len());
        let reported = reader.findings.len();
        for attribute in &element.attributes {
            let (key, range, value_range) = (Key::parse(attribute.name), attribute.range, attribute.value_range);
            if key == Key::Unknown {
                node.is_damaged |= check_unknown(reader, tag, attribute);
                continue;
            }
            let value = self.value(reader, tag, key, attribute);
            node.is_damaged |= value.is_none();
            attributes.extend(value.map(|value| Attribute { key, range, value_range, value }));
        }
        // What a half-typed tag seems to say is not held against it.
        if is_damaged {
            reader.findings.truncate(reported);
        }
        node.attributes = attributes.into();
        node
    }

    /// Notes a construct of XSD 1.1, and says whether it is refused.
    fn needs_1_1(&mut self, reader: &mut Reader, range: TextRange, what: &str) -> bool {
        self.uses_1_1 = true;
        if self.version == Version::V1_0 {
            let message = format!("{what} needs XSD 1.1, and this schema is checked as XSD 1.0");
            report(reader, range, "cvc-complex-type", message);
        }
        self.version == Version::V1_0
    }

    fn value(&mut self, reader: &mut Reader, tag: Tag, key: Key, attribute: &infoset::Attribute) -> Option<Value> {
        let text = chars::trim(&attribute.value);
        if key.needs_1_1(tag)
            && self.needs_1_1(reader, attribute.range, &format!("`{}` on `<{}>`", key.as_str(), tag.as_str()))
        {
            return None;
        }
        if let Some(what) = expectation(tag, key, text, self.version) {
            let found = if text.is_empty() { "but it is empty".to_owned() } else { format!("not `{text}`") };
            report(
                reader,
                attribute.value_range,
                "cvc-attribute.3",
                format!("`{}` needs {what}, {found}", key.as_str()),
            );
            // A name still names something, and the settings of a whole file have their defaults.
            if !matches!(key, Key::Name | Key::Id | Key::Source) && tag != Tag::Schema {
                return None;
            }
        }
        if matches!(key, Key::Xpath | Key::Test) {
            check_xpath(reader, tag, attribute);
        }
        Some(match key {
            Key::Id => Value::Symbol(self.ids.push_mut((Symbol::new(text), attribute.value_range)).0),
            Key::Default | Key::Fixed | Key::Value | Key::Test | Key::Xpath
                if reader.bindings().len() > self.outer_bindings =>
            {
                let inner = reader.bindings()[self.outer_bindings..].iter();
                let inner = inner.map(|&(prefix, namespace)| (Symbol::new(prefix), namespace)).collect();
                Value::Scoped(Box::new((attribute.value.as_ref().into(), inner)))
            }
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
        let range = part(&attribute.value, attribute.value_range, word);
        let (prefix, local) = chars::split_prefix(word);
        let mut reference = Reference { namespace: None, local: Symbol::new(local), range };
        if attribute.name == "notQName" && matches!(word, "##defined" | "##definedSibling") {
            return reference;
        }
        if !chars::is_name(word)
            || !local.starts_with(chars::is_name_start)
            || local.as_bytes().contains(&b':')
            || word.starts_with(':')
        {
            let found = if word.is_empty() { "it is empty".to_owned() } else { format!("`{word}` is none") };
            let message = format!("`{}` needs a name, with or without a prefix, but {found}", attribute.name);
            report(reader, range, "cvc-attribute.3", message);
            return reference;
        }
        reference.namespace = reader.namespace(prefix);
        match reference.namespace {
            None => reader.findings.push(undeclared_prefix(prefix, reader.frame.with_range(range))),
            Some(namespace) => self.uses_1_1 |= namespace == *XSD && built_in::type_needs_1_1(local),
        }
        reference
    }

    fn is_refused_in_all(&mut self, reader: &mut Reader, node: &Node) -> bool {
        let what = match node.tag {
            Tag::Any | Tag::Group => format!("`<{}>`", node.tag.as_str()),
            Tag::Element if node.occurs().max > 1 => "`maxOccurs` above 1".to_owned(),
            _ => return false,
        };
        self.needs_1_1(reader, node.start_tag, &format!("{what} inside `<all>`"))
    }
}

fn bare(tag: Tag, is_damaged: bool, range: TextRange, start_tag: TextRange) -> Node {
    let (attributes, children) = Default::default();
    Node { tag, is_damaged, is_well_formed: !is_damaged, range, start_tag, attributes, children }
}

/// Checks an attribute that XSD does not have, and says whether it seems to be meant as one that it has.
fn check_unknown(reader: &mut Reader, tag: Tag, attribute: &infoset::Attribute) -> bool {
    let (prefix, local) = chars::split_prefix(attribute.name);
    let is_usual_language = attribute.value.len() == 2 && attribute.value.bytes().all(|byte| byte.is_ascii_lowercase());
    if attribute.name == "xml:lang" && !is_usual_language && matches!(tag, Tag::Schema | Tag::Documentation) {
        let language = SimpleType::builtin("language", Version::V1_0);
        if let Some(Err(why)) = language.map(|language| language.validate(&attribute.value, NO_PREFIXES)) {
            report(reader, attribute.value_range, "cvc-attribute.3", why.message);
        }
    }
    if !prefix.is_empty() && reader.namespace(prefix) != Some(*XSD) {
        return false;
    }
    let keys = || Key::ALL.iter().map(|key| key.as_str());
    let near = keys().find(|&key| key == local).or_else(|| nearest(local, keys()));
    let message = format!("`<{}>` has no attribute `{}`", tag.as_str(), attribute.name);
    let finding = fault(reader, attribute.range, "cvc-complex-type.3.2.2", message)
        .with_help("an attribute of your own needs a namespace of its own");
    reader.findings.push(finding.with_suggestion(near));
    near.is_some()
}

fn check_xpath(reader: &mut Reader, tag: Tag, attribute: &infoset::Attribute) {
    let (text, prefixes) = (&*attribute.value, &|prefix: &str| reader.namespace(prefix));
    let (outcome, what, constraint) = match tag {
        Tag::Selector => (xpath::check_path(text, false, prefixes), "a valid selector", "c-selector-xpath"),
        Tag::Field => (xpath::check_path(text, true, prefixes), "a valid field", "c-fields-xpaths"),
        Tag::Alternative => (xpath::check_expression(text, &[], prefixes), "valid XPath 2.0", "ta-props-correct"),
        _ => (xpath::check_expression(text, &["value"], prefixes), "valid XPath 2.0", "as-props-correct"),
    };
    let Err(fault) = outcome else { return };
    let span = reader.frame.with_range(part(text, attribute.value_range, &text[fault.bytes]));
    reader.findings.push(match fault.is_limit {
        true => Finding::error(Code::Limit, span, format!("this XPath is not checked: {}", fault.message)),
        false => Finding::error(Code::Xpath, span, format!("this is not {what}: {}", fault.message))
            .with_constraint(constraint),
    });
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
            let message = format!("`{}` needs a whole number from 0 up{or_unbounded}, not `{text}`", key.as_str());
            report(reader, range, "cvc-attribute.3", message);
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
