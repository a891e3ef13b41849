//! Tells a file's language from its name and its content.

use std::path::Path;

use hedgerow_syntax::xml::Element;
use hedgerow_syntax::{Kind, Source, Syntax};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Language {
    Xsd,
    Dtd,
    /// A `.mod` or `.ent` file, which usually leans on the entities of a driver.
    DtdModule,
    /// An XML document with a doctype.
    Document,
    RelaxNg,
}

impl Language {
    /// The language that a file's extension announces.
    pub fn by_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "xsd" => Some(Self::Xsd),
            "dtd" => Some(Self::Dtd),
            "mod" | "ent" => Some(Self::DtdModule),
            "rng" | "rnc" => Some(Self::RelaxNg),
            _ => None,
        }
    }

    /// `source` has to be in the syntax that [`syntax_of`] gives.
    pub fn of(path: &Path, source: &Source) -> Option<Self> {
        match (Self::by_name(path), source.syntax()) {
            // Go, Fortran and the Linux kernel have `.mod` files too, and an `.ent` may hold content.
            (Some(Self::DtdModule), _) => starts_with_declaration(source.text()).then_some(Self::DtdModule),
            (Some(language), _) => Some(language),
            (None, Syntax::Dtd) => Some(Self::Dtd),
            (None, _) => {
                let root = source.root().nodes().find_map(Element::cast);
                let is_in = |namespace| root.is_some_and(|root| own_namespace(root) == Some(namespace));
                if is_in(crate::xsd::NAMESPACE) {
                    Some(Self::Xsd)
                } else if is_in(crate::relaxng::NAMESPACE) {
                    Some(Self::RelaxNg)
                } else {
                    source.root().nodes().any(|node| node.kind() == Kind::Doctype).then_some(Self::Document)
                }
            }
        }
    }
}

fn own_namespace(root: Element<'_>) -> Option<&str> {
    let declaration = root.name().split_once(':').map_or("xmlns".to_owned(), |(prefix, _)| format!("xmlns:{prefix}"));
    root.attributes().find(|attribute| attribute.name == declaration).map(|attribute| attribute.value)
}

/// The syntax in which to parse a file that nothing refers to.
pub fn syntax_of(path: &Path, text: &str) -> Syntax {
    match Language::by_name(path) {
        Some(Language::Dtd | Language::DtdModule) => Syntax::Dtd,
        Some(Language::RelaxNg) if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("rnc")) => {
            Syntax::Compact
        }
        None if starts_with_declaration(text) => Syntax::Dtd,
        _ => Syntax::Xml,
    }
}

/// The text after the comments and processing instructions at its start.
pub(super) fn after_prolog(text: &str) -> &str {
    let mut rest = text.trim_start_matches('\u{FEFF}');
    loop {
        rest = rest.trim_ascii_start();
        let closer = [("<!--", "-->"), ("<?", "?>")].into_iter().find(|(opener, _)| rest.starts_with(opener));
        let mut ends = memchr::memchr_iter(b'>', rest.as_bytes());
        match closer.and_then(|(_, closer)| ends.find(|&end| rest[..=end].ends_with(closer))) {
            Some(end) => rest = &rest[end + 1..],
            None => return rest,
        }
    }
}

fn starts_with_declaration(text: &str) -> bool {
    let rest = after_prolog(text);
    let is_reference = rest
        .strip_prefix('%')
        .and_then(|rest| rest.split_once(';'))
        .is_some_and(|(name, _)| hedgerow_syntax::chars::is_name(name));
    let is_section = rest.starts_with("<![") && !rest.starts_with("<![CDATA[");
    is_reference
        || is_section
        || ["<!ELEMENT", "<!ATTLIST", "<!ENTITY", "<!NOTATION"].iter().any(|keyword| rest.starts_with(keyword))
}
