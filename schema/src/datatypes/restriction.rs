//! Derivation by restriction: reads each facet by itself, then has them checked against each other.
//!
//! Cost: linear in the facets as written. No pattern is compiled unless an enumerated value or a
//! bound has to be matched against one of the base type.

use super::builtin::listed;
use super::facet::{Enumeration, Facet, FacetKind, Limit, SINGLE_KINDS, Setting, Timezone, WhiteSpace};
use super::facet_rules::{Written, against_base, between_facets};
use super::pattern::Pattern;
use super::problem::{Invalid, Problem, Severity, quote};
use super::simple_type::{SimpleType, Variety};
use super::validation::Checks;
use super::value::Value;

/// How many steps of a derivation may add patterns or assertions. Each type lists those of all its
/// bases, so this keeps a long chain from taking quadratic space.
const MAX_STEPS: usize = 1000;

impl SimpleType {
    /// The restriction of this type by `facets`. The index of a problem is that of a facet.
    ///
    /// The patterns of one call are alternatives. For patterns that must all match, as the
    /// parameters of RELAX NG must, restrict once for each.
    pub fn restrict(&self, facets: &[Facet<'_>]) -> (Self, Vec<Problem>) {
        if matches!(self.variety(), Variety::Any) {
            let (unknown, mut problems) = Self::unknown(self.version()).restrict(facets);
            let message = format!("{self} cannot be restricted; choose a specific base type such as `xs:string`");
            problems.insert(0, Problem::error(None, "cos-st-restricts.1.1", message));
            return (unknown, problems);
        }
        let mut step = Step::default();
        for (index, facet) in facets.iter().enumerate() {
            if let Err(problem) = step.read(self, index, facet) {
                step.lost_pattern |= facet.kind == FacetKind::Pattern;
                step.lost_value |= facet.kind == FacetKind::Enumeration && problem.severity == Severity::Limit;
                step.problems.push(Problem { index: Some(index), ..problem });
            }
        }
        step.problems.extend(between_facets(self, &mut step.written));
        step.problems.sort_by_key(|problem| problem.index);

        let mut new = self.derive();
        new.incomplete |= step.problems.iter().any(|problem| problem.severity != Severity::Warning);
        for written in step.written {
            new.facets.set(written.setting);
        }
        if !step.patterns.is_empty() && !step.lost_pattern {
            new.facets.patterns.push(step.patterns.into());
        }
        if !step.enumeration.entries.is_empty() && !step.lost_value {
            new.facets.enumeration = Some(step.enumeration.into());
        }
        let assertions = facets.iter().filter(|facet| facet.kind == FacetKind::Assertion);
        let assertions: Vec<_> = assertions.map(|facet| facet.value.into()).collect();
        if !assertions.is_empty() {
            new.facets.assertions.push(assertions.into());
        }
        if new.facets.patterns.len().max(new.facets.assertions.len()) > MAX_STEPS {
            let message = format!("this type is not checked: over {MAX_STEPS} of its bases add patterns or assertions");
            step.problems.push(Problem::limit(message));
            return (Self::unknown(self.version()), step.problems);
        }
        (new.into(), step.problems)
    }
}

/// The facets of one restriction that have been read so far.
#[derive(Default)]
struct Step {
    first_of_kind: [Option<usize>; SINGLE_KINDS],
    written: Vec<Written>,
    patterns: Vec<Pattern>,
    enumeration: Enumeration,
    /// An alternative is missing, so the others alone would reject what the author means to allow.
    lost_pattern: bool,
    lost_value: bool,
    inapplicable: Vec<FacetKind>,
    problems: Vec<Problem>,
}

impl Step {
    fn read(&mut self, base: &SimpleType, index: usize, facet: &Facet<'_>) -> Result<(), Problem> {
        let kind = facet.kind;
        if !base.allows_facet(kind) {
            // A hundred enumerated values on the wrong base are one mistake.
            if self.inapplicable.contains(&kind) {
                return Ok(());
            }
            self.inapplicable.push(kind);
            return Err(not_applicable(base, kind));
        }
        if let Some(first) = self.first_of_kind.get_mut(kind as usize) {
            if first.is_some() {
                let message = format!("`{}` is given more than once in this restriction", kind.name());
                return Err(Problem { other: *first, ..Problem::error(None, "src-single-facet-value", message) });
            }
            *first = Some(index);
        }
        match kind {
            FacetKind::Assertion => {}
            FacetKind::Pattern => {
                let (pattern, warnings) = Pattern::parse(facet.value, base.version())?;
                self.patterns.push(pattern);
                self.problems.extend(warnings.into_iter().map(|warning| Problem { index: Some(index), ..warning }));
            }
            FacetKind::Enumeration => {
                let valid = base.validate(facet.value, facet.prefixes).map_err(|why| not_in_base(kind, why))?;
                if self.enumeration.values.insert(valid.value.clone()) {
                    self.enumeration.entries.push((valid.normalized.into(), valid.value));
                }
            }
            _ if kind.is_bound() && base.primitive().is_none() => {}
            _ => {
                let setting = read_setting(base, facet)?;
                against_base(base, &setting)?;
                // An exclusive bound that repeats the inherited one need not be a value of the base type.
                let is_repeated = base.0.facets.get(kind).is_some_and(|old| old.limit == setting.limit);
                if kind.is_bound() && !(kind.is_exclusive() && is_repeated) {
                    base.read(facet.value, facet.prefixes, Checks::AllButBounds)
                        .map_err(|why| not_in_base(kind, why))?;
                }
                self.written.push(Written { index, setting });
            }
        }
        Ok(())
    }
}

fn read_setting(base: &SimpleType, facet: &Facet<'_>) -> Result<Setting, Problem> {
    let kind = facet.kind;
    let text = WhiteSpace::Collapse.normalize(facet.value);
    let expected = |what: &str| {
        let message = format!("`{}` must be {what}, not {}", kind.name(), quote(&text));
        Problem::error(None, "cvc-datatype-valid.1", message)
    };
    let limit = match kind {
        FacetKind::WhiteSpace => {
            let mut all = [WhiteSpace::Preserve, WhiteSpace::Replace, WhiteSpace::Collapse].into_iter();
            let spaces = all.find(|spaces| spaces.name() == text);
            Limit::WhiteSpace(spaces.ok_or_else(|| expected("`preserve`, `replace` or `collapse`"))?)
        }
        FacetKind::ExplicitTimezone => Limit::Timezone(match &*text {
            "optional" => Timezone::Optional,
            "required" => Timezone::Required,
            "prohibited" => Timezone::Prohibited,
            _ => return Err(expected("`optional`, `required` or `prohibited`")),
        }),
        _ if kind.is_bound() => {
            Limit::Bound(base.read(&text, facet.prefixes, Checks::None).map_err(|why| not_in_base(kind, why))?.value)
        }
        _ => {
            let (count_type, what) = match kind {
                FacetKind::TotalDigits => ("positiveInteger", "a whole number from 1 up"),
                _ => ("nonNegativeInteger", "a whole number from 0 up"),
            };
            match listed(count_type, base.version()).validate(&text, facet.prefixes).map(|valid| valid.value) {
                Ok(Value::Decimal(count)) => Limit::Count(count.into_bigint_and_scale().0.into_parts().1),
                _ => return Err(expected(what)),
            }
        }
    };
    Ok(Setting::new(kind, limit, &text, facet.fixed))
}

fn not_applicable(base: &SimpleType, kind: FacetKind) -> Problem {
    let allowed = FacetKind::all(base.version()).filter(|&kind| base.allows_facet(kind));
    let allowed: Vec<_> = allowed.map(|kind| format!("`{}`", kind.name())).collect();
    let message = format!("`{}` does not apply to {base}, which takes only {}", kind.name(), allowed.join(", "));
    Problem::error(None, "cos-applicable-facets", message)
}

fn not_in_base(kind: FacetKind, why: Invalid) -> Problem {
    let message = format!("`{}` must be a value of the base type, but {}", kind.name(), why.message);
    Problem { severity: why.severity, ..Problem::error(None, kind.restriction_rule(), message) }
}
