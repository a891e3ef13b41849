//! The particles of a model that compete: for one child, or for the type of one name.

use hedgerow_grammar::{Name, Overlaps, Particle};
use hedgerow_schema::model::{ContentModel, Origin};
use rustc_hash::FxHashMap;

use super::subject::Subject;
use crate::checks::upa;
use crate::phrases;

const MOST_NUMBERED: usize = 9;

pub(super) struct Conflicts {
    /// For each competing leaf the numbers of its conflicts, and for each group around one an empty list.
    numbers: FxHashMap<*const Particle<Origin>, Vec<usize>>,
    pub(super) legend: Vec<String>,
}

/// Each name that has several types in a model, with the positions of its leaves.
pub(super) fn inconsistent<T: PartialEq>(
    model: &ContentModel,
    type_of: impl Fn(&Particle<Origin>, Name) -> Option<T>,
) -> Vec<(Name, Vec<usize>)> {
    let overlaps = Overlaps::of(&model.particle);
    let positions: FxHashMap<_, _> = overlaps.leaves().iter().map(|&leaf| std::ptr::from_ref(leaf)).zip(0..).collect();
    let contested = overlaps.shared_names().filter(|(name, leaves)| {
        let types: Vec<_> = leaves.iter().filter_map(|leaf| type_of(leaf, *name)).collect();
        types.windows(2).any(|pair| pair[0] != pair[1])
    });
    let position = |leaf: &Particle<Origin>| positions[&std::ptr::from_ref(leaf)];
    contested.map(|(name, leaves)| (name, leaves.into_iter().map(position).collect())).collect()
}

impl Conflicts {
    pub(super) fn of(subject: &Subject, model: &ContentModel) -> Self {
        let mut conflicts = Self { numbers: FxHashMap::default(), legend: Vec::new() };
        let overlaps = Overlaps::of(&model.particle);
        let found = upa::conflicts(&overlaps, subject.version());
        for conflict in &found.conflicts {
            conflicts.add(&upa::summary(conflict), &[conflict.earlier, conflict.later]);
        }
        for (name, positions) in &subject.inconsistent {
            let leaves: Vec<_> = positions.iter().map(|&position| overlaps.leaves()[position]).collect();
            if leaves.iter().any(|leaf| conflicts.at(leaf).is_none()) {
                conflicts.add(&format!("{} has different types", phrases::tag(*name)), &leaves);
            }
        }
        let unnumbered = conflicts.legend.len().saturating_sub(MOST_NUMBERED);
        conflicts.legend.truncate(MOST_NUMBERED);
        conflicts.legend.extend((unnumbered > 0).then(|| format!("… and {unnumbered} more")));
        conflicts.legend.extend((!found.is_complete).then(|| "Not all conflicts could be found.".to_owned()));
        conflicts.mark_groups(&model.particle);
        conflicts
    }

    /// The numbers to show on a particle, if it competes or holds one that does.
    pub(super) fn at(&self, part: &Particle<Origin>) -> Option<&[usize]> {
        self.numbers.get(&std::ptr::from_ref(part)).map(Vec::as_slice)
    }

    /// Conflicts that read the same share a number.
    fn add(&mut self, summary: &str, leaves: &[&Particle<Origin>]) {
        let known = self
            .legend
            .iter()
            .take(MOST_NUMBERED)
            .position(|line| line.split_once(' ').is_some_and(|(_, it)| it == summary));
        let number = 1 + known.unwrap_or(self.legend.len());
        self.legend.extend(known.is_none().then(|| format!("[{number}] {summary}")));
        for &leaf in leaves {
            let numbers = self.numbers.entry(leaf).or_default();
            numbers.extend((number <= MOST_NUMBERED && !numbers.contains(&number)).then_some(number));
        }
    }

    fn mark_groups(&mut self, part: &Particle<Origin>) {
        part.parts().iter().for_each(|inner| self.mark_groups(inner));
        if part.parts().iter().any(|inner| self.at(inner).is_some()) {
            self.numbers.insert(part, Vec::new());
        }
    }
}
