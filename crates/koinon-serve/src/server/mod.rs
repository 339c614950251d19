//! Listens on loopback, and serves the page and its connections behind one guard.

mod assets;
mod connection;
mod guard;
mod process;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::thread::JoinHandle;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{Path, State, WebSocketUpgrade};
use axum::response::{Html, Response};
use axum::routing::get;
use axum::serve::ListenerExt;
use koinon_io::Error;
use koinon_io::internal::{ErrorInternals, ModelText};
pub use process::WorkerCommand;
use tokio::sync::{Semaphore, oneshot};

use crate::{catalogue, limits};

struct Shared {
    token: String,
    /// The catalogue, with the model that the page opens on.
    start: Bytes,
    workers: WorkerCommand,
    free_connections: Semaphore,
}

/// A server on a thread of its own. It stops, with all its work, when this is dropped.
pub struct Explorer {
    address: String,
    thread: Option<JoinHandle<()>>,
    /// Dropping it stops the thread.
    running: Option<oneshot::Sender<()>>,
}

impl Explorer {
    /// Its page opens on that `model`, or else on the published case. Port 0 is any free one.
    pub fn start(
        model: Option<ModelText>,
        port: u16,
        workers: WorkerCommand,
    ) -> Result<Self, Error> {
        let start = catalogue::start_message(model.as_ref())?.into_bytes().into();
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|why| {
            Error::input(
                format!("port {port}"),
                format!("cannot be used: {why}. 0 takes a free one"),
            )
        })?;
        let refused = |why| Error::Engine(koinon::Error::System(format!("a server: {why}")));
        let free_connections = Semaphore::new(limits::CONNECTIONS);
        let token = guard::new_token().map_err(refused)?;
        Self::spawn(listener, Shared { token, start, workers, free_connections }).map_err(refused)
    }

    fn spawn(listener: TcpListener, shared: Shared) -> io::Result<Self> {
        let address = format!("http://{}/?token={}", listener.local_addr()?, shared.token);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        listener.set_nonblocking(true)?;
        let listener = {
            let _context = runtime.enter();
            // Nagle's algorithm would hold a small answer back for 40 ms.
            tokio::net::TcpListener::from_std(listener)?.tap_io(|own| _ = own.set_nodelay(true))
        };
        let (running, stopped) = oneshot::channel();
        let thread = std::thread::Builder::new().spawn(move || {
            runtime.spawn(axum::serve(listener, routes(shared.into())).into_future());
            _ = runtime.block_on(stopped);
        })?;
        Ok(Self { address, thread: Some(thread), running: Some(running) })
    }

    /// With the token.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// Asks the system to show the page, unless it has no screen.
    pub fn open_browser(&self) {
        let is_set = |name| std::env::var_os(name).is_some();
        let has_screen = !cfg!(target_os = "linux")
            || ["DISPLAY", "WAYLAND_DISPLAY", "BROWSER", "WSL_DISTRO_NAME"].into_iter().any(is_set);
        if has_screen {
            _ = open::that_detached(&self.address);
        }
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        self.running = None;
        self.thread.take().map(JoinHandle::join);
    }
}

/// The token leads every path but the page's own, so that the page's relative addresses carry it.
fn routes(shared: Arc<Shared>) -> Router {
    let page = async |State(shared): State<Arc<Shared>>| Html(assets::page(&shared.token));
    let start = async |State(shared): State<Arc<Shared>>| shared.start.clone();
    let asset = async |Path((_, name)): Path<(String, String)>| assets::named(&name);
    Router::new()
        .route("/", get(page))
        .route("/{token}/start", get(start))
        .route("/{token}/connection", get(connect))
        .route("/{token}/page/{*name}", get(asset))
        .layer(axum::middleware::from_fn_with_state(shared.clone(), guard::check))
        .with_state(shared)
}

async fn connect(State(shared): State<Arc<Shared>>, upgrade: WebSocketUpgrade) -> Response {
    let upgrade =
        upgrade.max_message_size(limits::REQUEST_BYTES).max_frame_size(limits::REQUEST_BYTES);
    upgrade.on_upgrade(async move |socket| match shared.free_connections.try_acquire() {
        Ok(_held) => connection::serve(socket, &shared.workers).await,
        Err(_) => connection::refuse(socket).await,
    })
}
