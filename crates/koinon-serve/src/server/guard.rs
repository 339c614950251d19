//! The one layer in front of every route.
//!
//! The token keeps out other users of the machine. The Host keeps out a site whose name was made to
//! point here (DNS rebinding), and the Origin any other site that has learnt the token.

use std::io;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{HOST, ORIGIN};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

use super::Shared;

const LOOPBACK: [&str; 3] = ["127.0.0.1", "localhost", "[::1]"];

/// Figures are images of blobs, in which no script runs. No text can be turned into markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "no-referrer"),
    ("cache-control", "no-store"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
];

pub(super) fn new_token() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|why| io::Error::other(why.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

pub(super) async fn check(
    State(shared): State<Arc<Shared>>,
    request: Request,
    next: Next,
) -> Response {
    let mut response = match refusal(&request, &shared.token) {
        Some(reason) => (StatusCode::FORBIDDEN, reason).into_response(),
        None => next.run(request).await,
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn refusal(request: &Request, token: &str) -> Option<&'static str> {
    let (headers, uri) = (request.headers(), request.uri());
    let host = match Vec::from_iter(headers.get_all(HOST))[..] {
        [only] => only.to_str().unwrap_or(""),
        _ => "",
    };
    // The port is left open, as an SSH tunnel may have another at its end.
    let name =
        host.rsplit_once(':').filter(|own| own.1.parse::<u16>().is_ok()).map_or(host, |own| own.0);
    let given = match uri.path() {
        "/" => uri.query().unwrap_or("").split('&').find_map(|own| own.strip_prefix("token=")),
        path => path.split('/').nth(1),
    };
    if !LOOPBACK.iter().any(|own| own.eq_ignore_ascii_case(name)) {
        Some("koinon answers only to 127.0.0.1 and localhost.\n")
    } else if headers.get_all(ORIGIN).iter().any(|origin| *origin != format!("http://{host}")) {
        Some("koinon answers only to its own page.\n")
    } else if !bool::from(given.unwrap_or("").as_bytes().ct_eq(token.as_bytes())) {
        Some("This address lacks the token of this server. Use the one that koinon printed.\n")
    } else {
        None
    }
}
