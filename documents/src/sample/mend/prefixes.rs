//! Under a DTD a namespace declaration is an attribute, which only an element that declares it may have.

use hedgerow_grammar::Name;

use super::{Mending, Place};
use crate::sample::Text;

fn prefix(name: Name) -> Option<&'static str> {
    name.local.as_str().split_once(':').map(|(prefix, _)| prefix).filter(|&prefix| prefix != "xml" && prefix != "xmlns")
}

impl Mending<'_> {
    pub(super) fn mend_prefixes(&mut self) {
        // A reader that is not given the DTD would miss the root's default namespace.
        let xmlns = Name::unqualified("xmlns");
        let default = self.absent(0).find(|&(name, id)| name == xmlns && self.model[id].preset.is_some());
        if let Some((name, id)) = default {
            self.add(0, name, id);
        }
        for entry in 0..self.entries.len() {
            let attributes: Vec<_> = self.entries[entry].attributes.iter().map(|one| one.name).collect();
            prefix(self.entries[entry].name).into_iter().for_each(|prefix| _ = self.bind(entry, prefix));
            for name in attributes {
                if prefix(name).is_some_and(|prefix| !self.bind(entry, prefix)) {
                    self.remove(Place { entry, attribute: Some(name) });
                }
            }
        }
        for place in self.places() {
            let declared = place.attribute.and_then(|name| name.local.as_str().strip_prefix("xmlns"));
            if let Some(suffix) = declared.filter(|suffix| suffix.is_empty() || suffix.starts_with(':'))
                && self.text(place).is_some_and(|text| !text.text.is_empty() && !text.text.contains(':'))
                && let Some(text) = self.fitted(place, &Text::new(format!("urn:example{suffix}")))
            {
                self.set(place, text);
            }
        }
    }

    /// Has the outermost element that can do so declare a prefix, unless one does. Says whether it is then in scope.
    fn bind(&mut self, entry: usize, prefix: &str) -> bool {
        let name = Name::unqualified(&format!("xmlns:{prefix}"));
        let line: Vec<_> = std::iter::successors(Some(entry), |&at| self.entries[at].parent).collect();
        if line.iter().any(|&entry| self.text(Place { entry, attribute: Some(name) }).is_some()) {
            return true;
        }
        let holder = line.iter().rev().find_map(|&at| Some((at, self.absent(at).find(|&(own, _)| own == name)?.1)));
        holder.and_then(|(at, id)| self.add(at, name, id)).is_some()
    }
}
