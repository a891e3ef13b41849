//! One pass over a document: from the reader's events to a validator, and from its sink to an outcome.

use std::ops::ControlFlow;

use hedgerow_schema::{Code, Finding, Severity, Span};

use super::types::Types;
use super::{MOST_FINDINGS, Outcome, Sink, Validator};
use crate::reader::{Document, Event, Layout, Read, Reader};

/// So many events pass between two looks at whether to go on.
const EVENTS_PER_LOOK: usize = 4096;

/// Sees each event before the validator does, and can end the pass.
pub(super) trait Watch: FnMut(&Event, &mut dyn Validator, &Layout) -> ControlFlow<()> {}

impl<F: FnMut(&Event, &mut dyn Validator, &Layout) -> ControlFlow<()>> Watch for F {}

pub(super) fn run(
    reader: &mut Reader,
    document: Document,
    validator: &mut dyn Validator,
    wants_types: bool,
    watch: impl Watch,
) -> Outcome {
    let file = document.found.file;
    let mut sink = Sink { file, findings: Vec::new(), types: wants_types.then(Types::default) };
    let fault = feed(reader, document, validator, &mut sink, watch).err();
    let cut = sink.is_full().then(|| {
        let headline = format!("validation stopped after {MOST_FINDINGS} findings in this document");
        Finding::warning(Code::Limit, sink.findings.last().map_or(Span::whole(file), |last| last.span), headline)
    });
    let others = std::mem::take(&mut reader.findings).into_iter().chain(fault.map(|fault| *fault)).chain(cut);
    let layout = reader.layout();
    let mut findings: Vec<_> = sink.findings.into_iter().chain(others).map(|finding| layout.place(finding)).collect();
    findings.sort_by_key(|finding| (finding.span.file != file, finding.span.order()));
    let mut types = sink.types.map(|types| types.elements).unwrap_or_default();
    for element in &mut types {
        let attributes = element.attributes.iter_mut().map(|attribute| &mut attribute.range);
        for range in attributes.chain([&mut element.range, &mut element.name_range]) {
            *range = layout.in_document(*range);
        }
    }
    Outcome { findings, types }
}

fn feed(
    reader: &mut Reader,
    document: Document,
    validator: &mut dyn Validator,
    sink: &mut Sink,
    mut watch: impl Watch,
) -> Read<()> {
    while !(document.is_cancelled)() {
        for _ in 0..EVENTS_PER_LOOK {
            reader.advance()?;
            let Some(event) = reader.event() else {
                validator.finish(sink);
                return Ok(());
            };
            if watch(&event, validator, reader.layout()).is_break() {
                return Ok(());
            }
            match &event {
                Event::Start(tag) => {
                    sink.types.iter_mut().try_for_each(|types| types.start(tag))?;
                    validator.start(tag, sink);
                }
                Event::Text(text) => validator.text(text, sink),
                Event::End(tag) => validator.end(tag, sink),
                Event::Aside(aside) => validator.aside(aside, sink),
            }
            if sink.is_full() {
                return Ok(());
            }
        }
    }
    let cancelled = Finding::error(Code::Limit, Span::whole(sink.file), "validation was cancelled");
    Err(Box::new(cancelled))
}

impl Outcome {
    pub(super) fn of(findings: impl IntoIterator<Item = Finding>) -> Self {
        Self { findings: findings.into_iter().collect(), types: Vec::new() }
    }

    /// What is not well-formed has its verdict, whatever else could not be read.
    pub(super) fn settled(mut self) -> Self {
        if self.findings.iter().any(|finding| finding.code == Code::Syntax && finding.severity == Severity::Error) {
            self.findings.iter_mut().for_each(|finding| finding.withholds_verdict = false);
        }
        self
    }
}
