//! The tests of assertions and type alternatives, evaluated by xee.
//!
//! Nothing of xee runs until a document reaches a test. A test is then parsed and rewritten once for all
//! documents, and compiled once for each, because xee's programs cannot be shared between threads.

mod build;
mod engine;
mod fuel;
mod patterns;
mod rewrite;
mod tree;
mod typing;

use std::sync::OnceLock;

use hedgerow_grammar::Symbol;
use hedgerow_schema::datatypes::WhiteSpace;
use hedgerow_schema::files::Limit;
use hedgerow_schema::xsd::{Component, Key, Tag};
use hedgerow_schema::{Code, Finding, Span};
use xee_xpath_ast::ast::ExprSingle;
use xee_xpath_ast::{Name, Namespaces, XPathParserContext};

use super::definitions::Definitions;
pub(super) use engine::{Engine, Failure};
use rewrite::{Needs, Rewriter};
pub(super) use tree::Typed;

/// xee's parser takes twice as long for each level of brackets, and its compiler the square of the length.
const DEEPEST: usize = 16;
const MOST_TOKENS: usize = 5_000;
const LONGEST_QUOTE: usize = 160;

pub(super) struct Test {
    text: Box<str>,
    /// For xee, which does not apply the default namespace to types.
    expanded: Option<String>,
    pub span: Span,
    tag: Tag,
    prefixes: Vec<(Symbol, Symbol)>,
    default_namespace: Symbol,
    /// How many rounds its nested loops may take.
    rounds: usize,
    is_too_large: bool,
    prepared: OnceLock<Result<(ExprSingle, Needs), String>>,
}

impl Test {
    /// `None` if the component has no test.
    pub(super) fn of(component: Component, definitions: &Definitions) -> Option<Self> {
        Some(Self {
            text: component.node.text(Key::Test)?.into(),
            expanded: component.test_with_expanded_types(),
            span: definitions.span(component),
            tag: component.tag(),
            prefixes: component.prefixes_at(Key::Test).collect(),
            default_namespace: component.xpath_default_namespace(),
            rounds: definitions.limits.automaton_size,
            is_too_large: component.test_size().is_none_or(|(tokens, depth)| tokens > MOST_TOKENS || depth > DEEPEST),
            prepared: OnceLock::new(),
        })
    }

    /// On one line, for a message.
    pub(super) fn quoted(&self) -> String {
        let line = WhiteSpace::Collapse.normalize(&self.text);
        let shown = &line[..line.floor_char_boundary(LONGEST_QUOTE)];
        format!("`{shown}{}`", if shown.len() < line.len() { "…" } else { "" })
    }

    /// Whether it may look at more of an element than its attributes.
    pub(super) fn reads_content(&self) -> bool {
        self.prepared().as_ref().is_ok_and(|(_, needs)| needs.content)
    }

    /// The finding for a test that has no outcome at `span`. `None` for a dynamic error, which makes it false.
    pub(super) fn undecided(&self, failure: &Failure, span: Span) -> Option<Finding> {
        let headline = |why: &str| format!("the test {} cannot be evaluated: {why}", self.quoted());
        let finding = match failure {
            Failure::Dynamic(_) => return None,
            Failure::Unsupported(why) => {
                Finding { withholds_verdict: true, ..Finding::error(Code::Xpath, span, headline(why)) }
            }
            Failure::Question(_) => {
                let why = "one of its regular expressions could take too long on this text";
                let help = "write it without a lazy group, and so that each character decides which part of it matches";
                Finding::error(Code::Limit, span, headline(why)).with_help(help)
            }
            Failure::Spent => {
                let why = format!("it would take over {} rounds, or build a value that is too large", self.rounds);
                Finding::error(Code::Limit, span, headline(&why)).with_help(Limit::AutomatonSize.help())
            }
        };
        Some(finding.with_related(self.span, "the test"))
    }

    fn namespaces(&self) -> Namespaces {
        let mut namespaces = Namespaces::default();
        let prefixes = self.prefixes.iter().map(|(prefix, namespace)| (prefix.as_str(), namespace.as_str()));
        namespaces.add(&prefixes.chain([("", self.default_namespace.as_str())]).collect::<Vec<_>>());
        namespaces
    }

    fn prepared(&self) -> &Result<(ExprSingle, Needs), String> {
        self.prepared.get_or_init(|| {
            if self.is_too_large {
                return Err(format!("it has over {MOST_TOKENS} tokens, or brackets that nest over {DEEPEST} deep"));
            }
            let parser = XPathParserContext::new(self.namespaces(), [Name::name("value")].into_iter().collect());
            let parsed = self.expanded.as_ref().and_then(|text| parser.parse_xpath(text).ok());
            let parsed = parsed.ok_or("it is not understood as XPath 2.0")?;
            let mut rewriter = Rewriter::new(self.tag == Tag::Assert, self.rounds);
            Ok((rewriter.all(parsed.0.value)?, rewriter.needs))
        })
    }
}
