//! The plugin on a song's timeline.

use std::iter;

use fanwarp_dsp::Setting;
use fanwarp_singer::{Melody, vibrato};

use crate::host::vst3::Vst3;
use crate::host::{Event, Format, Input, Plugin};
use crate::signals::*;

in_both_formats![
    every_pass_sounds_as_a_bounce_however_long_the_plugin_ran_before,
    jumps_and_stops_leave_neutral_sound_exact,
];

const HARD_TUNING: [(Setting, &str); 2] =
    [(Setting::Correction, "100"), (Setting::CorrectionTime, "0")];

/// A note between two semitones, with 0.2 s of silence before it and 0.3 s after.
fn song() -> Vec<Vec<f32>> {
    let pitch = vibrato(226.0, 6.0, 50.0);
    let melody = Melody::at_rate(RATE_HZ, 1.0, |t_s| {
        if (0.2..0.7).contains(&t_s) {
            pitch(t_s)
        } else {
            0.0
        }
    });
    vec![melody.voice()]
}

/// Plays the song from the position `start`, after `idle_samples` with no transport.
fn pass(
    mut plugin: Plugin,
    idle_samples: usize,
    start: i64,
    events: &[Event],
    block_samples: usize,
) -> Vec<Vec<f32>> {
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    stream.play(&[vec![0.0; idle_samples]]);
    stream.song_position = Some(start);
    let output = stream.play_in_blocks(&song(), events, iter::repeat(block_samples));
    plugin.stop(stream);
    output
}

fn every_pass_sounds_as_a_bounce_however_long_the_plugin_ran_before(format: Format) {
    let tuner = || Plugin::with(format, &HARD_TUNING);
    let events = [tuner().change(20_011, Setting::PitchShift, "2")];
    let bounce = pass(tuner(), 0, 0, &events, 4096);
    for (idle_samples, block_samples) in [(1141, 256), (5259, 61)] {
        assert_same(
            &pass(tuner(), idle_samples, 0, &events, block_samples),
            &bounce,
        );
    }
    assert!(
        pass(tuner(), 0, 100, &events, 256) != bounce,
        "the position is not used"
    );
}

fn jumps_and_stops_leave_neutral_sound_exact(format: Format) {
    let (mut plugin, input) = (Plugin::new(format), note(1, NOTE_SAMPLES));
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    let positions = [Some(0), Some(-4321), None, Some(1 << 33), Some(7), Some(7)];
    let mut output = Vec::new();
    for (part, position) in input[0].chunks(1000).zip(positions.into_iter().cycle()) {
        stream.song_position = position;
        output.append(&mut stream.play(&[part.to_vec()])[0]);
    }
    plugin.stop(stream);
    assert_same(&[output], &delayed(&input, plugin.latency_samples()));
}

/// A host sends these along a ramp of the tempo.
#[test]
fn a_clap_transport_event_in_mid_block_is_no_jump() {
    let tuner = || Plugin::with(Format::Clap, &HARD_TUNING);
    let events = Vec::from_iter(
        (0..40_000)
            .step_by(700)
            .map(|time| Input::Locate(time as i64).at(time)),
    );
    assert_same(
        &pass(tuner(), 0, 0, &events, 4096),
        &pass(tuner(), 0, 0, &[], 4096),
    );
}

fn in_ardour(values: &[(Setting, &str)]) -> Plugin {
    let mut plugin = Plugin {
        instance: Box::new(Vst3::in_host("Ardour")),
        is_offline: false,
    };
    assert!(plugin.load(&Plugin::with(Format::Vst3, values).save()));
    plugin
}

#[test]
fn ardours_position_is_that_of_the_output() {
    let latency_samples = fanwarp_dsp::Settings::default().latency_samples(RATE_HZ) as i64;
    let elsewhere = pass(Plugin::with(Format::Vst3, &HARD_TUNING), 0, 0, &[], 256);
    assert_same(
        &pass(in_ardour(&HARD_TUNING), 0, -latency_samples, &[], 256),
        &elsewhere,
    );
}

#[test]
fn ardours_automation_is_that_of_the_output() {
    const PLACE: usize = 10_123;
    for mode in ["Live", "Balanced", "Fine"] {
        let mut plugin = in_ardour(&[(Setting::Mode, mode)]);
        let events = [plugin.change(PLACE, Setting::OutputGain, "off")];
        let mut stream = plugin.start(RATE_HZ.into(), 1);
        let output = stream.automate(&[vec![0.5; NOTE_SAMPLES]], &events);
        plugin.stop(stream);
        let halved = output[0].iter().rposition(|&x| x > 0.25).unwrap();
        assert!(
            halved.abs_diff(PLACE) < RATE_HZ as usize / 200,
            "{mode}: {halved}"
        );
    }
}
