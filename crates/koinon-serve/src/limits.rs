//! What requests may take. `docs/explorer.md` lists these.

use std::time::Duration;

pub const MEBIBYTE: usize = 1 << 20;

/// Of a request, with its model and all its files.
pub const REQUEST_BYTES: usize = 32 * MEBIBYTE;
/// Of an answer, such as a figure or a table.
pub const ANSWER_BYTES: usize = 256 * MEBIBYTE;
/// Of each worker, and of the nameless file in which it keeps the points of a sweep.
pub const MEMORY_BYTES: u64 = 2 << 30;
/// Each has one request at work and one that waits. A tab has two, and a third while it saves a file.
pub const CONNECTIONS: usize = 18;

/// A worker is stopped if a request goes on so long after a newer one has come.
pub const GRACE_OF_SUPERSEDED: Duration = Duration::from_millis(500);
/// The same after it was cancelled, when its partial result is still wanted.
pub const GRACE_OF_CANCELLED: Duration = Duration::from_secs(3);
