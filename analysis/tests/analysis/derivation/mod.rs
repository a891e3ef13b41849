mod differences;
mod judge;
mod policy;

use hedgerow_analysis::neutral::Model;
use hedgerow_analysis::{Loaded, Scope, Snapshot};

use crate::fixture::Fixture;

pub(crate) fn snapshot(fixture: &Fixture, name: &str) -> Snapshot {
    fixture.workspace(vec![Scope::Root(vec![fixture.path(name)])]).load()
}

pub(crate) fn loaded(name: &str, text: &str) -> Loaded {
    snapshot(&Fixture::new(&[(name, text)]), name).roots.remove(0).loaded
}

pub(crate) fn model(name: &str, text: &str) -> Model {
    Model::of(&loaded(name, text)).unwrap()
}
