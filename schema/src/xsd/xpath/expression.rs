//! Recognises XPath 2.0 (appendix A.1) by recursive descent, in linear time.
//!
//! Prefixes, variables and types have to exist. Functions are not looked up, because
//! a processor may add its own.

use super::tokens::{Kind, Token, Tokens};
use super::{Checked, Fault, Prefixes};
use crate::xsd::{Version, built_in};

const DEEPEST: usize = 100;
const COMPARISONS: &[&str] = &["=", "!=", "<", "<=", ">", ">=", "eq", "ne", "lt", "le", "gt", "ge", "is", "<<", ">>"];
const ARITHMETIC: &[&str] = &["+", "-", "*", "div", "idiv", "mod", "|", "union", "intersect", "except"];
const AXES: &str = "child descendant attribute self descendant-or-self following-sibling following namespace \
                    parent ancestor preceding-sibling preceding ancestor-or-self";
const KINDS: &str =
    "node text comment processing-instruction document-node element attribute schema-element schema-attribute";

fn is_among(words: &str, token: Token) -> bool {
    words.split(' ').any(|word| word == token.text)
}

/// `variables` are those in scope from the start.
pub(in crate::xsd) fn check_expression(text: &str, variables: &[&str], prefixes: Prefixes) -> Checked {
    bare_types(text, variables, prefixes).map(drop)
}

/// Checks an expression, and gives the offset of each name of a type that has no prefix.
pub(super) fn bare_types(text: &str, variables: &[&str], prefixes: Prefixes) -> Result<Vec<usize>, Fault> {
    let tokens = Tokens::new(text, prefixes)?;
    let mut parser = Parser { tokens, variables: variables.to_vec(), depth: 0, bare_types: Vec::new() };
    parser.sequence()?;
    if parser.tokens.peek(0).kind == Kind::End {
        Ok(parser.bare_types)
    } else {
        Err(parser.tokens.expected("an operator"))
    }
}

struct Parser<'t> {
    tokens: Tokens<'t>,
    variables: Vec<&'t str>,
    depth: usize,
    bare_types: Vec<usize>,
}

impl Parser<'_> {
    fn separated(&mut self, separators: &[&str], part: fn(&mut Self) -> Checked) -> Checked {
        part(self)?;
        while self.tokens.eat_any(separators) {
            part(self)?;
        }
        Ok(())
    }

    fn sequence(&mut self) -> Checked {
        self.separated(&[","], Self::single)
    }

    fn single(&mut self) -> Checked {
        if self.depth == DEEPEST {
            return Err(Fault { is_limit: true, ..self.tokens.peek(0).fault(format!("it nests over {DEEPEST} deep")) });
        }
        self.depth += 1;
        let (first, outer) = (self.tokens.peek(0).text, self.variables.len());
        if self.tokens.peek(1).text == "$" && self.tokens.eat_any(&["for", "some", "every"]) {
            self.separated(&[","], Self::binding)?;
            self.then(if first == "for" { "return" } else { "satisfies" })?;
        } else if self.tokens.eat(&["if", "("]) {
            self.sequence()?;
            self.tokens.expect(")")?;
            self.then("then")?;
            self.then("else")?;
        } else {
            self.separated(&["or", "and"], Self::comparison)?;
        }
        self.variables.truncate(outer);
        self.depth -= 1;
        Ok(())
    }

    fn then(&mut self, keyword: &str) -> Checked {
        self.tokens.expect(keyword)?;
        self.single()
    }

    fn binding(&mut self) -> Checked {
        self.tokens.expect("$")?;
        let name = self.tokens.name(false)?;
        self.then("in")?;
        self.variables.push(name.text);
        Ok(())
    }

    fn comparison(&mut self) -> Checked {
        self.range()?;
        if self.tokens.eat_any(COMPARISONS) { self.range() } else { Ok(()) }
    }

    fn range(&mut self) -> Checked {
        self.separated(ARITHMETIC, Self::operand)?;
        if self.tokens.eat(&["to"]) { self.separated(ARITHMETIC, Self::operand) } else { Ok(()) }
    }

    fn operand(&mut self) -> Checked {
        while self.tokens.eat_any(&["-", "+"]) {}
        let is_root = self.tokens.eat(&["/"]);
        let next = self.tokens.peek(0);
        let starts_step =
            !matches!(next.kind, Kind::Mark | Kind::End) || ["@", ".", "..", "(", "$"].contains(&next.text);
        if !is_root {
            self.tokens.eat(&["//"]);
        }
        if !is_root || starts_step {
            self.separated(&["/", "//"], Self::step)?;
        }
        for cast in ["cast", "castable"] {
            if self.tokens.eat(&[cast, "as"]) {
                self.type_name()?;
                self.tokens.eat(&["?"]);
            }
        }
        for words in [["treat", "as"], ["instance", "of"]] {
            if self.tokens.eat(&words) && !self.tokens.eat(&["empty-sequence", "(", ")"]) {
                if !self.tokens.eat(&["item", "(", ")"]) && !self.kind_test()? {
                    self.type_name()?;
                }
                self.tokens.eat_any(&["?", "*", "+"]);
            }
        }
        Ok(())
    }

    fn step(&mut self) -> Checked {
        let (first, second) = (self.tokens.peek(0), self.tokens.peek(1).text);
        if first.kind == Kind::Literal || matches!(first.text, "." | "..") {
            self.tokens.advance();
        } else if self.tokens.eat(&["$"]) {
            let name = self.tokens.name(false)?;
            if !self.variables.contains(&name.text) {
                return Err(name.fault(format!("there is no variable `${}`", name.text)));
            }
        } else if first.text == "(" {
            self.arguments()?;
        } else if first.kind == Kind::Name && second == "(" && !is_among(KINDS, first) {
            self.function_name()?;
            self.arguments()?;
        } else {
            if second == "::" && !is_among(AXES, first) {
                return Err(first.fault(format!("there is no axis `{}`", first.text)));
            }
            let has_axis = self.tokens.eat(&[first.text, "::"]) || self.tokens.eat(&["@"]);
            if !has_axis && matches!(first.kind, Kind::Mark | Kind::End) {
                return Err(self.tokens.expected("a name or a value"));
            }
            if !self.kind_test()? {
                self.tokens.name(true)?;
            }
        }
        while self.tokens.eat(&["["]) {
            self.sequence()?;
            self.tokens.expect("]")?;
        }
        Ok(())
    }

    fn arguments(&mut self) -> Checked {
        self.tokens.expect("(")?;
        if self.tokens.peek(0).text != ")" {
            self.sequence()?;
        }
        self.tokens.expect(")")
    }

    /// A function in the namespace of XSD is the constructor of a type.
    fn function_name(&mut self) -> Checked {
        let prefix = self.tokens.peek(0).text.split_once(':').map(|(prefix, _)| prefix);
        if prefix.and_then(self.tokens.prefixes) == Some(*built_in::XSD) {
            self.type_name()
        } else {
            self.tokens.name(false).map(drop)
        }
    }

    /// Only the built-in types are in scope. A name without a prefix may be in `xpathDefaultNamespace`.
    fn type_name(&mut self) -> Checked {
        let name = self.tokens.name(false)?;
        let (is_in_xsd, local) = match name.text.split_once(':') {
            Some((prefix, local)) => ((self.tokens.prefixes)(prefix) == Some(*built_in::XSD), local),
            None => {
                self.bare_types.push(name.start);
                (true, name.text)
            }
        };
        if is_in_xsd && (built_in::is_type(local, Version::V1_1) || matches!(local, "untyped" | "untypedAtomic")) {
            return Ok(());
        }
        Err(name.fault(format!("`{}` is no built-in type, and an expression can name no other", name.text)))
    }

    /// Takes a test such as `text()`, if one comes next.
    fn kind_test(&mut self) -> Result<bool, Fault> {
        let kind = self.tokens.peek(0);
        if !is_among(KINDS, kind) || !self.tokens.eat(&[kind.text, "("]) {
            return Ok(false);
        }
        let inner = self.tokens.peek(0);
        match kind.text {
            "schema-element" | "schema-attribute" => _ = self.tokens.name(false)?,
            "document-node" if inner.text.ends_with("element") => _ = self.kind_test()?,
            "processing-instruction" if matches!(inner.kind, Kind::Name | Kind::Literal) => _ = self.tokens.advance(),
            "element" | "attribute" if inner.text != ")" => {
                self.tokens.name(inner.text == "*")?;
                if self.tokens.eat(&[","]) {
                    self.type_name()?;
                    self.tokens.eat(&["?"]);
                }
            }
            _ => {}
        }
        self.tokens.expect(")").map(|()| true)
    }
}
