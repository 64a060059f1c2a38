//! The latency that the host is told is the one that the sound has.

use fanwarp_dsp::Setting;

use crate::host::{Format, Plugin};
use crate::signals::*;

in_both_formats![
    neutral_output_is_the_input_after_the_reported_latency,
    a_new_latency_asks_once_for_a_restart,
    a_state_loaded_while_playing_brings_its_own_latency,
];

fn neutral_output_is_the_input_after_the_reported_latency(format: Format) {
    for (mode, low_latency, limit_s) in [
        ("Monitor", "Off", 0.0),
        ("Live", "On", 0.003),
        ("Live", "Off", 0.015),
        ("Balanced", "Off", 0.06),
        ("Fine", "Off", 0.11),
    ] {
        for (sample_rate_hz, channels) in
            [(8000.0, 2), (44_100.0, 1), (48_000.0, 2), (384_000.0, 1)]
        {
            let values = [(Setting::Mode, mode), (Setting::LowLatency, low_latency)];
            let mut plugin = Plugin::with(format, &values);
            let mut stream = plugin.start(sample_rate_hz, channels);
            assert!(
                plugin.latency_samples() as f64 <= limit_s * sample_rate_hz,
                "{mode}"
            );
            let input = note(channels, plugin.latency_samples() + 4000);
            assert_same(
                &stream.play(&input),
                &delayed(&input, plugin.latency_samples()),
            );
            plugin.stop(stream);
        }
    }
}

fn a_new_latency_asks_once_for_a_restart(format: Format) {
    let (mut plugin, input) = (Plugin::new(format), note(2, NOTE_SAMPLES));
    for (setting, value) in [
        (Setting::Mode, "Live"),
        (Setting::LowLatency, "On"),
        (Setting::Mode, "Fine"),
        (Setting::Mode, "Monitor"),
    ] {
        let mut stream = plugin.start(RATE_HZ.into(), 2);
        let old_latency_samples = plugin.latency_samples();
        let output = stream.automate(&input, &[plugin.change(5000, setting, value)]);
        // CLAP's latency holds until the restart. A VST3 host may only read the new figure.
        if format == Format::Clap {
            assert_same(&output, &delayed(&input, old_latency_samples));
        }
        assert_eq!(plugin.take_restart_requests(), 1);
        plugin.stop(stream);

        let output = plugin.render(&input);
        assert_ne!(plugin.latency_samples(), old_latency_samples);
        assert_same(&output, &delayed(&input, plugin.latency_samples()));
    }
}

fn a_state_loaded_while_playing_brings_its_own_latency(format: Format) {
    let (mut plugin, input) = (Plugin::new(format), note(1, 1000));
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    assert!(plugin.load(&Plugin::with(format, &[(Setting::Mode, "Monitor")]).save()));
    stream.play(&input);
    assert_eq!(plugin.take_restart_requests(), 1);
    plugin.stop(stream);
    assert_same(&plugin.render(&input), &input);
    assert_eq!(plugin.latency_samples(), 0);
}

#[test]
fn a_sleeping_clap_plugin_asks_for_a_restart_as_soon_as_its_mode_changes() {
    let mut plugin = Plugin::new(Format::Clap);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    for (setting, restarts) in [(Setting::Mix, 0), (Setting::Mode, 1), (Setting::Mix, 0)] {
        stream.processor.flush(setting, 1.0);
        assert_eq!(plugin.take_restart_requests(), restarts);
    }
    plugin.stop(stream);
}
