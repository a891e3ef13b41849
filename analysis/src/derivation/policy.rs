//! Which expressions hold at an element.
//!
//! There are at most two, and a derivation has to meet both. The designer's is the attribute on the element's
//! declaration. The reader's is the first there is of: the entry of `[tolerate]` for the element's type, `--tolerate`,
//! and the entry `"*"`.

use std::collections::BTreeMap;

use hedgerow_grammar::Name;
use hedgerow_grammar::change::{Fault, Kind, Kinds, Malformed, Tolerance};
use hedgerow_schema::{Code, Finding, Span, nearest};
use hedgerow_syntax::span;

use super::declared::{NAMESPACE, annotations};
use crate::neutral::{ElementId, Model};
use crate::{Loaded, Settings, phrases};

const ATTRIBUTE: &str = "tolerates";

/// An expression, and where it is set.
#[derive(Debug, Clone)]
pub struct Rule {
    pub tolerance: Tolerance,
    /// `None` if it is not in a file.
    pub span: Option<Span>,
    /// What a message calls that place.
    source: String,
}

#[derive(Debug, Clone, Default)]
pub struct Policy {
    /// By the start of the declaration that has each.
    designed: Vec<(Span, Rule)>,
    by_type: BTreeMap<String, Rule>,
    general: Option<Rule>,
}

fn advice(malformed: &Malformed) -> Option<String> {
    let Fault::UnknownWord(word) = &malformed.fault else { return None };
    Some(match nearest(word, Tolerance::words()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the kinds are {}", Tolerance::words().collect::<Vec<_>>().join(", ")),
    })
}

/// Reads an expression from a command line. The error is a whole message.
pub fn parse(text: &str) -> Result<Tolerance, String> {
    text.parse().map_err(|fault| advice(&fault).map_or(fault.to_string(), |advice| format!("{fault}; {advice}")))
}

/// What is wrong with the expressions in a schema and in its settings.
pub(crate) fn check(loaded: &Loaded, settings: &Settings) -> Vec<Finding> {
    Policy::new(loaded, settings, None).err().unwrap_or_default()
}

impl Policy {
    /// `given` is the expression of `--tolerate`. The error has a finding for each expression that cannot be used.
    pub fn new(loaded: &Loaded, settings: &Settings, given: Option<Tolerance>) -> Result<Self, Vec<Finding>> {
        let (mut policy, mut faults) = (Self::default(), Vec::new());
        let sources = loaded.inputs().filter_map(|(file, source)| Some((file, source?)));
        for (file, source) in sources {
            for annotation in annotations(source) {
                let fault =
                    |headline| Finding::error(Code::Tolerance, Span::in_file(file, annotation.name_range), headline);
                let place = Span::in_file(file, annotation.value_range);
                match (annotation.declaration, Rule::read(&annotation.value, place, Code::Tolerance, "the schema")) {
                    _ if annotation.local != ATTRIBUTE => faults.push(
                        fault(format!("`{NAMESPACE}` has no attribute `{}`", annotation.local))
                            .with_help(format!("its only attribute is `{ATTRIBUTE}`")),
                    ),
                    (None, _) => faults.push(fault(format!("`{ATTRIBUTE}` belongs on the declaration of an element"))),
                    (Some(range), Ok(rule)) => policy.designed.push((Span::in_file(file, range), rule)),
                    (_, Err(fault)) => faults.push(*fault),
                }
            }
        }
        let root = loaded.inputs().next().map(|(file, _)| Span::whole(file));
        for (name, entry) in &settings.tolerate {
            let Some(place) = entry.span.or(root) else { continue };
            match Rule::read(&entry.expression, place, Code::Settings, &format!("the setting `tolerate.\"{name}\"`")) {
                Ok(rule) => _ = policy.by_type.insert(name.clone(), Rule { span: entry.span, ..rule }),
                Err(fault) => faults.push(*fault),
            }
        }
        let given = given.map(|tolerance| Rule { tolerance, span: None, source: "`--tolerate`".to_owned() });
        policy.general = given.or(policy.by_type.remove("*"));
        if faults.is_empty() { Ok(policy) } else { Err(faults) }
    }

    /// Whether no expression is set anywhere, so that every derivation is tolerated.
    pub fn is_empty(&self) -> bool {
        self.designed.is_empty() && self.by_type.is_empty() && self.general.is_none()
    }

    /// The reader's rule for whatever has none of its own.
    pub fn general(&self) -> Option<&Rule> {
        self.general.as_ref()
    }

    /// The rules for an element of the schema that this policy was made for.
    pub fn rules(&self, model: &Model, id: ElementId) -> impl Iterator<Item = &Rule> {
        let element = &model[id];
        let is_here = |start: &Span| start.file == element.span.file && element.span.range.contains_range(start.range);
        let designed = self.designed.iter().find(|(start, _)| is_here(start)).map(|(_, rule)| rule);
        let definition = element.definition.map(|definition| Name::unqualified(definition.as_str()));
        let names = [model.type_of(id).name, definition, element.name()].into_iter().flatten();
        let mut keys = names.flat_map(|name| [format!("{{{}}}{}", name.namespace, name.local), name.local.to_string()]);
        keys.find_map(|key| self.by_type.get(&key)).or(self.general()).into_iter().chain(designed)
    }
}

impl Rule {
    /// `place` is that of the text, if that is written as it reads.
    fn read(text: &str, place: Span, code: Code, source: &str) -> Result<Self, Box<Finding>> {
        let tolerance = text.parse().map_err(|fault: Malformed| {
            let is_exact = usize::from(place.range.len()) == text.len() && !fault.range.is_empty();
            let range =
                if is_exact { span(fault.range.start, fault.range.end) + place.range.start() } else { place.range };
            let headline = format!("the tolerance in {source} cannot be read: {fault}");
            Box::new(Finding { help: advice(&fault), ..Finding::error(code, place.with_range(range), headline) })
        })?;
        Ok(Self { tolerance, span: Some(place), source: source.to_owned() })
    }

    /// The kinds that are to blame if the steps are not tolerated: those that the expression lacks, or else all.
    pub fn refused(&self, steps: &[Kinds]) -> Kinds {
        let all = steps.iter().flat_map(|step| step.iter());
        let lacking: Kinds = all.clone().filter(|&kind| !self.tolerance.mentions(kind)).collect();
        match self.tolerance.admits(steps) {
            true => Kinds::default(),
            false if lacking.is_empty() => all.collect(),
            false => lacking,
        }
    }

    /// Adds to a finding what is tolerated, and where that is set.
    pub fn explain(&self, finding: Finding, steps: &[Kinds]) -> Finding {
        let tolerated = self.tolerance.to_string();
        let note = format!("{} tolerates `{}`", self.source, if tolerated.is_empty() { "none" } else { &tolerated });
        let mut finding = finding.with_note(note);
        if steps.iter().flat_map(|step| step.iter()).all(|kind| self.tolerance.mentions(kind)) {
            finding = finding.with_note(format!("it has each kind, but does not match {}", spelled(steps)));
        }
        self.span.into_iter().fold(finding, |finding, span| finding.with_related(span, "the tolerance is set here"))
    }
}

/// Steps as "`a` and `b`, then `c`".
pub(crate) fn spelled(steps: &[Kinds]) -> String {
    let step =
        |step: &Kinds| phrases::list(&step.iter().map(|kind| format!("`{kind}`")).collect::<Vec<_>>(), Kind::ALL.len());
    steps.iter().filter(|step| !step.is_empty()).map(step).collect::<Vec<_>>().join(", then ")
}
