use std::f32::consts::TAU;
use std::fs;

use fanwarp_audio_files::Reader;
use fanwarp_dsp::{Setting, Settings};
use fanwarp_editor::controls::{Request, Source};
use fanwarp_editor::song::Stored;

use super::rig::{RATE_HZ, Rig, write_wav};
use crate::plugin::Plugin;
use crate::remembered::Choices;

/// Lowers the second note by 20 dB.
const EDITS: &str = "1 1.8 330 0 100 100 0 -20;";

/// With `song.wav` open: notes of 220 Hz and 330 Hz, from 0 s and 1 s.
fn with_song() -> Rig {
    let mut rig = Rig::new(Choices::default());
    rig.plugin.set_settings(&Settings::default());
    write_wav(&rig.path("song.wav"), RATE_HZ, 2.0, |time_s| {
        let hz = if time_s < 1.0 { 220.0 } else { 330.0 };
        0.3 * f32::from(time_s.fract() < 0.8) * (TAU * hz * time_s).sin()
    });
    rig.begin(Some(rig.path("song.wav")));
    rig
}

fn edit(rig: &Rig) {
    let edits = EDITS.into();
    (rig.plugin.song()).load(&Stored {
        edits,
        ..Stored::default()
    });
}

/// Waits for the analysis, and returns the MIDI key of each note.
fn analysed_keys(rig: &mut Rig) -> Vec<i64> {
    while rig.shown().analysed.is_some() {
        std::thread::yield_now();
    }
    let picture: serde_json::Value =
        serde_json::from_str(&rig.plugin.song().store().picture).unwrap();
    let notes = picture["notes"].as_array().unwrap().iter();
    notes
        .map(|note| (note[2].as_i64().unwrap() + 50) / 100)
        .collect()
}

#[test]
fn an_opened_recording_is_analysed_without_being_played_and_again_for_a_new_range() {
    let mut rig = with_song();
    assert_eq!(analysed_keys(&mut rig), [57, 64]);
    rig.plugin
        .set_settings(&Settings::default().with(Setting::F0Min, 280.0));
    assert_eq!(analysed_keys(&mut rig), [64]);
}

#[test]
fn save_includes_the_edits() {
    let mut rig = with_song();
    edit(&rig);
    rig.pick(Request::Save, "edited.wav");
    let mut reader = Reader::open(&rig.path("edited.wav")).unwrap();
    let saved = reader.read_up_to(usize::MAX).unwrap().remove(0);
    let peak =
        |from: usize| (saved[from..from + 800].iter()).fold(0.0, |peak, x| x.abs().max(peak));
    assert!((peak(3200) - 0.3).abs() < 0.003 && (peak(11_200) - 0.03).abs() < 0.001);
}

#[test]
fn edits_come_back_with_their_recording_also_in_a_later_run_and_under_a_new_name() {
    let mut rig = with_song();
    edit(&rig);
    write_wav(&rig.path("other.wav"), RATE_HZ, 2.0, |_| 0.0);
    rig.pick(Request::Open, "other.wav");
    assert_eq!(rig.plugin.song().store_edits(), "");
    edit(&rig);

    let mut rig = rig.restarted();
    fs::rename(rig.path("song.wav"), rig.path("verse.wav")).unwrap();
    for name in ["verse.wav", "other.wav"] {
        rig.pick(Request::Open, name);
        assert_eq!(rig.plugin.song().store_edits(), EDITS);
    }
}

#[test]
fn edits_are_written_within_a_second_and_a_damaged_file_is_copied_aside() {
    let mut rig = with_song();
    edit(&rig);
    rig.play(1.1);
    let kept = fs::read_dir(rig.path("edits"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    assert_eq!(fs::read_to_string(&kept).unwrap(), EDITS);

    let damaged = format!("{EDITS}1.9 2 ?");
    fs::write(&kept, &damaged).unwrap();
    rig.pick(Request::Open, "song.wav");
    assert_eq!(rig.plugin.song().store_edits(), EDITS);
    assert_eq!(
        fs::read_to_string(kept.with_extension("damaged.txt")).unwrap(),
        damaged
    );
}

#[test]
fn edits_that_cannot_be_written_are_reported_once() {
    let mut rig = with_song();
    fs::write(rig.path("edits"), "in the way").unwrap();
    edit(&rig);
    rig.play(3.0);
    rig.assert_told("!Your edits are not kept", "edits");
}

#[test]
fn the_file_that_is_picked_for_import_goes_to_the_editor_once() {
    let mut rig = Rig::playing();
    rig.pick(Request::ImportEdits { folder: None }, "edits.csv");
    assert_eq!(rig.controls.take_edits(), Some(rig.path("edits.csv")));
    assert_eq!(rig.controls.take_edits(), None);
}

#[test]
fn edits_that_cannot_be_written_outlast_another_recording_and_are_written_once_they_can_be() {
    let mut rig = with_song();
    fs::write(rig.path("edits"), "in the way").unwrap();
    edit(&rig);
    write_wav(&rig.path("other.wav"), RATE_HZ, 2.0, |_| 0.0);
    rig.pick(Request::Open, "other.wav");
    rig.pick(Request::Open, "song.wav");
    assert_eq!(rig.plugin.song().store_edits(), EDITS);

    fs::remove_file(rig.path("edits")).unwrap();
    let mut rig = rig.restarted();
    rig.pick(Request::Open, "song.wav");
    assert_eq!(rig.plugin.song().store_edits(), EDITS);
}

#[test]
fn edits_that_belong_to_no_recording_are_reported_once() {
    let mut rig = Rig::new(Choices::default()).listening();
    edit(&rig);
    rig.play(3.0);
    rig.assert_told("!These edits are not kept", "export");
}

#[test]
fn the_source_stays_while_a_dialog_is_open() {
    let mut rig = with_song();
    rig.ask(Request::Save);
    rig.ask(Request::Select(Source::Singer));
    assert_eq!(rig.shown().source, Source::File);
}
