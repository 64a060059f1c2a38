//! How the gains that act on one harmonic combine.

use super::{OFF_DB, Setting, Settings};

/// They add up to no more than this, so that a few raised controls cannot deafen.
const MAX_SUM_DB: f32 = 24.0;
const UPPER: usize = Setting::HARMONICS.len();

impl Settings {
    /// All the gains that act on harmonic `number`, from 1, together. Minus infinity if one is off.
    pub fn harmonic_gain_db(&self, number: usize) -> f32 {
        let k = number.max(1);
        let family_db = match k {
            1 => 0.0,
            _ if k.is_multiple_of(2) => self.get(Setting::EvenGain),
            _ => self.get(Setting::OddGain),
        };
        let gains_db = [
            self.get(Setting::HARMONICS[k.min(UPPER) - 1]),
            family_db,
            self.get(Setting::HarmonicGain),
        ];
        if gains_db.contains(&OFF_DB) {
            return f32::NEG_INFINITY;
        }
        (gains_db.iter().sum::<f32>() + self.get(Setting::Tilt) * (k as f32).log2()).min(MAX_SUM_DB)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gains_add_in_db_up_to_a_limit_and_off_wins() {
        let settings = Settings::default()
            .with(Setting::H4, 6.0)
            .with(Setting::EvenGain, 2.0)
            .with(Setting::Tilt, 6.0)
            .with(Setting::OddGain, OFF_DB);
        let gains_db = [1, 4, 33, 64].map(|k| settings.harmonic_gain_db(k));
        assert_eq!(gains_db, [0.0, 20.0, f32::NEG_INFINITY, 24.0]);
    }
}
