//! The class of a schema among the four of Murata, Lee and Mani. See `docs/classes.md`.

mod document;
mod xsd;

use hedgerow_grammar::Budget;
pub use hedgerow_grammar::tree::Class;
use hedgerow_grammar::tree::{Competition, NonTerminal, Useful, ValueTest};
use hedgerow_schema::files::FileId;
use hedgerow_schema::relaxng::TreeGrammar;
use hedgerow_schema::{Code, Finding, Severity, Span};

use crate::Snapshot;
use crate::checks::relaxng::wording;
use crate::workspace::Loaded;
pub use document::Exchange;

const GRADING_STEPS: usize = 2_000_000;
const LANGUAGE_STEPS: usize = 3_000_000;

pub struct Classification {
    /// Of the grammar as it is written. `None` if a budget ran out.
    pub class: Option<Class>,
    /// The two rivals that keep it out of the next simpler class.
    pub pair: Option<Finding>,
    /// The simplest class that can describe the same documents lies between these two, inclusive.
    pub language: [Class; 2],
    /// Why no class below the first of those will do.
    pub exchange: Option<Exchange>,
}

impl Classification {
    const LOCAL: Self = Self { class: Some(Class::Local), pair: None, language: [Class::Local; 2], exchange: None };
    const UNKNOWN: Self = Self { class: None, language: [Class::Local, Class::Regular], ..Self::LOCAL };

    pub fn language_class(&self) -> Option<Class> {
        (self.language[0] == self.language[1]).then_some(self.language[0])
    }
}

/// A grammar with what it takes to speak of it.
struct Subject<'a> {
    useful: Useful,
    competition: Competition,
    place: &'a dyn Fn(NonTerminal) -> Option<Span>,
    /// `None` if the language is not asked for, or the grammar only approximates it.
    values: Option<ValueTest<'a>>,
}

impl Subject<'_> {
    fn classify(mut self) -> Classification {
        let (class, pair) = self.competition.class().map_or((None, None), |(class, pair)| (Some(class), pair));
        let label = |rule| wording::names(self.useful.names(rule));
        let pair = pair.and_then(|pair| {
            let name = self.useful.names(pair.later).shared_with(self.useful.names(pair.earlier))?;
            let headline =
                format!("two non-terminals for `<{}>` compete {}", name.local, wording::rivalry(pair.grade, &label));
            let finding = Finding::new(Severity::Information, Code::Competition, (self.place)(pair.later)?, headline);
            Some(finding.with_related((self.place)(pair.earlier)?, "the other one"))
        });
        let at_most = class.unwrap_or(Class::Regular);
        let found = self
            .values
            .filter(|_| at_most > Class::Local)
            .map(|test| self.useful.language_class(test, &mut Budget::new(LANGUAGE_STEPS)));
        let language =
            found.as_ref().map_or([Class::Local, at_most], |found| [found.at_least, found.at_most.min(at_most)]);
        Classification { class, pair, language, exchange: found.and_then(|found| found.exchange).map(Exchange::of) }
    }
}

/// `None` if the root could not be loaded.
pub(crate) fn classify(loaded: &Loaded, wants_language: bool) -> Option<Classification> {
    Some(match loaded {
        // A DTD has one declaration for each name.
        Loaded::Dtd(_) => Classification::LOCAL,
        Loaded::Xsd(schema) => xsd::classify(schema, wants_language).unwrap_or(Classification::UNKNOWN),
        Loaded::RelaxNg(schema) => {
            let (grammar, mut useful) = TreeGrammar::of(schema, wants_language);
            let competition = useful.competition(&mut Budget::new(GRADING_STEPS));
            let place = |rule| grammar.element(rule).map(|element| schema[element].head());
            let test: ValueTest = &|key, text| grammar.accepts(key, text);
            Subject { useful, competition, place: &place, values: wants_language.then_some(test) }.classify()
        }
        Loaded::Refused(_) => return None,
    })
}

impl Snapshot {
    /// Both classes of the first root that uses a file. They mean little if the schema has errors.
    pub fn classify(&self, file: FileId) -> Option<Classification> {
        classify(&self.roots_of(file).next()?.loaded, true)
    }

    /// The class of that root's grammar as it is written, which is much quicker to find.
    pub fn class_of(&self, file: FileId) -> Option<&'static str> {
        classify(&self.roots_of(file).next()?.loaded, false)?.class.map(Class::as_str)
    }
}
