//! Peak meters, with instant attack and slow release.

use fanwarp_dsp::Frame;

use super::steady_hz;

const OUTPUT_FALL_DB_PER_S: f32 = 30.0;
const HARMONIC_FALL_DB_PER_S: f32 = 90.0;
/// Slow enough that the cut of a short sibilant can be read.
const CUT_FALL_DB_PER_S: f32 = 30.0;

#[derive(Clone, PartialEq)]
pub(crate) struct Meters {
    pub(crate) output_db: f32,
    /// The largest output magnitude since the user cleared it.
    pub(crate) held_peak: f32,
    /// The input's harmonics, before their gains.
    pub(crate) harmonics_db: [f32; 17],
    /// What Tame takes off each harmonic. The last is the deepest cut of an upper one.
    pub(crate) tamed_db: [f32; 17],
    pub(crate) deessed_db: f32,
    /// The pitch of the harmonics, which stays through a rest.
    pub(crate) pitch_hz: Option<f32>,
}

impl Default for Meters {
    fn default() -> Self {
        Self {
            output_db: Self::OUTPUT_FLOOR_DB,
            held_peak: 0.0,
            harmonics_db: [Self::HARMONIC_FLOOR_DB; 17],
            tamed_db: [0.0; 17],
            deessed_db: 0.0,
            pitch_hz: None,
        }
    }
}

impl Meters {
    pub(crate) const OUTPUT_FLOOR_DB: f32 = -60.0;
    pub(crate) const HARMONIC_FLOOR_DB: f32 = -84.0;

    /// Advances by `dt_s`. Returns whether any level is still moving.
    pub(crate) fn update(&mut self, dt_s: f32, output_peak: f32, frame: Option<&Frame>) -> bool {
        let follow = |level_db: &mut f32, amplitude: f32, fall_db_per_s: f32, floor_db: f32| {
            let fallen_db = (*level_db - fall_db_per_s * dt_s).max(floor_db);
            *level_db = fallen_db.max(20.0 * amplitude.log10());
        };
        let before = self.clone();
        self.held_peak = self.held_peak.max(output_peak);
        follow(
            &mut self.output_db,
            output_peak,
            OUTPUT_FALL_DB_PER_S,
            Self::OUTPUT_FLOOR_DB,
        );
        let amplitudes = frame.map_or([0.0; 17], |frame| frame.harmonic_levels);
        for (level_db, amplitude) in self.harmonics_db.iter_mut().zip(amplitudes) {
            follow(
                level_db,
                amplitude,
                HARMONIC_FALL_DB_PER_S,
                Self::HARMONIC_FLOOR_DB,
            );
        }
        self.pitch_hz = (frame.filter(|frame| frame.f0_hz > 0.0).map(steady_hz)).or(self.pitch_hz);
        self.follow_cuts(dt_s, frame);
        *self != before || self.output_db > Self::OUTPUT_FLOOR_DB
    }

    fn follow_cuts(&mut self, dt_s: f32, frame: Option<&Frame>) {
        for cut_db in self.tamed_db.iter_mut().chain([&mut self.deessed_db]) {
            *cut_db = (*cut_db - CUT_FALL_DB_PER_S * dt_s).max(0.0);
        }
        if let Some(frame) = frame {
            self.deessed_db = self.deessed_db.max(frame.deessed_db);
            for (number, cut_db) in frame.tamed.into_iter().filter(|&(number, _)| number > 0) {
                let index = usize::from(number).min(self.tamed_db.len()) - 1;
                self.tamed_db[index] = self.tamed_db[index].max(cut_db);
            }
        }
    }

    pub(crate) fn deepest_tamed_db(&self) -> f32 {
        self.tamed_db.into_iter().fold(0.0, f32::max)
    }
}

/// The coefficient of a one-pole smoother with this time constant, for a step of `dt_s`.
pub(crate) fn approach(dt_s: f32, time_constant_s: f32) -> f32 {
    1.0 - (-dt_s / time_constant_s).exp()
}
