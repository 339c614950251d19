//! The messages between the page, the server and a worker. `page/message.js` is the other end.
//!
//! A message is the number of its request, its [`Flag`], the length of its JSON, that JSON, and then
//! any bytes. Numbers are little-endian and take four bytes. In a pipe, its own length comes first.

use std::io::{self, Read, Write};

use serde_json::Value as Json;

const HEAD_BYTES: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flag {
    /// A request, or an answer that others will follow.
    Plain,
    /// The last answer to a request.
    Last,
    /// Stop the request at work, and answer with what it has.
    Cancel,
    /// Stop it, and make nothing more of it.
    Supersede,
}

pub struct Message(Vec<u8>);

impl Message {
    pub fn new(id: u32, flag: Flag, json: &Json, bytes: &[u8]) -> Self {
        let json = json.to_string();
        let length = (json.len() as u32).to_le_bytes();
        Self([&id.to_le_bytes()[..], &[flag as u8], &length, json.as_bytes(), bytes].concat())
    }

    /// The last answer to a request that gave nothing.
    pub fn error(id: u32, problem: &str) -> Self {
        Self::new(id, Flag::Last, &serde_json::json!({"kind": "error", "message": problem}), &[])
    }

    /// `None` unless it has a known flag, and all the JSON that it announces.
    pub fn checked(bytes: Vec<u8>) -> Option<Self> {
        let message = Self(bytes);
        let rest = message.0.len().checked_sub(HEAD_BYTES)?;
        (message.0[4] <= Flag::Supersede as u8 && message.number(5) as usize <= rest)
            .then_some(message)
    }

    fn number(&self, at: usize) -> u32 {
        u32::from_le_bytes(std::array::from_fn(|byte| self.0[at + byte]))
    }

    pub fn id(&self) -> u32 {
        self.number(0)
    }

    pub fn flag(&self) -> Flag {
        [Flag::Plain, Flag::Last, Flag::Cancel, Flag::Supersede][usize::from(self.0[4])]
    }

    /// Its JSON, and the bytes after that.
    pub fn parts(&self) -> (&[u8], &[u8]) {
        self.0[HEAD_BYTES..].split_at(self.number(5) as usize)
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    /// `None` once the pipe is closed, or holds anything else.
    pub fn read(pipe: &mut impl Read) -> Option<Self> {
        let (mut length, mut bytes) = ([0; 4], Vec::new());
        pipe.read_exact(&mut length).ok()?;
        let length = u32::from_le_bytes(length);
        let read = pipe.take(length.into()).read_to_end(&mut bytes).ok()?;
        Self::checked(bytes).filter(|_| read == length as usize)
    }

    pub fn write(&self, pipe: &mut impl Write) -> io::Result<()> {
        pipe.write_all(&(self.0.len() as u32).to_le_bytes())?;
        pipe.write_all(&self.0)?;
        pipe.flush()
    }
}
