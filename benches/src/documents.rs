//! Validation of large documents beside the fastest streaming peer for each language.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use crate::Result;
use crate::process::{Cost, mark};

const MEGABYTES: [usize; 2] = [10, 100];
const MOST_GROWTH: f64 = 1.25;

/// Each schema with the peer's command, to which the schema and the document are added.
const CONTESTS: [(&str, &str, &[&str]); 2] = [
    ("orders.xsd", include_str!("../schemas/orders.xsd"), &["xmllint", "--nonet", "--noout", "--stream", "--schema"]),
    ("orders.rng", include_str!("../schemas/orders.rng"), &["jing"]),
];

fn order(number: usize) -> String {
    let lines = (0..=number % 4).map(|line| {
        format!(
            "    <line unit=\"{}\"><article>AB-{:04}</article><quantity>{}</quantity><price>{}.{:02}</price></line>\n",
            ["piece", "box", "kilogram"][(number + line) % 3],
            (number * 7 + line) % 10_000,
            1 + number % 90,
            number % 977,
            number % 100
        )
    });
    let contact = match number % 2 {
        0 => format!("<phone>555 {number}</phone>"),
        _ => format!("<email>buyer{number}@example.org</email>"),
    };
    let note =
        if number.is_multiple_of(3) { "    <note>Ring <em>twice</em> &amp; wait at the café.</note>\n" } else { "" };
    format!(
        "  <order number=\"{number}\" placed=\"2024-{:02}-{:02}\">\n    <buyer><name>Buyer {number}</name>{contact}</buyer>\n{}{note}  </order>\n",
        1 + number % 12,
        1 + number % 28,
        lines.collect::<String>()
    )
}

fn write_orders(path: &Path, megabytes: usize) -> Result<()> {
    let (mut file, mut written) = (BufWriter::new(File::create(path)?), 0);
    writeln!(file, "<orders xmlns=\"urn:example:orders\">")?;
    for order in (1..).map(order) {
        file.write_all(order.as_bytes())?;
        written += order.len();
        if written >= megabytes * 1_000_000 {
            break;
        }
    }
    writeln!(file, "</orders>")?;
    Ok(file.flush()?)
}

pub(crate) fn run(binary: &Path) -> Result<bool> {
    let (folder, mut are_met) = (tempfile::tempdir()?, true);
    let documents = MEGABYTES.map(|size| (size, folder.path().join(format!("{size}.xml"))));
    documents.iter().try_for_each(|(size, path)| write_orders(path, *size))?;
    for (name, text, peer) in CONTESTS {
        let (schema, mut first_memory) = (folder.path().join(name), None);
        std::fs::write(&schema, text)?;
        for (size, document) in &documents {
            let ours = Cost::median(Command::new(binary).args(["validate", "--schema"]).args([&schema, document]), 3)?;
            let theirs = Cost::median(Command::new(peer[0]).args(&peer[1..]).args([&schema, document]), 3)?;
            let ratio = theirs.milliseconds / ours.milliseconds;
            let is_met = ratio >= 1.0 && ours.megabytes <= *first_memory.get_or_insert(ours.megabytes) * MOST_GROWTH;
            println!("{name}, {size} MB: hedgerow {ours}; {} {theirs}; ratio {ratio:.1}{}", peer[0], mark(is_met));
            are_met &= is_met;
        }
    }
    Ok(are_met)
}
