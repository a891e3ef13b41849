//! Rewrites an expression of XPath 2.0 so that xee evaluates it as XSD means it.
//!
//! Nodes get their types (`typing.rs`), loops get a budget (`fuel.rs`), regular expressions get a guard
//! (`patterns.rs`), and `and` and `or` leave their second operand alone once the first decides.

use hedgerow_analysis::phrases;
use xee_xpath_ast::ast::{
    ApplyExpr, ApplyOperator, Axis, AxisStep, BinaryExpr, BinaryOperator, Expr, ExprSingle, FunctionCall, KindTest,
    Literal, NodeTest, Postfix, PrimaryExpr, Quantifier, StepExpr, StepExprS,
};
use xee_xpath_ast::{FN_NAMESPACE, Name, XS_NAMESPACE};
use xot::xmlname::NameStrInfo;

use super::build::{
    apply, binary, bind, call, call_in, each, either, filter, integer, of_step, path, primary, sequence, variable,
};
use super::engine::has_function;
use super::fuel::{Fuel, Loop, leads_down};
use super::typing::{may_hold_nodes, one_of, takes_nodes};

const MATH_NAMESPACE: &str = "http://www.w3.org/2005/xpath-functions/math";
/// Functions of later versions of XPath that would open a way around the budget.
const REFUSED: [&str; 6] =
    ["function-lookup", "random-number-generator", "parse-xml", "parse-xml-fragment", "parse-json", "serialize"];
/// The functions without arguments that read the text of the context item.
const READ_CONTEXT: [&str; 6] = ["string", "string-length", "normalize-space", "number", "data", "has-children"];
/// A step along the siblings costs about this many times less than a round of a loop.
const STEPS_PER_ROUND: usize = 16;

/// The error says what cannot be evaluated.
pub(super) type Rewritten = Result<ExprSingle, String>;

/// What an expression can see of the document.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    pub values: bool,
    pub annotations: bool,
    /// More than the attributes of the context element.
    pub content: bool,
}

pub(super) struct Rewriter {
    /// Whether nodes have types. In a type alternative they have none.
    pub is_typed: bool,
    pub needs: Needs,
    pub fuel: Fuel,
    /// The variables that hold no nodes.
    atoms: Vec<Name>,
    variables: usize,
    ranges: usize,
}

fn later_version() -> String {
    "it uses a construct that XPath 2.0 does not have".to_owned()
}

impl Rewriter {
    pub(super) fn new(is_typed: bool, rounds: usize) -> Self {
        Self {
            is_typed,
            needs: Needs::default(),
            fuel: Fuel::new(rounds),
            atoms: vec![Name::name("value")],
            variables: 0,
            ranges: 0,
        }
    }

    /// A variable that no author can write.
    pub(super) fn fresh(&mut self) -> Name {
        self.variables += 1;
        Name::name(&format!("#{}", self.variables))
    }

    /// Evaluates `value` once, for a `body` that may use it often.
    pub(super) fn with(&mut self, value: ExprSingle, body: impl FnOnce(&mut Self, &Name) -> Rewritten) -> Rewritten {
        let name = self.fresh();
        let body = body(self, &name)?;
        Ok(bind(name, value, body))
    }

    pub(super) fn all(&mut self, Expr(items): Expr) -> Rewritten {
        Ok(sequence(items.into_iter().map(|item| self.single(item.value)).collect::<Result<_, _>>()?))
    }

    fn single(&mut self, expression: ExprSingle) -> Rewritten {
        match expression {
            ExprSingle::Path(path) => self.steps(path.steps),
            ExprSingle::Apply(applied) => self.applied(applied),
            ExprSingle::Binary(operation) => self.operation(operation),
            ExprSingle::If(choice) => Ok(either(
                self.all(choice.condition.value)?,
                self.single(choice.then.value)?,
                self.single(choice.else_.value)?,
            )),
            ExprSingle::For(it) => self.binding(None, it.var_name.value, it.var_expr.value, it.return_expr.value),
            ExprSingle::Quantified(it) => {
                self.binding(Some(it.quantifier), it.var_name.value, it.var_expr.value, it.satisfies_expr.value)
            }
            ExprSingle::Let(_) => Err(later_version()),
        }
    }

    fn atomized(&mut self, expression: ExprSingle) -> Rewritten {
        let has_types = self.is_typed && may_hold_nodes(&expression, &self.atoms);
        let rewritten = self.single(expression)?;
        Ok(if has_types { self.typed_values(rewritten) } else { rewritten })
    }

    fn binding(
        &mut self,
        quantifier: Option<Quantifier>,
        name: Name,
        items: ExprSingle,
        body: ExprSingle,
    ) -> Rewritten {
        let is_local = self.fuel.is_local(&items);
        if !may_hold_nodes(&items, &self.atoms) {
            self.atoms.push(name.clone());
        }
        let items = self.single(items)?;
        self.with(items, |this, items| {
            let rounds = Loop { size: call("count", [variable(items)]), variable: Some(name.clone()), is_local };
            this.spend(rounds, |this| Ok(each(quantifier, name, variable(items), this.single(body)?)))
        })
    }

    fn operation(&mut self, BinaryExpr { operator, left, right }: BinaryExpr) -> Rewritten {
        use BinaryOperator::*;
        let (left, right) = (ExprSingle::Path(left), ExprSingle::Path(right));
        if matches!(operator, And | Or | Is | Precedes | Follows | Union | Intersect | Except) {
            let (left, right) = (self.single(left)?, self.single(right)?);
            return Ok(match operator {
                And => either(left, call("boolean", [right]), call("false", [])),
                Or => either(left, call("true", []), call("boolean", [right])),
                _ => binary(left, operator, right),
            });
        }
        let before = self.ranges;
        let left = self.atomized(left)?;
        let between = self.ranges;
        let right = self.atomized(right)?;
        match operator {
            Range => {
                self.ranges += 1;
                self.bounded_range(left, right)
            }
            Mul if self.fuel.depth() > 2 => self.bounded_length(binary(left, operator, right)),
            GenEq | GenNe | GenLt | GenLe | GenGt | GenGe if before < between && between < self.ranges => {
                self.bounded_pairs(left, operator, right)
            }
            _ => Ok(binary(left, operator, right)),
        }
    }

    fn applied(&mut self, ApplyExpr { path_expr, operator }: ApplyExpr) -> Rewritten {
        let operand = ExprSingle::Path(path_expr);
        match operator {
            ApplyOperator::SimpleMap(_) => Err(later_version()),
            ApplyOperator::InstanceOf(_) | ApplyOperator::Treat(_) => {
                let operand = self.single(operand)?;
                self.type_test(operand, operator)
            }
            _ => Ok(apply(self.atomized(operand)?, operator)),
        }
    }

    fn steps(&mut self, mut steps: Vec<StepExprS>) -> Rewritten {
        let last = steps.pop().ok_or_else(later_version)?.value;
        if steps.is_empty() {
            return self.step(last, false);
        }
        let is_local = self.fuel.are_local(&steps);
        let start = self.steps(steps)?;
        self.with(start, |this, start| {
            // Steps down from distinct nodes add up, so the rounds of their predicates can be counted at once.
            let reached = bare_step_down(&last).map(|step| path(variable(start), step));
            let is_counted = reached.is_some();
            let rounds = Loop { size: call("count", [reached.unwrap_or(variable(start))]), variable: None, is_local };
            this.spend(rounds, |this| Ok(path(variable(start), this.step(last, is_counted)?)))
        })
    }

    fn step(&mut self, step: StepExpr, is_counted: bool) -> Rewritten {
        let is_local = (!is_counted).then(|| self.fuel.starts_locally(&step));
        match step {
            StepExpr::PrimaryExpr(start) => self.primary(start.value),
            StepExpr::AxisStep(step) => self.axis_step(step, is_local),
            StepExpr::PostfixExpr { primary, postfixes } => {
                let items = self.primary(primary.value)?;
                let predicate = |postfix| if let Postfix::Predicate(test) = postfix { Some(test.value) } else { None };
                let predicates = postfixes.into_iter().map(predicate).collect::<Option<_>>();
                self.filtered(items, predicates.ok_or_else(later_version)?, is_local)
            }
        }
    }

    fn axis_step(
        &mut self,
        AxisStep { axis, mut node_test, predicates }: AxisStep,
        is_local: Option<bool>,
    ) -> Rewritten {
        self.needs.content |= axis != Axis::Attribute;
        let is_sideways =
            matches!(axis, Axis::Following | Axis::FollowingSibling | Axis::Preceding | Axis::PrecedingSibling);
        let annotation = match &mut node_test {
            NodeTest::KindTest(test) => self.take_annotation(test)?,
            NodeTest::NameTest(_) => None,
        };
        let mut nodes = of_step(StepExpr::AxisStep(AxisStep { axis, node_test, predicates: Vec::new() }));
        if is_sideways {
            nodes = self.with(nodes, |this, nodes| {
                let size = binary(call("count", [variable(nodes)]), BinaryOperator::IntDiv, integer(STEPS_PER_ROUND));
                this.spend(Loop { size, variable: None, is_local: false }, |_| Ok(variable(nodes)))
            })?;
        }
        if let Some(annotation) = annotation {
            nodes = filter(nodes, self.is_annotated(primary(PrimaryExpr::ContextItem), &annotation));
        }
        self.filtered(nodes, predicates.into_iter().map(|predicate| predicate.value).collect(), is_local)
    }

    /// `is_local` is `None` if the loop around has counted the items already.
    fn filtered(&mut self, mut items: ExprSingle, predicates: Vec<Expr>, is_local: Option<bool>) -> Rewritten {
        for predicate in predicates {
            items = if is_first_position(&predicate) {
                call("head", [items])
            } else if let Some(is_local) = is_local {
                self.with(items, |this, items| {
                    let rounds = Loop { size: call("count", [variable(items)]), variable: None, is_local };
                    this.spend(rounds, |this| Ok(filter(variable(items), this.all(predicate)?)))
                })?
            } else {
                filter(items, self.all(predicate)?)
            };
        }
        Ok(items)
    }

    fn primary(&mut self, start: PrimaryExpr) -> Rewritten {
        match start {
            PrimaryExpr::Literal(_) | PrimaryExpr::VarRef(_) => Ok(primary(start)),
            PrimaryExpr::ContextItem => {
                self.needs.content = true;
                Ok(primary(start))
            }
            PrimaryExpr::Expr(inner) => self.all(inner.value.unwrap_or(Expr(Vec::new()))),
            PrimaryExpr::FunctionCall(function) => self.function(function),
            _ => Err(later_version()),
        }
    }

    fn function(&mut self, FunctionCall { name, arguments }: FunctionCall) -> Rewritten {
        let is_slash = name.span.start == name.span.end;
        let (namespace, local) = (name.value.namespace(), name.value.local_name());
        let is_known = has_function(&name.value, arguments.len()) || (namespace, local) == (FN_NAMESPACE, "nilled");
        if !is_known || ![FN_NAMESPACE, XS_NAMESPACE, MATH_NAMESPACE].contains(&namespace) || REFUSED.contains(&local) {
            let count = phrases::count(arguments.len(), "argument");
            return Err(format!("there is no function `{}` with {count}", name.value.full_name()));
        }
        let standard = if namespace == FN_NAMESPACE { local } else { "" };
        self.needs.content |= standard == "root" || (arguments.is_empty() && READ_CONTEXT.contains(&standard));
        let rewrite = if takes_nodes(standard) { Self::single } else { Self::atomized };
        let arguments: Vec<_> = arguments.into_iter().map(|one| rewrite(self, one.value)).collect::<Result<_, _>>()?;
        match (standard, &arguments[..]) {
            ("nilled", [node]) => Ok(self.is_nilled(node.clone())),
            ("matches" | "tokenize" | "analyze-string", [_, _, ..]) => self.bounded_pattern(local, arguments),
            ("replace", _) => self.bounded_pattern(local, arguments).and_then(|call| self.bounded_length(call)),
            ("concat" | "string-join", _) => self.bounded_length(call(local, arguments)),
            // xee reads a leading `/` as the root of the tree, but it has to be a document node.
            ("root", _) if is_slash => {
                Ok(apply(call(local, arguments), ApplyOperator::Treat(one_of(KindTest::Document(None)))))
            }
            _ => Ok(call_in(namespace, local, arguments)),
        }
    }
}

/// A step down with predicates, without them.
fn bare_step_down(step: &StepExpr) -> Option<ExprSingle> {
    let StepExpr::AxisStep(AxisStep { axis, node_test, predicates }) = step else { return None };
    let node_test =
        if let NodeTest::NameTest(_) = node_test { node_test.clone() } else { NodeTest::KindTest(KindTest::Any) };
    let bare = StepExpr::AxisStep(AxisStep { axis: axis.clone(), node_test, predicates: Vec::new() });
    (leads_down(step) && !predicates.is_empty()).then(|| of_step(bare))
}

fn is_first_position(Expr(predicate): &Expr) -> bool {
    let [only] = &predicate[..] else { return false };
    let ExprSingle::Path(path) = &only.value else { return false };
    matches!(&path.steps[..], [step] if matches!(&step.value,
        StepExpr::PrimaryExpr(one) if one.value == PrimaryExpr::Literal(Literal::Integer(1u8.into()))))
}
