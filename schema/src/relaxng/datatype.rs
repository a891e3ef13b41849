//! The datatype libraries: the built-in one, that of XSD, and that for compatibility with DTDs.

use hedgerow_grammar::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Shape;
use super::assembly::{Assembly, Context};
use super::node::{Node, Tag};
use crate::datatypes::{self, Facet, FacetKind, NO_PREFIXES, SimpleType, Version};
use crate::{Code, Finding, Severity, nearest};

pub const XSD_LIBRARY: &str = "http://www.w3.org/2001/XMLSchema-datatypes";
const COMPATIBILITY_LIBRARY: &str = "http://relaxng.org/ns/compatibility/datatypes/1.0";

/// `ID`, `IDREF` or `IDREFS`.
pub type IdType = &'static str;

/// A datatype with its parameters.
#[derive(Debug)]
pub struct Datatype {
    pub name: Symbol,
    library: Symbol,
    /// Its library, name and parameters, which tell it from all others.
    pub identity: Symbol,
    /// `None` if its library is not known, or it is at fault.
    pub simple: Option<SimpleType>,
    pub id_type: Option<IdType>,
    /// It is a string type without parameters.
    pub accepts_any_text: bool,
}

/// As the compact syntax would write it.
impl std::fmt::Display for Datatype {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", if self.library.as_str() == XSD_LIBRARY { "xsd:" } else { "" }, self.name)
    }
}

/// A finding, with the index of its parameter. Its span is yet to be set.
type Fault = (Option<usize>, Severity, Code, String);

/// A library, a name, and parameters.
type Key = (Symbol, Symbol, Vec<(Symbol, Symbol)>);

#[derive(Default)]
pub(super) struct KnownDatatypes {
    by_key: FxHashMap<Key, (usize, Vec<Fault>)>,
    unknown_libraries: FxHashSet<Symbol>,
}

/// `None` for a library that is not known.
fn names_in(library: &str) -> Option<Vec<&'static str>> {
    match library {
        "" => Some(vec!["string", "token"]),
        COMPATIBILITY_LIBRARY => Some(vec!["ID", "IDREF", "IDREFS"]),
        // Schemas also use the types that XPath 2.0 and XSD 1.1 added.
        XSD_LIBRARY => Some(SimpleType::builtin_names(Version::V1_1).chain(["untypedAtomic"]).collect()),
        _ => None,
    }
}

/// The facets that are parameters in [`XSD_LIBRARY`].
pub fn xsd_parameters() -> impl Iterator<Item = FacetKind> {
    FacetKind::all(Version::V1_0).filter(|kind| !matches!(kind.name(), "enumeration" | "whiteSpace"))
}

fn graded(severity: datatypes::Severity) -> (Severity, Code) {
    match severity {
        datatypes::Severity::Error => (Severity::Error, Code::Datatype),
        datatypes::Severity::Warning => (Severity::Warning, Code::Datatype),
        datatypes::Severity::Limit => (Severity::Error, Code::Limit),
    }
}

fn resolve((library, name, parameters): &Key, faults: &mut Vec<Fault>) -> Option<SimpleType> {
    let (library, name) = (library.as_str(), name.as_str());
    let names = names_in(library)?;
    let mut error = |index, message: String| faults.push((index, Severity::Error, Code::Datatype, message));
    if !names.contains(&name) {
        let help = match nearest(name, names) {
            Some(near) => format!("; did you mean `{near}`?"),
            None if library.is_empty() => format!("; the types of XSD are in the library `{XSD_LIBRARY}`"),
            None => String::new(),
        };
        let place = if library.is_empty() { "the built-in library".to_owned() } else { format!("`{library}`") };
        error(None, format!("{place} has no datatype `{name}`{help}"));
        return None;
    }
    let local = if name == "untypedAtomic" { "string" } else { name };
    let mut simple = SimpleType::builtin(local, Version::V1_0).or_else(|| SimpleType::builtin(local, Version::V1_1))?;
    let kinds = || xsd_parameters().filter(|_| library == XSD_LIBRARY);
    let mut facets = Vec::new();
    for (index, &(parameter, value)) in parameters.iter().enumerate() {
        match kinds().find(|kind| kind.name() == parameter.as_str()) {
            Some(kind) => {
                facets.push((index, Facet { kind, value: value.as_str(), fixed: false, prefixes: NO_PREFIXES }))
            }
            None => {
                let near = nearest(parameter.as_str(), kinds().map(FacetKind::name));
                let help = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
                error(Some(index), format!("the datatype `{name}` has no parameter `{parameter}`{help}"));
            }
        }
    }
    // A text has to match every pattern, so each is a restriction of its own.
    let (patterns, others): (Vec<_>, Vec<_>) =
        facets.into_iter().partition(|(_, facet)| facet.kind.name() == "pattern");
    for step in std::iter::once(&others[..]).filter(|step| !step.is_empty()).chain(patterns.chunks(1)) {
        let problems;
        (simple, problems) = simple.restrict(&step.iter().map(|&(_, facet)| facet).collect::<Vec<_>>());
        faults.extend(problems.into_iter().map(|problem| {
            // Validators apply parameters one by one, and accept two that XSD would not have side by side.
            let (severity, code) = graded(problem.other.map_or(problem.severity, |_| datatypes::Severity::Warning));
            (problem.index.map(|index| step[index].0), severity, code, problem.message)
        }));
    }
    if !faults.is_empty() {
        return None;
    }
    let why_empty = (!parameters.is_empty()).then(|| simple.why_empty()).flatten();
    faults.extend(
        why_empty.map(|why| (None, Severity::Warning, Code::Empty, format!("no value meets these parameters: {why}"))),
    );
    Some(simple)
}

impl Assembly<'_> {
    /// The index of the datatype of a `data` or `value`.
    pub(super) fn datatype(&mut self, node: &Node, context: Context) -> usize {
        let written: Vec<_> =
            node.children.iter().filter(|child| child.tag == Tag::Param && !child.is_damaged).collect();
        let parameters = written.iter().filter_map(|child| Some((child.symbol()?, child.text)));
        let key = (node.library, node.symbol().unwrap_or_else(|| Symbol::new("token")), parameters.collect());
        let datatypes = &mut self.schema.datatypes;
        let (index, faults) = self.datatypes.by_key.entry(key).or_insert_with_key(|key| {
            let mut faults = Vec::new();
            let (simple, name) = (resolve(key, &mut faults), key.1);
            let id_type =
                Some(name.as_str()).filter(|name| simple.is_some() && matches!(*name, "ID" | "IDREF" | "IDREFS"));
            let is_string = matches!(name.as_str(), "string" | "token" | "normalizedString");
            let accepts_any_text = simple.is_some() && is_string && key.2.is_empty();
            let identity = Symbol::new(&format!("{key:?}"));
            datatypes.push(Datatype { name, library: key.0, identity, simple, id_type, accepts_any_text });
            (datatypes.len() - 1, faults)
        });
        let (index, faults) = (*index, faults.clone());
        let is_foreign = datatypes[index].simple.is_none() && faults.is_empty();
        for (parameter, severity, code, headline) in faults {
            let range = parameter.map_or(node.name_range(), |parameter| written[parameter].range);
            self.report(context, Finding::new(severity, code, context.span(range), headline));
        }
        let is_named_well = || super::uri::library_fault(node.library.as_str()).is_none();
        if is_foreign && is_named_well() && !context.is_muted && self.datatypes.unknown_libraries.insert(node.library) {
            let headline = format!("the datatype library `{}` is not known", node.library);
            let finding = Finding::warning(Code::Datatype, context.span(node.name_range()), headline);
            self.report(
                context,
                finding.with_note(
                    "its types, parameters and values are not checked, and a validator needs support for it",
                ),
            );
        }
        index
    }

    pub(super) fn value(&mut self, node: &Node, context: Context) -> Shape {
        let datatype = self.datatype(node, context);
        let namespace =
            if node.text_prefix().is_some() { node.text_namespace } else { Some(context.namespace_of(node)) };
        let Datatype { simple, accepts_any_text, .. } = &self.schema.datatypes[datatype];
        let checked = simple.as_ref().filter(|_| !accepts_any_text);
        if let Some(Err(invalid)) =
            checked.map(|simple| simple.validate(node.text.as_str(), &|_| namespace.map(|known| known.to_string())))
        {
            let (severity, code) = graded(invalid.severity);
            self.report(context, Finding::new(severity, code, context.span(node.range), invalid.message));
        }
        Shape::Value { datatype, text: node.text, namespace: namespace.unwrap_or_else(Symbol::empty) }
    }
}
