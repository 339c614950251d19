//! The explorer: a page in the browser, and the server behind it.
//!
//! The `server` only hands messages on, between each connection of the page and a process of its
//! own. That `worker` does all the work, so the system can bound its memory, and it can be stopped
//! or fail at any point.

mod catalogue;
mod limits;
mod message;
mod server;
mod worker;

pub use server::{Explorer, WorkerCommand};
pub use worker::work;
