//! Declarations and the members of grammars, with the recovery from an error in one.

use super::parser::{Parser, Step};
use crate::Kind;
use crate::parse::{MOST_ERRORS, Parsed};

/// What may come next in a list of members.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// Nothing but declarations has been seen. A pattern may be all the rest.
    Preamble,
    File,
    Grammar,
    Include,
}

pub(crate) fn parse_file(text: &str) -> Parsed {
    Parser::run(text, 0, |parser| parser.members(Place::Preamble))
}

impl Parser<'_> {
    pub(super) fn members(&mut self, mut place: Place) {
        let outer = self.open;
        while self.kind() != Kind::File && !(self.at("}") && matches!(place, Place::Grammar | Place::Include)) {
            let (mark, first, indentation) = (self.mark(), self.next, self.indentation());
            self.open = 0;
            let kind = self.member(place).unwrap_or_else(|error| {
                self.errors.push(error);
                if self.next == first {
                    self.bump();
                }
                self.skip_to_member(indentation.unwrap_or(0));
                Kind::BrokenDeclaration
            });
            self.wrap(mark, kind);
            if place == Place::Preamble && !matches!(kind, Kind::Declaration | Kind::BrokenDeclaration) {
                place = Place::File;
            }
        }
        self.open = outer;
    }

    /// Inside brackets only the layout can tell a definition from a parameter.
    fn skip_to_member(&mut self, indentation: usize) {
        loop {
            let starts_line = self.indentation().is_some_and(|column| column <= indentation);
            let is_lead = self.kind() == Kind::Documentation || self.at("[") || self.at_declaration();
            let resumes = (self.at_component() && (self.open == 0 || starts_line)) || (is_lead && starts_line);
            let closes_block = self.open == 0 && self.at("}") && self.indentation().is_some_and(|at| at < indentation);
            if ((resumes || closes_block) && self.errors.len() <= MOST_ERRORS) || self.kind() == Kind::File {
                return;
            }
            self.bump();
        }
    }

    fn at_declaration(&self) -> bool {
        matches!(self.peek(0).text, "namespace" | "default" | "datatypes") && self.peek(1).kind == Kind::Name
    }

    pub(super) fn at_component(&self) -> bool {
        self.is_component(0)
    }

    fn is_component(&self, ahead: usize) -> bool {
        let (first, second) = (self.peek(ahead), self.peek(ahead + 1));
        match (first.text, second.text) {
            (_, "=" | "|=" | "&=") => first.kind == Kind::Name,
            ("include", _) => second.kind == Kind::Literal,
            words => words == ("div", "{"),
        }
    }

    fn member(&mut self, place: Place) -> Step<Kind> {
        if self.at_declaration() {
            return self.declaration(place);
        }
        if (self.at_identifier() || self.kind() == Kind::PrefixedName) && self.peek(1).text == "[" {
            return self.annotation_element().map(|()| Kind::Annotation);
        }
        if place == Place::Preamble && !self.is_component(self.annotations_ahead()) {
            self.pattern()?;
            let is_whole = self.kind() == Kind::File;
            return is_whole.then_some(Kind::Body).ok_or_else(|| self.expected("`=`, or the end of the schema"));
        }
        self.annotations()?;
        let is_assigned = matches!(self.peek(1).text, "=" | "|=" | "&=");
        match self.peek(0).text {
            "div" if !is_assigned => {
                self.bump();
                self.block(if place == Place::Include { place } else { Place::Grammar }).map(|()| Kind::Division)
            }
            "include" if !is_assigned && place == Place::Include => Err(self.error("an include cannot hold another")),
            "include" if !is_assigned => {
                self.location()?;
                if self.at("{") {
                    self.block(Place::Include)?;
                }
                Ok(Kind::Inclusion)
            }
            word if word == "start" || self.at_identifier() => self.definition(),
            word if is_assigned && self.kind() == Kind::Name => {
                Err(self.error(format!("`{word}` is a keyword; write `\\{word}` to use it as a name")))
            }
            _ => Err(self.expected("a definition such as `name = pattern`")),
        }
    }

    fn declaration(&mut self, place: Place) -> Step<Kind> {
        if place != Place::Preamble {
            return Err(self.error("declarations have to come before all else in the file"));
        }
        let (is_default, is_library) = (self.eat("default"), self.at("datatypes"));
        self.expect(if is_library && !is_default { "datatypes" } else { "namespace" })?;
        if !(is_default && self.at("=")) {
            self.expect_kind(&[Kind::Name], "a prefix")?;
        }
        self.expect("=")?;
        if is_library || !self.eat("inherit") {
            self.literal()?;
        }
        Ok(Kind::Declaration)
    }

    fn definition(&mut self) -> Step<Kind> {
        self.bump();
        if !(self.eat("|=") || self.eat("&=")) {
            self.expect("=")?;
        }
        self.pattern()?;
        let is_over = match self.kind() {
            Kind::File | Kind::Documentation => true,
            Kind::Name | Kind::PrefixedName => {
                self.indentation().is_some() || self.at_component() || self.peek(1).text == "["
            }
            _ => self.at("}") || self.at("["),
        };
        is_over.then_some(Kind::Definition).ok_or_else(|| self.expected("`,`, `|`, `&` or the next definition"))
    }

    /// `include` or `external`, its address, and the namespace that it hands on.
    pub(super) fn location(&mut self) -> Step {
        self.bump();
        self.literal()?;
        if self.eat("inherit") {
            self.expect("=")?;
            self.expect_kind(&[Kind::Name], "a prefix")?;
        }
        Ok(())
    }

    /// Members in braces. They stay usable if the closing one is missing.
    pub(super) fn block(&mut self, place: Place) -> Step {
        let (unclosed, known) = (self.error("this `{` is never closed"), self.errors.len());
        self.opened("{", |parser| {
            parser.members(place);
            Ok(())
        })?;
        // A broken member may have taken the brace.
        if !self.eat("}") && self.errors.len() == known {
            self.errors.push(unclosed);
        }
        Ok(())
    }
}
