//! An element that is being written. What is not changed keeps its spelling.

use hedgerow_grammar::Occurs;
use hedgerow_syntax::TextRange;

use super::{Bindings, Layout, Markup, Remains, escaped};
use crate::fixes::edit::{indentation, reindented};

/// All texts are indented as if the element started in the first column.
pub(in crate::fixes) struct Draft {
    name: String,
    /// Each name, and its whole text with the space before it.
    attributes: Vec<(String, String)>,
    /// Each text, and where the original stands.
    children: Vec<(String, Option<TextRange>)>,
    /// The original text after the attributes, while it is still true.
    tail: Option<String>,
}

impl Draft {
    pub(in crate::fixes) fn new(name: String) -> Self {
        Self { name, attributes: Vec::new(), children: Vec::new(), tail: None }
    }

    pub(in crate::fixes) fn of(markup: &Markup) -> Self {
        let (text, mut end) = (markup.source.text(), markup.element.name_range().end());
        let indent = indentation(text, markup.range().start());
        let attributes = markup.element.attributes().map(|attribute| {
            let space =
                &text[TextRange::new(std::mem::replace(&mut end, attribute.range.end()), attribute.range.start())];
            let (lines, margin) = space.split_at(space.rfind(['\r', '\n']).map_or(space.len(), |end| end + 1));
            (
                attribute.name.to_owned(),
                [lines, margin.strip_prefix(indent).unwrap_or(margin), &text[attribute.range]].concat(),
            )
        });
        let attributes = attributes.collect();
        let children = markup.content().map(|child| (markup.excerpt(child.range()), Some(child.range()))).collect();
        let tail = Some(reindented(&text[TextRange::new(end, markup.range().end())], indent, ""));
        Self { name: markup.element.name().to_owned(), attributes, children, tail }
    }

    pub(in crate::fixes) fn rename(&mut self, name: String) {
        (self.name, self.tail) = (name, None);
    }

    fn value(&self, name: &str) -> Option<&str> {
        let (_, text) = self.attributes.iter().find(|(own, _)| own == name)?;
        Some(text[text.find(['"', '\''])? + 1..text.len() - 1].trim_ascii())
    }

    pub(in crate::fixes) fn set(&mut self, name: &str, value: &str) {
        self.set_as_written(name, &escaped(value));
    }

    /// Follows the quotes that the tag has.
    fn set_as_written(&mut self, name: &str, value: &str) {
        let position = self.attributes.iter().position(|(own, _)| own == name);
        let model = self.attributes.get(position.unwrap_or(0)).map_or("", |(_, text)| text);
        let quote = if (model.ends_with('\'') && !value.contains('\'')) || value.contains('"') { '\'' } else { '"' };
        let space = position.map_or(" ", |_| &model[..model.len() - model.trim_ascii_start().len()]);
        let attribute = (name.to_owned(), format!("{space}{name}={quote}{value}{quote}"));
        match position {
            Some(position) => self.attributes[position] = attribute,
            // A name reads best first, and a type beside it.
            None if name == "name" => self.attributes.insert(0, attribute),
            None if name == "type" => {
                let after_name = self.attributes.iter().position(|(own, _)| own == "name").map_or(0, |at| at + 1);
                self.attributes.insert(after_name, attribute);
            }
            None => self.attributes.push(attribute),
        }
    }

    pub(in crate::fixes) fn remove(&mut self, name: &str) {
        self.attributes.retain(|(own, _)| own != name);
    }

    /// A count of one is written only in a tag that has such a count already.
    pub(in crate::fixes) fn set_occurs(&mut self, occurs: Occurs) {
        let is_explicit = ["minOccurs", "maxOccurs"].iter().any(|name| self.value(name) == Some("1"));
        let max = if occurs.is_unbounded() { "unbounded".to_owned() } else { occurs.max.to_string() };
        for (name, count) in [("minOccurs", occurs.min.to_string()), ("maxOccurs", max)] {
            match self.value(name) {
                old if old.unwrap_or("1") == count => {}
                _ if count == "1" && !is_explicit => self.remove(name),
                _ => self.set(name, &count),
            }
        }
    }

    /// Whether it has no content, and no attributes but counts.
    pub(in crate::fixes) fn is_plain(&self) -> bool {
        self.children.is_empty() && self.attributes.iter().all(|(name, _)| name.ends_with("Occurs"))
    }

    pub(in crate::fixes) fn push(&mut self, child: String) {
        self.children.push((child, None));
        self.tail = None;
    }

    /// Keeps those of the original children whose ranges pass.
    pub(in crate::fixes) fn retain(&mut self, keeps: impl Fn(TextRange) -> bool) {
        let count = self.children.len();
        self.children.retain(|(_, range)| range.is_none_or(&keeps));
        self.tail.take_if(|_| self.children.len() < count);
    }

    pub(in crate::fixes) fn replace_child(&mut self, original: TextRange, new: String) {
        if let Some((old, _)) = self.children.iter_mut().find(|(old, range)| *range == Some(original) && *old != new) {
            (*old, self.tail) = (new, None);
        }
    }

    /// Declares the prefixes that it uses and that mean something else where it is going.
    pub(in crate::fixes) fn carry(&mut self, from: &Bindings, to: &Bindings, layout: Layout) {
        for (prefix, namespace) in from.iter().filter(|(prefix, namespace)| to.get(*prefix) != Some(namespace)) {
            if prefix.is_empty() {
                self.set_as_written("xmlns", namespace);
            } else if self.render(layout).contains(&format!("{prefix}:")) {
                self.set_as_written(&format!("xmlns:{prefix}"), namespace);
            }
        }
    }

    /// Takes in what it does not have yet. `like` is the element that it was made from, or a neighbour.
    pub(in crate::fixes) fn absorb(&mut self, mut remains: Remains, like: &Markup, layout: Layout) {
        if remains.is_empty() {
            return;
        }
        remains.drop_those_in(&self.render(layout));
        for (name, value) in remains.attributes {
            match self.value(&name) {
                None if name == "id" => self.set_as_written(&name, &value),
                _ => remains.comments.push(format!("<!-- merged: {name}=\"{}\" -->", value.replace("--", "-&#45;"))),
            }
        }
        if !remains.documentation.is_empty() {
            let is_child = |own: &Markup| self.children.iter().any(|(_, range)| *range == Some(own.range()));
            let own = like.child(&["annotation"]).filter(is_child);
            let mut annotation = own.as_ref().map_or_else(|| Self::new(like.sibling_name("annotation")), Self::of);
            remains.documentation.into_iter().for_each(|text| annotation.push(text));
            match own {
                Some(own) => self.replace_child(own.range(), annotation.render(layout)),
                None => remains.comments.push(annotation.render(layout)),
            }
        }
        self.tail.take_if(|_| !remains.comments.is_empty());
        self.children.splice(..0, remains.comments.into_iter().map(|text| (text, None)));
    }

    pub(in crate::fixes) fn render(&self, Layout { newline, step }: Layout) -> String {
        let mut text = format!("<{}", self.name);
        text.extend(self.attributes.iter().map(|(_, attribute)| attribute.as_str()));
        match &self.tail {
            Some(tail) => text + tail,
            None if self.children.is_empty() => text + "/>",
            None => {
                text.push('>');
                for (child, _) in &self.children {
                    text.extend([newline, step, &reindented(child, "", step)]);
                }
                format!("{text}{newline}</{}>", self.name)
            }
        }
    }
}
