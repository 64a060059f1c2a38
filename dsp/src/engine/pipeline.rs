//! The signal path, one frame at a time.

use std::ops::Range;

use super::Frame;
use crate::history::History;
use crate::pitch::PitchFollower;
use crate::settings::{Mode, Setting, Settings, WarpKind};
use crate::shape::{HarmonicFilter, Hop, OutputStage};
use crate::timing::{
    DECIMATOR_TICKS, HISTORY_TICKS, TICKS_PER_S, Timing, VIBRATO_RESERVE_TICKS,
    longest_hop_samples, sample_at, samples_in,
};
use crate::transform::Warp;
use crate::transform::fit::Pitch;

pub(crate) struct Pipeline {
    sample_rate_hz: u32,
    settings: Settings,
    timing: Timing,
    /// The end of the analysed input, on the analysis clock.
    tick: i64,
    /// Each channel as it came, after the harmonic filter, and finished. All three are addressed
    /// by positions in the input.
    inputs: Vec<History>,
    filtered: Vec<History>,
    outputs: Vec<History>,
    pub(crate) follower: PitchFollower,
    filter: HarmonicFilter,
    output_stage: OutputStage,
}

impl Pipeline {
    pub(super) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let histories = |samples: usize| (0..channels).map(|_| History::new(samples)).collect();
        let settings = Settings::default();
        let mut pipeline = Self {
            sample_rate_hz,
            settings,
            timing: Timing::of(settings.mode()),
            tick: 0,
            inputs: histories(samples_in(HISTORY_TICKS, sample_rate_hz)),
            filtered: histories(2 * longest_hop_samples(sample_rate_hz)),
            outputs: histories(2 * longest_hop_samples(sample_rate_hz)),
            follower: PitchFollower::new(sample_rate_hz, channels),
            filter: HarmonicFilter::new(sample_rate_hz, channels),
            output_stage: OutputStage::new(sample_rate_hz),
        };
        pipeline.configure_stages();
        pipeline.restart_sound();
        pipeline
    }

    pub(super) fn channels(&self) -> usize {
        self.inputs.len()
    }

    pub(super) fn mode(&self) -> Mode {
        self.settings.mode()
    }

    /// How many samples have come in.
    pub(super) fn position(&self) -> i64 {
        self.inputs[0].end()
    }

    pub(super) fn samples_to_next_frame(&self) -> usize {
        (self.sample_at(self.tick + (self.timing.hop + DECIMATOR_TICKS) as i64) - self.position())
            as usize
    }

    /// How long the output is incomplete after a change of mode.
    pub(super) fn warm_up_samples(&self) -> usize {
        samples_in(
            2 * self.timing.hop + 2 * VIBRATO_RESERVE_TICKS,
            self.sample_rate_hz,
        )
    }

    /// The mode may change only before the first sample, or straight after a frame.
    pub(super) fn configure(&mut self, settings: &Settings) {
        if *settings == self.settings {
            return;
        }
        let changes_mode = settings.mode() != self.mode();
        self.settings = *settings;
        self.configure_stages();
        if changes_mode {
            self.timing = Timing::of(settings.mode());
            self.restart_sound();
        }
    }

    fn configure_stages(&mut self) {
        self.follower.configure(&self.settings);
        self.filter.configure(&self.settings);
        self.output_stage.configure(&self.settings);
    }

    pub(super) fn reset(&mut self) {
        self.tick = 0;
        self.inputs.iter_mut().for_each(|input| input.restart_at(0));
        self.follower.reset();
        self.restart_sound();
    }

    fn restart_sound(&mut self) {
        let centre = self.sample_at(self.tick - self.timing.lookahead as i64);
        let reserve = samples_in(VIBRATO_RESERVE_TICKS, self.sample_rate_hz) as i64;
        self.filtered
            .iter_mut()
            .for_each(|filtered| filtered.restart_at(centre));
        self.outputs
            .iter_mut()
            .for_each(|output| output.restart_at(centre - reserve));
        self.filter.reset();
        self.output_stage.reset();
    }

    /// Takes `part` of the channels in, and puts the output in its place. It must end by the next frame.
    pub(super) fn exchange(&mut self, channels: &mut [&mut [f32]], part: Range<usize>) {
        let mode = self.mode();
        let delayed = self.position() - mode.latency_samples(self.sample_rate_hz) as i64;
        for (index, (input, output)) in self.inputs.iter_mut().zip(&self.outputs).enumerate() {
            let room = input.append(part.len());
            let Some(channel) = channels.get_mut(index) else {
                room.fill(0.0);
                continue;
            };
            let samples = &mut channel[part.clone()];
            room.copy_from_slice(samples);
            if mode != Mode::Monitor {
                samples.copy_from_slice(&output.since(delayed)[..part.len()]);
            }
        }
    }

    /// Takes up all of `settings` but their mode, and runs the frame that is due.
    pub(super) fn run_frame(
        &mut self,
        settings: &Settings,
        observe: Option<&mut dyn FnMut(&Frame)>,
    ) {
        self.configure(&settings.with(Setting::Mode, self.settings.get(Setting::Mode)));
        self.tick += self.timing.hop as i64;
        let instant = self.tick - self.timing.lookahead as i64;
        let (hop, sounds) = (self.hop_at(instant), self.mode() != Mode::Monitor);

        let reading = self.follower.advance(&self.inputs);
        let pitch = reading.pitch.map(|pitch| self.as_warped(pitch));
        if let Some(pitch) =
            pitch.filter(|_| observe.is_some() || sounds && self.filter.separates())
        {
            self.filter
                .separate(&self.inputs, hop.centre, pitch, reading.span_s);
        }
        if sounds {
            self.filter.render(
                &self.inputs,
                hop,
                pitch.map(|pitch| pitch.warp),
                &mut self.filtered,
            );
            self.output_stage.render(
                &self.inputs,
                &self.filtered,
                reading.vibrato,
                hop.before,
                &mut self.outputs,
            );
        }

        if let Some(observe) = observe.filter(|_| instant >= 0) {
            let mut frame = Frame {
                time_s: instant as f64 / f64::from(TICKS_PER_S),
                confidence: reading.confidence,
                ..Frame::default()
            };
            if let Some((found, used)) = reading.pitch.zip(pitch) {
                (frame.f0_hz, frame.rate_per_s, frame.warp) =
                    (found.f0_hz, found.warp.rate_per_s, used.warp);
                (frame.hnr_db, frame.harmonic_levels) = self.filter.measure();
                frame.centre_hz = found.f0_hz;
                if let Some(vibrato) = reading.vibrato {
                    (frame.vibrato_hz, frame.vibrato_cents) =
                        (vibrato.speed_hz, vibrato.extent_cents);
                    frame.centre_hz *= (-vibrato.deviation_cents / 1200.0).exp2();
                }
            }
            observe(&frame);
        }
    }

    fn as_warped(&self, pitch: Pitch) -> Pitch {
        match self.settings.warp() {
            WarpKind::Off => Pitch {
                warp: Warp::NONE,
                ..pitch
            },
            WarpKind::Linear | WarpKind::Curved => pitch,
        }
    }

    fn hop_at(&self, instant: i64) -> Hop {
        let [last, centre, next] =
            [-1, 0, 1].map(|hops| self.sample_at(instant + hops * self.timing.hop as i64));
        Hop {
            centre,
            before: (centre - last) as usize,
            after: (next - centre) as usize,
        }
    }

    fn sample_at(&self, tick: i64) -> i64 {
        sample_at(tick, self.sample_rate_hz)
    }
}
