use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};

use fanwarp_editor::controls::{Direction, Request, Source};

use super::mock_devices::device;
use super::rig::{RATE_HZ, Rig};
use crate::remembered::Choices;

/// The mean of the mock microphone's first two channels.
const LEVEL: f32 = 0.15;

/// A disk with room for this many bytes.
struct SmallDisk<const BYTES: u64>(File);

impl<const BYTES: u64> Write for SmallDisk<BYTES> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match BYTES.saturating_sub(self.0.stream_position()?) as usize {
            0 => Err(io::Error::new(ErrorKind::StorageFull, "the disk is full")),
            room => self.0.write(&bytes[..room.min(bytes.len())]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<const BYTES: u64> Seek for SmallDisk<BYTES> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

fn listening() -> Rig {
    Rig::new(Choices::default()).listening()
}

/// Waits for a take that ends by itself.
fn wait_for_the_end(rig: &mut Rig) {
    while rig.shown().recorded_s.is_some() {
        std::thread::yield_now();
    }
    rig.finish_tasks();
}

/// Checks that the open take has the microphone's signal with no gap, and returns its length.
#[track_caller]
fn unbroken_s(rig: &mut Rig) -> f32 {
    let take = rig.take();
    assert!(take.iter().all(|sample| (sample - LEVEL).abs() < 1e-6));
    take.len() as f32 / RATE_HZ as f32
}

#[test]
fn a_take_goes_to_a_dated_file_which_then_waits_to_be_played() {
    let mut rig = listening();
    rig.ask(Request::Record(true));
    rig.play(1.5);
    assert_eq!(rig.shown().recorded_s, Some(1));
    rig.ask(Request::Record(false));
    rig.finish_tasks();
    assert_eq!(unbroken_s(&mut rig), 1.5);
    rig.assert_told("Recorded to", "takes");

    let shown = rig.shown();
    assert!(shown.source == Source::File && shown.paused && shown.recorded_s.is_none());
    let name = shown.take.unwrap().name;
    assert!(chrono::NaiveDateTime::parse_from_str(&name, "%Y-%m-%d %H.%M.%S.wav").is_ok());
    rig.ask(Request::Pause(false));
    assert!((rig.play(0.5).last().unwrap() - LEVEL).abs() < 1e-6);
}

#[test]
fn each_take_has_a_file_of_its_own_and_record_works_from_any_source() {
    let mut rig = listening();
    for length_s in [0.3, 0.2, 0.1] {
        rig.record(length_s);
        assert_eq!(unbroken_s(&mut rig), length_s);
    }
    assert_eq!(fs::read_dir(rig.path("takes")).unwrap().count(), 3);
}

#[test]
fn a_singer_who_has_unmuted_is_heard_in_the_next_take_unless_the_output_has_changed() {
    let mut rig = listening();
    let is_muted_in_a_take = |rig: &mut Rig| {
        rig.ask(Request::Record(true));
        let is_muted = rig.shown().muted;
        rig.record(0.1);
        is_muted
    };
    rig.ask(Request::Mute(false));
    assert!(!is_muted_in_a_take(&mut rig) && !is_muted_in_a_take(&mut rig));
    rig.ask(Request::UseDevice(Direction::Output, None));
    rig.play(0.1);
    assert!(is_muted_in_a_take(&mut rig));
}

#[test]
fn no_other_control_and_no_change_of_output_breaks_a_take() {
    let mut rig = listening();
    rig.devices.plug("Headphones", Direction::Output, 16_000);
    rig.ask(Request::Record(true));
    for request in [
        Request::Select(Source::Singer),
        Request::UseInputChannel(Some(3)),
        Request::UseDevice(Direction::Input, Some(device("Laptop"))),
        Request::UseDevice(Direction::Output, Some(device("Headphones"))),
        Request::Record(true),
    ] {
        rig.play(0.2);
        rig.ask(request);
    }
    rig.devices.unplug("Headphones", false);
    rig.record(1.0);
    assert_eq!(unbroken_s(&mut rig), 2.0);
}

#[test]
fn when_the_microphone_vanishes_what_was_sung_opens() {
    for says_so in [true, false] {
        let mut rig = listening();
        rig.ask(Request::Record(true));
        rig.play(0.7);
        rig.devices.unplug("Laptop", says_so);
        rig.play(5.5);
        wait_for_the_end(&mut rig);
        assert_eq!(unbroken_s(&mut rig), 0.7);
        assert!(
            rig.told()
                .contains("so far is kept. The microphone was lost.")
        );
    }
}

#[test]
fn a_chosen_microphone_that_comes_back_waits_for_the_end_of_the_take() {
    let input = Some(device("Interface"));
    let mut rig = Rig::new(Choices {
        input,
        ..Choices::default()
    })
    .listening();
    rig.ask(Request::Record(true));
    rig.play(0.5);
    rig.devices.plug("Interface", Direction::Input, RATE_HZ);
    rig.record(3.0);
    assert_eq!(unbroken_s(&mut rig), 3.5);
}

#[test]
fn when_the_disk_is_full_what_fitted_opens() {
    // Room for two seconds of 24-bit samples, the header, and part of a sample.
    let sink = |file| Box::new(SmallDisk::<48_081>(file)) as _;
    let mut rig = Rig::on_disk(Choices::default(), sink).listening();
    rig.ask(Request::Record(true));
    rig.play(3.0);
    wait_for_the_end(&mut rig);
    // The block that did not fit is lost whole.
    assert!((1.48..=2.0).contains(&unbroken_s(&mut rig)));
    rig.assert_told("!Recording stopped", "the disk is full");
}

#[test]
fn a_take_that_cannot_start_says_why_and_leaves_no_file() {
    let sink = |file| Box::new(SmallDisk::<10>(file)) as _;
    let mut rig = Rig::on_disk(Choices::default(), sink).listening();
    rig.record(0.1);
    rig.assert_told("!Not recording", "the disk is full");
    assert_eq!(fs::read_dir(rig.path("takes")).unwrap().count(), 0);

    let mut rig = Rig::playing();
    rig.record(0.1);
    assert!(
        rig.told()
            .contains("!Not recording. There is no microphone.")
    );
    assert_eq!(rig.shown().take.unwrap().name, "take.wav");
}

#[test]
fn a_take_that_was_never_stopped_is_open_at_the_next_start() {
    let mut rig = listening();
    rig.ask(Request::Record(true));
    rig.play(0.1);
    let autosaved = rig.backend.choices();
    rig.play(0.9);
    let mut rig = rig.restarted_with(autosaved).listening();
    assert_eq!(unbroken_s(&mut rig), 1.0);
    assert!(rig.shown().source == Source::File && rig.shown().paused);
    assert_eq!(rig.told(), "");
}
