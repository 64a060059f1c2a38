use std::fs::{self, File};

use fanwarp_audio_files::{Reader, SampleFormat, Spec, WavWriter};
use fanwarp_dsp::{Setting, Settings};
use fanwarp_editor::controls::{Request, Source, Task};

use super::rig::{RATE_HZ, Rig, write_wav};
use crate::remembered::Choices;

#[test]
fn a_picked_file_plays_from_its_start_and_its_folder_is_remembered() {
    let mut rig = Rig::playing();
    rig.play(1.0);
    rig.ask(Request::Select(Source::Singer));
    rig.pick(Request::Open, "take.wav");
    rig.assert_reaches(0.5, 0.5);
    let take = rig.shown().take.unwrap();
    assert_eq!((take.name.as_str(), take.length_s), ("take.wav", 4.0));
    assert_eq!(
        rig.backend.choices().folder.as_deref(),
        rig.path("take.wav").parent().unwrap().to_str()
    );
}

#[test]
fn the_sound_and_the_controls_go_on_while_a_dialog_is_open() {
    let mut rig = Rig::playing();
    rig.ask(Request::Open);
    rig.ask(Request::Seek { to_s: 1.0 });
    rig.assert_reaches(0.5, 1.5);
    assert_eq!(rig.shown().task, Some(Task::Asking));
    rig.answers.send(None).unwrap();
    rig.finish_tasks();
    assert_eq!(rig.told(), "");
}

#[test]
fn a_file_that_cannot_be_read_is_reported_and_the_take_plays_on() {
    let mut rig = Rig::playing();
    fs::write(rig.path("letter.wav"), "Dear teacher").unwrap();
    write_wav(&rig.path("empty.wav"), 8_000, 0.0, |_| 0.0);
    for name in ["letter.wav", "empty.wav", "missing.wav"] {
        rig.pick(Request::Open, name);
        rig.assert_told("!Not opened", name);
    }
    rig.assert_reaches(0.5, 0.5);
}

#[test]
fn a_named_file_that_cannot_be_read_does_not_stop_the_program() {
    let mut rig = Rig::new(Choices::default());
    rig.begin(Some(rig.path("missing.wav")));
    assert!(rig.told().starts_with("!Not opened"));
    assert_eq!(rig.shown().source, Source::Singer);
}

#[test]
fn the_saved_file_is_the_edited_take_at_its_own_rate_and_in_time_with_it() {
    let mut rig = Rig::playing();
    rig.plugin
        .set_settings(&Settings::default().with(Setting::OutputGain, -20.0));
    rig.pick(Request::Save, "quiet");
    rig.assert_told("Saved", "quiet.wav");
    let read = |name| {
        Reader::open(&rig.path(name))
            .unwrap()
            .read_up_to(usize::MAX)
            .unwrap()
            .remove(0)
    };
    let (take, saved) = (read("take.wav"), read("quiet.wav"));
    assert_eq!(saved.len(), take.len());
    // One sample out of step would be off by twice this.
    assert!(
        take.iter()
            .zip(saved)
            .all(|(take, saved)| (0.1 * take - saved).abs() < 1e-6)
    );
}

#[test]
fn saving_replaces_neither_the_take_nor_a_file_that_was_not_asked_about() {
    let mut rig = Rig::playing();
    fs::write(rig.path("other.wav"), "kept").unwrap();
    for (picked, name) in [("take.wav", "take.wav"), ("other", "other.wav")] {
        let before = fs::read(rig.path(name)).unwrap();
        rig.pick(Request::Save, picked);
        rig.assert_told("!Not saved", "");
        assert_eq!(fs::read(rig.path(name)).unwrap(), before);
    }
}

#[test]
fn a_file_that_is_saved_unchanged_says_why() {
    let mut rig = Rig::playing();
    rig.pick(Request::Save, "same.wav");
    rig.assert_told("!Saved", "Monitor");
}

#[test]
fn a_mono_take_is_saved_in_stereo_only_if_it_has_added_voices() {
    let mut rig = Rig::playing();
    for (text, channels) in [("voice2=off", 1), ("voice2=+3rd", 2)] {
        let settings = Settings::default().assigned([text]).unwrap();
        rig.plugin.set_settings(&settings);
        rig.pick(Request::Save, "saved.wav");
        let saved = Reader::open(&rig.path("saved.wav")).unwrap();
        assert_eq!(saved.spec().channels, channels);
    }
}

#[test]
fn one_channel_of_a_recording_is_played_saved_and_remembered() {
    let mut rig = Rig::new(Choices::default());
    let spec = Spec::new(RATE_HZ, 3, SampleFormat::F32);
    let mut writer = WavWriter::new(File::create(rig.path("trio.wav")).unwrap(), spec).unwrap();
    let planes = [0.1, 0.2, 0.3].map(|level| vec![level; RATE_HZ as usize]);
    writer.write(&planes).unwrap();
    writer.finish().unwrap();
    rig.begin(Some(rig.path("trio.wav")));
    assert_eq!(rig.play(0.2).last(), Some(&0.1));

    rig.ask(Request::UseChannel(Some(2)));
    rig.finish_tasks();
    assert_eq!(rig.play(0.2).last(), Some(&0.3));
    rig.pick(Request::Save, "third.wav");
    let mut saved = Reader::open(&rig.path("third.wav")).unwrap();
    assert_eq!(saved.read_up_to(usize::MAX).unwrap(), planes[2..]);

    let choices = rig.backend.choices();
    let mut rig = rig.restarted_with(choices);
    rig.begin(None);
    let take = rig.shown().take.unwrap();
    assert_eq!((take.channels, take.channel), (3, Some(2)));
}
