//! Watches over a long study: turns Ctrl-C into cancellation, and shows progress on a terminal.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use koinon::Control;

use crate::failure::Failure;
use crate::signals;

const POLL: Duration = Duration::from_millis(50);
/// A study that ends sooner shows no bar.
const QUIET_START: Duration = Duration::from_millis(300);
/// A further Ctrl-C after this gives up the partial result. Schedulers may send two signals at once.
const PATIENCE: Duration = Duration::from_secs(1);
const STEPS: u64 = 1000;

pub struct Watch(());

impl Watch {
    /// From here on, Ctrl-C, a scheduler's SIGTERM or a hangup only cancels the study, so its output
    /// is kept.
    pub fn start() -> Result<Self, Failure> {
        signals::defer().map(Self).map_err(Failure::Signals)
    }

    pub fn over<T>(&self, study: impl FnOnce(&Control) -> T) -> T {
        let control = &Control::default();
        std::thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                let (start, mut bar, mut first_signal) = (Instant::now(), None, None);
                while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    // Closing the terminal is no wish to give up the partial result.
                    if signals::has_hung_up() {
                        control.cancel();
                    }
                    if signals::take_interrupt() {
                        control.cancel();
                        if first_signal.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
                            control.abandon();
                        }
                    }
                    if start.elapsed() > QUIET_START {
                        show(bar.get_or_insert_with(new_bar), control, start.elapsed());
                    }
                }
                bar.inspect(ProgressBar::finish_and_clear);
            });
            study(control)
        })
    }
}

/// It draws nothing unless standard error is a terminal.
fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {msg}");
    ProgressBar::new(STEPS).with_style(style.expect("the template is valid"))
}

fn show(bar: &ProgressBar, control: &Control, elapsed: Duration) {
    let done = control.progress();
    bar.set_position((done * STEPS as f64) as u64);
    bar.set_message(
        match Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - done) / done) {
            _ if control.is_cancelled() => "stopping".into(),
            Ok(left) => format!("{} left", HumanDuration(left)),
            Err(_) => "starting".into(),
        },
    );
}
