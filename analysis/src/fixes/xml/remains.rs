//! What the author wrote in an element besides its meaning. It outlives the element.

use hedgerow_syntax::Kind;

use super::Markup;

#[derive(Default)]
pub(in crate::fixes) struct Remains {
    /// The children of annotations.
    pub(super) documentation: Vec<String>,
    /// Processing instructions too.
    pub(super) comments: Vec<String>,
    /// Ids, and attributes of other vocabularies, with their values as written.
    pub(super) attributes: Vec<(String, String)>,
}

impl Remains {
    /// Takes the element's own attributes and annotation.
    pub(in crate::fixes) fn take_own(&mut self, markup: &Markup) {
        let is_kept = |name: &str| name == "id" || (name.contains(':') && !name.starts_with("xmlns:"));
        let kept = markup.element.attributes().filter(|attribute| is_kept(attribute.name));
        self.attributes.extend(kept.map(|attribute| (attribute.name.to_owned(), attribute.value.to_owned())));
        if let Some(annotation) = markup.child(&["annotation"]) {
            self.take_own(&annotation);
            self.documentation.extend(annotation.content().map(|child| markup.excerpt(child.range())));
        }
    }

    /// Takes all that is in the element, at any depth.
    pub(in crate::fixes) fn take_all(&mut self, markup: &Markup) {
        self.take_own(markup);
        let comments = markup.content().filter(|child| matches!(child.kind(), Kind::Comment | Kind::Instruction));
        self.comments.extend(comments.map(|comment| markup.excerpt(comment.range())));
        markup.children().filter(|child| child.local() != "annotation").for_each(|child| self.take_all(&child));
    }

    pub(in crate::fixes) fn is_empty(&self) -> bool {
        self.documentation.is_empty() && self.comments.is_empty() && self.attributes.is_empty()
    }

    /// Drops repeats, and what `kept` says too, apart from white space.
    pub(in crate::fixes) fn drop_those_in(&mut self, kept: &str) {
        let squeezed = |text: &str| text.split_ascii_whitespace().collect::<String>().replace('\'', "\"");
        let mut seen = squeezed(kept);
        let mut is_new = |text: &str| {
            let text = squeezed(text);
            let is_new = !seen.contains(&text);
            seen += &text;
            is_new
        };
        self.documentation.retain(|text| is_new(text));
        self.comments.retain(|text| is_new(text));
        self.attributes.retain(|(name, value)| is_new(&format!("{name}=\"{value}\"")));
    }
}
