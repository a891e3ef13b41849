//! Remote schemas, from a server of the test's own on the loopback interface.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use crate::project::{Project, Run, run, schema};

/// Answers each path with the text that it was given, and notes each request's target.
#[derive(Clone)]
pub(crate) struct Site {
    origin: String,
    answers: Arc<Mutex<HashMap<String, String>>>,
    requests: Arc<Mutex<Vec<String>>>,
}

/// An answer that starts and never ends.
const STALLED: &str = "HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\n<";

impl Site {
    pub(crate) fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let site = Self { origin, answers: Arc::default(), requests: Arc::default() };
        let served = site.clone();
        std::thread::spawn(move || listener.incoming().flatten().for_each(|stream| served.serve(&stream)));
        site
    }

    /// As a proxy, it opens a tunnel that leads to itself.
    fn serve(&self, mut stream: &TcpStream) {
        let head: Vec<_> =
            BufReader::new(stream).lines().map_while(Result::ok).take_while(|it| !it.is_empty()).collect();
        let Some(target) = head.first().and_then(|line| line.split(' ').nth(1)) else { return };
        self.requests.lock().unwrap().push(target.to_owned());
        if head[0].starts_with("CONNECT") {
            stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
            return self.serve(stream);
        }
        let answer = self.answers.lock().unwrap().get(target).cloned();
        let answer = answer.unwrap_or_else(|| response("404 Not Found", ""));
        let _client_may_be_gone = stream.write_all(answer.as_bytes());
        if answer == STALLED {
            let _until_the_client_gives_up = stream.read(&mut [0]);
        }
    }

    fn answer(&self, path: &str, answer: &str) -> String {
        self.answers.lock().unwrap().insert(path.to_owned(), answer.to_owned());
        format!("{}{path}", self.origin)
    }

    pub(crate) fn put(&self, path: &str, body: &str) -> String {
        self.answer(path, &response("200 OK", body))
    }

    fn redirect(&self, path: &str, location: &str) -> String {
        self.answer(path, &response(&format!("302 Found\r\nLocation: {location}"), ""))
    }

    pub(crate) fn take_requests(&self) -> Vec<String> {
        std::mem::take(&mut self.requests.lock().unwrap())
    }
}

fn response(status: &str, body: &str) -> String {
    format!("HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len())
}

/// Runs with a cache of the project's own.
fn run_with(project: &Project, arguments: &[&str], variables: &[(&str, &str)]) -> Run {
    let mut command = project.command(arguments);
    run(command
        .env("HEDGEROW_CACHE_DIR", project.path(".cache"))
        .env_remove("SSL_CERT_FILE")
        .envs(variables.iter().copied()))
}

fn hedgerow(project: &Project, arguments: &[&str]) -> Run {
    run_with(project, arguments, &[])
}

fn messages(project: &Project) -> Vec<String> {
    let report = hedgerow(project, &["check", "--format", "json"]).json();
    let shown = report["diagnostics"].as_array().unwrap().iter().filter(|finding| finding["severity"] != "hint");
    shown.map(|finding| finding["message"].as_str().unwrap().to_owned()).collect()
}

fn dtd_using(location: &str) -> String {
    format!("<!ENTITY % m{0} SYSTEM '{location}'>%m{0};", location.len())
}

const ELEMENT: &str = "<!ELEMENT a EMPTY>";

#[test]
fn in_each_language_one_fetch_brings_all_and_later_runs_are_offline() {
    let grammar = |body: &str| format!("<grammar xmlns='http://relaxng.org/ns/structure/1.0'>{body}</grammar>");
    let languages = [
        (
            "xsd",
            schema("<xs:include schemaLocation='@'/>#"),
            "<xs:element name='r' type='T'/>",
            schema("<xs:complexType name='T'/>"),
        ),
        ("dtd", "<!ENTITY % m~ SYSTEM '@'>%m~;#".to_owned(), "<!ELEMENT r %T;>", "<!ENTITY % T 'EMPTY'>".to_owned()),
        (
            "rng",
            grammar("<include href='@'/>#"),
            "<start><ref name='T'/></start>",
            grammar("<define name='T'><element name='r'><empty/></element></define>"),
        ),
        ("rnc", "include '@' #".to_owned(), "start = T", "T = element r { empty }".to_owned()),
    ];
    for (extension, including, usage, definition) in languages {
        let site = Site::start();
        let address = site.redirect(&format!("/latest.{extension}"), &format!("/v2/main/a.{extension}"));
        let middle = including.replace('@', &format!("../parts/b.{extension}")).replace('#', "").replace('~', "1");
        site.put(&format!("/v2/main/a.{extension}"), &middle);
        site.put(&format!("/v2/parts/b.{extension}"), &definition);
        let root = including.replace('@', &address).replace('#', usage).replace('~', "2");
        let project = Project::new(&[(&format!("r.{extension}"), &root)]);

        let before = messages(&project);
        assert!(before.len() == 1 && before[0].contains(&format!("`hedgerow fetch {address}`")), "{before:?}");
        assert!(hedgerow(&project, &["fetch", "--dry-run"]).stdout.starts_with(&format!("would download {address}\n")));
        assert_eq!(site.take_requests(), [""; 0]);

        let fetched = hedgerow(&project, &["fetch", if extension == "xsd" { "." } else { &address }]);
        assert!(
            fetched.status == 0 && fetched.stdout.ends_with("Remote schemas: 2 downloaded.\n"),
            "{}",
            fetched.stderr
        );
        assert_eq!(site.take_requests().len(), 3);
        assert_eq!(messages(&project), [""; 0]);
        assert_eq!(hedgerow(&project, &["fetch"]).stdout, "Remote schemas: 2 already in the cache.\n");
        assert_eq!(site.take_requests(), [""; 0]);
    }
}

#[test]
fn refresh_replaces_a_copy_but_not_with_an_error_page() {
    let site = Site::start();
    let project = Project::new(&[("r.dtd", &dtd_using(&site.put("/m.mod", "<!ELEMENT a (a?, a?)>")))]);
    hedgerow(&project, &["fetch"]);
    assert!(hedgerow(&project, &["check", "--fix"]).stdout.contains("`m.mod` is a downloaded copy"));
    site.put("/m.mod", ELEMENT);
    assert_eq!(hedgerow(&project, &["fetch", "--refresh"]).status, 0);
    assert_eq!(messages(&project), [""; 0]);
    site.put("/m.mod", "<html><body>Down for repairs");
    assert_eq!(hedgerow(&project, &["fetch", "--refresh"]).status, 1);
    assert_eq!(messages(&project), [""; 0]);
}

#[test]
fn a_bad_answer_is_named_and_not_kept() {
    let site = Site::start();
    let cases = [
        (format!("{}/missing.xsd", site.origin), "404 Not Found"),
        (site.put("/page.xsd", "<!doctype html><title>Sign in</title>"), "HTML page"),
        (site.put("/text.xsd", "Access denied"), "no schema"),
        (site.put("/json", "{\"error\": 1}"), "no schema"),
        (site.put("/empty.xsd", ""), "empty"),
        (site.put("/large.xsd", &schema(&" ".repeat(2_000))), "larger than 1 KB"),
        (site.answer("/cut.xsd", &STALLED.replace('<', "<xs:")), "disconnected"),
        (site.redirect("/loop.xsd", "loop.xsd"), "more than 10 times"),
        (site.redirect("/local.xsd", "file:///local.xsd"), "no http or https address"),
    ];
    let project = Project::new(&[("hedgerow.toml", "limits.file-size = '1 KB'")]);
    for (address, reason) in cases {
        let run = hedgerow(&project, &["fetch", &address]);
        assert!(run.status == 1 && run.stderr.contains(reason), "{address}: {}", run.stderr);
    }
    let stalled = hedgerow(&project, &["fetch", "--timeout", "1", &site.answer("/slow.xsd", STALLED)]);
    assert!(stalled.status == 1 && stalled.stderr.contains("took too long"), "{}", stalled.stderr);
    assert!(!project.path(".cache").exists());
}

#[test]
fn one_run_asks_for_a_limited_number_of_files() {
    let site = Site::start();
    let includes: String = (0..1_100).map(|n| format!("<xs:include schemaLocation='{n}.xsd'/>")).collect();
    let run = hedgerow(&Project::new(&[]), &["fetch", &site.put("/a.xsd", &schema(&includes))]);
    assert!(run.status == 2 && run.stderr.contains("limit of 1000 files"), "{}", run.stderr);
    assert_eq!(site.take_requests().len(), 1_000);
}

#[test]
fn a_downloaded_file_cannot_reach_a_local_one() {
    let site = Site::start();
    let catalog = format!(
        "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\
         <rewriteSystem systemIdStartString='{}/mapped/' rewritePrefix='vendor/'/></catalog>",
        site.origin
    );
    let project = Project::new(&[
        ("hedgerow.toml", "catalogs = ['c.xml']"),
        ("c.xml", &catalog),
        ("secret.txt", "<!ELEMENT secret (x)>"),
    ]);
    let secret = project.path("secret.txt");
    let locations = [
        url::Url::from_file_path(&secret).unwrap().to_string(),
        secret.display().to_string(),
        "../../../../secret.txt".to_owned(),
        "..\\..\\..\\..\\secret.txt".to_owned(),
        "/mapped/..%2Fsecret.txt".to_owned(),
        "/mapped/..%252Fsecret.txt".to_owned(),
    ];
    for location in locations {
        project.write("r.dtd", dtd_using(&site.put("/m.mod", &dtd_using(&location))));
        hedgerow(&project, &["fetch", "--refresh"]);
        let report = hedgerow(&project, &["check"]).stdout;
        assert!(report.contains("[unreadable]") && report.contains("in 2 files"), "{location}: {report}");
    }
}

#[test]
fn a_catalog_wins_over_the_cache_and_spares_the_download() {
    let site = Site::start();
    let address = site.put("/m.mod", "<!ELEMENT a (a?, a?)>");
    let project = Project::new(&[("r.dtd", &dtd_using(&address)), ("m.mod", ELEMENT)]);
    hedgerow(&project, &["fetch"]);
    assert_eq!(messages(&project).len(), 1);
    let entry = format!("<system systemId='{address}' uri='m.mod'/>");
    project.write("c.xml", format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entry}</catalog>"));
    project.write("hedgerow.toml", "catalogs = ['misspelt.xml']");
    assert_eq!(hedgerow(&project, &["fetch", "--refresh"]).status, 2);
    project.write("hedgerow.toml", "catalogs = ['c.xml']");
    assert_eq!(messages(&project), [""; 0]);
    assert_eq!(hedgerow(&project, &["fetch", "--refresh"]).stdout, "No remote schema is needed.\n");
}

#[test]
fn the_proxy_of_the_scheme_is_used_unless_the_host_is_exempt() {
    let (site, proxy) = (Site::start(), Site::start());
    let address = site.put("/a.dtd", ELEMENT);
    proxy.put("/a.dtd", ELEMENT);
    let cases: [(&[(&str, &str)], bool); 4] = [
        (&[("http_proxy", &proxy.origin)], true),
        (&[("ALL_PROXY", &proxy.origin)], true),
        (&[("https_proxy", &proxy.origin)], false),
        (&[("http_proxy", &proxy.origin), ("NO_PROXY", "localhost, 127.0.0.1")], false),
    ];
    for (variables, is_proxied) in cases {
        assert_eq!(run_with(&Project::new(&[]), &["fetch", &address], variables).status, 0);
        assert_eq!((site.take_requests().is_empty(), proxy.take_requests().is_empty()), (is_proxied, !is_proxied));
    }
}

#[test]
fn the_command_in_the_help_line_is_safe_to_paste() {
    let site = Site::start();
    let project = Project::new(&[("r.dtd", &format!("<!ENTITY % m SYSTEM \"{}/a';b$(c)\">%m;", site.origin))]);
    let said = &messages(&project)[0];
    assert!(said.contains(&format!("fetch '{}/a'\\'';b$(c)'`", site.origin)), "{said}");
}
