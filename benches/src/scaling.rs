//! Whether ten times the size costs about ten times the time and memory.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::Result;
use crate::process::{Cost, check, mark};

const SIZES: [usize; 2] = [5_000, 50_000];
/// Caches make the larger input somewhat dearer. Quadratic growth would give 100.
const MOST_GROWTH: f64 = 20.0;
const ROOTS: usize = 50;
const MOST_FOR_A_FOLDER: f64 = 3.0;

/// A file's name and its text, in which the part between `{` and `}` is repeated with `@` counting up.
const SHAPES: &[(&str, &str)] = &[
    (
        "types.xsd",
        r#"{<complexType name="T@"><sequence><element name="a@" type="string"/><element name="next" type="t:T0" minOccurs="0"/></sequence><attribute name="id" type="ID"/></complexType><element name="e@" type="t:T@"/>}"#,
    ),
    (
        "sequence.xsd",
        r#"<complexType name="T"><sequence>{<element name="a@" minOccurs="0"/>}</sequence></complexType>"#,
    ),
    (
        "sequence-twice.xsd",
        r#"<complexType name="T"><sequence>{<element name="a@" minOccurs="0"/>}<element name="b"/>{<element name="a@" minOccurs="0"/>}</sequence></complexType>"#,
    ),
    (
        "choice.xsd",
        r#"<complexType name="T"><choice maxOccurs="unbounded">{<element name="a@"/>}</choice></complexType>"#,
    ),
    (
        "substitution.xsd",
        r#"<element name="head" abstract="true"/><complexType name="T"><sequence><element ref="t:head" maxOccurs="unbounded"/></sequence></complexType>{<element name="m@" substitutionGroup="t:head"/>}"#,
    ),
    (
        "substitution-nested.xsd",
        r#"<element name="head" abstract="true"/>{<element name="m@" substitutionGroup="t:head"><complexType><sequence><element name="id"/><element ref="t:head" minOccurs="0"/></sequence></complexType></element>}"#,
    ),
    ("types.dtd", "{<!ELEMENT e@ (a, e0?)><!ATTLIST e@ id ID #IMPLIED>}<!ELEMENT a EMPTY>"),
    ("sequence.dtd", "<!ELEMENT r ({a@?,} r?)>{<!ELEMENT a@ EMPTY>}"),
    ("choice.dtd", "<!ELEMENT r ({a@|} r)*>{<!ELEMENT a@ EMPTY>}"),
    (
        "types.rng",
        r#"<start><choice>{<ref name="e@"/>}</choice></start>{<define name="e@"><element name="e@"><optional><ref name="e0"/></optional></element></define>}"#,
    ),
    (
        "sequence.rng",
        r#"<start><element name="r">{<optional><element name="a@"><text/></element></optional>}</element></start>"#,
    ),
    (
        "choice.rng",
        r#"<start><element name="r"><oneOrMore><choice>{<element name="a@"><text/></element>}</choice></oneOrMore></element></start>"#,
    ),
];

fn write(path: &Path, shape: &str, size: usize) -> Result<()> {
    let (start, end) = match path.extension().and_then(|extension| extension.to_str()) {
        Some("xsd") => (
            r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">"#,
            "</schema>",
        ),
        Some("rng") => (r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0">"#, "</grammar>"),
        _ => ("", ""),
    };
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "{start}")?;
    for (index, part) in shape.split(['{', '}']).enumerate() {
        for number in 0..if index % 2 == 0 { 1 } else { size } {
            writeln!(file, "{}", part.replace('@', &number.to_string()))?;
        }
    }
    writeln!(file, "{end}")?;
    Ok(file.flush()?)
}

pub(crate) fn run(binary: &Path) -> Result<bool> {
    let (folder, mut are_met) = (tempfile::tempdir()?, true);
    for (name, shape) in SHAPES {
        let path = folder.path().join(name);
        let [small, large] = SIZES.map(|size| {
            write(&path, shape, size)?;
            Cost::median(&mut check(binary, &path), 3)
        });
        are_met &= compare(name, small?, large?, MOST_GROWTH);
    }
    Ok(many_roots(binary)? && are_met)
}

fn many_roots(binary: &Path) -> Result<bool> {
    let folder = tempfile::tempdir()?;
    write(&folder.path().join("module.xsd"), SHAPES[0].1, SIZES[0])?;
    for root in 0..ROOTS {
        let shape = format!(r#"<include schemaLocation="module.xsd"/><element name="root{root}" type="t:T{root}"/>"#);
        write(&folder.path().join(format!("{root}.xsd")), &shape, 1)?;
    }
    let [one, all] =
        [folder.path().join("0.xsd"), folder.path().into()].map(|path| Cost::median(&mut check(binary, &path), 5));
    Ok(compare(&format!("1 and {ROOTS} roots"), one?, all?, MOST_FOR_A_FOLDER))
}

fn compare(name: &str, small: Cost, large: Cost, most: f64) -> bool {
    let (time, memory) = (large.milliseconds / small.milliseconds, large.megabytes / small.megabytes);
    let is_met = time.max(memory) <= most;
    println!("{name}: {small}, then {large}; {time:.1} times the time, {memory:.1} times the memory{}", mark(is_met));
    is_met
}
