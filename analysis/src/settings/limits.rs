//! The table `[limits]`, and the option `--limit`.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use hedgerow_schema::Limits;
use hedgerow_schema::files::Limit;
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};

/// The limits that were set. The others keep their defaults.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct LimitSettings(BTreeMap<Limit, usize>);

impl LimitSettings {
    pub(super) fn over(self, mut lower: Self) -> Self {
        lower.0.extend(self.0);
        lower
    }

    pub fn limits(&self) -> Limits {
        self.0.iter().fold(Limits::default(), |limits, (&limit, &value)| limits.with(limit, value))
    }
}

/// `NAME=VALUE`
#[derive(Debug, Clone, Copy)]
pub struct LimitSetting(Limit, usize);

impl FromStr for LimitSetting {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, such as `file-size=256MB`")?;
        let limit: Limit = name.trim().parse()?;
        Ok(Self(limit, limit.parse_value(value)?))
    }
}

impl FromIterator<LimitSetting> for LimitSettings {
    fn from_iter<I: IntoIterator<Item = LimitSetting>>(settings: I) -> Self {
        Self(settings.into_iter().map(|LimitSetting(limit, value)| (limit, value)).collect())
    }
}

// Each key and value is judged while it is read, so that a fault is reported at its own place.
impl<'de> Deserialize<'de> for LimitSettings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for LimitSettings {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a table of limits")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(key @ Key(limit)) = map.next_key()? {
            self.0.insert(limit, map.next_value_seed(key)?);
        }
        Ok(self)
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
struct Key(Limit);

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map(Self)
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or a size such as \"64 MB\"")]
enum Amount {
    Text(String),
    Number(f64),
}

impl<'de> DeserializeSeed<'de> for Key {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        let text = match Amount::deserialize(deserializer)? {
            Amount::Text(text) => text,
            Amount::Number(number) => number.to_string(),
        };
        self.0.parse_value(&text).map_err(de::Error::custom)
    }
}
