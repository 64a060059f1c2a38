//! The harmonic filter.
//!
//! Only the change goes through the inverse transform, and is added to the input. Neutral settings
//! are therefore exact, and interpolation errors scale with the edit.

use super::change::{Change, Channel};
use super::crossfade::scale;
use super::dc::DcOffset;
use super::gains::Gains;
use super::overlap::Overlap;
use super::resynthesis::Resynthesis;
use super::splicer::Shift;
use crate::harmonics::{Spectrum, harmonic_capacity};
use crate::history::History;
use crate::settings::Settings;
use crate::simd::{padded, vectorized};
use crate::timing::{Hop, SPLICE_LAG_TICKS, longest_hop_samples, samples_in};
use crate::transform::Warp;

/// One channel after the filter, addressed by positions in the input.
pub(super) struct Filtered {
    /// What goes through the splicer, and what goes round it.
    pub(super) voice: History,
    pub(super) breath: History,
    overlaps: [Overlap; 2],
    offset: DcOffset,
}

pub(super) struct HarmonicFilter {
    sample_rate_hz: f32,
    gains: Gains,
    change: Change,
    resynthesis: Resynthesis,
    pub(super) channels: Vec<Filtered>,
    /// The last frame's gains of the input, as voice and as breath.
    last_gains: Option<[f32; 2]>,
    frame: Vec<f32>,
    sums: [Vec<f32>; 2],
}

impl HarmonicFilter {
    pub(super) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let hop = longest_hop_samples(sample_rate_hz);
        let channel = || Filtered {
            voice: History::new(2 * hop + samples_in(SPLICE_LAG_TICKS, sample_rate_hz)),
            breath: History::new(2 * hop),
            overlaps: [(); 2].map(|()| Overlap::new(sample_rate_hz)),
            offset: DcOffset::default(),
        };
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            gains: Gains::new(harmonic_capacity(sample_rate_hz)),
            change: Change::new(sample_rate_hz),
            resynthesis: Resynthesis::new(sample_rate_hz),
            channels: (0..channels).map(|_| channel()).collect(),
            last_gains: None,
            frame: vec![0.0; 2 * hop],
            sums: [(); 2].map(|()| vec![0.0; hop]),
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        self.gains.configure(settings);
        self.change.configure(settings);
        self.resynthesis.configure(settings);
    }

    /// Forgets all sound. The next frame's hop starts at the sample `start`.
    pub(super) fn restart_at(&mut self, start: i64) {
        for channel in &mut self.channels {
            channel.voice.restart_at(start);
            channel.breath.restart_at(start);
            channel.overlaps.iter_mut().for_each(Overlap::reset);
            channel.offset = DcOffset::default();
        }
        self.last_gains = None;
        self.change.reset();
    }

    pub(super) fn needs_spectrum(&self, shift: Shift) -> bool {
        !self.gains.resynthesises && (self.gains.separates || self.change.moves_vowel(shift))
    }

    /// A shift alone does not, and that holds whatever `listen` says, so that its parts add up.
    pub(super) fn gains_from_averaging(&self, shift: Shift) -> bool {
        self.needs_spectrum(shift) && (self.gains.mix_separates || !self.change.moves_vowel(shift))
    }

    /// Appends the hop that ends at the frame's centre to the channels. `shift` is `None` without a pitch.
    pub(super) fn render(
        &mut self,
        inputs: &[History],
        hop: Hop,
        shift: Option<Shift>,
        spectrum: Option<Spectrum<'_>>,
    ) {
        let Gains {
            residual,
            unvoiced,
            resynthesises,
            ..
        } = self.gains;
        // Sound without a pitch is all breath.
        let gains = if shift.is_some() {
            [residual, 0.0]
        } else {
            [0.0, unvoiced]
        };
        let last_gains = self.last_gains.replace(gains).unwrap_or(gains);
        let changed = shift
            .filter(|&shift| self.needs_spectrum(shift))
            .zip(spectrum);
        if let Some((shift, spectrum)) = changed {
            self.change
                .prepare(inputs, hop, shift, spectrum, &self.gains);
        }

        for (index, (input, output)) in inputs.iter().zip(&mut self.channels).enumerate() {
            let dc = output.offset.follow(input, hop, self.sample_rate_hz);
            let frame = &mut self.frame[..padded(hop.before + hop.after)];
            let [voice, breath] = self
                .sums
                .each_mut()
                .map(|sum| &mut sum[..padded(hop.before)]);
            let plain = &input.since(hop.centre - hop.before as i64)[..voice.len()];
            divide(plain, hop.before, [last_gains, gains], voice, breath);

            let [voice_overlap, breath_overlap] = &mut output.overlaps;
            if resynthesises {
                let warp = shift.map_or(Warp::NONE, |shift| shift.pitch.warp);
                self.resynthesis.run(input, hop, warp, frame);
                voice_overlap.add_tapered(shift.map(|_| &*frame), hop, voice);
                breath_overlap.add_tapered(shift.is_none().then_some(frame), hop, breath);
            } else {
                let has_frame = changed.is_some() || shift.is_some() && residual != unvoiced;
                if let Some((_, spectrum)) = changed {
                    let channel = Channel { index, input, dc };
                    self.change
                        .synthesise(spectrum, channel, hop, &self.gains, frame);
                } else if has_frame {
                    frame.fill(0.0);
                }
                if has_frame {
                    frame
                        .iter_mut()
                        .for_each(|sample| *sample += dc * (unvoiced - residual));
                }
                voice_overlap.add(has_frame.then_some(frame), hop, voice);
                breath_overlap.add(changed.and_then(|_| self.change.breath(frame)), hop, breath);
            }
            output
                .voice
                .append(hop.before)
                .copy_from_slice(&voice[..hop.before]);
            output
                .breath
                .append(hop.before)
                .copy_from_slice(&breath[..hop.before]);
        }
    }
}

/// Shares a hop of the input between `voice` and `breath`, by their gains at its two ends. Where the
/// gains add up to one, so do the shares, to the last bit.
fn divide(
    input: &[f32],
    hop: usize,
    [from, to]: [[f32; 2]; 2],
    voice: &mut [f32],
    breath: &mut [f32],
) {
    let fill = |out: &mut [f32], from: f32, to: f32| {
        if (from, to) == (0.0, 0.0) {
            return out.fill(0.0);
        }
        out.copy_from_slice(input);
        if (from, to) != (1.0, 1.0) {
            vectorized!(scale(out, hop, 0, [from, from, to]));
        }
    };
    fill(voice, from[0], to[0]);
    if (from[1], to[1]) == (0.0, 0.0) {
        // The one zero that changes no sum.
        return breath.fill(-0.0);
    }
    fill(breath, from[0] + from[1], to[0] + to[1]);
    for (voice, breath) in voice.iter_mut().zip(breath) {
        let whole = *breath;
        let rest = whole - *voice;
        // The second difference takes up the rounding of the first. A zero keeps its sign.
        (*breath, *voice) = if whole == 0.0 {
            (whole, whole)
        } else {
            (rest, whole - rest)
        };
    }
}
