//! Sees one root as an edit of another, so that what was found in their common files need not be found again.
//!
//! Invariant: a definition that both have gives the same result in both, unless [`Sharing::changes`] affect its reads.
//! Only the order of two declarations in different files can differ.
//!
//! Cost: linear in the files, and in the definitions that only one of the two has.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::view::Read;
use super::{Changes, Schema};

pub struct Sharing<'s> {
    borrower: &'s Schema,
    lender: &'s Schema,
    /// For each instance of the lender, the same one in the borrower.
    instances: Vec<Option<u32>>,
}

impl Schema {
    /// The number of its top-level definitions and identity constraints.
    pub fn size(&self) -> usize {
        self.links.definitions.len()
    }

    /// `None` unless `lender` has most of this schema's definitions, and reads them by the same rules.
    pub fn sharing<'s>(&'s self, lender: &'s Self) -> Option<Sharing<'s>> {
        let rules = |schema: &Self| (schema.version(), schema.limits(), schema.links.has_blocks);
        // Who gets a name must not depend on the order of the files.
        let is_plain = |schema: &Self| !schema.links.has_replacements && schema.links.named.len() == schema.size();
        if rules(self) != rules(lender) || !is_plain(self) || !is_plain(lender) {
            return None;
        }
        let key = |schema: &Self, instance: usize| {
            (Arc::as_ptr(&schema.documents[instance]), schema.assembly.instances[instance].namespace)
        };
        let own: FxHashMap<_, _> = (0..self.documents.len()).map(|index| (key(self, index), index as u32)).collect();
        let instances: Vec<_> =
            (0..lender.documents.len()).map(|index| own.get(&key(lender, index)).copied()).collect();
        let shared: usize = instances.iter().flatten().map(|&index| self.links.ids_of(index).len()).sum();
        (2 * shared > self.size()).then_some(Sharing { borrower: self, lender, instances })
    }
}

impl<'s> Sharing<'s> {
    /// The borrower's number for a definition of the lender, if it has that too.
    pub fn number(&self, of_lender: u32) -> Option<u32> {
        let instance = self.lender.links.definitions[of_lender as usize].instance;
        let own = self.borrower.links.ids_of(self.instances[instance as usize]?);
        Some(own.start + (of_lender - self.lender.links.ids_of(instance).start))
    }

    /// What reads differently in the two.
    pub fn changes(&self) -> Changes {
        let shared: FxHashSet<_> = self.instances.iter().flatten().copied().collect();
        let of_lender =
            (0..).zip(&self.instances).filter(|(_, own)| own.is_none()).map(|(index, _)| (self.lender, index));
        let of_borrower = (0..self.borrower.documents.len() as u32).filter(|index| !shared.contains(index));
        let mut changed = FxHashSet::from_iter([Read::EveryName.key()]);
        for (schema, index) in of_lender.chain(of_borrower.map(|index| (self.borrower, index))) {
            let items = schema.documents[index as usize].items.iter().map(|(_, item)| &**item);
            changed.extend(schema.assembly.instances[index as usize].reads_of(items, true));
        }
        let changes = Changes::Only(changed);
        let stale = self.lender.stale_substitutes(&changes);
        changes.then(stale)
    }
}
