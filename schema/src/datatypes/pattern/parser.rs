//! The grammar of patterns, by recursive descent.
//!
//! The versions differ in two places. XSD 1.0 allows a bare hyphen only at either end of a
//! character group. It also rejects an unknown block name, which in 1.1 matches any character.
//! XPath adds anchors, lazy quantifiers and back-references to the grammar of 1.1.

use super::super::Version;
use super::super::facet::FacetKind;
use super::super::problem::{Problem, Severity, quote};
use super::Node;
use super::set::Set;

/// How deep groups and subtractions may nest. This bounds every recursion over a pattern, of which
/// the regex compiler's takes the most stack.
const MAX_DEPTH: usize = 40;

pub(super) fn parse(source: &str, version: Version) -> Result<(Node, Vec<Problem>), Problem> {
    let mut parser = Parser { source, at: 0, version, depth: 0, warnings: Vec::new(), xpath: None };
    Ok((parser.whole()?, parser.warnings))
}

/// A back-reference is read as any text, and a lazy quantifier as a greedy one.
pub(super) fn parse_xpath(source: &str, flags: &str) -> Result<(Node, XPath), Problem> {
    let xpath =
        Some(XPath { has_full_dot: flags.contains('s'), ignores_case: flags.contains('i'), ..XPath::default() });
    let mut parser = Parser { source, at: 0, version: Version::V1_1, depth: 0, warnings: Vec::new(), xpath };
    Ok((parser.whole()?, parser.xpath.unwrap_or_default()))
}

#[derive(Default)]
pub(super) struct XPath {
    has_full_dot: bool,
    ignores_case: bool,
    pub(super) has_back_reference: bool,
    /// Something other than a set of characters has a quantifier.
    pub(super) has_repeated_group: bool,
    pub(super) has_lazy_group: bool,
}

struct Parser<'a> {
    source: &'a str,
    at: usize,
    version: Version,
    depth: usize,
    warnings: Vec<Problem>,
    xpath: Option<XPath>,
}

/// One character, which can be the end of a range, or an escape for several.
enum Item {
    Char(char),
    Set(Set),
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn bump(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, c: char) -> bool {
        self.rest().starts_with(c) && self.bump().is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.bytes().take_while(wanted).count();
        self.at += length;
        &rest[..length]
    }

    /// A problem with what has been read since `start`.
    fn problem(&self, start: usize, severity: Severity, message: String) -> Problem {
        let problem = Problem::error(None, FacetKind::Pattern.restriction_rule(), message);
        Problem { severity, span: Some(start..self.at), ..problem }
    }

    fn error(&self, start: usize, cause: &str) -> Problem {
        let position = self.source[..start].chars().count() + 1;
        self.problem(start, Severity::Error, format!("the pattern is invalid at character {position}: {cause}"))
    }

    fn nested<T>(&mut self, start: usize, read: impl FnOnce(&mut Self) -> Result<T, Problem>) -> Result<T, Problem> {
        if self.depth == MAX_DEPTH {
            let message = format!("this pattern is not checked: it nests over {MAX_DEPTH} deep");
            return Err(self.problem(start, Severity::Limit, message));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn whole(&mut self) -> Result<Node, Problem> {
        let (root, start) = (self.choice()?, self.at);
        if self.eat(')') {
            return Err(self.error(start, r"this `)` closes no group; write `\)` for the character"));
        }
        Ok(root)
    }

    fn choice(&mut self) -> Result<Node, Problem> {
        let mut branches = vec![self.branch()?];
        while self.eat('|') {
            branches.push(self.branch()?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Node::Choice(branches) })
    }

    fn branch(&mut self) -> Result<Node, Problem> {
        let mut pieces = Vec::new();
        loop {
            let start = self.at;
            let Some(c) = self.rest().chars().next().filter(|c| !matches!(c, '|' | ')')) else {
                return Ok(Node::Sequence(pieces));
            };
            self.bump();
            let atom = self.xpath_atom(c).map_or_else(|| self.atom(start, c, !pieces.is_empty()), Ok)?;
            pieces.push(self.quantified(atom)?);
        }
    }

    /// What only XPath has. Of `(?:` it takes the rest, and leaves the group to be read.
    fn xpath_atom(&mut self, c: char) -> Option<Node> {
        let (rest, xpath) = (self.rest(), self.xpath.as_mut()?);
        match c {
            '^' => Some(Node::Set(Set::Start)),
            '$' => Some(Node::Set(Set::End)),
            '.' if xpath.has_full_dot => Some(Node::Set(Set::ALL)),
            '\\' if rest.starts_with(|digit| matches!(digit, '1'..='9')) => {
                xpath.has_back_reference = true;
                self.bump().map(|_| Node::anything())
            }
            '(' if rest.starts_with("?:") => {
                self.at += 2;
                None
            }
            _ => None,
        }
    }

    fn atom(&mut self, start: usize, c: char, follows_piece: bool) -> Result<Node, Problem> {
        let cause = match c {
            '(' if self.eat('?') => "XSD has no `(?` groups; plain parentheses group without capturing".to_owned(),
            '(' => {
                let group = self.nested(start, Self::choice)?;
                return if self.eat(')') { Ok(group) } else { Err(self.error(start, "this `(` is never closed")) };
            }
            '[' => return self.nested(start, |parser| parser.class(start)).map(Node::Set),
            '.' => return Ok(Node::Set(Set::dot())),
            '?' if follows_piece => "XSD has no lazy quantifiers; remove this `?`".to_owned(),
            '*' | '+' | '{' if follows_piece => {
                "a quantifier cannot follow another; put the first in parentheses".to_owned()
            }
            '?' | '*' | '+' | '{' => format!(r"`{c}` has nothing to repeat; write `\{c}` for the character"),
            ']' | '}' => format!(r"this `{c}` closes nothing; write `\{c}` for the character"),
            _ => {
                return Ok(Node::Set(match self.item(start, c)? {
                    Item::Char(c) => self.range(c, c),
                    Item::Set(set) => set,
                }));
            }
        };
        Err(self.error(start, &cause))
    }

    fn range(&self, first: char, last: char) -> Set {
        match self.xpath {
            Some(XPath { ignores_case: true, .. }) => Set::in_any_case(first, last),
            _ => Set::Range(first, last),
        }
    }

    fn quantified(&mut self, atom: Node) -> Result<Node, Problem> {
        let start = self.at;
        let (min, max) = match self.bump() {
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('{') => self.counts(start)?,
            _ => {
                self.at = start;
                return Ok(atom);
            }
        };
        let is_lazy = self.xpath.is_some() && self.eat('?');
        if let (
            Some(xpath),
            Node::Sequence(_) | Node::Choice(_) | Node::Repeat { .. } | Node::Set(Set::Start | Set::End),
        ) = (&mut self.xpath, &atom)
        {
            xpath.has_repeated_group = true;
            xpath.has_lazy_group |= is_lazy;
        }
        Ok(Node::Repeat { body: Box::new(atom), min, max })
    }

    fn counts(&mut self, start: usize) -> Result<(u32, Option<u32>), Problem> {
        let min = self.take_while(u8::is_ascii_digit);
        let max = if self.eat(',') { self.take_while(u8::is_ascii_digit) } else { min };
        if !self.eat('}') || min.is_empty() {
            return Err(
                self.error(start, r"expected a count such as `{2}`, `{2,}` or `{0,5}`; write `\{` for the character")
            );
        }
        // Digits are compared as text, which is exact at any size.
        let magnitude = |digits: &'a str| (digits.trim_start_matches('0').len(), digits.trim_start_matches('0'));
        if !max.is_empty() && magnitude(min) > magnitude(max) {
            return Err(self.error(start, "the least count is above the greatest"));
        }
        let saturated = |digits: &str| digits.parse().unwrap_or(u32::MAX);
        Ok((saturated(min), (!max.is_empty()).then(|| saturated(max))))
    }

    /// Reads a class whose `[` is at `open` and has been read.
    fn class(&mut self, open: usize) -> Result<Set, Problem> {
        let is_negated = self.eat('^');
        let mut parts = Vec::new();
        while !self.at_group_end(0) {
            let part = self.class_part(open, parts.is_empty())?;
            parts.push(part);
        }
        let is_empty = parts.is_empty();
        let set = Set::Union(parts).negated_if(is_negated);
        let is_subtraction = self.eat('-');
        let inner = self.at;
        self.bump();
        if is_empty {
            return Err(self.error(open, "a character class needs at least one character"));
        } else if !is_subtraction {
            return Ok(set);
        }
        let removed = self.nested(inner, |parser| parser.class(inner))?;
        if !self.eat(']') {
            return Err(self.error(open, "a class must end with `]` right after the class that it subtracts"));
        }
        Ok(Set::Minus(Box::new(set), Box::new(removed)))
    }

    /// Whether the characters of a class end `ahead` bytes from here.
    fn at_group_end(&self, ahead: usize) -> bool {
        let rest = &self.rest()[ahead..];
        rest.starts_with(']') || rest.starts_with("-[")
    }

    fn class_part(&mut self, open: usize, is_first: bool) -> Result<Set, Problem> {
        const BARE_HYPHEN: &str = r"a range cannot start or end with a bare `-`; write `\-`";
        let start = self.at;
        let first = match self.class_item(open)? {
            Item::Char(c) => c,
            Item::Set(set) => return Ok(set),
        };
        let is_bare_hyphen = &self.source[start..self.at] == "-";
        let is_range = self.rest().starts_with('-') && !self.at_group_end(0) && !self.at_group_end(1);
        if is_bare_hyphen
            && self.version == Version::V1_0
            && !is_first
            && !self.at_group_end(0)
            && !self.rest().is_empty()
        {
            return Err(self
                .error(start, r"in XSD 1.0 a `-` that makes no range must be first or last in its class; write `\-`"));
        } else if !is_range {
            return Ok(self.range(first, first));
        }
        self.bump();
        let ends_in_hyphen = self.rest().starts_with('-');
        match self.class_item(open)? {
            _ if is_bare_hyphen || ends_in_hyphen => Err(self.error(start, BARE_HYPHEN)),
            Item::Set(_) => {
                Err(self.error(start, r"a range must end with a single character; write `\-` for a hyphen"))
            }
            Item::Char(last) if last < first => {
                Err(self.error(start, &format!("the range {} runs backwards", quote(&self.source[start..self.at]))))
            }
            Item::Char(last) => Ok(self.range(first, last)),
        }
    }

    fn class_item(&mut self, open: usize) -> Result<Item, Problem> {
        let start = self.at;
        match self.bump() {
            None => Err(self.error(open, "this `[` is never closed")),
            Some('[') => Err(self.error(start, r"inside a class, write `\[` for the character")),
            Some(c) => self.item(start, c),
        }
    }

    /// The character `c`, which has been read, or the escape that it starts.
    fn item(&mut self, start: usize, c: char) -> Result<Item, Problem> {
        if c != '\\' {
            return Ok(Item::Char(c));
        }
        let Some(letter) = self.bump() else {
            return Err(self.error(start, r"nothing follows this backslash; write `\\` for the character"));
        };
        let advice = match letter {
            'n' => return Ok(Item::Char('\n')),
            'r' => return Ok(Item::Char('\r')),
            't' => return Ok(Item::Char('\t')),
            '$' if self.xpath.is_some() => return Ok(Item::Char('$')),
            'p' | 'P' => return self.property(start, letter == 'P').map(Item::Set),
            _ if r"\|.?*+(){}-[]^".contains(letter) => return Ok(Item::Char(letter)),
            _ if let Some(set) = Set::escape(letter) => return Ok(Item::Set(set)),
            'u' | 'x' => "; use a character reference such as `&#xE9;`",
            '1'..='9' => ", which has no back-references",
            'A' | 'Z' | 'z' => ", where a pattern always matches the whole value",
            _ if letter.is_alphanumeric() => "",
            _ => "; remove the backslash",
        };
        Err(self.error(start, &format!("{} is not an escape in XSD{advice}", quote(&self.source[start..self.at]))))
    }

    fn property(&mut self, start: usize, is_negated: bool) -> Result<Set, Problem> {
        let is_open = self.eat('{');
        let name = self.take_while(|&byte| is_open && (byte.is_ascii_alphanumeric() || byte == b'-'));
        if !is_open || !self.eat('}') {
            return Err(
                self.error(start, r"expected a category such as `\p{Lu}` or a block such as `\p{IsBasicLatin}`")
            );
        }
        let block = name.strip_prefix("Is").filter(|block| !block.is_empty());
        match block.map_or_else(|| Set::category(name), Set::block) {
            Some(set) => Ok(set.negated_if(is_negated)),
            None if block.is_some() && self.version == Version::V1_1 => {
                let message = format!("{} names no Unicode block, so it matches any character", quote(name));
                self.warnings.push(self.problem(start, Severity::Warning, message));
                Ok(Set::ALL)
            }
            None => Err(self.error(start, &format!("{} names no Unicode category or block", quote(name)))),
        }
    }
}
