//! The subset of XPath in a `selector` or a `field` (XSD 1.1 Part 1, sections 3.11.6.2 and 3.11.6.3).

use super::tokens::{Kind, Tokens};
use super::{Checked, Prefixes};

pub(in crate::xsd) fn check_path(text: &str, is_field: bool, prefixes: Prefixes) -> Checked {
    let mut tokens = Tokens::new(text, prefixes)?;
    loop {
        tokens.eat(&[".", "//"]);
        while step(&mut tokens, is_field)? && tokens.eat(&["/"]) {}
        let next = tokens.advance();
        let why = match next.text {
            "|" => continue,
            _ if next.kind == Kind::End => return Ok(()),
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
fn step(tokens: &mut Tokens, is_field: bool) -> Result<bool, super::Fault> {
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
    Ok(!is_attribute)
}
