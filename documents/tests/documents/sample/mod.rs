//! Samples. Each has passed our validator, so these tests are about whether one is found, and which.

mod obstacles;
mod random;
mod rules;
mod shapes;

use hedgerow_analysis::Finding;
use hedgerow_analysis::neutral::Model;
use hedgerow_documents::sample::Sampler;

use crate::fixture::Fixture;

const SEEDS: u64 = 12;

impl Fixture {
    /// The smallest sample, and then those of some seeds. An empty `root` leaves it open.
    fn samples(&self, root: &str) -> Result<Vec<String>, Box<Finding>> {
        let model = Model::of(&self.loaded)?;
        let elements = if root.is_empty() { Vec::new() } else { model.find_elements(root).unwrap() };
        let sampler = Sampler::new(&self.loaded, &model);
        let seeds = std::iter::once(None).chain((1..=SEEDS).map(Some));
        seeds.map(|seed| Ok(sampler.sample(&elements, seed)?.text)).collect()
    }

    /// The smallest sample on one line.
    #[track_caller]
    fn smallest(&self, root: &str) -> String {
        one_line(&self.samples(root).unwrap()[0])
    }
}

fn one_line(document: &str) -> String {
    document
        .lines()
        .map(str::trim_start)
        .collect::<String>()
        .replace(r#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#, "")
}

/// A global element whose type has this content.
fn holder(name: &str, content: &str) -> String {
    format!(r#"<xs:element name="{name}"><xs:complexType>{content}</xs:complexType></xs:element>"#)
}

fn restricted(name: &str, base: &str, facets: &str) -> String {
    format!(
        r#"<xs:element name="{name}"><xs:simpleType><xs:restriction base="xs:{base}">{facets}</xs:restriction></xs:simpleType></xs:element>"#
    )
}
