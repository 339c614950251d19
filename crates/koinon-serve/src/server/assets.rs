//! The files of the page, which are part of the program.

use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};

macro_rules! files {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../page/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = files!(
    "address.js" "connection.js" "icon.svg" "live.js" "main.js" "message.js" "model.js" "state.js"
    "study.js" "style.css" "theme.js" "undo.js" "vendor/hooks.js" "vendor/htm.js"
    "vendor/preact.js" "vendor/uplot.css" "vendor/uplot.js" "views/app.js" "views/controls.js"
    "views/editor.js" "views/figure.js" "views/html.js" "views/live_panel.js" "views/network.js"
    "views/network_canvas.js" "views/parts.js" "views/paths.js" "views/plot.js"
    "views/portrait.js" "views/study_panel.js" "views/takeaway.js" "views/time_series.js"
);

pub(super) fn page(token: &str) -> String {
    include_str!("../../page/index.html").replace("{token}", token)
}

pub(super) fn named(name: &str) -> Response {
    let kind = match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    match FILES.iter().find(|file| file.0 == name) {
        Some((_, text)) => ([(CONTENT_TYPE, kind)], *text).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}
