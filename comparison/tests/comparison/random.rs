//! Small random grammars and their mutations, in each language and across them, against validating many documents.

use fastrand::Rng;
use hedgerow_analysis::Loaded;
use hedgerow_analysis::neutral::Model;
use hedgerow_comparison::{Verdict, compare};
use hedgerow_documents::sample::Sampler;
use hedgerow_documents::validation::{Options, Schema};
use hedgerow_schema::Limits;

use crate::fixture::{Written, assert_changes_fit, dtd, load, rnc, xsd_1_1};

const RULES: usize = 3;
const COUNTS: [(&str, &str); 6] = [
    ("", ""),
    ("", ""),
    ("?", "minOccurs='0'"),
    ("?", "minOccurs='0'"),
    ("*", "minOccurs='0' maxOccurs='unbounded'"),
    ("+", "maxOccurs='unbounded'"),
];
/// In a DTD, an XSD and RELAX NG.
const VALUES: [[&str; 3]; 4] = [
    ["CDATA", "xs:string", "text"],
    ["NMTOKEN", "xs:NMTOKEN", "xsd:NMTOKEN"],
    ["(1 | u)", "Some", "'1' | 'u'"],
    ["(true | false | 1 | 0)", "xs:boolean", "xsd:boolean"],
];

#[derive(Clone, Copy, PartialEq)]
enum Language {
    Dtd,
    Xsd,
    RelaxNg,
}

/// Makes the same choices for one seed, except for the one with the number `mutation`. With `is_plain` the choices
/// are the same in each language, and otherwise they include what only that language has.
struct Writer {
    rng: Rng,
    made: usize,
    mutation: usize,
    language: Language,
    is_plain: bool,
}

impl Writer {
    fn pick(&mut self, count: usize) -> usize {
        self.made += 1;
        (self.rng.usize(..720) + usize::from(self.made == self.mutation)) % count
    }

    /// Always one choice, so that a mutation leaves the others as they were.
    fn special(&mut self, language: Language, count: usize) -> Option<usize> {
        Some(self.pick(count)).filter(|_| self.language == language && !self.is_plain)
    }

    fn name(&mut self, rule: usize) -> &'static str {
        ["a", "b", "c"][self.special(Language::RelaxNg, 2).filter(|_| rule > 0).unwrap_or(rule)]
    }

    fn leaf(&mut self) -> String {
        let (rule, (suffix, counts)) = (self.pick(RULES), COUNTS[self.pick(COUNTS.len())]);
        let (name, process) = (["a", "b", "c"][rule], ["skip", "lax", "strict"][rule]);
        match (self.language, self.special(Language::Xsd, 8), self.special(Language::RelaxNg, 8)) {
            (_, Some(0), _) => format!("<xs:any processContents='{process}' namespace='##local' {counts}/>"),
            (_, _, Some(0)) => {
                format!("attribute y{} {{ {} }}{}", self.made % 2, VALUES[rule][2], &suffix[..suffix.len().min(1)])
            }
            (_, _, Some(1)) => "text".to_owned(),
            (Language::Dtd, ..) => format!("{name}{suffix}"),
            (Language::Xsd, ..) => format!("<xs:element ref='{name}' {counts}/>"),
            (Language::RelaxNg, ..) => format!("r{rule}{suffix}"),
        }
    }

    fn group(&mut self, depth: usize) -> String {
        let (is_choice, (suffix, counts)) = (self.pick(2) == 0, COUNTS[self.pick(COUNTS.len())]);
        let is_interleave = self.special(Language::RelaxNg, 6) == Some(0);
        let parts = [if depth > 0 && self.rng.bool() { self.group(depth - 1) } else { self.leaf() }, self.leaf()];
        let (tag, glue) = if is_choice { ("choice", " | ") } else { ("sequence", ", ") };
        match self.language {
            Language::Xsd => format!("<xs:{tag} {counts}>{}</xs:{tag}>", parts.concat()),
            _ => format!("({}){suffix}", parts.join(if is_interleave { " & " } else { glue })),
        }
    }

    fn rule(&mut self, rule: usize) -> String {
        let (name, presence, values) = (self.name(rule), self.pick(4), VALUES[self.pick(VALUES.len())]);
        let (group, is_text) = (self.group(1), self.pick(4) <= rule);
        let traits = ["nillable='true'", "", "", ""][self.special(Language::Xsd, 4).unwrap_or(1)];
        let open =
            ["<xs:anyAttribute processContents='skip'/>", "", "", ""][self.special(Language::Xsd, 4).unwrap_or(1)];
        let text = self.special(Language::RelaxNg, VALUES.len()).map_or("text", |index| VALUES[index][2]);
        match self.language {
            Language::Dtd => {
                let list = format!(
                    "<!ATTLIST {name} x {} {}>",
                    values[0],
                    if presence == 0 { "#REQUIRED" } else { "#IMPLIED" }
                );
                format!(
                    "<!ELEMENT {name} {}>{}",
                    if is_text { "(#PCDATA)" } else { &group },
                    if presence < 3 { &list } else { "" }
                )
            }
            Language::Xsd => {
                let usage = ["required", "optional", "optional", "prohibited"][presence];
                let attribute = format!("<xs:attribute name='x' type='{}' use='{usage}'/>{open}", values[1]);
                let content = if is_text { "" } else { &group };
                format!(
                    "<xs:element name='{name}' {traits}><xs:complexType mixed='{is_text}'>{content}{attribute}</xs:complexType></xs:element>"
                )
            }
            Language::RelaxNg => {
                let attribute = format!("attribute x {{ {} }}{}, ", values[2], if presence == 0 { "" } else { "?" });
                let content = if is_text { text } else { &group };
                format!("r{rule} = element {name} {{ {}({content}) }}", if presence < 3 { &attribute } else { "" })
            }
        }
    }

    fn schema(mut self) -> Written {
        let rules = (0..RULES).map(|rule| self.rule(rule)).collect::<Vec<_>>().join("\n");
        let some = "<xs:enumeration value='1'/><xs:enumeration value='u'/>";
        match self.language {
            Language::Dtd => dtd(&rules),
            Language::Xsd => xsd_1_1(&format!(
                "{rules}<xs:simpleType name='Some'><xs:restriction base='xs:token'>{some}</xs:restriction></xs:simpleType>"
            )),
            Language::RelaxNg => rnc(&format!("start = r0 | r1 | r2\n{rules}")),
        }
    }
}

/// Every root with every attribute and text, and with every sequence of up to two children that have no content.
fn small_documents() -> Vec<String> {
    let starts = |values: &[&str]| -> Vec<(&str, String)> {
        let attributes = || values.iter().map(|value| format!(" x='{value}'")).chain([String::new()]);
        ["a", "b", "c"].into_iter().flat_map(|name| attributes().map(move |it| (name, format!("{name}{it}")))).collect()
    };
    let children: Vec<_> = starts(&["1"]).into_iter().map(|(_, start)| format!("<{start}/>")).collect();
    let pairs = children.iter().flat_map(|first| children.iter().map(move |second| format!("{first}{second}")));
    let contents: Vec<_> =
        pairs.chain(children.iter().flat_map(|child| [child.clone(), format!("u{child}")])).collect();
    let wrap = |starts: Vec<(&str, String)>, contents: &[String]| -> Vec<String> {
        starts
            .iter()
            .flat_map(|(name, start)| contents.iter().map(move |it| format!("<{start}>{it}</{name}>")))
            .collect()
    };
    let texts = ["", "1", "u", "0", "u u"];
    [wrap(starts(&texts), &texts.map(str::to_owned)), wrap(starts(&["1"]), &contents)].concat()
}

fn assert_no_document_escapes(inner: &Loaded, outer: &Loaded, small: &[String], schemas: &str) {
    let model = Model::of(inner).unwrap();
    let (sampler, [mine, theirs]) =
        (Sampler::new(inner, &model), [inner, outer].map(|it| Schema::new(it, &Options::default())));
    let samples = (0..12).filter_map(|seed| sampler.sample(&[], Some(seed)).ok()).map(|sample| sample.text);
    for document in small.iter().cloned().chain(samples.filter(|text| !text.contains(":type="))) {
        let escapes = mine.validate_text(&document).is_valid() && !theirs.validate_text(&document).is_valid();
        assert!(!escapes, "{document}\n{schemas}");
    }
}

/// `HEDGEROW_SEEDS` sets how many pairs are tried.
fn check(languages: [Language; 2], is_plain: bool) {
    let (small, mut outcomes) = (small_documents(), [0, 0]);
    let seeds = std::env::var("HEDGEROW_SEEDS").map_or(24, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let write =
            |language, mutation| Writer { rng: Rng::with_seed(seed), made: 0, mutation, language, is_plain }.schema();
        let mut rng = Rng::with_seed(!seed);
        let mut mutants = std::iter::repeat_with(|| write(languages[1], rng.usize(1..70)));
        let mutant = mutants.find(|mutant| *mutant != write(languages[1], 0)).unwrap();
        let written = [write(languages[0], 0), mutant];
        let [Ok(old), Ok(new)] = written.each_ref().map(load) else { continue };
        let schemas = format!("seed {seed}\n{}\n\n{}", written[0].1, written[1].1);
        let found = compare([&old, &new], Limits::default(), None).unwrap();
        for (verdict, inner, outer) in [(&found.old_in_new, &old, &new), (&found.new_in_old, &new, &old)] {
            match verdict {
                Verdict::Holds => assert_no_document_escapes(inner, outer, &small, &schemas),
                Verdict::Fails(_) => {}
                // Only a wildcard beside a particle without valid children is beyond the search.
                Verdict::Undecided => assert!(found.findings[0].headline.contains("competes"), "{schemas}\n{found:#?}"),
            }
            outcomes[usize::from(*verdict == Verdict::Holds)] += 1;
        }
        if found.old_in_new != Verdict::Undecided && found.new_in_old != Verdict::Undecided {
            assert_changes_fit(&found, &schemas);
        }
    }
    assert!(outcomes.iter().all(|&count| count > 1), "{outcomes:?}");
}

#[test]
fn two_dtds() {
    check([Language::Dtd; 2], true);
}

#[test]
fn two_xsds_with_wildcards_and_nil() {
    check([Language::Xsd; 2], false);
}

#[test]
fn two_relax_ng_schemas_with_rivals_and_dependent_attributes() {
    check([Language::RelaxNg; 2], false);
}

#[test]
fn a_dtd_and_an_xsd() {
    check([Language::Dtd, Language::Xsd], true);
}

#[test]
fn an_xsd_and_relax_ng() {
    check([Language::Xsd, Language::RelaxNg], true);
}

#[test]
fn relax_ng_and_a_dtd() {
    check([Language::RelaxNg, Language::Dtd], true);
}
