//! The audio thread under automation of everything.

use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::Kind;

use crate::host::{Event, Format, Input, Plugin};
use crate::signals::*;

in_both_formats![
    each_extreme_and_each_choice_in_turn_allocates_nothing,
    everything_swept_at_every_sample_stays_bounded_and_allocates_nothing,
];

const MODES: [&str; 4] = ["Monitor", "Live", "Balanced", "Fine"];

/// Plays a note in each mode with the events that `events_for` gives each block, and a reset at
/// the end. The output must stay within what the gains allow. The host watches the heap.
fn play(
    format: Format,
    blocks: usize,
    block_samples: usize,
    mut events_for: impl FnMut(&mut Plugin, usize) -> Vec<Event>,
) {
    let input = note(2, blocks * block_samples);
    // The harmonics' gains reach +24 dB and the output's +18. Separated parts may peak higher
    // than their sum, for which there are 12 dB more.
    let bound = peak(input[0].iter().copied()) * 10_f32.powf((24.0 + 18.0 + 12.0) / 20.0);
    for mode in MODES {
        let (mut plugin, mut audio) = (
            Plugin::with(format, &[(Setting::Mode, mode)]),
            input.clone(),
        );
        let mut stream = plugin.start(RATE_HZ.into(), 2);
        for index in 0..blocks {
            let events = events_for(&mut plugin, index);
            let block = index * block_samples..(index + 1) * block_samples;
            stream.process(&mut audio, block, &events);
            plugin.take_restart_requests();
        }
        stream.reset();
        plugin.stop(stream);
        let peak = peak(audio.concat());
        assert!(peak <= bound, "a peak of {peak} in {mode} mode");
    }
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn an_allocation_inside_the_plugin_is_seen() {
    use crate::host::vst3::Vst3;

    // The host's side of this call makes nothing.
    let plugin = Vst3::new();
    assert!(crate::allocations::count(|| drop(plugin.create_view())) > 0);
}

fn each_extreme_and_each_choice_in_turn_allocates_nothing(format: Format) {
    let mut steps = Vec::new();
    for &setting in Setting::ALL
        .iter()
        .filter(|setting| !Setting::HARMONICS[3..16].contains(setting))
    {
        let values: Vec<f32> = match setting.kind() {
            Kind::Choice(choices) => (0..choices.len()).map(|index| index as f32).collect(),
            _ => vec![*setting.range().start(), *setting.range().end()],
        };
        steps.extend(
            values
                .into_iter()
                .chain([setting.default_value()])
                .map(|value| (setting, value)),
        );
    }
    // A block is as long as the longest hop, so that every value gets a frame.
    play(format, steps.len(), 1024, |plugin, index| {
        let (setting, value) = steps[index];
        vec![plugin.change(0, setting, &setting.encode(value))]
    });
}

fn everything_swept_at_every_sample_stays_bounded_and_allocates_nothing(format: Format) {
    const BLOCK_SAMPLES: usize = 64;
    let mut random = fastrand::Rng::with_seed(7);
    play(format, 200, BLOCK_SAMPLES, |_, _| {
        let mut events = Vec::new();
        for time in 0..BLOCK_SAMPLES {
            for &setting in Setting::ALL {
                // One value in three is the least, and one the greatest.
                let value = (3.0 * random.f64() - 1.0).clamp(0.0, 1.0);
                events.push(Input::Value(setting, value).at(time));
            }
            let touch = random.choice([Input::Press, Input::Release, Input::ReleaseInMidi]);
            events.push(touch.unwrap()(random.u8(..128)).at(time));
        }
        events
    });
}
