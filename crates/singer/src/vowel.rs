//! The resonances of a trained mezzo-soprano's vocal tract.

/// One resonance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Formant {
    pub(crate) centre_hz: f32,
    pub(crate) bandwidth_hz: f32,
    pub(crate) gain: f32,
}

pub(crate) const FORMANTS: usize = 6;

/// The two formants that tell vowels apart, then the singer's formant and the shine above it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vowel(pub(super) [Formant; FORMANTS]);

pub(crate) const AH: Vowel = vowel(760.0, 1180.0, 0.60, 2850.0, 0.16);
pub(crate) const EH: Vowel = vowel(480.0, 1850.0, 0.26, 2750.0, 0.17);
pub(crate) const EE: Vowel = vowel(370.0, 2150.0, 0.18, 2900.0, 0.18);
pub(crate) const OH: Vowel = vowel(490.0, 860.0, 0.50, 2830.0, 0.10);
pub(crate) const OO: Vowel = vowel(370.0, 760.0, 0.28, 2700.0, 0.05);

const fn vowel(f1_hz: f32, f2_hz: f32, f2_gain: f32, f3_hz: f32, ring_gain: f32) -> Vowel {
    const fn formant(centre_hz: f32, bandwidth_hz: f32, gain: f32) -> Formant {
        Formant {
            centre_hz,
            bandwidth_hz,
            gain,
        }
    }
    Vowel([
        formant(f1_hz, 220.0, 1.0),
        formant(f2_hz, 220.0, f2_gain),
        formant(f3_hz, 300.0, ring_gain),
        formant(3500.0, 380.0, 0.7 * ring_gain),
        formant(4900.0, 700.0, 0.1 * ring_gain),
        formant(7800.0, 1800.0, 0.04 * ring_gain),
    ])
}

impl Vowel {
    pub(crate) fn blend(&self, other: &Self, share: f32) -> Self {
        Self(std::array::from_fn(|i| {
            let (from, to) = (self.0[i], other.0[i]);
            Formant {
                centre_hz: blend(from.centre_hz, to.centre_hz, share),
                bandwidth_hz: blend(from.bandwidth_hz, to.bandwidth_hz, share),
                gain: blend(from.gain, to.gain, share),
            }
        }))
    }

    /// The amplitude of a partial at `frequency_hz`.
    pub(crate) fn response(&self, frequency_hz: f32) -> f32 {
        // The glottal pulse itself, which carries the lowest harmonics below the first formant.
        const CHEST: Formant = Formant {
            centre_hz: 220.0,
            bandwidth_hz: 420.0,
            gain: 0.55,
        };
        let peak = |formant: &Formant| {
            let detuning = 2.0 * (frequency_hz - formant.centre_hz) / formant.bandwidth_hz;
            formant.gain / (1.0 + detuning * detuning)
        };
        peak(&CHEST) + self.0.iter().map(peak).sum::<f32>()
    }
}

pub(crate) fn blend(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}
