//! The syntax and the names of XPath: the paths of identity constraints, and the XPath 2.0 of assertions
//! and type alternatives. Nothing is evaluated, so no tree is built.

mod expression;
mod path;
mod scope;
mod tokens;

use std::ops::Range;

use hedgerow_grammar::Symbol;

pub(super) use expression::check_expression;
pub(super) use path::check_path;
pub use path::{NameTest, Path};

/// The namespace of each prefix in scope.
pub(super) type Prefixes<'p> = &'p dyn Fn(&str) -> Option<Symbol>;

/// The first fault in an expression.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) bytes: Range<usize>,
    pub(super) message: String,
    /// The expression may be right, but is too deep to check.
    pub(super) is_limit: bool,
}

type Checked = Result<(), Fault>;

#[cfg(test)]
mod tests {
    use super::*;

    fn prefixes(prefix: &str) -> Option<Symbol> {
        matches!(prefix, "p" | "xs").then(|| Symbol::new(if prefix == "p" { "urn:p" } else { super::super::NAMESPACE }))
    }

    #[test]
    fn paths_keep_to_the_subset() {
        for selector in [".", ".//a", "a/p:b | . // *", "child::p:*/./c"] {
            assert!(check_path(selector, false, &prefixes).is_ok(), "{selector}");
        }
        for selector in ["", "/a", "a//b", "a/", "@a", "..", "a[1]", "q:a", "*:a", "a|", "self::a", "p: a"] {
            assert!(check_path(selector, false, &prefixes).is_err(), "{selector}");
        }
        assert!(check_path("a/@b | attribute::*", true, &prefixes).is_ok());
        assert!(check_path("@a/b", true, &prefixes).is_err());
    }

    #[test]
    fn expressions_follow_xpath_2() {
        let right = [
            "@min le @max and not(a[. = 'it''s'])",
            "every $x in a, $y in $x/b satisfies $y * 2 div -1.5e3 > $value",
            "if (if) then then else (else, 1 to 3) (: a (: nested :) comment :)",
            "$value castable as xs:date? or . instance of element(*, xs:int?)+",
            "/ | //*:a/../ancestor-or-self::node()[last()]/@p:* except text()",
            "* * * - a-b",
        ];
        for test in right {
            check_expression(test, &["value"], &prefixes).unwrap();
        }
        let wrong =
            ["", "a =", "a = b = c", "a AND b", "(a", "'a", "$x", "q:a", "up::a", ". cast as xs:nope", "a && b"];
        for test in wrong {
            assert!(check_expression(test, &["value"], &prefixes).is_err_and(|fault| !fault.is_limit), "{test}");
        }
        assert!(check_expression(&"(".repeat(100_000), &[], &prefixes).is_err_and(|fault| fault.is_limit));
    }
}
