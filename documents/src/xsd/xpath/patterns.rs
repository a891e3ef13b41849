//! Keeps from xee the regular expressions that it would match wrongly or without end.
//!
//! xee backtracks, misses some matches of an ambiguous repeated group, and cannot call back. So such a call looks for
//! its answer in a map, and raises the question as an error if it is not there. The engine then adds the answer, which
//! an automaton gives in linear time, and runs the test again.

use hedgerow_schema::datatypes::{WhiteSpace, XPathPattern};
use rustc_hash::FxHashMap;
use xee_xpath_ast::Name;
use xee_xpath_ast::ast::{BinaryOperator, ExprSingle, Literal, PrimaryExpr, StepExpr};

use super::build::{binary, bind, call, call_in, either, integer, string, variable};
use super::rewrite::{Rewriter, Rewritten};

/// The namespace of the error that carries a question.
pub(super) const ASKED: &str = "urn:hedgerow:asked";
/// The variable that holds the map.
pub(super) const ANSWERS: &str = "#answers";
/// Makes the map of `$value`, which are [`Answers::entries`].
pub(super) const MAP_OF_ENTRIES: &str = "map:merge($value ! map:entry(substring(., 2), substring(., 1, 1)))";
const MAP_NAMESPACE: &str = "http://www.w3.org/2005/xpath-functions/map";

/// Stands between the function, the flags, the pattern and the text of a question. No XML text has it.
const GAP: &str = "\u{1}";
const YES: &str = "y";
const NO: &str = "n";
const LEFT_TO_XEE: &str = "x";
/// A search that starts anew at each character is quadratic even without a fork.
const LONGEST_SEARCH: usize = 1_000;
/// How often one test is run again on one element.
const MOST_QUESTIONS: usize = 200;
const MOST_KEPT_PATTERNS: usize = 64;

/// The length from which xee may not come to an end. A lazy group sends it into a loop on any text.
fn too_long(pattern: &XPathPattern) -> usize {
    if pattern.has_lazy_group { 0 } else { pattern.too_long }
}

/// The length from which a call asks.
fn asks_from(function: &str, pattern: &XPathPattern) -> usize {
    match function == "matches" && pattern.is_regular() {
        true if pattern.has_repeated_group && pattern.has_fork() => 0,
        true => too_long(pattern).min(LONGEST_SEARCH),
        false => too_long(pattern).min(u32::MAX as usize),
    }
}

fn literal(expression: &ExprSingle) -> Option<&str> {
    let ExprSingle::Path(path) = expression else { return None };
    let [step] = &path.steps[..] else { return None };
    let StepExpr::PrimaryExpr(primary) = &step.value else { return None };
    if let PrimaryExpr::Literal(Literal::String(text)) = &primary.value { Some(text) } else { None }
}

impl Rewriter {
    /// A call whose first two arguments are a text and a pattern.
    pub(super) fn bounded_pattern(&mut self, function: &str, mut arguments: Vec<ExprSingle>) -> Rewritten {
        let flags_at = if function == "replace" { 3 } else { 2 };
        arguments.resize_with(flags_at + 1, || string(""));
        let written = literal(&arguments[1]).zip(literal(&arguments[flags_at]));
        let least = written.map_or(0, |(source, flags)| asks_from(function, &XPathPattern::new(source, flags)));
        let (names, found, answer) =
            (Vec::from_iter(arguments.iter().map(|_| self.fresh())), self.fresh(), self.fresh());

        let parts = [string(function), variable(&names[flags_at]), variable(&names[1]), variable(&names[0])];
        let question = call("concat", parts.into_iter().flat_map(|part| [string(GAP), part]).skip(1));
        let look_up = call_in(MAP_NAMESPACE, "get", [variable(&Name::name(ANSWERS)), question.clone()]);
        let ask = call("error", [call("QName", [string(ASKED), string("asked")]), question]);
        let known = bind(found.clone(), look_up, either(call("empty", [variable(&found)]), ask, variable(&found)));

        let is_long = binary(call("string-length", [variable(&names[0])]), BinaryOperator::GenGe, integer(least));
        let is = |expected| binary(variable(&answer), BinaryOperator::GenEq, string(expected));
        let result = either(is(LEFT_TO_XEE), call(function, names.iter().map(variable)), is(YES));
        let body = bind(answer, either(is_long, known, string(LEFT_TO_XEE)), result);
        Ok(names.into_iter().zip(arguments).rfold(body, |body, (name, value)| bind(name, value, body)))
    }
}

/// What has been asked while one test runs on one element.
#[derive(Default)]
pub(super) struct Answers {
    known: FxHashMap<String, &'static str>,
    /// How often each call has asked, by its questions without their texts.
    calls: FxHashMap<String, usize>,
    questions: usize,
    /// By call. They outlast the element.
    patterns: FxHashMap<String, XPathPattern>,
}

impl Answers {
    pub(super) fn start_over(&mut self) {
        if self.questions > 0 {
            let patterns = Some(std::mem::take(&mut self.patterns)).filter(|kept| kept.len() <= MOST_KEPT_PATTERNS);
            *self = Self { patterns: patterns.unwrap_or_default(), ..Self::default() };
        }
    }

    /// `None` if there is no answer in bounded time. A call that asks for the second time is probably in a loop, so it
    /// gets the answers for all `nearby` texts and their words as well.
    pub(super) fn add(&mut self, question: &str, nearby: impl FnOnce() -> Vec<String>) -> Option<()> {
        self.questions += 1;
        let (call, text) = question.rsplit_once(GAP).filter(|_| self.questions <= MOST_QUESTIONS)?;
        let [function, flags, source] = *call.split(GAP).collect::<Vec<_>>() else { return None };
        let pattern = self.patterns.entry(call.to_owned()).or_insert_with(|| XPathPattern::new(source, flags));
        let answer = |text: &str| match (function == "matches").then(|| pattern.occurs_in(text)).flatten() {
            Some(occurs) => Some(if occurs { YES } else { NO }),
            None => (text.chars().count() < too_long(pattern)).then_some(LEFT_TO_XEE),
        };
        self.known.insert(question.to_owned(), answer(text)?);
        if *self.calls.entry(call.to_owned()).and_modify(|count| *count += 1).or_insert(1) == 2 {
            for whole in nearby() {
                let collapsed = WhiteSpace::Collapse.normalize(&whole);
                for text in [&whole, &*collapsed].into_iter().chain(collapsed.split(' ')) {
                    self.known.extend(answer(text).map(|answer| (format!("{call}{GAP}{text}"), answer)));
                }
            }
        }
        Some(())
    }

    /// Each is an answer and then its question.
    pub(super) fn entries(&self) -> impl Iterator<Item = String> {
        self.known.iter().map(|(question, answer)| format!("{answer}{question}"))
    }
}
