//! Makes an expression stop itself before it runs too long, as xee cannot be interrupted.
//!
//! XPath 2.0 has no recursion, so only nested loops and ranges can take long. Each loop shares its budget
//! of rounds out among its own rounds, and raises an error if nothing is left for one.
//!
//! Invariant: a *local* loop runs over nodes below the item of the loop around it. All its runs together
//! visit a node about once, so it is never stopped, however unevenly the nodes are spread.

use xee_xpath_ast::Name;
use xee_xpath_ast::ast::{Axis, BinaryOperator, ExprSingle, PrimaryExpr, StepExpr, StepExprS};

use super::build::{binary, bind, call, either, integer, sequence, string, variable};
use super::rewrite::{Rewriter, Rewritten};

/// The namespace of the error that a spent budget raises.
pub(super) const SPENT: &str = "urn:hedgerow:spent";
/// How many characters of a computed text one round pays for.
const CHARACTERS_PER_ROUND: usize = 16;

pub(super) struct Loop {
    /// How many rounds it has.
    pub size: ExprSingle,
    /// `None` if its item is the context item.
    pub variable: Option<Name>,
    pub is_local: bool,
}

struct Level {
    variable: Option<Name>,
    /// The variable that holds the budget of one round.
    share: Name,
    is_drawn_on: bool,
}

pub(super) struct Fuel {
    rounds: usize,
    levels: Vec<Level>,
}

pub(super) fn leads_down(step: &StepExpr) -> bool {
    use Axis::*;
    matches!(step, StepExpr::AxisStep(step) if matches!(step.axis, Child | Attribute | Self_ | Descendant | DescendantOrSelf))
}

impl Fuel {
    pub(super) fn new(rounds: usize) -> Self {
        Self { rounds, levels: Vec::new() }
    }

    pub(super) fn depth(&self) -> usize {
        self.levels.len()
    }

    pub(super) fn is_local(&self, items: &ExprSingle) -> bool {
        matches!(items, ExprSingle::Path(path) if self.are_local(&path.steps))
    }

    pub(super) fn are_local(&self, steps: &[StepExprS]) -> bool {
        self.starts_locally(&steps[0].value) && steps[1..].iter().all(|step| leads_down(&step.value))
    }

    pub(super) fn starts_locally(&self, step: &StepExpr) -> bool {
        let Some(level) = self.levels.last() else { return true };
        match step {
            StepExpr::PrimaryExpr(primary) | StepExpr::PostfixExpr { primary, .. } => match &primary.value {
                PrimaryExpr::VarRef(name) => level.variable.as_ref() == Some(name),
                other => level.variable.is_none() && *other == PrimaryExpr::ContextItem,
            },
            StepExpr::AxisStep(_) => level.variable.is_none() && leads_down(step),
        }
    }

    fn budget(&mut self) -> ExprSingle {
        let Some(level) = self.levels.last_mut() else { return integer(self.rounds) };
        level.is_drawn_on = true;
        variable(&level.share)
    }
}

fn unless_above(size: ExprSingle, most: ExprSingle, body: ExprSingle) -> ExprSingle {
    let stop = call("error", [call("QName", [string(SPENT), string("spent")])]);
    either(binary(size, BinaryOperator::GenGt, most), stop, body)
}

impl Rewriter {
    /// Runs the `body` of a loop with its share of the budget.
    pub(super) fn spend(&mut self, rounds: Loop, body: impl FnOnce(&mut Self) -> Rewritten) -> Rewritten {
        let (share, is_free) = (self.fresh(), rounds.is_local || self.fuel.levels.is_empty());
        self.fuel.levels.push(Level { variable: rounds.variable, share: share.clone(), is_drawn_on: false });
        let body = body(self)?;
        if self.fuel.levels.pop().is_some_and(|level| !level.is_drawn_on) && is_free {
            return Ok(body);
        }
        let cost = binary(rounds.size, BinaryOperator::Add, integer(1));
        let each = binary(self.fuel.budget(), BinaryOperator::IntDiv, cost);
        Ok(match is_free {
            true => bind(share, call("max", [sequence(vec![each, integer(1)])]), body),
            false => bind(share.clone(), each, unless_above(integer(1), variable(&share), body)),
        })
    }

    pub(super) fn bounded_range(&mut self, first: ExprSingle, last: ExprSingle) -> Rewritten {
        // xee does not cast an untyped operand of `to` by itself.
        let [first, last] = [first, last].map(|end| self.untyped_as_integer(end));
        self.bounded_operation(first, BinaryOperator::Range, last, |first, last| {
            binary(last, BinaryOperator::Sub, first)
        })
    }

    /// A general comparison, which may try every pair.
    pub(super) fn bounded_pairs(&mut self, left: ExprSingle, operator: BinaryOperator, right: ExprSingle) -> Rewritten {
        let pairs = |left, right| binary(call("count", [left]), BinaryOperator::Mul, call("count", [right]));
        self.bounded_operation(left, operator, right, pairs)
    }

    fn bounded_operation(
        &mut self,
        left: ExprSingle,
        operator: BinaryOperator,
        right: ExprSingle,
        cost: impl FnOnce(ExprSingle, ExprSingle) -> ExprSingle,
    ) -> Rewritten {
        self.with(left, |this, left| {
            this.with(right, |this, right| {
                let result = binary(variable(left), operator, variable(right));
                Ok(unless_above(cost(variable(left), variable(right)), this.fuel.budget(), result))
            })
        })
    }

    /// For an operation whose result can be a multiple of its operands in length.
    pub(super) fn bounded_length(&mut self, result: ExprSingle) -> Rewritten {
        let longest =
            if matches!(result, ExprSingle::Binary(_)) { 10_000 } else { self.fuel.rounds * CHARACTERS_PER_ROUND };
        self.with(result, |_, result| {
            let length = call("string-length", [call("string", [variable(result)])]);
            Ok(unless_above(length, integer(longest), variable(result)))
        })
    }
}
