//! The audio thread under automation of everything.

use clack_extensions::params::PluginParams;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::Pckn;
use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::Kind;

use crate::allocations;
use crate::host::{Plugin, param_id};
use crate::signals::*;

const MODES: [&str; 4] = ["Monitor", "Live", "Balanced", "Fine"];

/// Plays a note in each mode with the events that `events_for` gives each block, and a reset at
/// the end. Nothing may touch the heap, and the output must stay within what the gains allow.
fn play(
    blocks: usize,
    block_samples: usize,
    mut events_for: impl FnMut(&mut Plugin, usize) -> Vec<ParamValueEvent>,
) {
    let input = note(2, blocks * block_samples);
    // The harmonics' gains reach +24 dB and the output's +18. Separated parts may peak higher
    // than their sum, for which there are 12 dB more.
    let bound = peak(input[0].iter().copied()) * 10_f32.powf((24.0 + 18.0 + 12.0) / 20.0);
    for mode in MODES {
        let (mut plugin, mut audio) = (Plugin::with(&[(Setting::Mode, mode)]), input.clone());
        let mut stream = plugin.start(RATE_HZ.into(), 2);
        for index in 0..blocks {
            let events = events_for(&mut plugin, index);
            let block = index * block_samples..(index + 1) * block_samples;
            let count = allocations::count(|| stream.process(&mut audio, block, &events));
            assert_eq!(count, 0, "heap operations in block {index} in {mode} mode");
            plugin.take_restart_requests();
        }
        assert_eq!(allocations::count(|| stream.reset()), 0);
        plugin.stop(stream);
        let peak = peak(audio.concat());
        assert!(peak <= bound, "a peak of {peak} in {mode} mode");
    }
}

#[test]
fn an_allocation_inside_the_plugin_is_seen() {
    let mut plugin = Plugin::new();
    let (params, handle) = (plugin.extension::<PluginParams>(), plugin.handle());
    // The plugin formats the text in a `String`. The host's side uses only this array.
    let format = || drop(params.value_to_text(&handle, param_id(Setting::H1), 0.5, &mut [0; 64]));
    assert!(allocations::count(format) > 0);
}

#[test]
fn each_extreme_and_each_choice_in_turn_allocates_nothing() {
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
    play(steps.len(), 1024, |plugin, index| {
        let (setting, value) = steps[index];
        vec![plugin.change(0, setting, &setting.encode(value))]
    });
}

#[test]
fn everything_swept_at_every_sample_stays_bounded_and_allocates_nothing() {
    const BLOCK_SAMPLES: usize = 64;
    let mut random = fastrand::Rng::with_seed(7);
    play(200, BLOCK_SAMPLES, |plugin, _| {
        let top = |&setting: &Setting| {
            (
                param_id(setting),
                plugin.parse(setting, &setting.encode(f32::MAX)).unwrap(),
            )
        };
        let tops: Vec<_> = Setting::ALL.iter().map(top).collect();
        let mut events = Vec::new();
        for time in 0..BLOCK_SAMPLES as u32 {
            for &(id, top) in &tops {
                // One value in three is the least, and one the greatest.
                let share = (3.0 * random.f64() - 1.0).clamp(0.0, 1.0);
                events.push(ParamValueEvent::new(
                    time,
                    id,
                    Pckn::match_all(),
                    share * top,
                ));
            }
        }
        events
    });
}
