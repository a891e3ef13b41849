//! The nodes of a diagram that hold text. That of `railroad` can have neither a tooltip nor a class.

use railroad::svg::{Element, HDir};
use railroad::{Node, Terminal};

const HEIGHT: i64 = 22;
/// In characters.
pub(super) const LONGEST_LABEL: usize = 48;
pub(super) const LONGEST_LINE: usize = 120;

/// XML cannot hold most control characters, escaped or not.
pub(super) fn legible(text: &str, most: usize) -> String {
    let is_illegible = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let kept = text.chars().take(most).map(|c| if is_illegible(c) { '\u{FFFD}' } else { c });
    kept.chain(text.chars().nth(most).map(|_| '…')).collect()
}

/// With room at both ends. `railroad` knows which characters are wide.
fn width(text: &str) -> i64 {
    Terminal::new(text.to_owned()).width()
}

/// A particle on the track.
pub(super) struct Pill {
    pub(super) label: String,
    pub(super) tooltip: String,
    pub(super) classes: String,
    pub(super) place: usize,
}

/// A line of text beside the track.
pub(super) struct Line {
    pub(super) text: String,
    pub(super) classes: &'static str,
}

impl Node for Pill {
    fn entry_height(&self) -> i64 {
        HEIGHT / 2
    }

    fn height(&self) -> i64 {
        HEIGHT
    }

    fn width(&self) -> i64 {
        width(&self.label)
    }

    fn draw(&self, x: i64, y: i64, _: HDir) -> Element {
        let frame = Element::new("rect").set("x", &x).set("y", &y).set("rx", &6);
        let text = Element::new("text").set("x", &(x + self.width() / 2)).set("y", &(y + HEIGHT / 2 + 4));
        Element::new("g")
            .set("class", &self.classes)
            .set("data-place", &self.place)
            .add(Element::new("title").text(&self.tooltip))
            .add(frame.set("width", &self.width()).set("height", &HEIGHT))
            .add(text.text(&self.label))
    }
}

impl Node for Line {
    fn entry_height(&self) -> i64 {
        0
    }

    fn height(&self) -> i64 {
        12
    }

    fn width(&self) -> i64 {
        width(&self.text)
    }

    fn draw(&self, x: i64, y: i64, _: HDir) -> Element {
        Element::new("text").set("class", self.classes).set("x", &x).set("y", &(y + 11)).text(&self.text)
    }
}
