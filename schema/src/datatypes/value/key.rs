//! Values as texts that are equal exactly when the values are equal or identical, for the tables of
//! identity constraints. A list of one item has the key of that item.

use std::fmt::Write;

use super::{Key, Numeral, Value};
use crate::datatypes::{Primitive, SimpleType};

/// Ends each atom. No XML text holds it.
const END: char = '\0';

fn push_text(primitive: Primitive, text: &str, key: &mut String) {
    key.push(if primitive == Primitive::String { 's' } else { 'u' });
    key.push_str(text);
    key.push(END);
}

fn push_number(number: Numeral, key: &mut String) {
    key.extend([if number.is_negative { "-" } else { "+" }, number.whole, ".", number.fraction]);
    key.push(END);
}

impl SimpleType {
    /// Appends the key of a valid literal, if that can be done without building its value.
    pub fn push_key(&self, literal: &str, key: &mut String) -> bool {
        match self.primitive() {
            Some(primitive) if primitive.is_text() => push_text(primitive, &self.white_space().normalize(literal), key),
            Some(Primitive::Decimal) => {
                return Numeral::read(literal.trim_ascii()).map(|number| push_number(number, key)).is_some();
            }
            _ => return false,
        }
        true
    }
}

impl Value {
    pub fn push_key(&self, key: &mut String) {
        match self {
            Self::String(text) => push_text(Primitive::String, text, key),
            Self::AnyUri(text) => push_text(Primitive::AnyUri, text, key),
            Self::Decimal(number) => {
                Numeral::read(&number.to_plain_string()).into_iter().for_each(|it| push_number(it, key))
            }
            Self::List(items) => items.iter().for_each(|item| item.push_key(key)),
            _ => {
                // Writing to a string cannot fail.
                let _ = match self.key() {
                    (_, Key::Duration(length)) => {
                        write!(key, "P{} {}{END}", length.months, length.seconds.normalized())
                    }
                    (_, Key::Moment(primitive, is_zoned, seconds)) => {
                        write!(key, "T{} {is_zoned} {}{END}", primitive as u8, seconds.normalized())
                    }
                    other => write!(key, "{other:?}{END}"),
                };
            }
        }
    }
}
