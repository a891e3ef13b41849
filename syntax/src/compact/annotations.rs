//! Documentation, and the foreign elements and attributes in square brackets.

use super::parser::{Parser, Step};
use crate::Kind;

const NAMES: &[Kind] = &[Kind::Name, Kind::PrefixedName];

impl Parser<'_> {
    /// The annotations that lead a member, a pattern, a name class or a parameter.
    pub(super) fn annotations(&mut self) -> Step {
        let (mark, first) = (self.mark(), self.next);
        while self.kind() == Kind::Documentation {
            self.bump();
        }
        if self.at("[") {
            self.between("[", "]", |parser| parser.annotation_content(false))?;
        }
        if self.next > first {
            self.wrap(mark, Kind::Annotation);
        }
        Ok(())
    }

    /// The number of tokens that [`Self::annotations`] would take.
    pub(super) fn annotations_ahead(&self) -> usize {
        let (mut ahead, mut open) = (0, 0);
        loop {
            let token = self.peek(ahead);
            match token.text {
                "[" => open += 1,
                "]" if open > 0 => open -= 1,
                _ if token.kind == Kind::File || (open == 0 && token.kind != Kind::Documentation) => return ahead,
                _ => {}
            }
            ahead += 1;
        }
    }

    pub(super) fn follow_annotations(&mut self) -> Step {
        while self.at(">>") {
            let mark = self.mark();
            self.bump();
            self.annotation_element()?;
            self.wrap(mark, Kind::Annotation);
        }
        Ok(())
    }

    pub(super) fn annotation_element(&mut self) -> Step {
        let mark = self.mark();
        self.expect_kind(NAMES, "the name of an annotation, or `]`")?;
        self.between("[", "]", |parser| parser.annotation_content(true))?;
        self.wrap(mark, Kind::AnnotationElement);
        Ok(())
    }

    fn annotation_content(&mut self, allows_text: bool) -> Step {
        while NAMES.contains(&self.kind()) && self.peek(1).text == "=" {
            let mark = self.mark();
            self.bump();
            self.bump();
            self.literal()?;
            self.wrap(mark, Kind::AnnotationAttribute);
        }
        while !self.at("]") {
            if allows_text && self.kind() == Kind::Literal { self.literal() } else { self.annotation_element() }?;
        }
        Ok(())
    }
}
