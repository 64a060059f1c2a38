//! Keeps the chain playing: through JACK, through the system's devices, or by the clock alone.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::chain::Chain;
use super::jack::Jack;
use super::pacer::Pacer;
use super::system::{self, Microphone};

const SILENT_RATE_HZ: u32 = 48_000;
const SILENT_BLOCK_SAMPLES: usize = 256;
/// How often a failure is looked for and, with no output, the clock is caught up with.
const TICK: Duration = Duration::from_millis(10);
/// How often a device that has gone is looked for again.
const RETRY: Duration = Duration::from_secs(2);

pub(super) struct Devices {
    jack: Option<Jack>,
    pub(super) sample_rate_hz: u32,
    pub(super) has_input: bool,
    pub(super) has_output: bool,
}

/// The program is ending.
struct Quit;

impl Devices {
    pub(super) fn find() -> Self {
        if let Some(jack) = Jack::find() {
            return Self {
                sample_rate_hz: jack.sample_rate_hz(),
                has_input: jack.has_input(),
                has_output: true,
                jack: Some(jack),
            };
        }
        system::hide_library_messages();
        let output_rate_hz = system::output_rate_hz();
        Self {
            jack: None,
            sample_rate_hz: output_rate_hz.unwrap_or(SILENT_RATE_HZ),
            has_input: system::has_input(),
            has_output: output_rate_hz.is_some(),
        }
    }

    /// Plays `chain` on another thread for as long as `work` takes on this one.
    pub(super) fn play_during<T>(self, chain: Chain, work: impl FnOnce() -> T) -> T {
        thread::scope(|scope| {
            let (_working, finished) = mpsc::channel();
            scope.spawn(move || self.play(&chain, &finished));
            work()
        })
    }

    fn play(mut self, chain: &Chain, finished: &Receiver<()>) -> Result<(), Quit> {
        if let Some(jack) = self.jack.take() {
            if let Ok(_client) = jack.start(chain.clone()) {
                until_failure(chain, finished, || true)?;
            }
            eprintln!("JACK has stopped, so the system's default devices take over.");
        }
        loop {
            system::hide_library_messages();
            self.play_on_system(chain, finished)?;
        }
    }

    /// Opens the default devices afresh, and returns when it is time to do so again.
    fn play_on_system(&self, chain: &Chain, finished: &Receiver<()>) -> Result<(), Quit> {
        chain.take_failure();
        let rate_hz = self.sample_rate_hz;
        let input = self
            .has_input
            .then(|| system::start_input(chain.clone(), rate_hz))
            .flatten();
        let (_input_stream, microphone) = input.unzip();
        let mut microphone = microphone.unwrap_or_default();
        if self.has_output {
            if let Some(_output_stream) = system::start_output(chain.clone(), microphone, rate_hz) {
                return until_failure(chain, finished, || true);
            }
            microphone = Microphone::default();
        }
        let (mut pacer, retry_at) = (Pacer::new(rate_hz), Instant::now() + RETRY);
        let (mut left, mut right) = ([0.0; SILENT_BLOCK_SAMPLES], [0.0; SILENT_BLOCK_SAMPLES]);
        until_failure(chain, finished, || {
            for _ in 0..pacer.blocks_due(Instant::now(), SILENT_BLOCK_SAMPLES) {
                microphone.read(&mut left);
                chain.render(&mut left, &mut right);
            }
            !self.has_output || Instant::now() < retry_at
        })
    }
}

/// Calls `tick` regularly, until it returns `false` or a device fails.
fn until_failure(
    chain: &Chain,
    finished: &Receiver<()>,
    mut tick: impl FnMut() -> bool,
) -> Result<(), Quit> {
    while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        if chain.take_failure() || !tick() {
            return Ok(());
        }
    }
    Err(Quit)
}
