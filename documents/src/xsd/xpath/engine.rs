//! Runs tests in xee, for one document. No other document, collection or variable of the environment is in reach.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use chrono::{DateTime, FixedOffset, Utc};
use hedgerow_schema::datatypes::{SimpleType, Valid, Value};
use hedgerow_schema::xsd::Tag;
use rustc_hash::FxHashMap;
use xee_interpreter::atomic::Atomic;
use xee_interpreter::context::{StaticContext, Variables};
use xee_interpreter::error::Error;
use xee_interpreter::function::Array;
use xee_interpreter::interpreter::Program;
use xee_interpreter::sequence::{Item, Sequence};
use xee_xpath_ast::ast::{ExprSingle, MapConstructor, PrimaryExpr, XPath};
use xee_xpath_ast::{Name, Namespaces, XPathParserContext, XS_NAMESPACE};
use xot::Node;
use xot::xmlname::NameStrInfo;

use super::patterns::{ANSWERS, ASKED, Answers, MAP_OF_ENTRIES};
use super::tree::{Tree, Typed};
use super::typing::{ANNOTATIONS, NILLED, VALUES};
use super::{Test, build, fuel};
use crate::xsd::definitions::Definitions;

/// Why a test is neither true nor false.
#[derive(Clone)]
pub(in crate::xsd) enum Failure {
    /// An error of XPath, with its code and its meaning.
    Dynamic(String),
    Unsupported(String),
    Spent,
    /// What it asks of a regular expression, as `patterns.rs` writes it.
    Question(String),
}

pub(in crate::xsd) struct Engine<'d> {
    definitions: &'d Definitions,
    pub(in crate::xsd) tree: Tree,
    /// By the address of the test.
    programs: FxHashMap<usize, Result<Program, Failure>>,
    /// By the name of the built-in type that they cast to.
    casts: FxHashMap<&'static str, Result<Program, Failure>>,
    answers: Answers,
    map_maker: OnceCell<Result<Program, Failure>>,
    /// The empty map, which cannot be atomized. It stands for what has no typed value, or none that xee can hold.
    unatomizable: Sequence,
    has_lost_a_value: bool,
    /// In UTC, so that a verdict does not depend on where it is reached.
    now: DateTime<FixedOffset>,
}

pub(super) fn has_function(name: &Name, arity: usize) -> bool {
    u8::try_from(arity).is_ok_and(|arity| StaticContext::default().function_id_by_name(name, arity).is_some())
}

fn describe(error: &Error) -> String {
    match error {
        Error::FOTY0013 => "FOTY0012: an element with element-only content has no typed value".to_owned(),
        Error::XPDY0050 => {
            "XPDY0050: a `treat as` fails, or a path starts with `/`, though a test sees no document node".to_owned()
        }
        _ => format!("{}: {}", error.code(), error.message().trim().trim_end_matches('.')),
    }
}

/// xee panics on some constructs that it lacks.
fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Failure::Unsupported("the XPath engine failed".to_owned())))
}

fn compile(expression: ExprSingle, namespaces: Namespaces, variables: &[&str]) -> Result<Program, Failure> {
    let context = XPathParserContext::new(namespaces, variables.iter().map(|name| Name::name(name)).collect());
    let compiled = || xee_xpath_compiler::compile(context.into(), XPath(build::whole(expression)));
    guarded(|| compiled().map_err(|why| Failure::Unsupported(describe(&why.error))))
}

fn map_maker() -> Result<Program, Failure> {
    let parser = XPathParserContext::new(Namespaces::default(), [Name::name("value")].into_iter().collect());
    let XPath(parsed) = parser.parse_xpath(MAP_OF_ENTRIES).expect("the expression is ours");
    compile(
        build::sequence(parsed.value.0.into_iter().map(|item| item.value).collect()),
        Namespaces::default(),
        &["value"],
    )
}

fn run(
    program: &Result<Program, Failure>,
    (tree, now): (&mut Tree, DateTime<FixedOffset>),
    context: Option<Node>,
    variables: Variables,
) -> Result<Sequence, Failure> {
    let program = program.as_ref().map_err(Failure::clone)?;
    let mut builder = program.dynamic_context_builder();
    builder.current_datetime(now).default_collection(Sequence::default()).variables(variables);
    if let Some(node) = context {
        builder.context_node(node);
    }
    let context = builder.build();
    guarded(|| {
        program.runnable(&context).many(&mut tree.xot).map_err(|why| match &why.error {
            Error::Application(raised) if raised.qname().namespace() == fuel::SPENT => Failure::Spent,
            Error::Application(raised) if raised.qname().namespace() == ASKED => {
                Failure::Question(raised.description().to_owned())
            }
            error => Failure::Dynamic(describe(error)),
        })
    })
}

impl<'d> Engine<'d> {
    pub(in crate::xsd) fn new(definitions: &'d Definitions) -> Self {
        let (mut tree, now) = (Tree::new(), Utc::now().fixed_offset());
        let map = build::primary(PrimaryExpr::MapConstructor(MapConstructor { entries: Vec::new() }));
        let map = run(&compile(map, Namespaces::default(), &[]), (&mut tree, now), None, Variables::new());
        let (programs, casts, answers, map_maker) = Default::default();
        Self {
            definitions,
            tree,
            programs,
            casts,
            answers,
            map_maker,
            unatomizable: map.unwrap_or_default(),
            has_lost_a_value: false,
            now,
        }
    }

    /// Evaluates a test on the innermost open element of the tree.
    pub(in crate::xsd) fn holds_of_element(&mut self, test: &Test, value: Option<&Valid>) -> Result<bool, Failure> {
        let element = self.tree.current();
        self.holds(test, element, value)
    }

    /// Evaluates a test without a context item.
    pub(in crate::xsd) fn holds_of_value(&mut self, test: &Test, value: &Valid) -> Result<bool, Failure> {
        self.holds(test, None, Some(value))
    }

    fn holds(&mut self, test: &Test, context: Option<Node>, value: Option<&Valid>) -> Result<bool, Failure> {
        let (expression, needs) = test.prepared().as_ref().map_err(|why| Failure::Unsupported(why.clone()))?;
        self.has_lost_a_value = false;
        let value = value.map(|value| self.convert(value).unwrap_or_else(|| self.lose())).unwrap_or_default();
        let mut variables = Variables::from_iter([(Name::name("value"), value)]);
        let mut names = vec!["value", ANSWERS];
        let nodes: Vec<_> = context
            .iter()
            .filter(|_| needs.values || needs.annotations)
            .flat_map(|&root| self.tree.xot.all_descendants(root))
            .collect();
        if needs.values {
            let values: Vec<_> = nodes.iter().map(|&node| self.typed_value(node)).collect();
            variables.insert(Name::name(names.push_mut(VALUES)), Array::from(values).into());
        }
        if needs.annotations {
            let annotations: Vec<_> = nodes.iter().map(|&node| self.annotations(node, test)).collect();
            variables.insert(Name::name(names.push_mut(ANNOTATIONS)), Array::from(annotations).into());
        }
        let program = self.programs.entry(std::ptr::from_ref(test).addr());
        let program = program.or_insert_with(|| compile(expression.clone(), test.namespaces(), &names));
        let (answers, mut map) = (&mut self.answers, self.unatomizable.clone());
        answers.start_over();
        let result = loop {
            variables.insert(Name::name(ANSWERS), map);
            match run(program, (&mut self.tree, self.now), context, variables.clone()) {
                Err(Failure::Question(asked)) if answers.add(&asked, || self.tree.texts(context)).is_some() => {
                    let entries = answers.entries().map(Atomic::from).collect();
                    let entries = Variables::from_iter([(Name::name("value"), entries)]);
                    map = run(self.map_maker.get_or_init(map_maker), (&mut self.tree, self.now), None, entries)?;
                }
                result => break result,
            }
        };
        match result.and_then(|result| result.effective_boolean_value().map_err(|why| Failure::Dynamic(describe(&why))))
        {
            Err(Failure::Dynamic(_)) if self.has_lost_a_value => {
                Err(Failure::Unsupported("a number or a date is beyond the range of the XPath engine".to_owned()))
            }
            outcome => outcome,
        }
    }

    fn lose(&mut self) -> Sequence {
        self.has_lost_a_value = true;
        self.unatomizable.clone()
    }

    fn typed_value(&mut self, node: Node) -> Sequence {
        let Some((of, typed)) = self.tree.types.remove(&node) else { return node.into() };
        let (value, typed) = match typed {
            Typed::Text => (node.into(), typed),
            Typed::Empty | Typed::Nilled => (Sequence::default(), typed),
            Typed::ElementOnly => (self.unatomizable.clone(), typed),
            Typed::Converted(ref value) => (value.clone(), typed),
            Typed::Value(ref valid) => match self.convert(valid) {
                Some(value) => (value.clone(), Typed::Converted(value)),
                None => (self.lose(), typed),
            },
        };
        self.tree.types.insert(node, (of, typed));
        value
    }

    /// `None` if xee cannot hold the value.
    fn convert(&mut self, valid: &Valid) -> Option<Sequence> {
        let Value::List(values) = &valid.value else {
            return self.atom(&valid.actual, &valid.value, &valid.normalized).map(Sequence::from);
        };
        let words = valid.items.iter().zip(values.iter()).zip(valid.normalized.split(' '));
        words.map(|((of, value), word)| self.atom(of, value, word)).collect()
    }

    fn atom(&mut self, of: &SimpleType, value: &Value, text: &str) -> Option<Item> {
        let built_in = of.ancestry().find_map(SimpleType::builtin_name).filter(|_| of.primitive().is_some());
        let atom = match (value, built_in) {
            (_, None) => Atomic::Untyped(text.into()),
            (_, Some("string")) => text.into(),
            (Value::QName { namespace, local } | Value::Notation { namespace, local }, _) => {
                let prefix = text.split_once(':').map_or("", |(prefix, _)| prefix);
                Name::new(local.to_string(), namespace.to_string(), prefix.to_owned()).into()
            }
            (_, Some(built_in)) => {
                let literal = Name::name("value");
                let cast = || build::call_in(XS_NAMESPACE, built_in, [build::variable(&literal)]);
                let program =
                    self.casts.entry(built_in).or_insert_with(|| compile(cast(), Namespaces::default(), &["value"]));
                let variables = Variables::from_iter([(literal, Sequence::from(text))]);
                return run(program, (&mut self.tree, self.now), None, variables).ok()?.one().ok();
            }
        };
        Some(atom.into())
    }

    fn annotations(&self, node: Node, test: &Test) -> Sequence {
        let mut names = vec!["anyType"];
        match self.tree.types.get(&node) {
            Some((of, typed)) => {
                names.extend(self.definitions.built_in_bases(*of));
                names.extend(matches!(typed, Typed::Nilled).then_some(NILLED));
            }
            None if self.tree.xot.is_attribute_node(node) => {
                names.extend(["untypedAtomic", "anyAtomicType", "anySimpleType"])
            }
            None => names.extend((test.tag == Tag::Alternative).then_some("untyped")),
        }
        names.into_iter().map(Atomic::from).collect()
    }
}
