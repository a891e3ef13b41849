//! In XSD 1.1 a child keeps to its locally declared type down a derivation, whichever particle takes it
//! (`cos-ct-extends`, clause 1.6, and `derivation-ok-restriction`, clause 4).

use hedgerow_grammar::Name;
use hedgerow_schema::Code;
use hedgerow_schema::xsd::{Component, Method, Type, Version, View};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::complex_type::Derived;
use super::{Check, error, failed_descent};
use crate::phrases;

/// For each name in a type's model, a declaration of it.
fn declarations<'s>(view: &View<'s>, of: Type<'s>) -> IndexMap<Name, Component<'s>, FxBuildHasher> {
    let Some(expanded) = of.definition().and_then(|definition| view.content_model(definition).ok()?) else {
        return IndexMap::default();
    };
    let leaves = expanded.model.particle.leaves();
    let names = leaves.iter().flat_map(|&leaf| leaf.names().listed().map(move |name| (leaf, name)));
    names.filter_map(|(leaf, name)| Some((name, view.leaf_declaration(&expanded, leaf, name)?))).collect()
}

impl<'s> Check<'_, 's> {
    pub(super) fn check_local_types(&mut self, derived: Derived<'s>, method: Method) {
        let (view, Derived { definition, derivation, base }) = (self.view, derived);
        if view.schema.version() == Version::V1_0 || definition.explicit_content().is_none() {
            return;
        }
        // The model of an extension holds that of its base, and the two are consistent or reported.
        let is_restriction = method == Method::Restriction;
        let restricted = view
            .bases(Type::Defined(definition))
            .filter(|&(method, base)| method == Method::Restriction && base != Type::any());
        let ancestors: Vec<_> = restricted.map(|(_, ancestor)| ancestor).collect();
        if ancestors.is_empty() {
            return;
        }
        let mut own = declarations(view, Type::Defined(definition));
        if !is_restriction {
            let inherited = declarations(view, base);
            own.retain(|name, _| !inherited.contains_key(name));
        }
        for ancestor in ancestors {
            let earlier = if own.is_empty() { break } else { declarations(view, ancestor) };
            for (name, specific) in own.extract_if(.., |name, _| earlier.contains_key(name)) {
                let [now, then] = [specific, earlier[&name]].map(|declaration| view.element_type(declaration));
                let descent = view.descent(now, then, |step| is_restriction && step == Method::Extension);
                let Some(how) = failed_descent(descent, then, derivation) else { continue };
                let (code, constraint) = match is_restriction {
                    true => (Code::Restriction, "derivation-ok-restriction.4"),
                    false => (Code::Derivation, "cos-ct-extends.1.6"),
                };
                let (tag, ancestor) = (phrases::tag(name), phrases::type_name(ancestor, derivation));
                let at = if specific.top_level() == definition.top_level() { specific } else { derivation };
                let finding = error(
                    code,
                    constraint,
                    at.span(),
                    format!("{ancestor} declares {tag} too, and its type here {how}"),
                );
                self.report(finding.with_related(earlier[&name].span(), "the earlier declaration"));
            }
        }
    }
}
