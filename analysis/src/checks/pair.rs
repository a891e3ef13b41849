//! Places a finding about two particles of one model, and says how each got there.

use hedgerow_grammar::{Name, Particle};
use hedgerow_schema::model::{ContentModel, Origin, Step, Written};
use hedgerow_schema::{Code, Finding, Span, Subject};

use crate::phrases;

/// A content model under check.
pub(super) struct Site<'a> {
    pub(super) model: &'a ContentModel,
    /// What has the model, such as "type `Order`".
    pub(super) owner: &'a dyn Fn() -> String,
    pub(super) span: Span,
    /// A group is only at fault once a type uses it, and the type's finding then takes over.
    pub(super) is_group: bool,
    /// Where a top-level element is declared.
    pub(super) declaration: &'a dyn Fn(Name) -> Option<Span>,
}

impl Site<'_> {
    /// A finding about `span` and the place that is related to it first.
    pub(super) fn finding(&self, code: Code, span: Span, headline: String, rank: (usize, u128)) -> Finding {
        let finding = if self.is_group {
            Finding::warning(code, span, headline)
                .with_note("no type uses this group; any type that does will be invalid")
        } else {
            Finding::error(code, span, headline)
        };
        Finding { subject: Subject::Pair { owner: (self.owner)(), rank }, ..finding }
    }
}

pub(super) struct Pair<'a> {
    pub(super) site: &'a Site<'a>,
    pub(super) earlier: &'a Particle<Origin>,
    pub(super) later: &'a Particle<Origin>,
    pub(super) name: Name,
}

impl Pair<'_> {
    /// `labels` are for the earlier and the later particle. Of the models that share the pair, the
    /// one nearest to it speaks for all, and then the one with the least `distance`.
    pub(super) fn finding(&self, code: Code, headline: String, labels: [String; 2], distance: u128) -> Finding {
        let trails = [self.earlier, self.later].map(|leaf| self.site.model.steps.trail(&leaf.origin));
        let shared = trails[0].iter().zip(&trails[1]).take_while(|(one, other)| one.span == other.span).count();
        let written = [self.earlier.origin.span, self.later.origin.span];
        // One particle that is used twice is not at fault. The two uses are.
        let uses = trails[0].get(shared).zip(trails[1].get(shared)).filter(|_| written[0] == written[1]);
        let places = uses.map_or(written, |(earlier, later)| [earlier.span, later.span]);

        let [earlier_label, later_label] = labels;
        let rank = (trails[0].len() + trails[1].len(), distance);
        let mut finding = self
            .site
            .finding(code, places[1], headline, rank)
            .with_label(later_label)
            .with_related(places[0], earlier_label);
        if let Some((earlier, later)) = uses {
            let (earlier, later) = (phrases::step(earlier), phrases::step(later));
            let uses = if earlier == later {
                format!("{later} is used twice")
            } else {
                format!("{earlier} and {later} overlap")
            };
            finding = finding
                .with_note(format!("{uses}, and each use counts as particles of its own"))
                .with_related(written[0], "both uses bring in this particle");
        }
        if shared > 0 {
            finding = with_trail(finding, "both come", &trails[0][..shared]);
        }
        for ((leaf, trail), which) in
            [self.earlier, self.later].into_iter().zip(&trails).zip(["the earlier one", "the later one"])
        {
            if trail.len() > shared && uses.is_none() {
                finding = with_trail(finding, &format!("{which} comes"), &trail[shared..]);
            }
            finding = self.with_substitution(finding, which, leaf);
        }
        finding
    }

    fn with_substitution(&self, finding: Finding, which: &str, leaf: &Particle<Origin>) -> Finding {
        let Written::Element { name: head, .. } = leaf.origin.written else { return finding };
        if head == self.name {
            return finding;
        }
        let (member, head) = (self.name.local, head.local);
        let finding =
            finding.with_note(format!("{which} refers to `{head}`, and `{member}` is in its substitution group"));
        match (self.site.declaration)(self.name)
            .filter(|&span| finding.related.iter().all(|related| related.span != span))
        {
            Some(span) => finding.with_related(span, format!("`{member}` joins a substitution group here")),
            None => finding,
        }
    }
}

fn with_trail(finding: Finding, who_comes: &str, trail: &[&Step]) -> Finding {
    let steps: Vec<_> = trail.iter().map(|step| phrases::step(step)).collect();
    let path = match steps.as_slice() {
        [first, _, _, _, .., last] => format!("{first} → … → {last}"),
        _ => steps.join(" → "),
    };
    let is_shown = finding.span == trail[0].span || finding.related.iter().any(|related| related.span == trail[0].span);
    let finding = finding.with_note(format!("{who_comes} from {path}"));
    if is_shown { finding } else { finding.with_related(trail[0].span, format!("{} is used here", steps[0])) }
}
