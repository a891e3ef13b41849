//! What no input can be relied on to cause: an analysis thread that fails, or that is held up.

use std::sync::{Arc, mpsc};

use tower_lsp::LspService;
use tower_lsp::lsp_types::*;

use super::backend::Backend;
use super::engine::Event;
use super::query::Query;
use super::session::{Needs, Session};

fn with_session(test: impl AsyncFnOnce(Arc<Session>)) {
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
        let mut client = None;
        drop(LspService::new(|own| Backend::new(client.insert(own).clone())));
        test(Session::new(client.unwrap())).await;
    });
}

fn open(session: &Session, uri: &str, text: &str) {
    session.engine.send(Event::Edited(session.documents.open(Url::parse(uri).unwrap(), 0, text.to_owned())));
}

/// The analysis goes on once the result is dropped.
fn hold_up(session: &Session) -> mpsc::Sender<()> {
    let (holder, held) = mpsc::channel();
    session.engine.send(Event::Run(Box::new(move || held.iter().for_each(drop))));
    holder
}

/// The hover and the completions at a column of the first line.
async fn answers(session: &Session, uri: &str, column: u32) -> String {
    let at = Position::new(0, column);
    let both = move |query: &Query, file| Some(format!("{:?}", (query.hover(file, at), query.completions(file, at))));
    session.answer_from(&Url::parse(uri).unwrap(), Needs::OneRoot, both).await.unwrap().unwrap()
}

#[test]
fn a_panic_on_the_analysis_thread_loses_no_open_text() {
    with_session(async |session| {
        open(&session, "untitled:a", "<!ELEMENT r (r?, r?)>");
        session.engine.send(Event::Run(Box::new(|| panic!("a test asked for it"))));
        session.engine.checked().await;
        session.engine.send(Event::Disk(Vec::new()));
        session.engine.checked().await;
        assert_eq!(session.engine.latest().0.report.get().unwrap().findings[0].code.as_str(), "upa");
    });
}

#[test]
fn hover_and_completion_answer_while_the_analysis_is_held_up() {
    with_session(async |session| {
        let holder = hold_up(&session);
        open(&session, "untitled:a", "<!ELEMENT r (r?, one)><!ELEMENT one EMPTY>");
        let seen = answers(&session, "untitled:a", 13).await;
        assert!(
            seen.contains("r?, one") && seen.contains("label: \"one\"") && seen.contains("still loading"),
            "{seen}"
        );
        let document = "<!DOCTYPE d [<!ELEMENT d (e)><!ELEMENT e EMPTY>]>";
        open(&session, "untitled:b", document);
        drop(holder);
        session.engine.checked().await;

        let _holder = hold_up(&session);
        open(&session, "untitled:a", "<!ELEMENT r (r?, two)><!ELEMENT two EMPTY>");
        let seen = answers(&session, "untitled:a", 13).await;
        assert!(
            seen.contains("r?, two") && seen.contains("label: \"two\"") && !seen.contains("still loading"),
            "{seen}"
        );
        open(&session, "untitled:b", &format!("{document}<d><"));
        let seen = answers(&session, "untitled:b", document.len() as u32 + 4).await;
        assert!(seen.contains("label: \"e\""), "{seen}");
    });
}
