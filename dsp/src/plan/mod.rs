//! What each frame needs. It is decided before any work on the sound, so that no later stage has
//! to steer an earlier one.

mod balance;

pub(crate) use self::balance::{Balance, UPPER};
use crate::curves::{amplitude, ramp};
use crate::harmonics::Fit;
use crate::pitch::Reading;
use crate::retune::Retuning;
use crate::settings::{Setting, Settings, Source, VOICES, WarpKind};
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
    /// `None` for a voice that is off.
    pub(crate) harmonies: [Option<Harmony>; VOICES],
    pub(crate) sibilance: Sibilance,
    /// Whether the sound follows a pitch that is too doubtful to report.
    pub(crate) is_tentative: bool,
    /// Whether the input may hold a band, which no added voice must copy.
    pub(crate) has_band: bool,
    /// Whether the first channel's change serves them all.
    pub(crate) has_equal_channels: bool,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            fit: None,
            lead: None,
            lead_gain: 1.0,
            harmonies: [None; VOICES],
            sibilance: Sibilance::default(),
            is_tentative: false,
            has_band: false,
            has_equal_channels: false,
        }
    }
}

impl Plan {
    /// The lead and the added voices, if there is a pitch.
    pub(crate) fn voices(&self) -> impl Iterator<Item = VoicePlan> {
        let added = self
            .harmonies
            .iter()
            .flatten()
            .filter_map(|harmony| harmony.voice);
        self.lead.into_iter().chain(added)
    }
}

/// An added voice, and its place in the mix.
#[derive(Clone, Copy)]
pub(crate) struct Harmony {
    /// `None` without a pitch.
    pub(crate) voice: Option<VoicePlan>,
    pub(crate) gain: f32,
    /// From -1 for left to 1 for right.
    pub(crate) pan: f32,
    pub(crate) delay_s: f32,
    /// 0 if what bypasses the splicer may be a band, and otherwise 1.
    pub(crate) unspliced_share: f32,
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
    /// If given, only the harmonics are spliced, at this gain, and the rest stays where it is.
    pub(crate) isolated_gain: Option<f32>,
}

impl VoicePlan {
    fn isolated(self, gain: f32) -> Self {
        Self {
            filters: true,
            isolated_gain: Some(gain),
            ..self
        }
    }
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
    pub(crate) fn wants_sibilance(&self, retuning: &Retuning) -> bool {
        let has_voices = retuning.voices.iter().any(Option::is_some);
        let deesses = self.settings.get(Setting::Deess) != 0.0;
        self.changes_sound()
            && (deesses || has_voices || self.balance.residual != self.balance.unvoiced)
    }

    pub(crate) fn plan(
        &self,
        reading: &Reading,
        retuning: &Retuning,
        sibilance: Sibilance,
        is_watched: bool,
    ) -> Plan {
        let pitch = self.followed_pitch(reading);
        let (lead_gain, has_band) = (self.lead_gain(retuning), self.has_band());
        let mut plan = Plan {
            fit: None,
            lead: pitch.map(|pitch| self.lead(pitch, lead_gain, retuning)),
            lead_gain: if has_band { 1.0 } else { lead_gain },
            harmonies: std::array::from_fn(|index| self.harmony(index, pitch, retuning)),
            sibilance,
            is_tentative: reading.pitch.is_none(),
            has_band,
            has_equal_channels: false,
        };
        // The fit also tells a bright note from a sibilant, and one voice from a chord.
        let is_needed = plan.voices().any(|voice| voice.filters)
            || sibilance.score > 0.0
            || plan.harmonies.iter().any(Option::is_some)
            || is_watched && !plan.is_tentative;
        plan.fit = plan.lead.filter(|_| is_needed).map(|lead| Fit {
            pitch: lead.pitch,
            // A longer window lets less of a band into the harmonics.
            span_s: if has_band {
                reading.span_s
            } else {
                (self.settings.timing()).harmonic_span_s(lead.pitch.f0_hz, reading.span_s)
            },
            // A shift alone gains nothing from averaging. This goes by the mix whatever `listen`
            // says, so that the parts add up.
            averages: lead.filters
                && !self.settings.timing().is_causal()
                && (self.balance.mix_separates
                    || plan.voices().all(|voice| voice.stretch_cents.is_none())),
        });
        plan
    }

    pub(crate) fn lead_gain(&self, retuning: &Retuning) -> f32 {
        let gain = amplitude(self.settings.get(Setting::LeadGain)) * retuning.edit.gain;
        self.balance.mixed(gain)
    }

    /// A causal filter cannot part the singer from a band, so it treats both as the singer.
    fn has_band(&self) -> bool {
        self.settings.source() == Source::Voice
            && self.changes_sound()
            && !self.settings.timing().is_causal()
    }

    fn lead(&self, pitch: Pitch, gain: f32, retuning: &Retuning) -> VoicePlan {
        let lead = self.voice(pitch, retuning.shift_cents, 0.0, retuning);
        let is_moved = lead.shift_cents != 0.0 || lead.stretch_cents.is_some() || lead.keeps_offset;
        if self.has_band() && (is_moved || gain != 1.0) {
            lead.isolated(gain)
        } else {
            lead
        }
    }

    fn harmony(&self, index: usize, pitch: Option<Pitch>, retuning: &Retuning) -> Option<Harmony> {
        let (part, own) = (retuning.voices[index]?, Setting::VOICES[index]);
        let get = |setting| self.settings.get(setting);
        let level = amplitude(get(own.gain)) * get(Setting::Mix) / 100.0;
        let voice =
            pitch.map(|pitch| self.voice(pitch, part.shift_cents, get(own.formant), retuning));
        Some(Harmony {
            voice: voice.map(|voice| {
                if self.has_band() {
                    voice.isolated(1.0)
                } else {
                    voice
                }
            }),
            gain: level * part.presence * retuning.edit.gain,
            pan: get(own.pan) / 100.0,
            delay_s: part.delay_s,
            unspliced_share: f32::from(!self.has_band()),
        })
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

    /// A voice with a formant shift of its own, on top of the settings' and the edit's.
    fn voice(
        &self,
        pitch: Pitch,
        shift_cents: f32,
        own_formant_st: f32,
        retuning: &Retuning,
    ) -> VoicePlan {
        let edit = retuning.edit;
        let formant_st =
            self.settings.get(Setting::FormantShift) + edit.formant_cents / 100.0 + own_formant_st;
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
            isolated_gain: None,
            filters: self.changes_sound() && (self.balance.separates || stretch_cents.is_some()),
        }
    }
}
