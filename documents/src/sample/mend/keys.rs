//! The identity constraints of XSD.

use hedgerow_analysis::neutral::{AttributeId, Identity, IdentityKind};
use hedgerow_grammar::Name;
use hedgerow_schema::datatypes::Value;
use hedgerow_schema::xsd::{NameTest, Path};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Mending, Place};
use crate::sample::Text;

/// How many keys are tried for one reference.
const MOST_TRIED: usize = 64;

impl<'t> Mending<'t> {
    /// Each constraint with the entry that is its scope.
    fn constraints(&self) -> Vec<(usize, &'t Identity)> {
        let model = self.model;
        let declared = self.entries.iter().enumerate().filter_map(|(scope, entry)| Some((scope, entry.declaration?)));
        declared.flat_map(|(scope, id)| model[id].identities.iter().map(move |identity| (scope, identity))).collect()
    }

    /// Whether the steps of a path lead from one entry to another.
    fn leads(&self, path: &Path, from: usize, to: usize) -> bool {
        let up = |at: usize, test: &NameTest| {
            self.entries[at].parent.filter(|_| at > from && test.admits(self.entries[at].name))
        };
        path.steps.iter().rev().try_fold(to, up).is_some_and(|start| start == from || path.descends)
    }

    fn select(&self, scope: usize, identity: &Identity) -> Vec<usize> {
        let inside = scope..self.entries[scope].end;
        inside.filter(|&entry| identity.selector_paths.iter().any(|path| self.leads(path, scope, entry))).collect()
    }

    /// An attribute with a default is written out. So is any other, if `insists`.
    fn field(&mut self, target: usize, paths: &[Path], insists: bool) -> Option<Place> {
        let mut addable = None;
        for entry in target..self.entries[target].end {
            for path in paths.iter().filter(|path| self.leads(path, target, entry)) {
                let Some(test) = path.attribute else { return Some(Place { entry, attribute: None }) };
                if let Some(found) = self.entries[entry].attributes.iter().find(|one| test.admits(one.name)) {
                    return Some(Place { entry, attribute: Some(found.name) });
                }
                let counts = |&(name, id): &(Name, AttributeId)| {
                    test.admits(name) && (insists || self.model[id].preset.is_some())
                };
                addable = addable.or_else(|| Some((entry, self.absent(entry).find(counts)?)));
            }
        }
        let (entry, (name, id)) = addable?;
        self.add(entry, name, id)
    }

    /// The fields of each target that has them all.
    fn rows(&mut self, scope: usize, identity: &Identity) -> Vec<Vec<Place>> {
        let is_key = identity.kind == IdentityKind::Key;
        let mut rows = Vec::new();
        for target in self.select(scope, identity) {
            match identity.field_paths.iter().map(|paths| self.field(target, paths, is_key)).collect() {
                Some(row) => rows.push(row),
                None if is_key => self.want(identity.field_paths.iter().flatten()),
                None => {}
            }
        }
        rows
    }

    fn want<'p>(&mut self, paths: impl Iterator<Item = &'p Path>) {
        let tests = paths.flat_map(|path| path.steps.iter().chain(&path.attribute));
        self.wanted.extend(tests.filter_map(|test| test.only()).map(|name| name.local));
    }

    fn value(&self, text: &Text) -> Value {
        self.texts.read(text).map_or_else(|| Value::String(text.text.as_str().into()), |valid| valid.value)
    }

    fn values(&self, row: &[Place]) -> Option<Vec<Value>> {
        row.iter().map(|&place| Some(self.value(self.text(place)?))).collect()
    }

    /// A change for one constraint can break another, so there are two passes.
    pub(super) fn mend_keys(&mut self) {
        let constraints = self.constraints();
        for &(scope, identity) in constraints.iter().chain(&constraints) {
            if !matches!(identity.kind, IdentityKind::Keyref(_)) {
                let mut rows = self.rows(scope, identity);
                rows.sort_by_key(|row| !row.iter().any(|&place| self.text(place).is_some_and(|text| text.is_pinned)));
                let mut seen = FxHashSet::default();
                // Once the values have run out, the later rows would fail too.
                let _ =
                    rows.iter().all(|row| self.make_distinct(row, &mut seen, identity.kind == IdentityKind::Unique));
            }
        }
    }

    /// Says whether it could.
    fn make_distinct(&mut self, row: &[Place], seen: &mut FxHashSet<Vec<Value>>, may_go: bool) -> bool {
        let Some(values) = self.values(row).filter(|values| !seen.insert(values.clone())) else { return true };
        for (index, &place) in row.iter().enumerate() {
            let changed = |own: &Self, text: &Text| {
                let mut values = values.clone();
                values[index] = own.value(text);
                values
            };
            if let Some(text) = self.fresh(place, "a", seen.len() + 1, |own, text| !seen.contains(&changed(own, text)))
            {
                seen.insert(changed(self, &text));
                self.set(place, text);
                return true;
            }
        }
        may_go && row.iter().any(|&place| self.remove(place))
    }

    pub(super) fn mend_keyrefs(&mut self) {
        let constraints = self.constraints();
        let mut by_name = FxHashMap::<Name, Vec<_>>::default();
        constraints
            .iter()
            .for_each(|&(scope, identity)| by_name.entry(identity.name).or_default().push((scope, identity)));
        for &(scope, identity) in &constraints {
            let IdentityKind::Keyref(refers_to) = identity.kind else { continue };
            let rows = self.rows(scope, identity);
            let all = by_name.get(&refers_to).filter(|_| !rows.is_empty()).map_or(&[][..], Vec::as_slice);
            let end = self.entries[scope].end;
            let inside = &all[all.partition_point(|(at, _)| *at < scope)..all.partition_point(|(at, _)| *at < end)];
            let keys: Vec<_> = inside.iter().flat_map(|&(at, key)| self.rows(at, key)).collect();
            let known: FxHashSet<_> = keys.iter().filter_map(|key| self.values(key)).collect();
            for (index, row) in rows.iter().enumerate() {
                let mut tried = keys.iter().cycle().skip(index % keys.len().max(1)).take(keys.len().min(MOST_TRIED));
                let is_met = self.values(row).is_none_or(|values| known.contains(&values))
                    || tried.any(|key| self.refer(row, key))
                    || row.iter().any(|&place| self.remove(place));
                if !is_met {
                    self.want_key(refers_to);
                }
            }
        }
    }

    /// Gives a reference the values of a key, or else the key those of the reference. Says whether it could.
    fn refer(&mut self, row: &[Place], key: &[Place]) -> bool {
        let copy = |from: Place, to: Place| {
            let wanted = self.text(from)?;
            Some((to, self.fitted(to, wanted).filter(|text| self.value(text) == self.value(wanted))?))
        };
        let changes: Option<Vec<_>> =
            row.iter().zip(key).map(|(&own, &key)| copy(key, own).or_else(|| copy(own, key))).collect();
        changes.map(|changes| changes.into_iter().for_each(|(place, text)| self.set(place, text))).is_some()
    }

    fn want_key(&mut self, name: Name) {
        let model = self.model;
        if let Some(key) = model.elements().flat_map(|id| &model[id].identities).find(|key| key.name == name) {
            self.want(key.selector_paths.iter().chain(key.field_paths.iter().flatten()));
        }
    }
}
