//! What holds for any signal, settings, sample rate and blocks.

use fanwarp_dsp::settings::{Group, Listen};
use fanwarp_dsp::{Engine, Mode, Setting, Settings};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::rig::Rig;
use crate::signal::{Melody, mixed, scaled, vibrato, white_noise};

const LENGTH_S: f64 = 0.3;

#[derive(Clone, Debug)]
struct Take {
    sample_rate_hz: u32,
    channels: usize,
    blocks: Vec<usize>,
    f0_hz: f64,
    swing: (f64, f64),
    noise: f32,
    gain: f32,
    faults: Vec<(f64, f32)>,
}

impl Take {
    fn inputs(&self) -> Vec<Vec<f32>> {
        let melody = Melody::at_rate(
            self.sample_rate_hz,
            LENGTH_S,
            vibrato(self.f0_hz, self.swing.0, self.swing.1),
        );
        let voice = melody.sung(12.0 * self.f0_hz, |k| 1.0 / k);
        let mut input = scaled(
            &mixed(&voice, &white_noise(voice.len(), self.noise), 1.0),
            self.gain,
        );
        for &(place, value) in &self.faults {
            input[(place * voice.len() as f64) as usize] = value;
        }
        [1.0, -0.5, 0.0][..self.channels]
            .iter()
            .map(|&gain| scaled(&input, gain))
            .collect()
    }

    fn render_with(&self, rig: &mut Rig) -> Vec<f32> {
        let inputs = self.inputs();
        rig.render(
            &inputs.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            &self.blocks,
        )
        .concat()
    }

    fn rig(&self, settings: &Settings) -> Rig {
        Rig::new(self.sample_rate_hz, self.channels, settings)
    }
}

prop_compose! {
    fn any_take()(
        sample_rate_hz in prop_oneof![
            8 => prop::sample::select(&[8_000, 44_100, 48_000][..]),
            4 => 8_000..50_000u32,
            1 => Engine::SAMPLE_RATES_HZ,
            1 => Just(*Engine::SAMPLE_RATES_HZ.end()),
        ],
        channels in 1..=3usize,
        blocks in prop::collection::vec(1..3000usize, 1..4),
        octaves in 0.0..7.6f64,
        swing in (1.0..12.0f64, 0.0..30.0f64),
        noise_bels in -6.0..0.0f32,
        gain_bels in prop_oneof![3 => -2.0..0.0f32, 1 => -42.0..7.0f32],
        faults in prop::collection::vec((0.0..1.0f64, prop::num::f32::ANY), 0..3),
    ) -> Take {
        Take {
            sample_rate_hz,
            channels,
            blocks,
            f0_hz: 25.0 * octaves.exp2(),
            swing: (swing.0, swing.1 * swing.1),
            noise: 10f32.powf(noise_bels),
            gain: 10f32.powf(gain_bels),
            faults,
        }
    }
}

/// Each setting at its default, at an end, or anywhere.
fn any_settings() -> impl Strategy<Value = Settings> {
    let value = |setting: &Setting| {
        let (least, most) = setting.range().into_inner();
        prop_oneof![3 => Just(setting.default_value()), 1 => Just(least), 1 => Just(most), 2 => least..=most]
    };
    let values: Vec<_> = Setting::ALL.iter().map(value).collect();
    values.prop_map(|values| {
        let pairs = Setting::ALL.iter().zip(values);
        pairs.fold(Settings::default(), |settings, (&setting, value)| {
            settings.with(setting, value)
        })
    })
}

fn with_defaults(settings: Settings, chosen: impl Fn(Setting) -> bool) -> Settings {
    let chosen = Setting::ALL.iter().filter(|&&setting| chosen(setting));
    chosen.fold(settings, |settings, &setting| {
        settings.with(setting, setting.default_value())
    })
}

fn peak(samples: &[f32]) -> f32 {
    samples
        .iter()
        .fold(0.0, |peak, sample| peak.max(sample.abs()))
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_output_and_the_track_are_finite(take in any_take(), first in any_settings(), second in any_settings()) {
        let mut rig = take.rig(&first);
        let mut output = take.render_with(&mut rig);
        rig.real_time(|engine, _| engine.set_settings(&second));
        output.extend(take.render_with(&mut rig));
        prop_assert!(output.iter().all(|sample| sample.is_finite()));
        for frame in &rig.track {
            let values = [frame.f0_hz, frame.rate_per_s, frame.hnr_db, frame.vibrato_hz, frame.vibrato_cents, frame.centre_hz];
            prop_assert!(values.iter().chain(&frame.harmonic_levels).all(|value| value.is_finite()), "{frame:?}");
            prop_assert!((0.0..=1.0).contains(&frame.confidence), "{frame:?}");
        }
    }

    #[test]
    fn retuning_is_bounded_and_the_same_in_any_blocks(take in any_take(), settings in any_settings()) {
        let retunes = |setting: Setting| matches!(setting.group(), Group::Pitch | Group::Song | Group::Analysis);
        let settings = with_defaults(settings, |setting| !retunes(setting));
        let output = take.render_with(&mut take.rig(&settings));
        let whole = Take { blocks: vec![usize::MAX / 2], ..take.clone() };
        prop_assert!(output == whole.render_with(&mut whole.rig(&settings)));
        let input = take.render_with(&mut take.rig(&Settings::default()));
        // The loudness stays, but harmonics that change their levels can pile up in a peak.
        prop_assert!(peak(&output) <= 4.0 * peak(&input), "{} against {}", peak(&output), peak(&input));
    }

    #[test]
    fn jumps_and_keys_give_the_same_finite_sound_in_any_blocks(
        take in any_take(),
        settings in any_settings(),
        positions in prop::collection::vec(prop::option::of(-1_000_000..1_000_000i64), 1..6),
    ) {
        let play = |take: &Take| {
            let (mut rig, mut channels) = (take.rig(&settings), take.inputs());
            let part_len = channels[0].len().div_ceil(positions.len());
            for (part, &position) in positions.iter().enumerate() {
                rig.real_time(|engine, _| {
                    engine.set_song_position(position);
                    engine.press_key(position.unwrap_or(60).rem_euclid(128) as u8);
                });
                let end = channels[0].len().min((part + 1) * part_len);
                for start in (part * part_len..end).step_by(take.blocks[0]) {
                    let block = start..end.min(start + take.blocks[0]);
                    rig.block(&mut Vec::from_iter(channels.iter_mut().map(|channel| &mut channel[block.clone()])));
                }
            }
            channels.concat()
        };
        let output = play(&take);
        prop_assert!(output.iter().all(|sample| sample.is_finite()));
        let whole = Take { blocks: vec![usize::MAX / 2], ..take.clone() };
        prop_assert!(output == play(&whole));
    }

    #[test]
    fn neutral_sound_settings_are_exact_whatever_the_analysis(take in any_take(), settings in any_settings()) {
        let neutral = with_defaults(settings, |setting| !matches!(setting.group(), Group::Analysis | Group::Song));
        let kept = take.inputs().concat().into_iter().map(|x| if x.abs() <= 1e6 { x } else { 0.0 });
        prop_assert!(take.render_with(&mut take.rig(&neutral)).into_iter().eq(kept));
    }

    #[test]
    fn harmonics_plus_residual_is_the_mix(take in any_take(), settings in any_settings()) {
        let mut settings = with_defaults(settings, |setting| matches!(setting, Setting::Bypass | Setting::Solo | Setting::LowLatency));
        if settings.mode() == Mode::Monitor {
            settings = with_defaults(settings, |setting| setting == Setting::Mode);
        }
        let [mix, harmonics, residual] = [Listen::Mix, Listen::Harmonics, Listen::Residual]
            .map(|listen| take.render_with(&mut take.rig(&settings.with_listen(listen))));
        let error = peak(&mixed(&mixed(&harmonics, &residual, 1.0), &mix, -1.0));
        // Rounding errors are those of the largest gain, and what is under -380 dB may be flushed.
        let scale = peak(&harmonics).max(peak(&residual));
        prop_assert!(error <= 1e-4 * scale + 1e-18, "{error} against {scale}");
    }
}
