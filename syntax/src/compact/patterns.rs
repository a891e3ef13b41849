//! Patterns and name classes.

use super::members::Place;
use super::parser::{Parser, Step};
use crate::Kind;

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Step {
        let at_connector = |parser: &Self| matches!(parser.peek(0).text, "," | "|" | "&");
        let mark = self.mark();
        self.particle(true)?;
        let connector = self.peek(0).text;
        if !at_connector(self) {
            return Ok(());
        }
        while self.eat(connector) {
            self.particle(false)?;
        }
        if at_connector(self) {
            let other = self.peek(0).text;
            return Err(self.error(format!("`{connector}` and `{other}` cannot be mixed without parentheses")));
        }
        self.wrap(mark, Kind::Combination);
        Ok(())
    }

    fn particle(&mut self, is_first: bool) -> Step {
        let mark = self.mark();
        let is_datatype = self.primary()?;
        if is_datatype && self.at("-") {
            let bare = self.error("a datatype with `-` needs parentheses around it here");
            self.bump();
            self.primary()?;
            self.wrap(mark, Kind::Exception);
            self.follow_annotations()?;
            let is_alone = is_first && !matches!(self.peek(0).text, "," | "|" | "&" | "?" | "*" | "+");
            return if is_alone { Ok(()) } else { Err(bare) };
        }
        self.follow_annotations()?;
        if self.eat("?") || self.eat("*") || self.eat("+") {
            self.wrap(mark, Kind::Repetition);
            self.follow_annotations()?;
        }
        Ok(())
    }

    /// Says whether it was a datatype, which can have an exception.
    fn primary(&mut self) -> Step<bool> {
        let mark = self.mark();
        self.annotations()?;
        let mut is_datatype = false;
        match self.peek(0).text {
            _ if self.at_component() => return Err(self.expected("a pattern")),
            "(" => self.between("(", ")", Self::pattern)?,
            word @ ("element" | "attribute" | "mixed" | "list") => {
                self.bump();
                if matches!(word, "element" | "attribute") {
                    self.name_class()?;
                }
                self.between("{", "}", Self::pattern)?;
            }
            "grammar" => {
                self.bump();
                self.block(Place::Grammar)?;
            }
            "external" => self.location()?,
            "parent" => {
                self.bump();
                let is_name = self.at_identifier() && !self.at_component();
                is_name.then(|| self.bump()).ok_or_else(|| self.expected("the name of a definition"))?;
            }
            word if matches!(word, "string" | "token") || self.kind() == Kind::PrefixedName => {
                self.bump();
                is_datatype = self.kind() != Kind::Literal;
                if !is_datatype {
                    self.literal()?;
                } else if self.at("{") {
                    self.between("{", "}", Self::parameters)?;
                }
            }
            word if matches!(word, "empty" | "text" | "notAllowed") || self.at_identifier() => self.bump(),
            _ if self.kind() == Kind::Literal => self.literal()?,
            _ => return Err(self.expected("a pattern")),
        }
        self.wrap(mark, Kind::Primary);
        Ok(is_datatype)
    }

    fn parameters(&mut self) -> Step {
        while !self.at("}") {
            let mark = self.mark();
            self.annotations()?;
            if self.at_component()
                && !matches!(self.peek(2).kind, Kind::Literal | Kind::OpenLiteral)
                && self.indentation() == Some(0)
            {
                return Err(self.expected("`}`"));
            }
            self.expect_kind(&[Kind::Name], "a parameter such as `maxLength = \"8\"`, or `}`")?;
            self.expect("=")?;
            self.literal()?;
            self.wrap(mark, Kind::Parameter);
        }
        Ok(())
    }

    fn name_class(&mut self) -> Step {
        let mark = self.mark();
        let is_wildcard = self.simple_name_class()?;
        if is_wildcard && self.eat("-") {
            self.simple_name_class()?;
            self.wrap(mark, Kind::Exception);
            return self.follow_annotations();
        }
        self.follow_annotations()?;
        if self.at("|") {
            while self.eat("|") {
                self.simple_name_class()?;
                self.follow_annotations()?;
            }
            self.wrap(mark, Kind::Combination);
        }
        Ok(())
    }

    /// Says whether it was a wildcard, which can have an exception.
    fn simple_name_class(&mut self) -> Step<bool> {
        let mark = self.mark();
        self.annotations()?;
        let is_wildcard = self.at("*") || self.kind() == Kind::NamespaceWildcard;
        let is_name = matches!(self.kind(), Kind::Name | Kind::PrefixedName) && self.peek(1).text != "=";
        if is_wildcard || is_name {
            self.bump();
        } else if self.at("(") {
            self.between("(", ")", Self::name_class)?;
        } else {
            return Err(self.expected("a name"));
        }
        self.wrap(mark, Kind::Primary);
        Ok(is_wildcard)
    }
}
