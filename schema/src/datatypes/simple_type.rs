//! The simple type itself, and its construction by list and by union.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Version;
use super::builtin::{Primitive, Role, Spelling};
use super::facet::{FacetKind, Facets, Limit, WhiteSpace};
use super::problem::Problem;
use super::validation::Shortcut;
use super::value::Value;

/// How deep lists and unions may nest. This bounds the recursion of every walk over a type.
const MAX_DEPTH: usize = 64;
/// How many members a union may have, counting nested ones each time they are used. This bounds
/// the time of every walk.
const MAX_MEMBERS: usize = 50_000;

/// An immutable simple type. Clones share it, and `==` asks whether two are the same definition.
#[derive(Clone)]
pub struct SimpleType(pub(super) Arc<Definition>);

#[derive(Clone, Debug)]
pub enum Variety {
    /// `xs:anySimpleType` or `xs:anyAtomicType`.
    Any,
    Atomic(Primitive),
    List(SimpleType),
    /// The members as written. Nested unions are kept: with their facets in XSD 1.1, without in 1.0.
    Union(Arc<[SimpleType]>),
    /// The type could not be made. It accepts every literal and every facet.
    Unknown,
}

pub(super) struct Definition {
    pub version: Version,
    pub builtin: Option<&'static str>,
    pub base: Option<SimpleType>,
    pub variety: Variety,
    pub facets: Facets,
    pub spelling: Spelling,
    pub role: Option<Role>,
    /// Whether something was left out of this type, or of one it is made from, because of a problem.
    pub incomplete: bool,
    pub shortcut: OnceLock<Box<Shortcut>>,
    depth: usize,
    members: usize,
}

impl Drop for Definition {
    /// Frees the chain of bases in a loop, because a schema can make it longer than the stack.
    fn drop(&mut self) {
        let mut next = self.base.take();
        while let Some(mut base) = next.and_then(|base| Arc::into_inner(base.0)) {
            next = base.base.take();
        }
    }
}

impl From<Definition> for SimpleType {
    fn from(definition: Definition) -> Self {
        Self(Arc::new(definition))
    }
}

impl SimpleType {
    /// Stands in for a type that is missing or broken, so that its uses raise no further problems.
    pub fn unknown(version: Version) -> Self {
        Self::root(version, Variety::Unknown, None)
    }

    /// The list of `item`.
    pub fn list(item: &Self) -> (Self, Vec<Problem>) {
        let fault = if matches!(item.variety(), Variety::Any) {
            format!("the items of a list cannot be of type {item}; choose a specific type")
        } else if matches!(item.variety(), Variety::List(_)) {
            "the items of a list cannot be lists themselves".to_owned()
        } else if item.any_part(&|part| matches!(part.variety(), Variety::List(_))) {
            "the items of a list cannot be of a union that has a list among its members".to_owned()
        } else {
            let list = Variety::List(item.clone());
            return Self::compose(list, std::slice::from_ref(item), Facets::collapsing(), item.version());
        };
        (Self::unknown(item.version()), vec![Problem::error(None, "cos-st-restricts.2.1", fault)])
    }

    /// The union of `members`. The index of a problem is that of a member.
    pub fn union(members: &[Self], version: Version) -> (Self, Vec<Problem>) {
        let mut members = members.to_vec();
        let mut problems = Vec::new();
        for (index, member) in members.iter_mut().enumerate() {
            if matches!(member.variety(), Variety::Any) {
                let message = format!("{member} cannot be a member of a union; choose a specific type");
                problems.push(Problem::error(Some(index), "cos-st-restricts.3.1", message));
                *member = Self::unknown(version);
            } else if version == Version::V1_0 {
                // XSD 1.0 replaces a nested union by its members, which drops its facets.
                let unions = member.ancestry().take_while(|ancestor| matches!(ancestor.variety(), Variety::Union(_)));
                *member = unions.last().unwrap_or(member).clone();
            }
        }
        let (union, limits) = Self::compose(Variety::Union(members[..].into()), &members, Facets::default(), version);
        problems.extend(limits);
        (union, problems)
    }

    fn compose(variety: Variety, parts: &[Self], facets: Facets, version: Version) -> (Self, Vec<Problem>) {
        let mut new = Self::any(version).derive();
        new.variety = variety;
        new.facets = facets;
        new.incomplete = parts.iter().any(|part| part.0.incomplete);
        new.depth = 1 + parts.iter().map(|part| part.0.depth).max().unwrap_or(0);
        new.members = parts.iter().map(|part| 1 + part.0.members).sum();
        if new.depth <= MAX_DEPTH && new.members <= MAX_MEMBERS {
            return (new.into(), Vec::new());
        }
        let message = format!(
            "this type is not checked: its unions nest over {MAX_DEPTH} deep or have over {MAX_MEMBERS} members in all"
        );
        (Self::unknown(version), vec![Problem::limit(message)])
    }

    pub(super) fn root(version: Version, variety: Variety, builtin: Option<&'static str>) -> Self {
        let incomplete = matches!(variety, Variety::Unknown);
        let (facets, spelling) = (Facets::default(), Spelling::Any);
        Definition {
            version,
            builtin,
            base: None,
            variety,
            facets,
            spelling,
            role: None,
            incomplete,
            shortcut: OnceLock::new(),
            depth: 0,
            members: 0,
        }
        .into()
    }

    /// A restriction of this type that has no facets of its own yet.
    pub(super) fn derive(&self) -> Definition {
        let (variety, facets) = (self.0.variety.clone(), self.0.facets.clone());
        Definition { builtin: None, base: Some(self.clone()), variety, facets, shortcut: OnceLock::new(), ..*self.0 }
    }

    pub fn version(&self) -> Version {
        self.0.version
    }

    pub fn variety(&self) -> &Variety {
        &self.0.variety
    }

    /// The primitive type of an atomic type.
    pub fn primitive(&self) -> Option<Primitive> {
        match self.0.variety {
            Variety::Atomic(primitive) => Some(primitive),
            _ => None,
        }
    }

    /// The local name, if this is a built-in type.
    pub fn builtin_name(&self) -> Option<&'static str> {
        self.0.builtin
    }

    /// The base type. `xs:anySimpleType` and an unknown type have none.
    pub fn base(&self) -> Option<&Self> {
        self.0.base.as_ref()
    }

    /// This type, its base, the base of that, and so on.
    pub fn ancestry(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |current| current.base())
    }

    /// The role of an atomic type that is or derives from `ID`, `IDREF`, `ENTITY` or `NOTATION`.
    pub fn role(&self) -> Option<Role> {
        self.0.role
    }

    /// Whether this type, or an item or member type at any depth, has the role.
    pub fn contains(&self, role: Role) -> bool {
        self.any_part(&|part| part.role() == Some(role))
    }

    /// Whether this is a notation type without an enumeration, which no declaration may use
    /// (`enumeration-required-notation`).
    pub fn is_bare_notation(&self) -> bool {
        self.role() == Some(Role::Notation) && self.0.facets.enumeration.is_none() && !self.0.incomplete
    }

    /// Whether `test` holds of this type, or of an item or member type at any depth.
    pub(super) fn any_part(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self)
            || match self.variety() {
                Variety::List(item) => item.any_part(test),
                Variety::Union(members) => members.iter().any(|member| member.any_part(test)),
                _ => false,
            }
    }

    /// How a literal is normalized. A union preserves it and leaves that to its members.
    pub fn white_space(&self) -> WhiteSpace {
        match self.0.facets.get(FacetKind::WhiteSpace).map(|setting| &setting.limit) {
            Some(&Limit::WhiteSpace(spaces)) => spaces,
            _ => WhiteSpace::Preserve,
        }
    }

    /// The facets in effect that take one value: kind, value as written, and whether it is fixed.
    pub fn facets(&self) -> impl Iterator<Item = (FacetKind, &str, bool)> {
        self.0.facets.settings().map(|setting| (setting.kind, &*setting.text, setting.fixed))
    }

    /// The patterns of each derivation step. A literal must match one from every step.
    pub fn patterns(&self) -> impl Iterator<Item = Vec<&str>> {
        self.0.facets.patterns.iter().map(|step| step.iter().map(|pattern| pattern.source()).collect())
    }

    /// The enumeration in effect, as normalized literals with their values. Empty if there is none.
    pub fn enumeration(&self) -> impl Iterator<Item = (&str, &Value)> {
        let entries = self.0.facets.enumeration.iter().flat_map(|enumeration| &enumeration.entries);
        entries.map(|(text, value)| (&**text, value))
    }

    /// The tests of the assertions in effect, inherited ones first. Validation does not evaluate them.
    pub fn assertions(&self) -> impl Iterator<Item = &str> {
        self.0.facets.assertions.iter().flat_map(|step| step.iter()).map(|test| &**test)
    }

    /// Whether a restriction of this type may have a facet of the kind (`cos-applicable-facets`).
    pub fn allows_facet(&self, kind: FacetKind) -> bool {
        use FacetKind::*;
        let is_length = matches!(kind, Length | MinLength | MaxLength);
        let applies = match self.0.variety {
            Variety::Any => false,
            Variety::Unknown => true,
            Variety::Union(_) => matches!(kind, Pattern | Enumeration | Assertion),
            Variety::List(_) => is_length || matches!(kind, Pattern | Enumeration | Assertion | WhiteSpace),
            Variety::Atomic(primitive) => match kind {
                Pattern | Assertion | WhiteSpace => true,
                Enumeration => primitive != Primitive::Boolean,
                Length | MinLength | MaxLength => primitive != Primitive::Boolean && !primitive.is_ordered(),
                MinInclusive | MinExclusive | MaxInclusive | MaxExclusive => primitive.is_ordered(),
                TotalDigits | FractionDigits => primitive == Primitive::Decimal,
                ExplicitTimezone => primitive.is_moment(),
            },
        };
        applies && FacetKind::all(self.version()).any(|known| known == kind)
    }
}

impl PartialEq for SimpleType {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SimpleType {}

/// Describes the type for a message: by the nearest built-in type, or as a list or a union.
impl fmt::Display for SimpleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.variety(), self.builtin_name()) {
            (Variety::List(_), None) => f.write_str("a list"),
            (Variety::Union(_), None) => f.write_str("a union"),
            _ => match self.ancestry().find_map(Self::builtin_name) {
                Some(name) => write!(f, "`xs:{name}`"),
                None => f.write_str("an unknown type"),
            },
        }
    }
}

impl fmt::Debug for SimpleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SimpleType({self})")
    }
}
