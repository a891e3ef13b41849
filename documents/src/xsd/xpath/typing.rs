//! Gives types to xee's nodes, which have none.
//!
//! Wherever XPath atomizes a node or asks for its type, the rewritten expression looks the node up in an
//! array that comes with the tree. A node's index is its number in document order, which is what xee's
//! `generate-id` ends in.

use xee_schema_type::Xs;
use xee_xpath_ast::ast::{
    ApplyOperator, BinaryOperator, ExprSingle, Item, ItemType, KindTest, Occurrence, PrimaryExpr, Quantifier,
    SequenceType, StepExpr,
};
use xee_xpath_ast::{Name, XS_NAMESPACE};
use xot::xmlname::NameStrInfo;

use super::build::{
    apply, binary, call, call_in, each, either, filter, integer, member, primary, sequence, string, variable,
};
use super::rewrite::{Rewriter, Rewritten};

/// The variable with the typed value of each node. An untyped node has itself.
pub(super) const VALUES: &str = "#values";
/// The variable with the names of the built-in types that the type of each node is or derives from.
pub(super) const ANNOTATIONS: &str = "#annotations";
/// Stands among the annotations of a nilled element.
pub(super) const NILLED: &str = "#nilled";

/// What `generate-id` puts before the number of a node in the only tree of an evaluation.
const ID_PREFIX: &str = "id1s";

/// The functions that can return nodes.
const PASS_NODES: &str = "root exactly-one one-or-more zero-or-one reverse subsequence remove insert-before unordered \
                          head tail trace innermost outermost";
/// The others that take nodes as they are.
const TAKE_NODES: &str = "count exists empty not boolean string name local-name namespace-uri node-name nilled base-uri \
                          document-uri in-scope-prefixes namespace-uri-for-prefix resolve-QName lang deep-equal id idref \
                          element-with-id has-children path generate-id";

fn is_among(names: &str, function: &str) -> bool {
    names.split(' ').any(|name| name == function)
}

pub(super) fn takes_nodes(function: &str) -> bool {
    is_among(PASS_NODES, function) || is_among(TAKE_NODES, function)
}

/// `atoms` are the variables that hold no nodes. xee gives each variable a name of its own.
pub(super) fn may_hold_nodes(expression: &ExprSingle, atoms: &[Name]) -> bool {
    use BinaryOperator::{Except, Intersect, Union};
    match expression {
        ExprSingle::Path(path) => path.steps.last().is_some_and(|last| match &last.value {
            StepExpr::AxisStep(_) => true,
            StepExpr::PrimaryExpr(primary) | StepExpr::PostfixExpr { primary, .. } => match &primary.value {
                PrimaryExpr::Literal(_) => false,
                PrimaryExpr::VarRef(name) => !atoms.contains(name),
                PrimaryExpr::FunctionCall(function) => is_among(PASS_NODES, function.name.value.local_name()),
                PrimaryExpr::Expr(inner) => {
                    inner.value.iter().flat_map(|all| &all.0).any(|one| may_hold_nodes(&one.value, atoms))
                }
                _ => true,
            },
        }),
        ExprSingle::Binary(operation) => matches!(operation.operator, Union | Intersect | Except),
        ExprSingle::Apply(applied) => matches!(applied.operator, ApplyOperator::Treat(_)),
        ExprSingle::Quantified(_) => false,
        _ => true,
    }
}

pub(super) fn one_of(test: KindTest) -> SequenceType {
    SequenceType::Item(Item { item_type: ItemType::KindTest(test), occurrence: Occurrence::One })
}

fn look_up(table: &str, node: ExprSingle) -> ExprSingle {
    let number = call_in(
        XS_NAMESPACE,
        "integer",
        [call("substring", [call("generate-id", [node]), integer(ID_PREFIX.len() + 1)])],
    );
    member(variable(&Name::name(table)), binary(number, BinaryOperator::Add, integer(1)))
}

/// The type in a test such as `element(*, xs:date?)`.
pub(super) struct Annotation {
    name: String,
    allows_nil: bool,
}

impl Rewriter {
    /// `items`, with each node replaced by its typed value.
    pub(super) fn typed_values(&mut self, items: ExprSingle) -> ExprSingle {
        self.needs.values = true;
        let item = self.fresh();
        let is_node = apply(variable(&item), ApplyOperator::InstanceOf(one_of(KindTest::Any)));
        each(None, item.clone(), items, either(is_node, look_up(VALUES, variable(&item)), variable(&item)))
    }

    pub(super) fn untyped_as_integer(&mut self, items: ExprSingle) -> ExprSingle {
        let item = self.fresh();
        let item_type = ItemType::AtomicOrUnionType(Xs::UntypedAtomic);
        let test = ApplyOperator::InstanceOf(SequenceType::Item(Item { item_type, occurrence: Occurrence::One }));
        let cast =
            either(apply(variable(&item), test), call_in(XS_NAMESPACE, "integer", [variable(&item)]), variable(&item));
        each(None, item, call("data", [items]), cast)
    }

    /// Takes the type out of a kind test, as xee cannot apply it.
    pub(super) fn take_annotation(&mut self, test: &mut KindTest) -> Result<Option<Annotation>, String> {
        match test {
            KindTest::Element(Some(test)) | KindTest::Attribute(Some(test)) => {
                Ok(test.type_name.take().map(|wanted| Annotation {
                    name: wanted.name.local_name().to_owned(),
                    allows_nil: wanted.can_be_nilled,
                }))
            }
            KindTest::SchemaElement(_) | KindTest::SchemaAttribute(_) => {
                Err("the declarations of the schema are not in scope in it".to_owned())
            }
            _ => Ok(None),
        }
    }

    fn has_annotation(&mut self, node: ExprSingle, name: &str) -> ExprSingle {
        self.needs.annotations = true;
        binary(look_up(ANNOTATIONS, node), BinaryOperator::GenEq, string(name))
    }

    pub(super) fn is_annotated(&mut self, node: ExprSingle, wanted: &Annotation) -> ExprSingle {
        let has_type = self.has_annotation(node.clone(), &wanted.name);
        if wanted.allows_nil {
            has_type
        } else {
            either(self.has_annotation(node, NILLED), call("false", []), has_type)
        }
    }

    /// `fn:nilled`.
    pub(super) fn is_nilled(&mut self, node: ExprSingle) -> ExprSingle {
        let element = self.fresh();
        let is_element =
            apply(primary(PrimaryExpr::ContextItem), ApplyOperator::InstanceOf(one_of(KindTest::Element(None))));
        let is_nilled = self.has_annotation(variable(&element), NILLED);
        each(None, element, filter(call("zero-or-one", [node]), is_element), is_nilled)
    }

    /// `instance of` and `treat as`.
    pub(super) fn type_test(&mut self, items: ExprSingle, mut operator: ApplyOperator) -> Rewritten {
        let is_question = matches!(operator, ApplyOperator::InstanceOf(_));
        let annotation = match &mut operator {
            ApplyOperator::InstanceOf(SequenceType::Item(Item { item_type: ItemType::KindTest(test), .. }))
            | ApplyOperator::Treat(SequenceType::Item(Item { item_type: ItemType::KindTest(test), .. })) => {
                self.take_annotation(test)?
            }
            _ => None,
        };
        let Some(annotation) = annotation else { return Ok(apply(items, operator)) };
        self.with(items, |this, items| {
            let (node, untyped) = (this.fresh(), apply(variable(items), operator));
            let fits = this.is_annotated(variable(&node), &annotation);
            let all_fit = |nodes| each(Some(Quantifier::Every), node, nodes, fits);
            Ok(if is_question {
                either(untyped, all_fit(variable(items)), call("false", []))
            } else {
                let mismatch = apply(sequence(Vec::new()), ApplyOperator::Treat(one_of(KindTest::Any)));
                either(all_fit(untyped), variable(items), mismatch)
            })
        })
    }
}
