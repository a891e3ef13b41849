//! Short ways to write down xee's syntax tree.

use xee_xpath_ast::ast::{
    ApplyExpr, ApplyOperator, BinaryExpr, BinaryOperator, Expr, ExprS, ExprSingle, ForExpr, FunctionCall, IfExpr,
    LetExpr, Literal, PathExpr, Postfix, PrimaryExpr, QuantifiedExpr, Quantifier, StepExpr,
};
use xee_xpath_ast::span::Spanned;
use xee_xpath_ast::{FN_NAMESPACE, Name};

pub(super) fn spanned<T>(value: T) -> Spanned<T> {
    Spanned::new(value, (0..0).into())
}

fn boxed(expression: ExprSingle) -> Box<Spanned<ExprSingle>> {
    Box::new(spanned(expression))
}

pub(super) fn whole(expression: ExprSingle) -> ExprS {
    spanned(Expr(vec![spanned(expression)]))
}

pub(super) fn of_step(step: StepExpr) -> ExprSingle {
    ExprSingle::Path(PathExpr { steps: vec![spanned(step)] })
}

pub(super) fn primary(primary: PrimaryExpr) -> ExprSingle {
    of_step(StepExpr::PrimaryExpr(spanned(primary)))
}

fn parenthesized(items: Vec<ExprSingle>) -> PrimaryExpr {
    PrimaryExpr::Expr(spanned((!items.is_empty()).then(|| Expr(items.into_iter().map(spanned).collect()))))
}

pub(super) fn sequence(items: Vec<ExprSingle>) -> ExprSingle {
    primary(parenthesized(items))
}

fn operand(expression: ExprSingle) -> PathExpr {
    match expression {
        ExprSingle::Path(path) => path,
        other => PathExpr { steps: vec![spanned(StepExpr::PrimaryExpr(spanned(parenthesized(vec![other]))))] },
    }
}

/// `start/step`.
pub(super) fn path(start: ExprSingle, step: ExprSingle) -> ExprSingle {
    let mut path = operand(start);
    path.steps.push(spanned(StepExpr::PrimaryExpr(spanned(parenthesized(vec![step])))));
    ExprSingle::Path(path)
}

fn postfix(start: ExprSingle, postfix: Postfix) -> ExprSingle {
    of_step(StepExpr::PostfixExpr { primary: spanned(parenthesized(vec![start])), postfixes: vec![postfix] })
}

pub(super) fn filter(items: ExprSingle, predicate: ExprSingle) -> ExprSingle {
    postfix(items, Postfix::Predicate(whole(predicate)))
}

/// A member of an array, counted from 1.
pub(super) fn member(array: ExprSingle, index: ExprSingle) -> ExprSingle {
    postfix(array, Postfix::ArgumentList(vec![spanned(index)]))
}

pub(super) fn integer(number: usize) -> ExprSingle {
    primary(PrimaryExpr::Literal(Literal::Integer(number.into())))
}

pub(super) fn string(text: &str) -> ExprSingle {
    primary(PrimaryExpr::Literal(Literal::String(text.to_owned())))
}

pub(super) fn variable(name: &Name) -> ExprSingle {
    primary(PrimaryExpr::VarRef(name.clone()))
}

pub(super) fn call_in(namespace: &str, local: &str, arguments: impl IntoIterator<Item = ExprSingle>) -> ExprSingle {
    let name = spanned(Name::new(local.to_owned(), namespace.to_owned(), String::new()));
    primary(PrimaryExpr::FunctionCall(FunctionCall { name, arguments: arguments.into_iter().map(spanned).collect() }))
}

pub(super) fn call(local: &str, arguments: impl IntoIterator<Item = ExprSingle>) -> ExprSingle {
    call_in(FN_NAMESPACE, local, arguments)
}

pub(super) fn binary(left: ExprSingle, operator: BinaryOperator, right: ExprSingle) -> ExprSingle {
    ExprSingle::Binary(BinaryExpr { operator, left: operand(left), right: operand(right) })
}

pub(super) fn apply(to: ExprSingle, operator: ApplyOperator) -> ExprSingle {
    ExprSingle::Apply(ApplyExpr { path_expr: operand(to), operator })
}

pub(super) fn either(condition: ExprSingle, then: ExprSingle, otherwise: ExprSingle) -> ExprSingle {
    ExprSingle::If(IfExpr { condition: whole(condition), then: boxed(then), else_: boxed(otherwise) })
}

pub(super) fn bind(name: Name, value: ExprSingle, body: ExprSingle) -> ExprSingle {
    ExprSingle::Let(LetExpr { var_name: spanned(name), var_expr: boxed(value), return_expr: boxed(body) })
}

/// `some`, `every`, or without a quantifier `for`.
pub(super) fn each(quantifier: Option<Quantifier>, name: Name, items: ExprSingle, body: ExprSingle) -> ExprSingle {
    let (var_name, var_expr, body) = (spanned(name), boxed(items), boxed(body));
    match quantifier {
        Some(quantifier) => {
            ExprSingle::Quantified(QuantifiedExpr { quantifier, var_name, var_expr, satisfies_expr: body })
        }
        None => ExprSingle::For(ForExpr { var_name, var_expr, return_expr: body }),
    }
}
