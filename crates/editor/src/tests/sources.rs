//! Pauses, passes and changes of source: what the read-outs hold, and what an export holds.

use std::fs;
use std::sync::Arc;

use fanwarp_dsp::{Frame, Note};
use tempfile::TempDir;

use super::rig::Rig;
use crate::controls::{Controls, Playback, Request, Source, Take};
use crate::feed::Transport;
use crate::screen::Folders;
use crate::state::MIN_SIZE;

struct Desk {
    rig: Rig,
    folder: TempDir,
    /// The end of what has been played, on the feed's clock.
    now_s: f64,
}

impl Desk {
    fn new(controls: Option<Arc<Controls>>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let folders = Folders {
            exports: Some(folder.path().into()),
            ..Folders::default()
        };
        Self {
            rig: Rig::with(folders, controls),
            folder,
            now_s: 0.0,
        }
    }

    /// One note that lasts 0.96 s, live or from `song_s`.
    fn sing(&mut self, hz: f32, song_s: Option<f64>) {
        let start_s = self.now_s;
        self.now_s += 0.96;
        self.rig.play_frames(0.96, 0.05, |time_s| {
            let (mut frame, mut note) = (Frame::default(), Note::default());
            (note.start_s, note.end_s, note.centre_hz) = (start_s, time_s, hz);
            (frame.time_s, frame.f0_hz, frame.centre_hz) = (time_s, hz, hz);
            (frame.note, frame.harmonic_levels) = (Some(note), [0.05; 17]);
            frame.song_s = song_s.map(|song_s| song_s + time_s - start_s);
            frame
        });
        self.rig.harness.step();
    }

    /// The silence that lets the sound out, and then a while with no audio.
    fn stop(&mut self) {
        self.now_s += 0.256;
        self.rig.play(0.256, 0.0, false);
        (0..12).for_each(|_| self.rig.wait(0.25));
    }

    /// The times and the pitches of an exported track.
    fn track(&mut self, name: &str) -> Vec<(f64, f32)> {
        self.rig.click("Export");
        self.rig.click("Pitch track as CSV");
        let text = fs::read_to_string(self.folder.path().join(name)).unwrap();
        let rows = text
            .lines()
            .skip(1)
            .map(|row| Vec::from_iter(row.split(',')));
        Vec::from_iter(rows.map(|row| (row[0].parse().unwrap(), row[1].parse().unwrap())))
    }

    fn assert_holds_a4(&self) {
        assert_eq!(self.rig.value("Note"), "A4  ·  0 ct  ·  440.0 Hz");
        assert_eq!(self.rig.value("Held"), "Paused");
        assert!(
            !self
                .rig
                .texts()
                .any(|text| text.galley.text() == "No signal")
        );
        let viewport = &self.rig.harness.output().viewport_output[&egui::ViewportId::ROOT];
        assert_eq!(viewport.repaint_delay, std::time::Duration::MAX);
    }
}

fn playing(name: &str) -> Playback {
    let take = Take {
        name: name.into(),
        length_s: 200.0,
        outline: [1.0].into(),
        channels: 3,
        channel: None,
    };
    Playback {
        take: Some(take),
        ..Playback::default()
    }
}

#[test]
fn a_pause_holds_the_readouts_and_the_editor_rests() {
    let (controls, _requests) = Controls::new();
    let mut desk = Desk::new(Some(controls.clone()));
    desk.sing(440.0, None);
    let paused = Playback {
        source: Source::File,
        paused: true,
        ..playing("take.wav")
    };
    controls.publish(paused, Vec::new());
    desk.stop();
    desk.assert_holds_a4();
}

#[test]
fn a_host_that_stops_holds_the_readouts_until_someone_sings() {
    for says_so in [true, false] {
        let mut desk = Desk::new(None);
        let transport = Transport::new(!says_so, Some(0.0), None, None, None);
        desk.rig.host().song.locate(transport);
        desk.sing(440.0, Some(5.0));
        desk.stop();
        desk.assert_holds_a4();
        desk.sing(220.0, None);
        assert!(desk.rig.value("Note").starts_with("A3") && !desk.rig.has("Held"));
    }
}

#[test]
fn a_loop_is_exported_once_in_the_songs_time_and_live_singing_apart_from_it() {
    let mut desk = Desk::new(None);
    desk.sing(110.0, None);
    desk.sing(440.0, Some(5.0));
    desk.sing(330.0, Some(5.003));
    let track = desk.track("track-1.csv");
    assert!(track[0].0 == 5.0 && track[track.len() - 1].0 < 6.0);
    assert!(track.len() > 100 && track[1..].iter().all(|row| row.1 == 330.0));

    desk.sing(220.0, None);
    let track = desk.track("track-2.csv");
    assert!(track[0].0 == 0.0 && track.iter().all(|row| row.1 == 220.0));
}

#[test]
fn another_source_ends_a_freeze_and_is_exported_alone_under_its_name() {
    let (controls, _requests) = Controls::new();
    let mut desk = Desk::new(Some(controls.clone()));
    let open = |desk: &mut Desk, name| {
        desk.rig.host().song.open_recording("");
        controls.publish(playing(name), Vec::new());
        desk.rig.harness.step();
    };
    open(&mut desk, "anna.wav");
    desk.sing(440.0, Some(5.0));
    desk.rig.click("Freeze");
    open(&mut desk, "ben.flac");
    assert!(!desk.rig.has("Overview"));
    desk.sing(330.0, Some(1.0));
    let track = desk.track("ben-track-1.csv");
    assert!(track[0].0 >= 1.0 && track.iter().all(|row| row.1 == 330.0));

    let live = Playback {
        source: Source::Microphone,
        ..playing("ben.flac")
    };
    controls.publish(live, Vec::new());
    desk.rig.harness.step();
    desk.sing(220.0, None);
    let track = desk.track("microphone-track-1.csv");
    assert!(track[0].0 == 0.0 && track.iter().all(|row| row.1 == 220.0));
}

#[test]
fn midi_has_the_hosts_tempo_and_lies_on_the_beats_of_its_ruler() {
    let mut desk = Desk::new(None);
    desk.sing(440.0, Some(5.0));
    // The song was slower before, so its fifth second is beat 4 and not beat 5.
    let transport = Transport::new(false, Some(5.0), Some(60.0), Some(4.0), None);
    desk.rig.host().song.locate(transport);
    desk.rig.click("Export");
    desk.rig.click("Notes as MIDI");
    let path = desk.folder.path().join("notes-1.mid");
    // A beat of 0x0f4240 microseconds.
    assert_eq!(fs::read(&path).unwrap()[26..29], [0x0f, 0x42, 0x40]);
    let first = fanwarp_tracks::midi::read_keys(&path).unwrap()[0];
    assert!(
        first.key == 69 && (first.time_s - 4.0).abs() < 0.01,
        "{first:?}"
    );
}

#[test]
fn in_a_song_that_stands_still_the_tuner_gives_the_note_under_the_pointer() {
    let mut desk = Desk::new(None);
    desk.rig.click("View: Notes");
    desk.sing(220.0, Some(1.0));
    desk.sing(440.0, Some(1.96));
    desk.stop();
    let roll = desk.rig.rect("Song");
    let label =
        (desk.rig.texts()).find(|text| text.galley.text() == "A3 0" && roll.contains(text.pos));
    let under_label = label.unwrap().visual_bounding_rect().center_bottom() + egui::vec2(0.0, 10.0);
    desk.rig.point(under_label);
    assert!(desk.rig.value("Note").starts_with("A3") && desk.rig.value("Held") == "Pointer");
}

#[test]
fn the_standalone_program_imports_the_edits_that_its_dialog_picks() {
    let (controls, requests) = Controls::new();
    controls.publish(playing("take.wav"), Vec::new());
    let mut desk = Desk::new(Some(controls.clone()));
    for name in ["View: Notes", "Export", "Choose a file…"] {
        desk.rig.click(name);
    }
    let folder = Some(desk.folder.path().into());
    assert_eq!(requests.try_recv(), Ok(Request::ImportEdits { folder }));

    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "start_s,end_s,gain_db\n1,2,-6\n").unwrap();
    controls.offer_edits(file.path().into());
    desk.rig.harness.run_steps(2);
    assert_eq!(desk.rig.host().song.edits().as_slice()[0].gain_db, -6.0);
    desk.rig.click("Undo");
    assert!(desk.rig.host().song.edits().as_slice().is_empty());
}

#[test]
fn the_export_menu_fits_the_smallest_window_with_a_full_list_of_imports() {
    let mut desk = Desk::new(None);
    for name in ["a", "b", "c", "d", "e", "f", "a-notes-1", "harmonics-2"] {
        fs::write(desk.folder.path().join(format!("{name}.csv")), "").unwrap();
    }
    desk.rig.harness.set_size(MIN_SIZE.into());
    desk.sing(440.0, Some(1.0));
    desk.rig.click("View: Notes");
    desk.rig.click("Export");
    assert!(!desk.rig.has("notes-1") && !desk.rig.has("harmonics-2"));
    let advice = (desk.rig.texts()).find(|text| text.galley.text().starts_with("To import"));
    assert!(advice.unwrap().visual_bounding_rect().bottom() < MIN_SIZE[1]);
    assert!(desk.rig.rect("Time: In view").top() > desk.rig.rect("Export").bottom());
}
