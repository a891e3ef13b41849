//! What the environment says about proxies and certificates, by the conventions of curl.

use std::env;

use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Proxy, ProxyProtocol};
use url::Url;

/// A variable's name and value. The name in lower case wins.
fn variable(name: &str) -> Option<(String, String)> {
    [name.to_owned(), name.to_uppercase()].into_iter().find_map(|name| {
        let value = env::var(&name).ok().filter(|value| !value.is_empty())?;
        Some((name, value))
    })
}

/// The library's own choice takes no notice of the scheme.
pub(super) fn proxy(address: &Url) -> Result<Option<Proxy>, String> {
    let host = address.host_str().unwrap_or_default().trim_matches(['[', ']']);
    let covers = |entry: &str| {
        let domain = entry.trim().trim_start_matches(['*', '.']).to_ascii_lowercase();
        entry.trim() == "*" || host == domain || host.ends_with(&format!(".{domain}"))
    };
    let is_direct = variable("no_proxy").is_some_and(|(_, list)| list.split(',').any(covers));
    let set = variable(&format!("{}_proxy", address.scheme())).or_else(|| variable("all_proxy"));
    let Some((name, value)) = set.filter(|_| !is_direct) else { return Ok(None) };
    match Proxy::new(&value) {
        Ok(proxy) if matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https) => Ok(Some(proxy)),
        // The value may hold a password.
        _ => Err(format!("{name} does not name an http or https proxy")),
    }
}

/// The certificates in `SSL_CERT_FILE`, or else those that are built in.
pub(super) fn trust() -> Result<TlsConfig, String> {
    let Some(path) = env::var_os("SSL_CERT_FILE").filter(|path| !path.is_empty()) else {
        return Ok(TlsConfig::default());
    };
    let pem = std::fs::read(path).map_err(|error| format!("SSL_CERT_FILE cannot be read: {}", error.kind()))?;
    let certificates: Vec<_> = parse_pem(&pem)
        .filter_map(|item| if let Ok(PemItem::Certificate(it)) = item { Some(it) } else { None })
        .collect();
    if certificates.is_empty() {
        return Err("SSL_CERT_FILE holds no certificate in the PEM format".to_owned());
    }
    Ok(TlsConfig::builder().root_certs(RootCerts::new_with_certs(&certificates)).build())
}
