//! One download, within limits on time, size and redirects.

use std::io::Read;
use std::time::{Duration, Instant};

use hedgerow_schema::Limits;
use hedgerow_schema::files::{Limit, web_address};
use ureq::http::Response;
use ureq::{Agent, Body, Error};
use url::Url;

use super::system;

const MOST_REDIRECTS: usize = 10;
const TIME_TO_CONNECT: Duration = Duration::from_secs(15);

pub(super) struct Client {
    agent: Agent,
    timeout: Duration,
}

pub(super) struct Download {
    /// Where the redirects ended.
    pub(super) reached: Url,
    pub(super) bytes: Vec<u8>,
}

impl Client {
    pub(super) fn new(timeout: Duration) -> Result<Self, String> {
        // Redirects are followed here, since each step has its own proxy and has to pass the same checks.
        let config = Agent::config_builder()
            .max_redirects(0)
            .proxy(None)
            .http_status_as_error(false)
            .timeout_connect(Some(TIME_TO_CONNECT))
            .tls_config(system::trust()?)
            .user_agent(concat!("hedgerow/", env!("CARGO_PKG_VERSION")))
            // The address of a namespace often has a page for people too.
            .accept("application/xml, application/xml-dtd, application/relax-ng-compact-syntax, */*;q=0.5");
        Ok(Self { agent: config.build().into(), timeout })
    }

    pub(super) fn get(&self, address: &Url, most_bytes: usize) -> Result<Download, String> {
        let (started, mut reached) = (Instant::now(), address.clone());
        for _ in 0..=MOST_REDIRECTS {
            let request = self.agent.get(reached.as_str()).config().proxy(system::proxy(&reached)?);
            let request = request.timeout_global(Some(self.timeout.saturating_sub(started.elapsed()))).build();
            let response = request.call().map_err(reason)?;
            match response.headers().get("location").filter(|_| response.status().is_redirection()) {
                Some(location) => reached = redirected(&reached, &String::from_utf8_lossy(location.as_bytes()))?,
                None => return Ok(Download { reached, bytes: body(response, most_bytes)? }),
            }
        }
        Err(format!("it redirects more than {MOST_REDIRECTS} times"))
    }
}

fn body(response: Response<Body>, most_bytes: usize) -> Result<Vec<u8>, String> {
    if response.status() != 200 {
        return Err(format!("the server answered {}", response.status()));
    }
    let mut bytes = Vec::new();
    let mut body = response.into_body().into_reader().take(most_bytes as u64 + 1);
    body.read_to_end(&mut bytes).map_err(|error| reason(error.into()))?;
    if bytes.len() > most_bytes {
        let most = Limits::default().with(Limit::FileSize, most_bytes).shown(Limit::FileSize);
        return Err(format!("it is larger than {most}; {}", Limit::FileSize.help()));
    }
    Ok(bytes)
}

fn reason(error: Error) -> String {
    match error {
        Error::Timeout(_) => "the server took too long; `--timeout` sets the time for one file".to_owned(),
        Error::Io(error) => error.to_string(),
        other => other.to_string(),
    }
}

fn redirected(from: &Url, location: &str) -> Result<Url, String> {
    match from.join(location).ok().and_then(|to| web_address(to.as_str())) {
        None => Err(format!("it redirects to `{location}`, which is no http or https address")),
        Some(to) if from.scheme() == "https" && to.scheme() == "http" => {
            Err(format!("it redirects to `{to}`, which is not encrypted"))
        }
        Some(to) => Ok(to),
    }
}
