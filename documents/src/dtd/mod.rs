//! Validation against a DTD: the validity constraints of XML 1.0 that concern a document's elements.

mod attributes;
mod automaton;
mod checker;
mod element;
mod rules;

pub(crate) use checker::Checker;
