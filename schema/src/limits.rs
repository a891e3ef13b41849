//! How large an input may be before it is refused with a `limit` finding.

use std::str::FromStr;

/// The limits that users can set. `docs/rules/limit.md` lists them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    /// Bytes in one file that is read whole.
    pub file_size: usize,
    /// Levels of elements, groups or patterns in a schema.
    pub nesting: usize,
    /// Bytes of text that the entities of one DTD or document add.
    pub entity_expansion: usize,
    /// Particles in one content model once its groups are written out.
    pub group_expansion: usize,
    /// States of one automaton.
    pub automaton_size: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 64 << 20,
            nesting: 1_000,
            entity_expansion: 64 << 20,
            group_expansion: 400_000,
            automaton_size: 1_000_000,
        }
    }
}

impl Limits {
    pub fn get(mut self, limit: Limit) -> usize {
        *self.field(limit)
    }

    pub fn with(mut self, limit: Limit, value: usize) -> Self {
        *self.field(limit) = value;
        self
    }

    /// A limit's value for a message, such as "64 MB" or "1000".
    pub fn shown(self, limit: Limit) -> String {
        limit.show(self.get(limit))
    }

    fn field(&mut self, limit: Limit) -> &mut usize {
        match limit {
            Limit::FileSize => &mut self.file_size,
            Limit::Nesting => &mut self.nesting,
            Limit::EntityExpansion => &mut self.entity_expansion,
            Limit::GroupExpansion => &mut self.group_expansion,
            Limit::AutomatonSize => &mut self.automaton_size,
        }
    }
}

/// One of the [`Limits`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    FileSize,
    Nesting,
    EntityExpansion,
    GroupExpansion,
    AutomatonSize,
}

const UNITS: [(&str, usize); 3] = [("GB", 1 << 30), ("MB", 1 << 20), ("KB", 1 << 10)];

impl Limit {
    pub const ALL: [Self; 5] =
        [Self::FileSize, Self::Nesting, Self::EntityExpansion, Self::GroupExpansion, Self::AutomatonSize];

    /// Its key under `[limits]`.
    pub fn name(self) -> &'static str {
        match self {
            Self::FileSize => "file-size",
            Self::Nesting => "nesting",
            Self::EntityExpansion => "entity-expansion",
            Self::GroupExpansion => "group-expansion",
            Self::AutomatonSize => "automaton-size",
        }
    }

    /// The help line of a finding that this limit caused.
    pub fn help(self) -> String {
        let name = self.name();
        format!("to allow more, raise `{name}` under `[limits]` in hedgerow.toml, or pass `--limit {name}=N`")
    }

    /// The highest value that can be set. Trees are walked by recursion, and offsets and indices have 32 bits.
    pub fn ceiling(self) -> usize {
        if self == Self::Nesting { hedgerow_syntax::MAX_DEPTH } else { 2 << 30 }
    }

    /// Reads a whole number, or for a limit on bytes also a size such as "64 MB".
    pub fn parse_value(self, text: &str) -> Result<usize, String> {
        let upper = text.trim().to_ascii_uppercase().replace("IB", "B").replace('_', "");
        let sized = self.units().iter().find_map(|&(unit, size)| Some((upper.strip_suffix(unit)?, size)));
        let (count, size) = sized.unwrap_or((&upper, 1));
        let value = count.trim_end().parse::<usize>().ok().and_then(|count| count.checked_mul(size));
        value.filter(|value| (1..=self.ceiling()).contains(value)).ok_or_else(|| {
            let what = if self.units().is_empty() {
                "a whole number"
            } else {
                "a number of bytes or a size such as \"64 MB\","
            };
            format!("`{}` takes {what} from 1 to {}, not `{text}`", self.name(), self.show(self.ceiling()))
        })
    }

    fn units(self) -> &'static [(&'static str, usize)] {
        if matches!(self, Self::FileSize | Self::EntityExpansion) { &UNITS } else { &[] }
    }

    fn show(self, value: usize) -> String {
        match self.units().iter().find(|(_, size)| value.is_multiple_of(*size)) {
            Some((unit, size)) => format!("{} {unit}", value / size),
            None if self.units().is_empty() => value.to_string(),
            None => format!("{value} bytes"),
        }
    }
}

impl FromStr for Limit {
    type Err = String;

    /// An editor writes the name in camel case.
    fn from_str(text: &str) -> Result<Self, String> {
        let is_meant = |limit: &Self| limit.name() == text || limit.name().replace('-', "").eq_ignore_ascii_case(text);
        Self::ALL
            .into_iter()
            .find(is_meant)
            .ok_or_else(|| format!("`{text}` is no limit; use one of `{}`", Self::ALL.map(Self::name).join("`, `")))
    }
}
