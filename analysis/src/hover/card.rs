//! The parts of a hover, and their form in Markdown and in plain text.

use hedgerow_grammar::{Overlaps, notation};
use hedgerow_schema::model::ContentModel;

use crate::checks::upa;
use crate::fixes::Owner;
use crate::phrases;

const LONGEST_CODE: usize = 3_000;
const LONGEST_PROSE: usize = 1_500;
const LINE_WIDTH: usize = 80;

enum Block {
    /// Our own words. Names stand in backticks.
    Fact(String),
    /// The schema author's words.
    Prose(String),
    Code(String),
    List(Vec<String>),
}

#[derive(Default)]
pub(super) struct Card(Vec<Block>);

fn shortened(text: &str, most: usize) -> String {
    if text.len() <= most { text.to_owned() } else { format!("{} …", &text[..text.floor_char_boundary(most)]) }
}

impl Card {
    pub(super) fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub(super) fn fact(&mut self, text: impl Into<String>) {
        self.0.push(Block::Fact(text.into()));
    }

    pub(super) fn prose(&mut self, text: &str) {
        let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
        self.0.extend((!words.is_empty()).then(|| Block::Prose(shortened(&words, LONGEST_PROSE))));
    }

    /// Long text is wrapped at its spaces.
    pub(super) fn code(&mut self, text: &str) {
        let mut lines: Vec<String> = Vec::new();
        for word in shortened(text, LONGEST_CODE).split_whitespace() {
            match lines.last_mut().filter(|line| line.len() + word.len() < LINE_WIDTH) {
                Some(line) => line.extend([" ", word]),
                None => lines.push(word.to_owned()),
            }
        }
        self.0.push(Block::Code(lines.join("\n")));
    }

    pub(super) fn list(&mut self, heading: impl Into<String>, items: Vec<String>) {
        self.fact(heading);
        self.0.push(Block::List(items));
    }

    /// Says whether a model is deterministic, and if not, what can be done.
    pub(super) fn determinism(&mut self, model: &ContentModel, owner: Owner) {
        let found = upa::conflicts(&Overlaps::of(&model.particle), owner.version());
        self.fact(match found.conflicts.iter().min_by_key(|conflict| conflict.before.len()) {
            Some(conflict) => format!("Not deterministic: {}.", upa::summary(conflict)),
            None if found.is_complete => "Deterministic.".to_owned(),
            None => "Too large to tell whether it is deterministic.".to_owned(),
        });
        if !found.conflicts.is_empty() {
            self.0.extend(owner.remedies().into_iter().map(Block::Fact));
        }
    }

    pub(super) fn model(&mut self, model: &ContentModel, owner: Owner) {
        self.code(&notation(&model.particle, &phrases::leaf));
        self.determinism(model, owner);
    }

    pub(super) fn render(&self, is_markdown: bool) -> String {
        let fact = |text: &str| if is_markdown { escape_outside_code(text) } else { text.to_owned() };
        let blocks = self.0.iter().map(|block| match block {
            Block::Fact(text) => fact(text),
            Block::List(items) => items.iter().map(|item| format!("- {}", fact(item))).collect::<Vec<_>>().join("\n"),
            Block::Prose(text) if is_markdown => escape(text),
            Block::Code(text) if is_markdown => format!("```text\n{}\n```", text.replace("```", "'''")),
            Block::Prose(text) | Block::Code(text) => text.clone(),
        });
        blocks.collect::<Vec<_>>().join("\n\n")
    }
}

fn escape(text: &str) -> String {
    let is_markup = |at: usize, c: char| "\\`*_[]<>&|~$".contains(c) || (at == 0 && "#-+=".contains(c));
    text.char_indices().flat_map(|(at, c)| is_markup(at, c).then_some('\\').into_iter().chain([c])).collect()
}

/// A backtick inside a name ends its code span early. What follows is then escaped like any other text.
fn escape_outside_code(text: &str) -> String {
    let text = text.replace(['\r', '\n'], " ");
    let parts: Vec<_> = text.split('`').collect();
    let is_code = |index: usize| index % 2 == 1 && index + 1 < parts.len() && !parts[index].is_empty();
    let written = parts.iter().enumerate().map(|(index, part)| match *part {
        _ if is_code(index) => format!("`{part}`"),
        "" if index > 0 && index + 1 < parts.len() => " ".to_owned(),
        _ => escape(part),
    });
    written.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_from_a_schema_stays_text() {
        let mut card = Card::default();
        card.prose("# <b>bold</b> [link](x)");
        card.fact("type `a`<img>`b`");
        card.code("```\nx");
        assert_eq!(
            card.render(true),
            "\\# \\<b\\>bold\\</b\\> \\[link\\](x)\n\ntype `a`\\<img\\>`b`\n\n```text\n''' x\n```"
        );
    }
}
