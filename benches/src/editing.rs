//! The server while a real schema is edited: one typed letter makes an error, and the next removes it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::Result;
use crate::process::{Cost, check, mark};
use crate::session::Session;

const PLACES: usize = 20;
const MOST_MEGABYTES: f64 = 120.0;
const MOST_GROWTH: f64 = 1.05;

#[derive(clap::Args)]
pub(crate) struct Subject {
    /// The root of an XSD, a DTD, or a RELAX NG schema in the XML syntax
    root: PathBuf,
    /// The file to edit, if not the root
    file: Option<PathBuf>,
}

/// Markup to put at the start of a line. It has an error for as long as its last `probe` is followed by `A`.
fn probe_for(line: &str) -> Option<String> {
    let line = line.trim();
    if let Some(prefix) = line.strip_prefix("</").and_then(|tag| tag.strip_suffix("sequence>")) {
        Some(format!(r#"<{prefix}element name="probeA" minOccurs="0"/>"#).repeat(2))
    } else if line.starts_with("<!ELEMENT") {
        Some("<!ELEMENT probeB EMPTY><!ELEMENT probeA (probeA?, probeA?)>".to_owned())
    } else {
        (line == "</define>").then(|| r#"<empty/></define><define name="probeB"><ref name="probeA"/>"#.to_owned())
    }
}

/// Runs `work` at places spread over the file. It gets a function that types over the letter and awaits the result.
fn at_places(
    binary: &Path,
    subject: &Subject,
    mut work: impl FnMut(&mut dyn FnMut(&str) -> Result<Duration>) -> Result<()>,
    mut after_place: impl FnMut(&Session) -> Result<()>,
) -> Result<()> {
    let (root, file) = (subject.root.canonicalize()?, subject.file.as_ref().unwrap_or(&subject.root).canonicalize()?);
    let text = std::fs::read_to_string(&file)?;
    let mut is_comment = false;
    let places = text.lines().enumerate().filter_map(|(number, line)| {
        is_comment = line.rfind("<!--") > line.rfind("-->") || (is_comment && !line.contains("-->"));
        probe_for(line).filter(|_| !is_comment).map(|probe| (number, probe))
    });
    let places: Vec<_> = places.collect();
    let mut session = Session::open(binary, &root, &file, &text)?;
    for index in 0..PLACES {
        let (line, probe) = places.get(index * places.len() / PLACES).ok_or("the file has no place to edit")?;
        let (letter, mut width) = (probe.rfind('A').ok_or("the probe has no letter")?, 1);
        session.edit(*line, 0..0, probe)?;
        session.await_error("probeA", true)?;
        work(&mut |typed| {
            let start = Instant::now();
            session.edit(*line, letter..letter + std::mem::replace(&mut width, typed.len()), typed)?;
            session.await_error("probeA", typed == "A")?;
            Ok(start.elapsed())
        })?;
        session.edit(*line, 0..probe.len() + width - 1, "")?;
        session.await_error("probeA", false)?;
        after_place(&session)?;
    }
    Ok(())
}

pub(crate) fn keystroke(binary: &Path, subject: &Subject) -> Result<bool> {
    let mut times = Vec::new();
    let type_four = |type_letter: &mut dyn FnMut(&str) -> Result<Duration>| {
        for letter in ["B", "A", "B", "A"] {
            // A fast typist.
            std::thread::sleep(Duration::from_millis(50));
            times.push(type_letter(letter)?.as_secs_f64() * 1e3);
        }
        Ok(())
    };
    at_places(binary, subject, type_four, |_| Ok(()))?;
    times.sort_by(f64::total_cmp);
    let (median, p95) = (times[times.len() / 2], times[times.len() * 95 / 100]);
    let cold = Cost::median(&mut check(binary, &subject.root), 9)?.milliseconds;
    let (name, is_met) = (subject.root.file_name().unwrap_or_default().display(), median < cold);
    println!(
        "{name}: median {median:.1} ms, p95 {p95:.1} ms; cold check {cold:.1} ms; ratio {:.1} at the median, {:.1} at p95{}",
        cold / median,
        cold / p95,
        mark(is_met)
    );
    Ok(is_met)
}

pub(crate) fn memory(binary: &Path, subject: &Subject, edits: usize) -> Result<bool> {
    let (mut serial, mut sizes) = (0, Vec::new());
    // Each name is new, as while typing, so that nothing can keep them all unseen.
    let type_many = |type_letter: &mut dyn FnMut(&str) -> Result<Duration>| {
        for _ in 0..edits / PLACES / 2 {
            serial += 1;
            type_letter(&format!("B{serial}"))?;
            type_letter("A")?;
        }
        Ok(())
    };
    at_places(binary, subject, type_many, |session| session.resident_megabytes().map(|size| sizes.push(size)))?;
    let peak = |sizes: &[f64]| sizes.iter().copied().fold(0.0, f64::max);
    let (first, last) = (peak(&sizes[..PLACES / 4]), peak(&sizes[PLACES - PLACES / 4..]));
    let is_met = peak(&sizes) < MOST_MEGABYTES && last < first * MOST_GROWTH;
    println!("{edits} edits: {first:.0} MB in the first quarter, {last:.0} MB in the last{}", mark(is_met));
    Ok(is_met)
}
