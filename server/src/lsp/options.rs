//! The settings that an editor sends.

use std::collections::BTreeMap;

use hedgerow_analysis::{FileId, Settings};
use serde::Deserialize;
use serde_json::{Map, Value, json};

pub(super) const SECTION: &str = "hedgerow";

/// The `hedgerow` section of the editor's settings wins over its `initializationOptions`, key by key.
#[derive(Default)]
pub(super) struct Options {
    pub(super) initial: Value,
    pub(super) section: Value,
    /// For a module, the one root under which the user wants to see it.
    pub(super) chosen_roots: BTreeMap<FileId, FileId>,
}

/// Clients send our keys bare, or under the section's name.
pub(super) fn unwrapped(mut value: Value) -> Value {
    value.get_mut(SECTION).map(Value::take).unwrap_or(value)
}

impl Options {
    /// The settings, and what is wrong with each key that had to be left out.
    pub(super) fn settings(&self) -> (Settings, Vec<String>) {
        let (mut accepted, mut faults) = (Map::new(), Vec::new());
        for &key in Settings::EDITOR_KEYS {
            let Some(value) = [&self.section[key], &self.initial[key]].into_iter().find(|value| !value.is_null())
            else {
                continue;
            };
            match Settings::deserialize(json!({key: value})) {
                Ok(_) => drop(accepted.insert(key.to_owned(), value.clone())),
                Err(error) => faults.push(format!("The setting `{SECTION}.{key}` was not applied: {error}")),
            }
        }
        (
            Settings { chosen_roots: self.chosen_roots.clone(), ..Settings::deserialize(accepted).unwrap_or_default() },
            faults,
        )
    }
}
