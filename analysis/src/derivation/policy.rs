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
use crate::neutral::{Element, ElementId, Language, Model};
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

/// What is wrong with the designer's attributes in a schema.
pub(crate) fn check(loaded: &Loaded) -> Vec<Finding> {
    Policy::new(loaded, &Settings::default(), None).err().unwrap_or_default()
}

/// What is wrong with `[tolerate]`. An entry that is in no file is reported at `elsewhere`.
pub(crate) fn check_settings(settings: &Settings, elsewhere: Span) -> Vec<Finding> {
    entries(settings, elsewhere).filter_map(|(_, rule)| Some(*rule.err()?)).collect()
}

fn entries(settings: &Settings, elsewhere: Span) -> impl Iterator<Item = (&String, Result<Rule, Box<Finding>>)> {
    settings.tolerate.iter().map(move |(name, entry)| {
        let source = format!("the entry `{name}` of `[tolerate]`");
        let rule = Rule::read(&entry.expression, entry.span.unwrap_or(elsewhere), Code::Settings, &source);
        (name, rule.map(|rule| Rule { span: entry.span, ..rule }))
    })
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
        for (name, rule) in root.into_iter().flat_map(|root| entries(settings, root)) {
            match rule {
                Ok(rule) => _ = policy.by_type.insert(name.clone(), rule),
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
        // A RELAX NG definition that is an element speaks for that element, and not for one that holds only it.
        let is_element = |name: &Name| model.elements().any(|other| model[other].definition == Some(name.local));
        let type_name = model.type_of(id).name.filter(|name| model.language != Language::RelaxNg || !is_element(name));
        let definition = element.definition.map(|definition| Name::unqualified(definition.as_str()));
        let names = [type_name, definition, element.name()].into_iter().flatten();
        let mut keys = names.flat_map(|name| [format!("{{{}}}{}", name.namespace, name.local), name.local.to_string()]);
        keys.find_map(|key| self.by_type.get(&key)).or(self.general()).into_iter().chain(self.designed(element))
    }

    pub(super) fn designed(&self, element: &Element) -> Option<&Rule> {
        let is_here = |start: &Span| start.file == element.span.file && element.span.range.contains_range(start.range);
        self.designed.iter().find(|(start, _)| is_here(start)).map(|(_, rule)| rule)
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
            let kinds: Vec<_> =
                Kinds::from_iter(steps.iter().flat_map(|step| step.iter())).iter().map(Kind::as_str).collect();
            let note = format!("that does not match {} as a whole; `({})*` would", spelled(steps), kinds.join(" | "));
            finding = finding.with_note(note);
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
