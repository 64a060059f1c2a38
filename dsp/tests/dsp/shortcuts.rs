//! Work that the engine leaves out must not show in the sound.

use crate::rig::{Rig, SOUNDING_LATENCIES, SOUNDING_MODES, process, settings};
use crate::signal::{RATE_HZ, match_db, mixed, ratio_db, samples_in};
use crate::stream::{EDIT, voice};

#[test]
fn watching_changes_nothing_after_a_long_silence_or_after_monitor_mode() {
    let take = [voice(0.3), vec![0.0; samples_in(0.9)], voice(0.3)].concat();
    for mode in SOUNDING_LATENCIES {
        let edit = settings(&format!("{EDIT} correction=100 {mode}"));
        let [watched, plain] = [true, false].map(|is_watched| {
            let (mut rig, mut samples) = (Rig::mono("mode=monitor"), take.clone());
            for block in samples.chunks_mut(5000) {
                match is_watched {
                    true => rig.block(&mut [block]),
                    false => rig.real_time(|engine, _| engine.process(&mut [block])),
                }
                rig.real_time(|engine, _| engine.set_settings(&edit));
            }
            samples
        });
        assert!(watched == plain, "{mode}");
    }
}

#[test]
fn the_track_starts_within_a_tenth_of_a_second_once_monitor_mode_is_watched() {
    let (mut rig, mut samples) = (Rig::mono("mode=monitor"), voice(1.0));
    let (unwatched, watched) = samples.split_at_mut(samples_in(0.5));
    rig.real_time(|engine, _| engine.process(&mut [unwatched]));
    rig.block(&mut [watched]);
    let later = rig
        .track
        .iter()
        .filter(|frame| (0.6..0.8).contains(&frame.time_s));
    let pitches_hz = Vec::from_iter(later.map(|frame| frame.f0_hz));
    assert!(pitches_hz.len() > 15 && pitches_hz.iter().all(|hz| (210.0..230.0).contains(hz)));
}

#[test]
fn equal_channels_sound_as_one_does_until_they_part() {
    let (left, mut right) = (voice(0.9), voice(0.9));
    let parting = samples_in(0.6);
    right[parting..]
        .iter_mut()
        .for_each(|sample| *sample = -*sample);
    for mode in SOUNDING_MODES {
        let text = format!("h2=-20 tilt=2 {mode}");
        let mono = process(&left, &text);
        let sides = Rig::new(RATE_HZ, 2, &settings(&text)).render(&[&left, &right], &[512]);
        let (before, after) = (..parting - samples_in(0.1), parting + samples_in(0.1)..);
        assert!(sides[0][before] == sides[1][before], "{mode}");
        assert!(match_db(&mono[before], &sides[1][before]) > 60.0, "{mode}");
        let sum = mixed(&sides[0][after.clone()], &sides[1][after.clone()], 1.0);
        assert!(ratio_db(&mono[after], &sum) > 40.0, "{mode}");
    }
}
