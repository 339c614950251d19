//! The ways in which a study can find its result.

use koinon_text::choices;

use crate::error::Invalid;

choices! {
    /// How a study finds its result.
    pub enum Method {
        /// From all states.
        Exact = "exact",
        /// Of `fixation`: from trials.
        Simulated = "simulated",
        /// Of `escape`: from runs that are copied as they come closer to a rare event.
        Splitting = "splitting",
        /// Of `escape`: from plain runs.
        Direct = "direct",
    }
}

impl Method {
    /// Refuses a `given` one that is not among a `study`'s `own`.
    pub(crate) fn check(given: Option<Self>, own: &[Self], study: &str) -> Result<(), Invalid> {
        let Some(given) = given.filter(|given| !own.contains(given)) else { return Ok(()) };
        let invalid = Invalid::new("method", format!("is no method of {study}")).with_value(given);
        Err(own.iter().fold(invalid, |invalid, method| invalid.with_remedy("method", method)))
    }
}
