//! The subset of XPath in a `selector` or a `field` (XSD 1.1 Part 1, sections 3.11.6.2 and 3.11.6.3).

use hedgerow_grammar::{Name, Symbol};

use super::tokens::{Kind, Tokens};
use super::{Checked, Fault, Prefixes};

/// One alternative of a selector or a field.
#[derive(Debug, Default)]
pub struct Path {
    /// It starts with `.//`.
    pub descends: bool,
    /// The steps to children. A step `.` is left out.
    pub steps: Vec<NameTest>,
    pub attribute: Option<NameTest>,
}

/// A part that is `None` is written `*`.
#[derive(Debug, Clone, Copy)]
pub struct NameTest {
    namespace: Option<Symbol>,
    local: Option<Symbol>,
}

impl NameTest {
    pub fn admits(self, name: Name) -> bool {
        self.local.is_none_or(|local| local == name.local)
            && self.namespace.is_none_or(|namespace| namespace == name.namespace)
    }

    /// The name, if it admits only one.
    pub fn only(self) -> Option<Name> {
        Some(Name { namespace: self.namespace?, local: self.local? })
    }
}

pub(in crate::xsd) fn check_path(text: &str, is_field: bool, prefixes: Prefixes) -> Checked {
    parse_paths(text, is_field, prefixes, Symbol::empty()).map(drop)
}

/// `default` is the namespace of an element's name without a prefix.
pub(super) fn parse_paths(text: &str, is_field: bool, prefixes: Prefixes, default: Symbol) -> Result<Vec<Path>, Fault> {
    let (mut tokens, mut paths) = (Tokens::new(text, prefixes)?, Vec::new());
    loop {
        let path = paths.push_mut(Path { descends: tokens.eat(&[".", "//"]), ..Path::default() });
        while step(&mut tokens, is_field, default, path)? && tokens.eat(&["/"]) {}
        let next = tokens.advance();
        let why = match next.text {
            "|" => continue,
            _ if next.kind == Kind::End => return Ok(paths),
            "//" => "`//` can only start a path, as `.//`".to_owned(),
            "[" => "it cannot have predicates".to_owned(),
            "::" => "it can only use the child and attribute axes".to_owned(),
            "/" => "an attribute has to be the last step".to_owned(),
            found => format!("expected `/` or `|`, found `{found}`"),
        };
        return Err(next.fault(why));
    }
}

/// Takes a step, and says whether another may follow it.
fn step(tokens: &mut Tokens, is_field: bool, default: Symbol, path: &mut Path) -> Result<bool, Fault> {
    let first = tokens.peek(0);
    if tokens.eat(&["."]) {
        return Ok(true);
    }
    let is_attribute = tokens.eat(&["@"]) || tokens.eat(&["attribute", "::"]);
    if is_attribute && !is_field {
        return Err(first.fault("a selector picks elements, and only a field can pick an attribute".to_owned()));
    }
    if !is_attribute {
        tokens.eat(&["child", "::"]);
    }
    let name = tokens.name(true)?;
    if name.text.starts_with("*:") {
        return Err(name.fault("a prefix cannot be `*`".to_owned()));
    }
    let (namespace, local) = match name.text.split_once(':') {
        Some((prefix, local)) => ((tokens.prefixes)(prefix), local),
        None => ((name.text != "*").then_some(if is_attribute { Symbol::empty() } else { default }), name.text),
    };
    let test = NameTest { namespace, local: (local != "*").then(|| Symbol::new(local)) };
    if is_attribute {
        path.attribute = Some(test);
    } else {
        path.steps.push(test);
    }
    Ok(!is_attribute)
}
