//! What hosts do that plugins do not expect.

use std::{iter, thread};

use fanwarp_dsp::Setting;

use crate::host::{Format, MAX_BLOCK_SAMPLES, Plugin, Stream};
use crate::signals::*;

in_both_formats![
    blocks_of_zero_one_and_changing_length_give_the_same_samples,
    a_new_rate_or_channel_count_sounds_like_a_new_instance,
    a_reset_in_mid_note_leaves_nothing_of_it,
    the_same_render_twice_gives_the_same_samples,
    an_automated_bounce_in_long_blocks_equals_playback_in_short_ones,
    sixty_four_instances_on_two_threads_do_not_affect_one_another,
];

fn blocks_of_zero_one_and_changing_length_give_the_same_samples(format: Format) {
    let (mut plugin, input) = (Plugin::with(format, &EDIT), note(2, NOTE_SAMPLES));
    let expected = plugin.render(&input);
    let mut random = fastrand::Rng::with_seed(1);
    let changing = (0..100).map(|_| random.usize(..=MAX_BLOCK_SAMPLES) >> random.usize(..13));
    for lengths in [vec![1], changing.chain([0, MAX_BLOCK_SAMPLES]).collect()] {
        let mut stream = plugin.start(RATE_HZ.into(), 2);
        stream.process(&mut input.clone(), 0..0, &[]);
        assert_same(
            &stream.play_in_blocks(&input, &[], lengths.into_iter().cycle()),
            &expected,
        );
        plugin.stop(stream);
    }
}

fn a_new_rate_or_channel_count_sounds_like_a_new_instance(format: Format) {
    let mut used = Plugin::with(format, &EDIT);
    for (sample_rate_hz, channels) in [(48_000.0, 2), (48_000.0, 1), (96_000.0, 1), (22_050.0, 2)] {
        let [used, new] = [&mut used, &mut Plugin::with(format, &EDIT)].map(|plugin| {
            let mut stream = plugin.start(sample_rate_hz, channels);
            let output = stream.play(&note(channels, NOTE_SAMPLES));
            plugin.stop(stream);
            output
        });
        assert_same(&used, &new);
    }
}

fn a_reset_in_mid_note_leaves_nothing_of_it(format: Format) {
    let (mut plugin, input) = (Plugin::with(format, &EDIT), note(2, NOTE_SAMPLES));
    let mut stream = plugin.start(RATE_HZ.into(), 2);
    let first = stream.play(&input);
    stream.reset();
    assert_same(&stream.play(&input), &first);
    stream.reset();
    let silence = vec![vec![0.0; NOTE_SAMPLES]; 2];
    assert_same(&stream.play(&silence), &silence);
    plugin.stop(stream);
}

fn the_same_render_twice_gives_the_same_samples(format: Format) {
    let (mut plugin, input) = (Plugin::with(format, &EDIT), note(2, NOTE_SAMPLES));
    assert_same(&plugin.render(&input), &plugin.render(&input));
}

fn an_automated_bounce_in_long_blocks_equals_playback_in_short_ones(format: Format) {
    let input = note(2, NOTE_SAMPLES);
    let renders = [(false, 53), (true, MAX_BLOCK_SAMPLES)];
    let [played, bounced] = renders.map(|(is_offline, block_samples)| {
        let mut plugin = Plugin::with(format, &EDIT);
        plugin.is_offline = is_offline;
        let fade: Vec<_> = (1..20)
            .map(|step| plugin.change(1111 * step, Setting::H1, &format!("-{step}")))
            .collect();
        let mut stream = plugin.start(RATE_HZ.into(), 2);
        let output = stream.play_in_blocks(&input, &fade, iter::repeat(block_samples));
        plugin.stop(stream);
        output
    });
    assert_same(&bounced, &played);
}

fn sixty_four_instances_on_two_threads_do_not_affect_one_another(format: Format) {
    const SAMPLES: usize = 8192;
    const BLOCK_SAMPLES: usize = 512;
    let long_note = note(1, 2 * SAMPLES).remove(0);
    let input = |index: usize| vec![long_note[97 * index..][..SAMPLES].to_vec()];
    let plugin = |index: usize| {
        let mode = ["Live", "Balanced", "Fine"][index % 3];
        Plugin::with(
            format,
            &[
                (Setting::Mode, mode),
                (
                    Setting::HARMONICS[index % 8],
                    &format!("-{}", 1 + index / 2),
                ),
            ],
        )
    };

    let mut plugins: Vec<Plugin> = (0..64).map(plugin).collect();
    let mut tracks: Vec<(Stream, Vec<Vec<f32>>)> = plugins
        .iter_mut()
        .enumerate()
        .map(|(index, plugin)| (plugin.start(RATE_HZ.into(), 1), input(index)))
        .collect();
    for start in (0..SAMPLES).step_by(BLOCK_SAMPLES) {
        // New threads for every block, since a host may move a plugin between its threads.
        thread::scope(|scope| {
            for half in tracks.chunks_mut(32) {
                scope.spawn(move || {
                    for (stream, audio) in half {
                        stream.process(audio, start..start + BLOCK_SAMPLES, &[]);
                    }
                });
            }
        });
    }

    for (index, (mut crowded, (stream, output))) in plugins.into_iter().zip(tracks).enumerate() {
        crowded.stop(stream);
        assert_same(&output, &plugin(index).render(&input(index)));
    }
}
