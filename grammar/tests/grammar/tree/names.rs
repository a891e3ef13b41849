use hedgerow_grammar::{Name, NameClass, Namespaces, Symbol};
use proptest::prelude::*;
use proptest::sample::subsequence;

use crate::models::seeded;

fn names(namespaces: &[&str], locals: &[&str]) -> Vec<Name> {
    namespaces.iter().flat_map(|namespace| locals.iter().map(|local| Name::new(namespace, local))).collect()
}

fn classes() -> impl Strategy<Value = NameClass> {
    let some_names = || subsequence(names(&["", "m", "n"], &["a", "b"]), 0..4);
    let wildcard = (subsequence(["", "m"].map(Symbol::new).to_vec(), 0..=2), any::<bool>(), some_names()).prop_map(
        |(listed, only, excluded)| {
            NameClass::wildcard(if only { Namespaces::Only(listed) } else { Namespaces::AllBut(listed) }, excluded)
        },
    );
    prop_oneof![some_names().prop_map(NameClass::of), wildcard]
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn operations_and_atoms_agree_with_membership(a in classes(), b in classes(), c in classes()) {
        let (union, difference) = (a.union(&b), a.union(&b).difference(&c));
        let classes = [&a, &c, &union, &difference];
        let atoms = NameClass::atoms(&classes);
        let probes = names(&["", "m", "n", "other"], &["a", "b", "other"]);
        for &name in &probes {
            assert_eq!(union.contains(name), a.contains(name) || b.contains(name));
            assert_eq!(difference.contains(name), union.contains(name) && !c.contains(name));
            let holders: Vec<_> = (0..classes.len()).filter(|&index| classes[index].contains(name)).collect();
            let found: Vec<_> = atoms.iter().filter(|atom| atom.names.contains(name)).map(|a| &a.classes).collect();
            assert_eq!(found, Vec::from_iter((!holders.is_empty()).then_some(&holders)));
        }
        assert_eq!(difference.is_empty(), !probes.iter().any(|&name| difference.contains(name)));
        assert!(atoms.iter().all(|atom| atom.names.example().is_some()));
    }
}
