//! Sets of characters, kept as written until a match or a sample needs their ranges.

use std::sync::OnceLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use rustc_hash::FxHashMap;
use unicode_blocks::find_unicode_block;

use super::super::names::{NAME_REST, NAME_START};

const CATEGORIES: [&str; 36] = [
    "L", "Lu", "Ll", "Lt", "Lm", "Lo", "M", "Mn", "Mc", "Me", "N", "Nd", "Nl", "No", "P", "Pc", "Pd", "Ps", "Pe", "Pi",
    "Pf", "Po", "Z", "Zs", "Zl", "Zp", "S", "Sm", "Sc", "Sk", "So", "C", "Cc", "Cf", "Co", "Cn",
];

/// No later plane has letters with a case.
const LAST_CASED: char = '\u{1FFFF}';

/// The ranges of the sets that have been needed so far.
pub(super) type Classes<'a> = FxHashMap<&'a Set, ClassUnicode>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(in super::super) enum Set {
    Range(char, char),
    Ranges(&'static [(char, char)]),
    Category(&'static str),
    Not(Box<Set>),
    Union(Vec<Set>),
    Minus(Box<Set>, Box<Set>),
    /// The `^` and `$` of XPath, which hold no character.
    Start,
    End,
}

impl Set {
    pub(super) const ALL: Self = Self::Range('\0', char::MAX);

    pub(super) fn in_any_case(first: char, last: char) -> Self {
        let only = |mut mapped: Vec<char>| mapped.pop().filter(|_| mapped.is_empty());
        let cased = (first..=last.min(LAST_CASED)).filter(|c| c.is_lowercase() || c.is_uppercase());
        let variants = cased.flat_map(|c| [only(c.to_lowercase().collect()), only(c.to_uppercase().collect())]);
        let others = variants.flatten().filter(|c| !(first..=last).contains(c)).map(|c| Self::Range(c, c));
        Self::Union(others.chain([Self::Range(first, last)]).collect())
    }

    pub(super) fn dot() -> Self {
        Self::Ranges(&[('\n', '\n'), ('\r', '\r')]).negated_if(true)
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        if negate { Self::Not(Box::new(self)) } else { self }
    }

    /// The set that a backslash and `letter` stand for, such as `\d`.
    pub(super) fn escape(letter: char) -> Option<Self> {
        let set = match letter.to_ascii_lowercase() {
            's' => Self::Ranges(&[(' ', ' '), ('\t', '\n'), ('\r', '\r')]),
            'i' => Self::Ranges(NAME_START),
            'c' => Self::Union(vec![Self::Ranges(NAME_START), Self::Ranges(NAME_REST)]),
            'd' => Self::Category("Nd"),
            'w' => Self::Union(["P", "Z", "C"].map(Self::Category).into()).negated_if(true),
            _ => return None,
        };
        Some(set.negated_if(letter.is_ascii_uppercase()))
    }

    pub(super) fn category(name: &str) -> Option<Self> {
        CATEGORIES.into_iter().find(|&known| known == name).map(Self::Category)
    }

    /// The Unicode block whose name, without its spaces, is `name`.
    pub(super) fn block(name: &str) -> Option<Self> {
        // Names that Unicode has since changed, and the blocks that hold no characters.
        let ranges: &[(char, char)] = match name {
            "Greek" => &[('\u{370}', '\u{3FF}')],
            "CyrillicSupplementary" => &[('\u{500}', '\u{52F}')],
            "CombiningMarksforSymbols" => &[('\u{20D0}', '\u{20FF}')],
            "PrivateUse" => &[('\u{E000}', '\u{F8FF}'), ('\u{F0000}', '\u{FFFFD}'), ('\u{100000}', '\u{10FFFD}')],
            "HighSurrogates" | "HighPrivateUseSurrogates" | "LowSurrogates" => &[],
            _ => return current_block(name),
        };
        Some(Self::Ranges(ranges))
    }

    pub(in super::super) fn class(&self) -> ClassUnicode {
        let of = |ranges: &[(char, char)]| ClassUnicode::new(ranges.iter().map(|&(a, b)| ClassUnicodeRange::new(a, b)));
        let minus = |mut kept: ClassUnicode, removed: &Self| {
            kept.difference(&removed.class());
            kept
        };
        match self {
            Self::Range(first, last) => of(&[(*first, *last)]),
            Self::Ranges(ranges) => of(ranges),
            Self::Start | Self::End => of(&[]),
            Self::Category(name) => category_class(name).clone(),
            Self::Not(set) => minus(Self::ALL.class(), set),
            Self::Minus(kept, removed) => minus(kept.class(), removed),
            Self::Union(sets) => ClassUnicode::new(sets.iter().flat_map(|set| set.class().ranges().to_vec())),
        }
    }

    /// It builds no class, so it is the quick way to ask about a few characters.
    pub(super) fn contains(&self, c: char) -> bool {
        match self {
            Self::Range(first, last) => (*first..=*last).contains(&c),
            Self::Start | Self::End => false,
            Self::Ranges(ranges) => ranges.iter().any(|&(first, last)| (first..=last).contains(&c)),
            Self::Category(name) => {
                let ranges = category_class(name).ranges();
                ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
            }
            Self::Not(set) => !set.contains(c),
            Self::Minus(kept, removed) => kept.contains(c) && !removed.contains(c),
            Self::Union(sets) => sets.iter().any(|set| set.contains(c)),
        }
    }

    /// A low character that XML allows, and white space only if there is no other.
    pub(super) fn first_visible(&self) -> Option<char> {
        let beyond_ascii = || {
            let class = self.class();
            let starts = class.ranges().iter().map(|range| range.start().max('!').min(range.end()));
            let mut visible = starts.filter(|&c| c > ' ' && !matches!(c, '\u{FFFE}' | '\u{FFFF}'));
            // Unicode has moved these to other categories, so validators differ on them.
            visible.clone().find(|c| !matches!(c, '§' | 'ª' | '\u{AD}' | '¶' | 'º')).or_else(|| visible.next())
        };
        let has = |&c: &char| self.contains(c);
        ('!'..='~').find(has).or_else(beyond_ascii).or_else(|| " \t\n\r".chars().find(has))
    }
}

fn category_class(name: &str) -> &'static ClassUnicode {
    static CLASSES: [OnceLock<ClassUnicode>; CATEGORIES.len()] = [const { OnceLock::new() }; CATEGORIES.len()];
    let index = CATEGORIES.iter().position(|&known| known == name).expect("a set names only known categories");
    CLASSES[index].get_or_init(|| read_category(name))
}

fn read_category(name: &str) -> ClassUnicode {
    let hir = regex_syntax::parse(&format!(r"\p{{gc={name}}}")).expect("every category of XSD is one of Unicode");
    match hir.into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        // A category of one character comes back as a literal.
        HirKind::Literal(literal) => {
            ClassUnicode::new(String::from_utf8_lossy(&literal.0).chars().map(|c| ClassUnicodeRange::new(c, c)))
        }
        _ => ClassUnicode::empty(),
    }
}

/// Walks the blocks in order. Each starts at a multiple of 16, and planes 4 to 13 have none.
fn current_block(name: &str) -> Option<Set> {
    for planes in [0..0x4_0000, 0xE_0000..0x11_0000] {
        let mut code = planes.start;
        while code < planes.end {
            match char::from_u32(code).and_then(find_unicode_block) {
                Some(block) if block.name().bytes().filter(|&byte| byte != b' ').eq(name.bytes()) => {
                    return Some(Set::Range(char::from_u32(block.start())?, char::from_u32(block.end())?));
                }
                Some(block) => code = block.end() + 1,
                None => code += 16,
            }
        }
    }
    None
}
