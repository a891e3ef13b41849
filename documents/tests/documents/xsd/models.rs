//! Random content models, deterministic or not, against matching straight from the definitions.

use fastrand::Rng;
use hedgerow_analysis::Settings;
use hedgerow_documents::validation::{Options, Schema};

use crate::fixture::{Fixture, schema};

const NAMES: [char; 3] = ['a', 'b', 'c'];

struct Model {
    /// `None` for a group.
    name: Option<char>,
    tag: &'static str,
    parts: Vec<Model>,
    min: usize,
    max: Option<usize>,
}

impl Model {
    fn random(random: &mut Rng, depth: usize) -> Self {
        let min = [0, 0, 1, 1, 1, 2, 3][random.usize(..7)];
        let max = [Some(min.max(1)), Some(min.max(1)), Some(min + 1), Some(min + 2), None][random.usize(..5)];
        if depth == 0 || random.u8(..4) == 0 {
            return Self { name: random.choice(NAMES), tag: "element", parts: Vec::new(), min, max };
        }
        let count = [0, 1, 1, 2, 2, 2, 3, 3][random.usize(..8)];
        let parts = (0..count).map(|_| Self::random(random, depth - 1)).collect();
        Self { name: None, tag: if random.bool() { "sequence" } else { "choice" }, parts, min, max }
    }

    fn top(random: &mut Rng) -> Self {
        let (tag, depth, count) = if random.u8(..8) == 0 { ("all", 0, 3) } else { ("sequence", 3, 1) };
        let parts = (0..count).map(|_| Self::random(random, depth)).collect();
        Self { name: None, tag, parts, min: random.usize(..2), max: Some(1) }
    }

    fn xsd(&self) -> String {
        let (Self { tag, min, .. }, max) = (self, self.max.map_or("unbounded".to_owned(), |max| max.to_string()));
        let name = self.name.map(|name| format!(r#"name="{name}""#)).unwrap_or_default();
        let parts: String = self.parts.iter().map(Self::xsd).collect();
        format!(r#"<xs:{tag} {name} minOccurs="{min}" maxOccurs="{max}">{parts}</xs:{tag}>"#)
    }

    /// Where a match can end that starts at one of `starts`. Each bit stands for one place in the word.
    fn ends(&self, word: &[char], mut starts: u64) -> u64 {
        let (mut ends, places) = (0, |starts: u64| (0..=word.len()).filter(move |at| starts >> at & 1 == 1));
        for round in 0..=self.max.unwrap_or(self.min + word.len()) {
            ends |= if round >= self.min { starts } else { 0 };
            starts = match self.tag {
                _ if starts == 0 => break,
                "element" => places(starts).filter(|&at| word.get(at).copied() == self.name).map(|at| 2 << at).sum(),
                "sequence" => self.parts.iter().fold(starts, |starts, part| part.ends(word, starts)),
                "choice" => self.parts.iter().fold(0, |all, part| all | part.ends(word, starts)),
                _ => u64::from(places(starts).any(|at| self.shares_out(&word[at..]))) << word.len(),
            };
        }
        ends
    }

    /// Whether the members of an `all` group can share a word out among them.
    fn shares_out(&self, word: &[char]) -> bool {
        NAMES.into_iter().all(|name| {
            let members = self.parts.iter().filter(|part| part.name == Some(name));
            let (min, max) =
                members.fold((0, 0), |(min, max), part| (min + part.min, max + part.max.unwrap_or(word.len())));
            (min..=max).contains(&word.iter().filter(|&&child| child == name).count())
        })
    }

    /// A word that is likely to match, or nearly.
    fn sample(&self, random: &mut Rng, word: &mut Vec<char>) {
        for _ in 0..random.usize(self.min..=self.max.unwrap_or(self.min + 2)) {
            word.extend(self.name);
            match self.tag {
                "choice" => random.choice(&self.parts).into_iter().for_each(|part| part.sample(random, word)),
                _ => self.parts.iter().for_each(|part| part.sample(random, word)),
            }
        }
    }
}

#[test]
fn random_models_accept_exactly_their_languages() {
    let mut random = Rng::with_seed(7);
    let models: Vec<_> = (0..200).map(|_| Model::top(&mut random)).collect();
    let declare = |(n, model): (_, &Model)| {
        format!(r#"<xs:element name="r{n}"><xs:complexType>{}</xs:complexType></xs:element>"#, model.xsd())
    };
    let text = schema(r#"vc:minVersion="1.1""#, &models.iter().enumerate().map(declare).collect::<String>());
    let validator =
        Schema::new(&Fixture::unchecked(&[("a.xsd", &text)], Settings::default()).loaded, &Options::default());
    let mut verdicts = [0, 0];
    for (n, model) in models.iter().enumerate().flat_map(|model| [model; 20]) {
        let mut word = Vec::new();
        model.sample(&mut random, &mut word);
        word.truncate(30);
        for _ in 0..random.u8(..3) {
            let at = random.usize(..=word.len());
            word.splice(at..word.len().min(at + random.usize(..2)), random.choice(NAMES).filter(|_| random.bool()));
        }
        let children: String = word.iter().map(|name| format!("<{name}/>")).collect();
        let is_valid = model.ends(&word, 1) >> word.len() == 1;
        let outcome = validator.validate_text(&format!("<r{n}>{children}</r{n}>"));
        assert_eq!(outcome.is_valid(), is_valid, "{children} in {}", model.xsd());
        verdicts[usize::from(is_valid)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 700), "{verdicts:?}");
}
