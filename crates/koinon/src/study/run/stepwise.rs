//! One replicate that advances on demand, for a display that follows it.

use super::Run;
use crate::control::Control;
use crate::error::Error;
use crate::model::Model;
use crate::process::Keep;
use crate::simulation::Ensemble;
use crate::study::declaration::RunSettings;
use crate::study::sketch::{Sketch, SketchPlan};

/// It goes through the same states as the first replicate of its [`Run`], but has no last generation.
pub struct StepwiseRun {
    model: Model,
    settings: RunSettings,
    ensemble: Ensemble,
    generation: u64,
    sketch: Sketch,
}

impl Run<'_> {
    /// At generation 0.
    pub(crate) fn stepwise(mut self) -> Result<StepwiseRun, Error> {
        self.settings.replicate_count = 1;
        let (model, settings) = (self.model.clone(), self.settings);
        let sketch = Sketch::new(SketchPlan::Coarse, model.dynamics.column_count(), 0);
        let ensemble = self.ensemble(&Control::default())?;
        let mut run = StepwiseRun { model, settings, ensemble, generation: 0, sketch };
        run.observe().map(|()| run)
    }
}

impl StepwiseRun {
    /// Goes on to that `generation`, or until `control` is cancelled.
    pub fn advance(&mut self, generation: u64, control: &Control) -> Result<(), Error> {
        let share = 1.0 / generation.saturating_sub(self.generation) as f64;
        while self.generation < generation && !control.is_cancelled() {
            self.generation += 1;
            let end = self.generation;
            self.ensemble.map(|_, batch| batch.advance(end, Keep::default()));
            self.observe()?;
            control.advance(share);
        }
        Ok(())
    }

    fn observe(&mut self) -> Result<(), Error> {
        let (index, clock) = (self.settings.first_replicate, self.settings.clock);
        for (batch, member) in self.ensemble.members() {
            if let Some((generation, cause)) = batch.failure(member) {
                let time = clock.time(generation);
                return Err(cause.explain(&self.model.dynamics, index, time).into());
            }
            let mut values = Vec::new();
            batch.observe(member, &mut values);
            self.sketch.add(index, self.generation, &values);
        }
        Ok(())
    }

    /// The generations that it has been through.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Each node's strategy, on a network.
    pub fn nodes(&self) -> Option<Vec<u8>> {
        self.ensemble.members().find_map(|(batch, member)| batch.nodes(member))
    }

    /// Its trajectory so far.
    pub fn sketch(&self) -> &Sketch {
        &self.sketch
    }
}
