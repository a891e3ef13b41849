//! What `--derived` needs of a schema.
//!
//! It lets each element choose between two versions of its type. That has a meaning only if the element has one type
//! whatever it holds and whatever follows it, which is to say that the grammar restrains its competition.

use hedgerow_grammar::Budget;
use hedgerow_grammar::tree::Class;
use hedgerow_schema::relaxng::{Schema, TreeGrammar};
use hedgerow_schema::{Code, Finding, Limit};

use crate::validation::Options;

/// Why documents cannot be validated with these options, if they cannot.
pub(crate) fn refusal(schema: &Schema, options: &Options) -> Option<Finding> {
    options.derived.as_ref()?;
    let (grammar, mut useful) = TreeGrammar::of(schema, false);
    let competition = useful.competition(&mut Budget::new(options.limits.automaton_size));
    let place = |rule| schema[grammar.element(rule).unwrap_or(Schema::START)].head();
    let finding = match competition.class() {
        Ok((Class::Regular, Some(pair))) => {
            let headline = "`--derived` needs each element's type at its start tag, but two patterns compete there";
            Finding::error(Code::Competition, place(pair.later), headline)
                .with_related(place(pair.earlier), "the other one")
                .with_help("validate against each version by itself, or compare them with `hedgerow diff --tolerate`")
        }
        Ok(_) => return None,
        Err(_) => {
            let headline = "the schema is too large to tell whether a start tag decides a type, as `--derived` needs";
            Finding::error(Code::Limit, schema[Schema::START].head(), headline).with_help(Limit::AutomatonSize.help())
        }
    };
    Some(Finding { withholds_verdict: true, ..finding })
}
