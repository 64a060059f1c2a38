//! Peak meters, with instant attack and slow release.

use fanwarp_dsp::Frame;

const OUTPUT_FALL_DB_PER_S: f32 = 30.0;
const HARMONIC_FALL_DB_PER_S: f32 = 90.0;

pub(crate) struct Meters {
    pub(crate) output_db: f32,
    /// The largest output magnitude since the user cleared it.
    pub(crate) held_peak: f32,
    /// The input's harmonics, before their gains.
    pub(crate) harmonics_db: [f32; 17],
}

impl Default for Meters {
    fn default() -> Self {
        Self {
            output_db: Self::OUTPUT_FLOOR_DB,
            held_peak: 0.0,
            harmonics_db: [Self::HARMONIC_FLOOR_DB; 17],
        }
    }
}

impl Meters {
    pub(crate) const OUTPUT_FLOOR_DB: f32 = -60.0;
    pub(crate) const HARMONIC_FLOOR_DB: f32 = -84.0;

    /// Advances by `dt_s`. Returns whether any level is still above its floor.
    pub(crate) fn update(&mut self, dt_s: f32, output_peak: f32, frame: Option<&Frame>) -> bool {
        let follow = |level_db: &mut f32, amplitude: f32, fall_db_per_s: f32, floor_db: f32| {
            let fallen_db = (*level_db - fall_db_per_s * dt_s).max(floor_db);
            *level_db = fallen_db.max(20.0 * amplitude.log10());
            *level_db > floor_db
        };
        self.held_peak = self.held_peak.max(output_peak);
        let mut lit = follow(
            &mut self.output_db,
            output_peak,
            OUTPUT_FALL_DB_PER_S,
            Self::OUTPUT_FLOOR_DB,
        );
        let amplitudes = frame.map_or([0.0; 17], |frame| frame.harmonic_levels);
        for (level_db, amplitude) in self.harmonics_db.iter_mut().zip(amplitudes) {
            lit |= follow(
                level_db,
                amplitude,
                HARMONIC_FALL_DB_PER_S,
                Self::HARMONIC_FLOOR_DB,
            );
        }
        lit
    }
}

/// The coefficient of a one-pole smoother with this time constant, for a step of `dt_s`.
pub(crate) fn approach(dt_s: f32, time_constant_s: f32) -> f32 {
    1.0 - (-dt_s / time_constant_s).exp()
}
