//! What the engine reports.

use crate::curves::ratio_of;
use crate::harmonics::Spectrum;
use crate::notes::{Note, Notes};
use crate::pitch::Reading;
use crate::plan::Plan;
use crate::settings::VOICES;
use crate::shape::REPORTED_CUTS;
use crate::transform::Warp;

/// The pitch and harmonics at one instant. Without a pitch, all but the times, the confidence, the
/// notes and [`out_of_range_hz`](Self::out_of_range_hz) is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The instant in the input, counted from the engine's creation or reset.
    pub time_s: f64,
    /// The same instant in the song, if one was playing. See
    /// [`Engine::set_song_position`](crate::Engine::set_song_position).
    pub song_s: Option<f64>,
    /// The pitch.
    pub f0_hz: f32,
    /// The probability that the best candidate is a true pitch, within 50 cents.
    pub confidence: f32,
    /// A clear pitch that is not followed, because it lies outside
    /// [`Settings::pitch_range_hz`](crate::Settings::pitch_range_hz). Otherwise zero.
    pub out_of_range_hz: f32,
    /// The pitch rate, `alpha = f0'/f0`.
    pub rate_per_s: f32,
    /// The warp that the sound went through.
    pub warp: Warp,
    /// The energy of the harmonics over that of the residual.
    pub hnr_db: f32,
    /// The vibrato's speed, or zero without one.
    pub vibrato_hz: f32,
    /// The vibrato's extent to either side of its centre, or zero without one.
    pub vibrato_cents: f32,
    /// The pitch without its vibrato.
    pub centre_hz: f32,
    /// The input's amplitude in harmonics 1 to 16, then in all the upper ones together.
    pub harmonic_levels: [f32; 17],
    /// The note that sounds, so far. Later frames may move its start, split it or withdraw it.
    pub note: Option<Note>,
    /// A note that has just become final, about 0.3 s after its end. Each comes once, in order.
    pub ended_note: Option<Note>,
    /// How far the output's pitch lies above the input's.
    pub shift_cents: f32,
    /// The pitch of each added voice, or zero while it is silent.
    pub voices_hz: [f32; VOICES],
    /// The harmonics that `tame` lowers most, deepest first: each one's number and its cut in
    /// decibels. Unused places hold zeros.
    pub tamed: [(u16, f32); REPORTED_CUTS],
    /// How far `deess` lowers the band above 4 kHz, with or without a pitch.
    pub deessed_db: f32,
    /// The index in [`NoteEdits::as_slice`](crate::NoteEdits::as_slice) of an edit that ends here,
    /// and was left out because the voice was nowhere near its pitch.
    pub misplaced_edit: Option<usize>,
}

impl Frame {
    /// The report on a frame, without its times.
    pub(super) fn of(
        reading: &Reading,
        notes: Notes,
        plan: &Plan,
        spectrum: Option<Spectrum<'_>>,
    ) -> Self {
        let mut frame = Self {
            confidence: reading.confidence,
            out_of_range_hz: reading.out_of_range_hz,
            note: notes.open,
            ended_note: notes.ended,
            ..Self::default()
        };
        let Some((found, lead)) = reading.pitch.zip(plan.lead) else {
            return frame;
        };
        (frame.f0_hz, frame.centre_hz) = (found.f0_hz, found.f0_hz);
        (frame.rate_per_s, frame.warp) = (found.warp.rate_per_s, lead.pitch.warp);
        frame.shift_cents = lead.shift_cents;
        frame.voices_hz = plan.harmonies.map(|harmony| {
            let voice = harmony
                .filter(|harmony| harmony.gain > 0.0)
                .and_then(|harmony| harmony.voice);
            voice.map_or(0.0, |voice| found.f0_hz * ratio_of(voice.shift_cents))
        });
        if let Some(spectrum) = spectrum.map(Spectrum::fitted) {
            (frame.hnr_db, frame.harmonic_levels) = (spectrum.hnr_db(), spectrum.levels());
        }
        if let Some(vibrato) = reading.vibrato {
            (frame.vibrato_hz, frame.vibrato_cents) = (vibrato.speed_hz, vibrato.extent_cents);
            frame.centre_hz *= ratio_of(-vibrato.deviation_cents);
        }
        frame
    }

    /// The output's pitch, or zero without one.
    pub fn output_hz(&self) -> f32 {
        self.f0_hz * ratio_of(self.shift_cents)
    }

    /// The pitch rate in cents per second.
    pub fn rate_cents_s(&self) -> f32 {
        self.rate_per_s * 1200.0 / std::f32::consts::LN_2
    }
}
