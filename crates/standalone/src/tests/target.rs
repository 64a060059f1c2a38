use std::f32::consts::TAU;
use std::fs::{self, File};

use fanwarp_dsp::{Note, Setting, Settings};
use fanwarp_editor::controls::{Direction, Request, Source, Tone};
use fanwarp_editor::song::Stored;

use super::mock_devices::device;
use super::rig::{RATE_HZ, Rig, write_wav};
use crate::plugin::Plugin;
use crate::remembered::Choices;

/// The target starts this late on the microphone's timeline.
const LEAD_IN_S: f64 = 2.0;

/// With a target of six seconds that is silent but for a click at the start of each.
fn with_clicks() -> Rig {
    let mut rig = Rig::new(Choices::default()).listening();
    let click = |time_s: f32| f32::from(time_s > 0.0 && time_s.fract() == 0.0);
    write_wav(&rig.path("clicks.wav"), RATE_HZ, 6.0, click);
    rig.pick(Request::OpenTarget, "clicks.wav");
    rig
}

/// With a target of an A4 and an E5, of a second each.
fn with_midi() -> Rig {
    let mut rig = Rig::new(Choices::default()).listening();
    let notes = [(0.0, 69), (1.0, 76)].map(|(start_s, key)| {
        let mut note = Note::of_key(key, 100, 440.0);
        (note.start_s, note.end_s) = (start_s, start_s + 1.0);
        note
    });
    let file = File::create(rig.path("tune.mid")).unwrap();
    fanwarp_tracks::notes::write_midi(file, &notes, 440.0, 120.0).unwrap();
    rig.pick(Request::OpenTarget, "tune.mid");
    rig
}

/// The times of the clicks in `samples`, to the millisecond.
fn clicks_s(samples: &[f32]) -> Vec<f64> {
    let loud = samples.iter().enumerate().filter(|(_, x)| **x > 0.5);
    Vec::from_iter(loud.map(|(n, _)| (1e3 * n as f64 / f64::from(RATE_HZ)).round() / 1e3))
}

/// The frequency of a tone that rises through zero once a period.
fn pitch_hz(samples: &[f32]) -> f32 {
    let rises =
        Vec::from_iter((1..samples.len()).filter(|&n| samples[n - 1] < 0.0 && samples[n] >= 0.0));
    (rises.len() - 1) as f32 * RATE_HZ as f32 / (rises[rises.len() - 1] - rises[0]) as f32
}

#[track_caller]
fn assert_sounds(rig: &mut Rig, hz: f32) {
    rig.play(0.05);
    let found_hz = pitch_hz(&rig.play(0.4));
    assert!((found_hz / hz - 1.0).abs() < 0.001, "{found_hz} Hz");
}

fn is_silent(rig: &mut Rig) -> bool {
    rig.play(0.05);
    rig.play(0.2).iter().all(|&sample| sample == 0.0)
}

#[test]
fn a_singer_who_is_in_time_is_recorded_in_time_whatever_the_devices_latencies() {
    let mut rig = with_clicks();
    rig.devices.echo();
    rig.record(5.5);
    assert_eq!(rig.shown().target.unwrap().start_s, LEAD_IN_S);
    assert_eq!(clicks_s(&rig.take()), [3.0, 4.0, 5.0]);
}

#[test]
fn after_a_dropout_of_the_output_the_target_is_back_in_time_with_the_take() {
    let mut rig = with_clicks();
    rig.devices.echo();
    rig.ask(Request::Record(true));
    rig.play(3.1);
    rig.devices.stall("Speakers", true);
    rig.play(0.15);
    rig.devices.stall("Speakers", false);
    rig.record(2.25);
    assert_eq!(clicks_s(&rig.take()), [3.0, 4.0, 5.0]);
}

#[test]
fn the_picture_of_a_singer_is_placed_at_what_they_heard() {
    let mut rig = with_clicks();
    rig.devices.echo();
    rig.ask(Request::Pause(false));
    while rig.plugin.sounding_samples() == 0 {
        rig.play(0.01);
    }
    // The first click has come in with the block of 10 ms that starts here.
    let before_s = LEAD_IN_S + 1.0 - rig.plugin.transport().position_s;
    assert!((-1e-6..0.01).contains(&before_s), "{before_s}");
}

#[test]
fn a_looped_phrase_is_recorded_with_a_lead_in_and_stays_looped_for_the_next_take() {
    let mut rig = with_clicks();
    rig.devices.echo();
    let (from_s, to_s) = (LEAD_IN_S + 3.5, LEAD_IN_S + 4.5);
    rig.ask(Request::LoopPassage { from_s, to_s });
    for _ in 0..2 {
        rig.record(4.0);
        let shown = rig.shown();
        assert_eq!(shown.target.unwrap().start_s, LEAD_IN_S - 3.5);
        assert_eq!(shown.passage_s, Some([LEAD_IN_S, LEAD_IN_S + 1.0]));
        assert_eq!(clicks_s(&rig.take()), [0.5, 1.5, 2.5, 3.5]);
    }
}

#[test]
fn while_someone_sings_along_the_phrase_loops_and_the_microphone_stays_muted() {
    let mut rig = with_clicks();
    let (from_s, to_s) = (LEAD_IN_S + 0.8, LEAD_IN_S + 1.3);
    rig.ask(Request::LoopPassage { from_s, to_s });
    assert!(is_silent(&mut rig));
    rig.ask(Request::Pause(false));
    let heard = rig.play(1.5);
    assert_eq!(clicks_s(&heard), [0.2, 0.7, 1.2]);
    assert_eq!(heard.iter().filter(|&&sample| sample != 0.0).count(), 3);
}

#[test]
fn played_back_the_target_waits_for_the_engine_and_can_be_moved_and_muted() {
    let mut rig = with_clicks();
    rig.plugin.set_settings(&Settings::default());
    let click = |time_s: f32| 0.6 * f32::from(time_s == 1.5);
    write_wav(&rig.path("take.wav"), RATE_HZ, 1.9, click);
    rig.pick(Request::Open, "take.wav");
    let mut clicks_after = |request| {
        rig.ask(request);
        rig.ask(Request::Seek { to_s: 0.9 });
        clicks_s(&rig.play(0.9))
    };
    let apart = clicks_after(Request::MoveTarget { start_s: 0.2 });
    assert!((apart[1] - apart[0] - 0.3).abs() < 1e-6, "{apart:?}");
    assert_eq!(clicks_after(Request::MoveTarget { start_s: 0.5 }).len(), 1);
    rig.ask(Request::MoveTarget { start_s: 0.2 });
    rig.ask(Request::MuteTarget(true));
    rig.ask(Request::Seek { to_s: 0.9 });
    assert_eq!(clicks_s(&rig.play(0.9)).len(), 1);
}

#[test]
fn a_midi_target_sounds_its_notes_at_the_chosen_octave_and_tuning() {
    let mut rig = with_midi();
    assert_eq!(rig.shown().target.unwrap().sung.notes().len(), 2);
    rig.ask(Request::Seek { to_s: LEAD_IN_S });
    rig.ask(Request::Pause(false));
    assert_sounds(&mut rig, 440.0);
    rig.ask(Request::TransposeTarget { octaves: -1 });
    assert_sounds(&mut rig, 220.0);
    rig.play(0.1);
    rig.plugin
        .set_settings(&rig.plugin.settings().with(Setting::Tuning, 432.0));
    assert_sounds(&mut rig, 216.0 * (7.0_f32 / 12.0).exp2());
    rig.ask(Request::CloseTarget);
    assert!(is_silent(&mut rig) && rig.shown().target.is_none());
}

#[test]
fn a_recorded_target_has_its_notes_found_and_plays_on_an_output_at_another_rate() {
    let mut rig = Rig::new(Choices::default()).listening();
    let sine = |time_s: f32| 0.3 * (TAU * 220.0 * time_s).sin();
    write_wav(&rig.path("teacher.wav"), 12_000, 1.0, sine);
    rig.devices.plug("Headphones", Direction::Output, 16_000);
    rig.ask(Request::UseDevice(
        Direction::Output,
        Some(device("Headphones")),
    ));
    rig.pick(Request::OpenTarget, "teacher.wav");
    while rig.shown().target.unwrap().analysed.is_some() {
        std::thread::yield_now();
    }
    let target = rig.shown().target.unwrap();
    assert!(matches!(target.sung.notes(), [note] if note.key(440.0).0 == 57));

    rig.ask(Request::UseDevice(Direction::Output, None));
    rig.finish_tasks();
    rig.ask(Request::Seek { to_s: LEAD_IN_S });
    rig.ask(Request::Pause(false));
    assert_sounds(&mut rig, 220.0);
}

#[test]
fn a_file_that_is_no_target_is_reported_and_the_old_one_stays() {
    let mut rig = with_midi();
    fs::write(rig.path("letter.mid"), "Dear teacher").unwrap();
    rig.pick(Request::OpenTarget, "letter.mid");
    rig.assert_told("!Not opened", "letter.mid");
    assert_eq!(rig.shown().target.unwrap().name, "tune.mid");
}

#[test]
fn a_recordings_edits_are_kept_off_someone_who_sings_along_and_come_back() {
    let mut rig = with_midi();
    rig.record(1.0);
    let edits = "0.1 0.8 0 0 100 100 0 -20;";
    rig.plugin.song().load(&Stored {
        edits: edits.into(),
        ..Stored::default()
    });
    for (source, expected) in [(Source::Microphone, ""), (Source::File, edits)] {
        rig.ask(Request::Select(source));
        assert_eq!(rig.plugin.song().store_edits(), expected);
    }
}

#[test]
fn the_lesson_is_there_again_after_quitting_and_each_take_keeps_its_own_offset() {
    let mut rig = with_midi();
    rig.record(0.5);
    let first = rig.shown().take.unwrap().name;
    rig.record(0.5);
    rig.ask(Request::TransposeTarget { octaves: -1 });
    rig.ask(Request::MoveTarget { start_s: 1.75 });
    let (before, choices) = (rig.shown(), rig.backend.choices());

    let mut rig = rig.restarted_with(choices).listening();
    let (shown, target) = (rig.shown(), rig.shown().target.unwrap());
    assert_eq!((shown.source, shown.paused), (Source::File, true));
    assert_eq!(shown.take, before.take);
    assert_eq!(
        (&*target.name, target.octaves, target.start_s),
        ("tune.mid", -1, 1.75)
    );
    rig.pick(Request::Open, &format!("takes/{first}"));
    assert_eq!(rig.shown().target.unwrap().start_s, LEAD_IN_S);
}

#[test]
fn a_lesson_whose_files_are_gone_says_so_once_and_starts_on_the_microphone() {
    let mut rig = with_midi();
    rig.record(0.5);
    fs::remove_dir_all(rig.path("takes")).unwrap();
    fs::remove_file(rig.path("tune.mid")).unwrap();
    for messages in [2, 0] {
        let choices = rig.backend.choices();
        rig = rig.restarted_with(choices).listening();
        assert_eq!(rig.told().lines().count(), messages);
        assert_eq!(rig.shown().source, Source::Microphone);
    }
}

#[test]
fn a_lesson_whose_files_do_not_open_once_is_there_at_the_next_start() {
    let mut rig = with_midi();
    rig.record(0.5);
    let take = rig.shown().take.unwrap().name;
    let paths = [rig.path("takes").join(take), rig.path("tune.mid")];
    let contents = paths.each_ref().map(|path| fs::read(path).unwrap());
    for is_whole in [false, true] {
        for (path, bytes) in paths.iter().zip(&contents) {
            fs::write(path, &bytes[..if is_whole { bytes.len() } else { 3 }]).unwrap();
        }
        let choices = rig.backend.choices();
        rig = rig.restarted_with(choices).listening();
        let shown = rig.shown();
        assert_eq!(
            [shown.take.is_some(), shown.target.is_some()],
            [is_whole; 2]
        );
    }
}

#[test]
fn a_starting_note_ends_by_itself_and_a_drone_when_it_is_told_to() {
    let mut rig = Rig::new(Choices::default()).listening();
    for is_held in [false, true] {
        rig.ask(Request::Sound(Some(Tone { key: 57, is_held })));
        assert_sounds(&mut rig, 220.0);
        rig.play(3.0);
        assert_eq!(is_silent(&mut rig), !is_held);
        assert_eq!(rig.shown().tone.is_some(), is_held);
    }
    rig.ask(Request::Sound(None));
    assert!(is_silent(&mut rig));
    assert_eq!(rig.told(), "");
}

#[test]
fn neither_the_target_nor_the_drone_makes_a_click() {
    let mut rig = with_midi();
    let tone = |key| Request::Sound(Some(Tone { key, is_held: true }));
    rig.ask(Request::TransposeTarget { octaves: -2 });
    rig.ask(Request::Seek { to_s: 2.113 });
    let mut heard = Vec::new();
    for request in [
        Request::Pause(false),
        Request::Seek { to_s: 2.4567 },
        Request::MuteTarget(true),
        Request::MuteTarget(false),
        Request::Pause(true),
        tone(44),
        tone(43),
        Request::Sound(None),
    ] {
        rig.ask(request);
        heard.extend(rig.play(0.13));
    }
    // At 110 Hz the tone's own steepest step is 0.043, and it peaks near 0.2.
    let steps = heard.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    assert!((0.03..0.05).contains(&steps.fold(0.0, f32::max)));
}
