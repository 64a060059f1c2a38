//! What each frame needs. It is decided before any work on the sound, so that no later stage has
//! to steer an earlier one.

mod balance;

pub(crate) use self::balance::{Balance, UPPER};
use crate::curves::ramp;
use crate::harmonics::Fit;
use crate::pitch::Reading;
use crate::retune::Retuning;
use crate::settings::{Setting, Settings, WarpKind};
use crate::sibilance::Sibilance;
use crate::transform::Warp;
use crate::transform::fit::Pitch;

/// The sound follows a tentative pitch, as at a note's edges, up to here. Above it, the resonance
/// of a sibilant passes for one.
const MAX_TENTATIVE_HZ: f32 = 1000.0;
/// Formant preservation fades in over these shifts. A smaller move of the vowel is not audible.
const AUDIBLE_CENTS: (f32, f32) = (20.0, 40.0);

/// The work of one frame.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// `None` if the harmonics are neither heard nor watched.
    pub(crate) fit: Option<Fit>,
    /// `None` without a pitch.
    pub(crate) lead: Option<VoicePlan>,
    pub(crate) lead_gain: f32,
    pub(crate) sibilance: Sibilance,
    /// Whether the sound follows a pitch that is too doubtful to report.
    pub(crate) is_tentative: bool,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            fit: None,
            lead: None,
            lead_gain: 1.0,
            sibilance: Sibilance::default(),
            is_tentative: false,
        }
    }
}

/// What one voice does in a frame that has a pitch.
#[derive(Clone, Copy)]
pub(crate) struct VoicePlan {
    /// The input's pitch.
    pub(crate) pitch: Pitch,
    pub(crate) shift_cents: f32,
    /// How much higher the spectral envelope is read, to undo the splicer's move of the formants
    /// and apply `formant_shift`. `None` leaves the envelope alone.
    pub(crate) stretch_cents: Option<f32>,
    /// Whether it changes single harmonics, and so needs the spectrum.
    pub(crate) filters: bool,
    /// Whether the splicer keeps its offset once the shift is over. Gliding back to the rest position
    /// would detune the note after an edited one.
    pub(crate) keeps_offset: bool,
}

pub(crate) struct Planner {
    settings: Settings,
    balance: Balance,
}

impl Planner {
    pub(crate) fn new(sample_rate_hz: u32) -> Self {
        Self {
            settings: Settings::default(),
            balance: Balance::new(sample_rate_hz),
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.balance.configure(settings);
    }

    pub(crate) fn balance(&self) -> &Balance {
        &self.balance
    }

    /// Whether any setting treats sibilants apart.
    pub(crate) fn wants_sibilance(&self) -> bool {
        let deesses = self.settings.get(Setting::Deess) != 0.0;
        self.changes_sound() && (deesses || self.balance.residual != self.balance.unvoiced)
    }

    pub(crate) fn plan(
        &self,
        reading: &Reading,
        retuning: &Retuning,
        sibilance: Sibilance,
        is_watched: bool,
    ) -> Plan {
        let plan = Plan {
            lead_gain: self.balance.mixed(retuning.edit.gain),
            sibilance,
            is_tentative: reading.pitch.is_none(),
            ..Plan::default()
        };
        let Some(pitch) = self.followed_pitch(reading) else {
            return plan;
        };
        let lead = self.voice(pitch, retuning);
        // Only the fit tells a bright note from a sibilant.
        let is_needed = lead.filters || sibilance.score > 0.0 || is_watched && !plan.is_tentative;
        let fit = Fit {
            pitch,
            span_s: (self.settings.timing()).harmonic_span_s(pitch.f0_hz, reading.span_s),
            // A shift alone gains nothing from averaging. This goes by the mix whatever `listen`
            // says, so that the parts add up.
            averages: lead.filters && (self.balance.mix_separates || lead.stretch_cents.is_none()),
        };
        Plan {
            fit: is_needed.then_some(fit),
            lead: Some(lead),
            ..plan
        }
    }

    fn changes_sound(&self) -> bool {
        self.settings.timing().sounds && !self.balance.resynthesises()
    }

    fn followed_pitch(&self, reading: &Reading) -> Option<Pitch> {
        let tentative = (reading.tentative).filter(|pitch| pitch.f0_hz < MAX_TENTATIVE_HZ);
        let pitch = reading.pitch.or(tentative)?;
        let warp = match self.settings.warp() {
            WarpKind::Off => Warp::NONE,
            WarpKind::Linear | WarpKind::Curved => pitch.warp,
        };
        Some(Pitch { warp, ..pitch })
    }

    fn voice(&self, pitch: Pitch, retuning: &Retuning) -> VoicePlan {
        let Retuning { shift_cents, edit } = *retuning;
        let formant_st = self.settings.get(Setting::FormantShift) + edit.formant_cents / 100.0;
        // Semitones times per cent are cents.
        let formant_cents = formant_st * self.settings.get(Setting::Mix);
        let preserved = ramp(shift_cents.abs(), AUDIBLE_CENTS);
        let stretch_cents = Some(preserved * shift_cents - formant_cents)
            .filter(|&cents| preserved != 0.0 || cents != 0.0);
        VoicePlan {
            pitch,
            shift_cents,
            stretch_cents,
            keeps_offset: edit.has_moved,
            filters: self.changes_sound() && (self.balance.separates || stretch_cents.is_some()),
        }
    }
}
