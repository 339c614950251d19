//! The live view of a network: one run that the page takes on, frame by frame.

use koinon::internal::{RunInternals, StepwiseRun};
use koinon::{Model, Run};
use koinon_io::internal::{ErrorInternals, ModelText, SettingsInternals};
use koinon_io::{Error, Settings};
use koinon_view::live::{NetworkPicture, TimeSeries};
use serde_json::json;

use super::Result;
use super::call::Call;
use super::live_run::LiveRun;
use super::reply::{Answer, Reply};
use super::request::Live;
use super::trajectory::series_bytes;

pub struct LiveNetwork {
    /// With the seed for a text that has none.
    source: (ModelText, u64),
    settings: Settings,
    call: Call,
    model: Model,
    run: StepwiseRun,
    /// Or why there is none.
    picture: std::result::Result<NetworkPicture, String>,
}

pub fn show(
    kept: &mut Option<LiveNetwork>,
    text: &ModelText,
    live: &Live,
    reply: &Reply,
) -> Result<Answer> {
    let network = LiveNetwork::start(kept, text, live, reply)?;
    let picture = network.picture.as_ref();
    reply.tell(&json!({
        "kind": "network", "strategies": network.model.strategies(),
        "geometry": picture.ok().map(|own| own.geometry(&network.model)), "refusal": picture.err(),
    }));
    network.frame(live.generation, true, reply)
}

impl LiveNetwork {
    /// Puts a run at generation 0 in the place of the one that is `kept`.
    fn start<'a>(
        kept: &'a mut Option<Self>,
        text: &ModelText,
        live: &Live,
        reply: &Reply,
    ) -> Result<&'a mut Self> {
        let (earlier, of_file) = (kept.take().and_then(|own| own.picture.ok()), text.settings()?);
        let run = LiveRun::new(&of_file, None, live, reply)?;
        run.describe(&of_file, live, reply);
        let (model, LiveRun { call, settings, .. }, seed) =
            (run.job.model().clone(), run, live.seed);
        let explain = |error| settings.explain_error(error);
        let run = Run::new(&model, settings.options()).map_err(explain)?;
        let graph = model.graph(run.settings().seed, run.settings().first_replicate);
        let graph = graph.map_err(|why| explain(why.into()))?;
        let graph = graph.ok_or(Error::input("the model", "has no network"))?;
        let run = run.stepwise().map_err(explain)?;
        let picture = NetworkPicture::new(&model, graph, earlier);
        let picture = picture.map_err(|why| format!("koinon {}.", why.problem));
        Ok(kept.insert(Self { source: (text.clone(), seed), settings, call, model, run, picture }))
    }

    /// The one that is `kept`, unless it is of another model or already past that `generation`.
    pub fn resume<'a>(
        kept: &'a mut Option<Self>,
        text: &ModelText,
        seed: u64,
        generation: u64,
        reply: &Reply,
    ) -> Result<&'a mut Self> {
        let serves = |own: &mut Self| {
            (&own.source.0, own.source.1) == (text, seed) && own.run.generation() <= generation
        };
        match kept.take_if(serves) {
            Some(same) => Ok(kept.insert(same)),
            None => Self::start(kept, text, &Live { seed, ..Live::default() }, reply),
        }
    }

    /// Gives each node's strategy there, or where it was cancelled.
    fn advance(&mut self, generation: u64, reply: &Reply) -> Result<Vec<u8>> {
        let advanced = self.run.advance(generation, &reply.control);
        advanced.map_err(|error| self.settings.explain_error(error))?;
        reply.check_is_wanted()?;
        Ok(self.run.nodes().unwrap_or_default())
    }

    /// The nodes of a `generation`, with a `strategy` under the picture's `marks`.
    pub fn painted(
        &mut self,
        generation: u64,
        marks: &[u32],
        strategy: u8,
        reply: &Reply,
    ) -> Result<Vec<u8>> {
        let mut nodes = self.advance(generation, reply)?;
        if self.run.generation() < generation {
            return Err(Error::Engine(koinon::Error::Cancelled));
        }
        let picture = self.picture.as_ref().map_err(|why| Error::input("the brush", why))?;
        picture.paint(&mut nodes, marks, strategy);
        Ok(nodes)
    }

    /// Its bytes are the marks of the picture, and then the numbers of any series.
    pub fn frame(&mut self, generation: u64, wants_series: bool, reply: &Reply) -> Result<Answer> {
        let nodes = self.advance(generation, reply)?;
        let mut bytes = self.picture.as_ref().map_or(Vec::new(), |own| own.marks(&nodes));
        let (marks, generation) = (bytes.len(), self.run.generation());
        let series = wants_series.then(|| TimeSeries::new(&self.model, self.run.sketch()));
        bytes.append(&mut series.as_ref().map(series_bytes).unwrap_or_default());

        let mut of_series = self.call.clone();
        of_series.set("generations", generation.max(1))?;
        of_series.set("snapshots", generation)?;
        let mut of_nodes = of_series.clone();
        of_nodes.set("nodes", true)?;
        let [call, nodes_call] = [of_series, of_nodes].map(|own| own.to_json(&self.source.0));
        let json = json!({
            "kind": "frame", "generation": generation, "marks": marks, "series": series,
            "call": call, "nodes_call": nodes_call,
        });
        Ok(Answer(json, bytes))
    }
}
