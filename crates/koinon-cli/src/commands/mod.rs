//! The commands: their flags, and what they do with them. All studies share one module.

pub mod examples;
pub mod games;
pub mod plot;
pub mod reproduce;
pub mod serve;
pub mod study;
pub mod sweep;
