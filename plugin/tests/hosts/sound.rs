//! What comes out.

use fanwarp_dsp::{Engine, Setting, Settings};

use crate::host::{Format, Plugin};
use crate::signals::*;

in_both_formats![
    harmonic_3_goes_down_through_a_vibrato_and_no_other_does,
    the_plugin_gives_the_same_samples_as_the_engine,
    audio_passes_untouched_at_a_rate_that_the_engine_refuses,
    the_tail_that_is_reported_before_the_first_block_holds_all_of_the_sound,
    a_mono_input_comes_out_on_both_sides,
    the_plugin_rests_only_after_the_tail,
    a_move_is_heard_where_it_was_placed,
    bypass_is_in_time_and_free_of_clicks,
];

fn harmonic_3_goes_down_through_a_vibrato_and_no_other_does(format: Format) {
    let input = note(2, NOTE_SAMPLES);
    let mut plugin = Plugin::with(format, &[(Setting::H3, "-30 dB")]);
    for (output, input) in plugin.render(&input).iter().zip(&input) {
        let output = &output[plugin.latency_samples()..];
        for (harmonic, expected_db) in [(1, 0.0), (2, 0.0), (3, -30.0), (4, 0.0)] {
            let change_db =
                harmonic_db(output, harmonic) - harmonic_db(&input[..output.len()], harmonic);
            assert!(
                (change_db - expected_db).abs() < 1.0,
                "harmonic {harmonic}: {change_db} dB"
            );
        }
    }
}

fn the_plugin_gives_the_same_samples_as_the_engine(format: Format) {
    let mut settings = Settings::default();
    for (setting, text) in EDIT {
        settings.set(setting, setting.parse(text).unwrap());
    }
    let mut engine = Engine::new(RATE_HZ, 1).unwrap();
    engine.set_settings(&settings);
    let mut audio = note(1, NOTE_SAMPLES);
    let output = Plugin::with(format, &EDIT).render(&audio);
    engine.process(&mut [&mut audio[0]]);
    assert_same(&output, &audio);
}

fn audio_passes_untouched_at_a_rate_that_the_engine_refuses(format: Format) {
    let (mut plugin, input) = (Plugin::with(format, &EDIT), note(2, 1000));
    plugin.render(&input);
    for sample_rate_hz in [1234.5678, 768_000.0] {
        let mut stream = plugin.start(sample_rate_hz, 2);
        assert_eq!(plugin.latency_samples(), 0);
        assert_same(&stream.play(&input), &input);
        plugin.stop(stream);
    }
}

fn the_tail_that_is_reported_before_the_first_block_holds_all_of_the_sound(format: Format) {
    let mut plugin = Plugin::with(format, &EDIT);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    let tail_samples = stream.processor.tail_samples();
    stream.play(&note(1, NOTE_SAMPLES));
    assert_eq!(stream.processor.tail_samples(), tail_samples);
    let after = stream
        .play(&[vec![0.0; tail_samples + NOTE_SAMPLES]])
        .remove(0);
    assert!(peak(after[..plugin.latency_samples()].iter().copied()) > 0.1);
    assert_eq!(peak(after[tail_samples..].iter().copied()), 0.0);
    plugin.stop(stream);
}

fn a_mono_input_comes_out_on_both_sides(format: Format) {
    let (mut plugin, mono) = (Plugin::with(format, &EDIT), note(1, NOTE_SAMPLES));
    let expected = plugin.render(&mono).remove(0);
    let mut stream = plugin.start_with(RATE_HZ.into(), [1, 2]);
    // Ardour passes a second input buffer all the same.
    let output = stream.play(&[mono[0].clone(), vec![0.3; NOTE_SAMPLES]]);
    assert_same(&output, &[expected.clone(), expected]);
    plugin.stop(stream);
}

fn the_plugin_rests_only_after_the_tail(format: Format) {
    let mut plugin = Plugin::new(format);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    let tail_samples = stream.processor.tail_samples();
    for (input, may_sleep) in [
        (vec![0.1], false),
        (vec![0.0; tail_samples], false),
        (vec![0.0], true),
        (vec![0.1], false),
    ] {
        stream.play(&[input]);
        assert_eq!(stream.processor.may_sleep(), may_sleep);
    }
    assert_eq!(stream.processor.tail_samples(), tail_samples);
    plugin.stop(stream);
}

fn a_move_is_heard_where_it_was_placed(format: Format) {
    const PLACE: usize = 10_123;
    for mode in ["Live", "Balanced", "Fine"] {
        let mut plugin = Plugin::with(format, &[(Setting::Mode, mode)]);
        let events = [plugin.change(PLACE, Setting::OutputGain, "off")];
        let mut stream = plugin.start(RATE_HZ.into(), 1);
        let output = stream
            .automate(&[vec![0.5; NOTE_SAMPLES]], &events)
            .remove(0);
        plugin.stop(stream);
        let halved = output.iter().rposition(|&x| x > 0.25).unwrap() - plugin.latency_samples();
        let late_ms = 1000.0 * (halved as f64 - PLACE as f64) / f64::from(RATE_HZ);
        assert!(late_ms.abs() <= 12.0, "{late_ms} ms late in {mode} mode");
    }
}

fn bypass_is_in_time_and_free_of_clicks(format: Format) {
    let input = note(1, 2 * NOTE_SAMPLES);
    let mut plugin = Plugin::with(
        format,
        &[(Setting::H1, "-inf"), (Setting::OutputGain, "-12")],
    );
    let events = [
        plugin.change(12_345, Setting::Bypass, "on"),
        plugin.change(34_567, Setting::Bypass, "off"),
    ];
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    let output = stream.automate(&input, &events).remove(0);
    plugin.stop(stream);

    let dry = delayed(&input, plugin.latency_samples()).remove(0);
    assert!(output[24_000..34_567] == dry[24_000..34_567]);
    assert!(
        peak(output[44_000..].iter().copied()) < 0.1,
        "the edit is back"
    );
    // The note bends smoothly, so a step stands out in its second difference.
    let sharpest =
        |audio: &[f32]| peak(audio[12_000..].windows(3).map(|x| x[0] - 2.0 * x[1] + x[2]));
    assert!(sharpest(&output) < 1.5 * sharpest(&dry));
}
