//! The value spaces of the primitive types, with their equality, identity and order.

mod duration;
mod key;
mod moment;
mod number;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use base64::Engine;
use bigdecimal::BigDecimal;

pub use duration::Duration;
pub use moment::Moment;
pub(super) use number::{Numeral, parse_decimal};

use super::builtin::Primitive;
use super::facet::FacetKind;
use super::names::{check_local_name, check_uri};
use super::{Prefixes, Version};
use crate::XML_NAMESPACE;

/// A value of a simple type. Values of different primitive types are never equal.
///
/// `==` and the hash mean "equal or identical", which is the same in both versions, and is what
/// enumerations, fixed values and identity constraints ask: NaN is NaN, and 0 is -0.
#[derive(Clone, Debug)]
pub enum Value {
    String(Arc<str>),
    Boolean(bool),
    /// The scale is the number of fraction digits, without trailing zeros.
    Decimal(BigDecimal),
    Float(f32),
    Double(f64),
    Duration(Duration),
    Moment(Moment),
    HexBinary(Arc<[u8]>),
    Base64Binary(Arc<[u8]>),
    AnyUri(Arc<str>),
    /// The namespace is empty if there is none.
    QName {
        namespace: Arc<str>,
        local: Arc<str>,
    },
    Notation {
        namespace: Arc<str>,
        local: Arc<str>,
    },
    List(Arc<[Value]>),
}

/// What decides whether two values of one variant are equal or identical.
#[derive(Debug, PartialEq, Hash)]
enum Key<'a> {
    Bytes(&'a [u8]),
    Bits(u64),
    Decimal(&'a BigDecimal),
    Duration(&'a Duration),
    Moment(Primitive, bool, &'a BigDecimal),
    Name(&'a str, &'a str),
    List(&'a [Value]),
}

impl Value {
    /// Reads a literal whose white space is already normalized, or says why it is not one.
    pub(super) fn parse(
        primitive: Primitive,
        text: &str,
        version: Version,
        prefixes: Prefixes<'_>,
    ) -> Result<Self, String> {
        Ok(match primitive {
            Primitive::String => Self::String(text.into()),
            Primitive::Boolean => match text {
                "true" | "1" => Self::Boolean(true),
                "false" | "0" => Self::Boolean(false),
                _ => return Err("expected `true`, `false`, `1` or `0`".to_owned()),
            },
            Primitive::Decimal => Self::Decimal(parse_decimal(text).ok_or("expected a number such as `-12.5`")?),
            Primitive::Float => Self::Float(number::parse_float(text, version)?),
            Primitive::Double => Self::Double(number::parse_float(text, version)?),
            Primitive::Duration => Self::Duration(
                Duration::parse(text).ok_or("expected a duration such as `P1Y2M`, `P3D` or `PT4H5M6.7S`")?,
            ),
            Primitive::HexBinary => Self::HexBinary(parse_hex(text).ok_or("expected pairs of hexadecimal digits")?),
            Primitive::Base64Binary => {
                let bytes = base64::prelude::BASE64_STANDARD.decode(text.replace(' ', ""));
                Self::Base64Binary(
                    bytes.map_err(|_| "expected Base64 in groups of four characters, padded with `=`")?.into(),
                )
            }
            Primitive::AnyUri => {
                if version == Version::V1_0 {
                    check_uri(text)?;
                }
                Self::AnyUri(text.into())
            }
            Primitive::QName => resolve(text, prefixes).map(|(namespace, local)| Self::QName { namespace, local })?,
            Primitive::Notation => {
                resolve(text, prefixes).map(|(namespace, local)| Self::Notation { namespace, local })?
            }
            _ => Self::Moment(Moment::parse(primitive, text, version)?),
        })
    }

    /// The order of two values, or `None` if they are incomparable. Values of a type without an
    /// order are either equal or incomparable.
    pub fn compare(&self, other: &Self, version: Version) -> Option<Ordering> {
        match (self, other) {
            // This is where NaN equals itself.
            _ if version == Version::V1_0 && self == other => Some(Ordering::Equal),
            (Self::Decimal(a), Self::Decimal(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Double(a), Self::Double(b)) => a.partial_cmp(b),
            (Self::Duration(a), Self::Duration(b)) => a.compare(b),
            (Self::Moment(a), Self::Moment(b)) => a.compare(b),
            (Self::List(a), Self::List(b)) => pairwise(a, b, |a, b| a.is_equal(b, version)).then_some(Ordering::Equal),
            _ => (self == other).then_some(Ordering::Equal),
        }
    }

    /// Equality. In XSD 1.1, NaN is not equal to itself.
    pub fn is_equal(&self, other: &Self, version: Version) -> bool {
        self.compare(other, version) == Some(Ordering::Equal)
    }

    /// Identity. XSD 1.1 tells 0 from -0, and one instant in two timezones; XSD 1.0 does not.
    pub fn is_identical(&self, other: &Self, version: Version) -> bool {
        self == other
            && match (self, other) {
                _ if version == Version::V1_0 => true,
                (Self::Float(a), Self::Float(b)) => a.to_bits() == b.to_bits(),
                (Self::Double(a), Self::Double(b)) => a.to_bits() == b.to_bits(),
                (Self::Moment(a), Self::Moment(b)) => a.timezone() == b.timezone(),
                (Self::List(a), Self::List(b)) => pairwise(a, b, |a, b| a.is_identical(b, version)),
                _ => true,
            }
    }

    /// What a facet on length or digits counts in this value, and the unit. Names have no length,
    /// so they meet every such facet.
    pub(super) fn measure(&self, kind: FacetKind) -> Option<(u64, &'static str)> {
        match self {
            Self::String(text) | Self::AnyUri(text) => Some((text.chars().count() as u64, "character")),
            Self::HexBinary(bytes) | Self::Base64Binary(bytes) => Some((bytes.len() as u64, "byte")),
            Self::List(items) => Some((items.len() as u64, "item")),
            Self::Decimal(number) => {
                let fraction = number.fractional_digit_count().unsigned_abs();
                Some(match kind {
                    FacetKind::FractionDigits => (fraction, "fraction digit"),
                    _ => (number.digits().max(fraction), "digit"),
                })
            }
            _ => None,
        }
    }

    fn key(&self) -> (std::mem::Discriminant<Self>, Key<'_>) {
        // Adding zero turns -0 into 0.
        let bits = |number: f64| Key::Bits(if number.is_nan() { u64::MAX } else { (number + 0.0).to_bits() });
        let key = match self {
            Self::String(text) | Self::AnyUri(text) => Key::Bytes(text.as_bytes()),
            Self::HexBinary(bytes) | Self::Base64Binary(bytes) => Key::Bytes(bytes),
            Self::Boolean(truth) => Key::Bits(u64::from(*truth)),
            Self::Float(number) => bits(f64::from(*number)),
            Self::Double(number) => bits(*number),
            Self::Decimal(number) => Key::Decimal(number),
            Self::Duration(duration) => Key::Duration(duration),
            Self::Moment(moment) => Key::Moment(moment.primitive, moment.timezone().is_some(), &moment.seconds),
            Self::QName { namespace, local } | Self::Notation { namespace, local } => Key::Name(namespace, local),
            Self::List(items) => Key::List(items),
        };
        (std::mem::discriminant(self), key)
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

fn pairwise(a: &[Value], b: &[Value], related: impl Fn(&Value, &Value) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| related(a, b))
}

fn parse_hex(text: &str) -> Option<Arc<[u8]>> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    text.as_bytes().chunks(2).map(|pair| Some((digit(&pair[0])? * 16 + digit(pair.get(1)?)?) as u8)).collect()
}

fn resolve(text: &str, prefixes: Prefixes<'_>) -> Result<(Arc<str>, Arc<str>), String> {
    let Some((prefix, local)) = text.split_once(':') else {
        check_local_name(text)?;
        return Ok((prefixes("").unwrap_or_default().into(), text.into()));
    };
    check_local_name(prefix).and_then(|()| check_local_name(local))?;
    let namespace = if prefix == "xml" { Some(XML_NAMESPACE.to_owned()) } else { prefixes(prefix) };
    let namespace = namespace.filter(|namespace| !namespace.is_empty());
    Ok((namespace.ok_or_else(|| format!("the prefix `{prefix}` is not declared"))?.into(), local.into()))
}
