//! Warns of settings that can have no effect in a call.
//!
//! A new setting is covered by the rules for its [`Group`]. If it depends on another setting, add an
//! arm to [`missing_prerequisite`].

use fanwarp_dsp::settings::{Group, Listen, ScaleKind, Source};
use fanwarp_dsp::{Mode, Setting, Settings};

use crate::failure::warn;

/// What a call produces.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Sound,
    Plot,
    Track,
    Notes,
    Edits,
    SentMidi,
    Key,
}

/// Gives one warning for each cause, which names the changed settings that it makes idle.
pub(crate) fn warn_of(settings: &Settings, purpose: Purpose) {
    let mut idle = idle_settings(settings, purpose);
    idle.sort_by_key(|&(_, cause)| cause);
    for group in idle.chunk_by(|a, b| a.1 == b.1) {
        let ids: Vec<_> = group.iter().map(|(setting, _)| setting.id()).collect();
        let verb = if ids.len() == 1 { "has" } else { "have" };
        warn(format_args!(
            "{} {verb} no effect {}",
            ids.join(", "),
            group[0].1
        ));
    }
    if purpose == Purpose::Sound && settings.runs_ahead() && settings.source() == Source::Voice {
        warn(
            "with low_latency=on, source=voice follows the singer, but changes reach the band too",
        );
    }
}

/// The end of the sentence "... has no effect".
type Cause = &'static str;

fn idle_settings(settings: &Settings, purpose: Purpose) -> Vec<(Setting, Cause)> {
    let cause = |setting| {
        unused_by(setting, purpose)
            .or_else(|| overridden(setting, settings, purpose))
            .or_else(|| missing_prerequisite(setting, settings, purpose))
    };
    (Setting::ALL.iter().copied())
        .filter(|&setting| settings.get(setting) != setting.default_value())
        .filter_map(|setting| Some((setting, cause(setting)?)))
        .collect()
}

/// The command never reads the setting.
fn unused_by(setting: Setting, purpose: Purpose) -> Option<Cause> {
    match (setting, purpose) {
        (Setting::MidiOut | Setting::Bypass, Purpose::SentMidi) => None,
        (Setting::MidiOut, _) => Some("but in `notes --as-sent`"),
        (Setting::Tuning, Purpose::Track | Purpose::Key) => Some("on this command"),
        (Setting::LowLatency, Purpose::Track | Purpose::Notes | Purpose::Edits | Purpose::Key) => {
            Some("on this command")
        }
        (_, Purpose::Sound) => None,
        (_, Purpose::Plot) if moves_pitch(setting) => None,
        (Setting::Correction, Purpose::Edits) => None,
        (_, Purpose::Edits) if setting.group() == Group::Song => None,
        _ if setting.group() == Group::Analysis => None,
        _ => Some("on this command, which describes the input; `process` changes the sound"),
    }
}

fn moves_pitch(setting: Setting) -> bool {
    match setting {
        Setting::VibratoDepth | Setting::Mix | Setting::Bypass => true,
        Setting::FormantShift => false,
        _ => matches!(setting.group(), Group::Pitch | Group::Song),
    }
}

/// Why the output is the input whatever else is set, if it is.
pub(crate) fn passes_input(settings: &Settings) -> Option<Cause> {
    let monitors = settings.mode() == Mode::Monitor;
    (settings.bypass().then_some("with bypass=on"))
        .or(monitors.then_some("in monitor mode, which leaves the sound alone"))
}

/// Another setting switches off the part of the signal path that this one belongs to.
fn overridden(setting: Setting, settings: &Settings, purpose: Purpose) -> Option<Cause> {
    let group = setting.group();
    if !matches!(purpose, Purpose::Sound | Purpose::Plot) || group == Group::Analysis {
        return None;
    }
    let is_residual_gain = matches!(setting, Setting::ResidualGain | Setting::UnvoicedGain);
    let is_harmonic_gain = group == Group::Harmonics
        || matches!(
            setting,
            Setting::OddGain | Setting::EvenGain | Setting::Tilt | Setting::HarmonicGain
        );
    let is_harmonic_gain =
        is_harmonic_gain || matches!(setting, Setting::Tame | Setting::TameFrom | Setting::TameTo);
    let is_filter = is_harmonic_gain
        || is_residual_gain
        || matches!(setting, Setting::FormantShift | Setting::Deess);
    // A harmonic's own cut takes the noise at that harmonic too, which changes the residual.
    let is_cut = group == Group::Harmonics && settings.get(setting) < 0.0;
    let is_muted_by =
        |solo: usize| group == Group::Harmonics && setting != Setting::HARMONICS[solo - 1];
    let listen = if settings.rules_out(Setting::Listen) {
        Listen::Mix
    } else {
        settings.listen()
    };
    Some(match (settings.solo(), listen) {
        _ if setting == Setting::Bypass => return None,
        _ if let Some(cause) = passes_input(settings) => cause,
        _ if settings.get(Setting::Mix) == 0.0 && group != Group::Output => "with mix=0",
        _ if purpose == Purpose::Plot => return None,
        _ if settings.rules_out(setting) => {
            "with low_latency=on, where the sound leaves before its harmonics are measured"
        }
        (Some(solo), _) if setting == Setting::Listen || is_residual_gain || is_muted_by(solo) => {
            "while solo is on"
        }
        (None, Listen::Harmonics) if is_residual_gain => "with listen=harmonics",
        (None, Listen::Residual) if is_harmonic_gain && !is_cut => "with listen=residual",
        (None, Listen::Resynthesis) if is_filter => "with listen=resynthesis",
        _ => return None,
    })
}

/// The setting only shapes something that another setting must turn on.
fn missing_prerequisite(setting: Setting, settings: &Settings, purpose: Purpose) -> Option<Cause> {
    let is_zero = |setting| settings.get(setting) == 0.0;
    let follows_keys = settings.scale() == ScaleKind::Midi;
    let note_class = Setting::NOTES.iter().position(|&note| note == setting);
    let shapes_correction = note_class.is_some()
        || matches!(
            setting,
            Setting::CorrectionTime | Setting::Key | Setting::Scale
        )
        || (setting == Setting::Tuning && purpose == Purpose::Sound);
    let own_voice = (Setting::VOICES.into_iter())
        .find(|voice| [voice.gain, voice.pan, voice.formant].contains(&setting));
    let has_voices = (Setting::VOICES.iter()).any(|voice| !is_zero(voice.interval));
    let shapes_voices = has_voices && setting != Setting::CorrectionTime;
    let is_outside_scale = |class: usize| !settings.with(setting, 1.0).in_scale(class as i32);
    Some(match setting {
        Setting::TameFrom | Setting::TameTo if is_zero(Setting::Tame) => "without tame",
        Setting::Estimator | Setting::RateGrid | Setting::RateCount | Setting::RateMax
            if settings.source() == Source::Voice =>
        {
            "with source=voice"
        }
        Setting::LowLatency if settings.mode() != Mode::Live => "but with mode=live",
        Setting::Humanize if !has_voices => "without a voice",
        _ if own_voice.is_some_and(|voice| is_zero(voice.interval)) => "while that voice is off",
        Setting::VibratoSpeed if is_zero(Setting::VibratoAdd) => "without vibrato_add",
        _ if shapes_correction && !shapes_voices && is_zero(Setting::Correction) => {
            "without correction"
        }
        Setting::Correction if follows_keys && purpose != Purpose::Sound => {
            "with scale=midi, since only `process` takes keys"
        }
        _ if follows_keys && (setting == Setting::Key || note_class.is_some() && !has_voices) => {
            "with scale=midi"
        }
        Setting::Key if settings.scale() == ScaleKind::Chromatic => {
            "in the chromatic scale; set scale too"
        }
        _ if note_class.is_some_and(is_outside_scale) => "on a scale without that note",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use fanwarp_dsp::Engine;
    use fanwarp_singer::harmonic_sum;

    use super::*;

    fn render(settings: &Settings) -> Vec<f32> {
        let mut rng = fastrand::Rng::with_seed(1);
        let sample = |n| harmonic_sum(f64::from(n) * 0.0134, [0.2, 0.1, 0.07]) + 0.01 * rng.f32();
        let mut samples: Vec<f32> = (0..8000).map(sample).collect();
        let mut engine = Engine::new(16_000, 1).unwrap();
        engine.set_settings(settings);
        engine.process(&mut [&mut samples]);
        samples
    }

    #[test]
    fn the_search_for_the_rate_is_idle_while_a_singer_is_followed() {
        let voice = Settings::default()
            .assigned(["source=voice", "h2=-12"])
            .unwrap();
        let search = ["estimator=peak", "rate_count=5", "rate_max=1"];
        let settings = voice.assigned(search).unwrap();
        assert_eq!(idle_settings(&settings, Purpose::Sound).len(), search.len());
        assert!(render(&settings) == render(&voice));
    }

    #[test]
    fn a_setting_that_is_called_idle_does_not_change_the_sound() {
        let mut rng = fastrand::Rng::with_seed(1);
        for context in [
            "bypass=on",
            "mode=monitor",
            "mix=0",
            "solo=2",
            "listen=harmonics",
            "listen=residual",
            "listen=resynthesis",
            "correction=0",
            "vibrato_add=0",
            "scale=chromatic",
            "scale=midi",
            "scale=blues",
            "mode=live low_latency=on listen=residual",
        ] {
            let mut settings = Settings::default();
            for &setting in Setting::ALL
                .iter()
                .filter(|it| it.group() != Group::Analysis)
            {
                let (min, max) = setting.range().into_inner();
                settings.set(setting, min + rng.f32() * (max - min));
            }
            let base = [
                "bypass=off",
                "solo=off",
                "listen=mix",
                "midi_out=off",
                "tuning=450",
                "key=d",
            ];
            let settings = settings
                .assigned(base)
                .unwrap()
                .assigned(context.split(' '))
                .unwrap();
            let idle = idle_settings(&settings, Purpose::Sound);
            let reset =
                |rest: Settings, &(it, _): &(Setting, Cause)| rest.with(it, it.default_value());
            let without = idle.iter().fold(settings, reset);
            assert!(!idle.is_empty(), "{context}");
            assert!(render(&settings) == render(&without), "{context}: {idle:?}");
        }
    }
}
