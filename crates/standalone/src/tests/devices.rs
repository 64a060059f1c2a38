use fanwarp_dsp::{Mode, Setting};
use fanwarp_editor::controls::{Direction, Request, Source};

use super::mock_devices::device;
use super::rig::{RATE_HZ, Rig, TAKE_S};
use crate::plugin::Plugin;
use crate::remembered::Choices;

fn singing(choices: Choices) -> Rig {
    let mut rig = Rig::new(choices);
    rig.devices.plug("Laptop", Direction::Input, RATE_HZ);
    rig.devices.plug("Interface", Direction::Input, 16_000);
    rig.begin(None);
    rig
}

#[track_caller]
fn assert_hears(rig: &mut Rig, level: f32) {
    rig.play(0.3);
    let heard = rig.play(0.3);
    assert!(
        !heard.is_empty() && heard.iter().all(|sample| (sample - level).abs() < 0.005),
        "{heard:?}"
    );
}

#[test]
fn the_microphone_starts_muted_and_is_open_only_while_it_is_the_source() {
    let mut rig = singing(Choices::default());
    assert_hears(&mut rig, 0.0);
    rig.ask(Request::Mute(false));
    assert_hears(&mut rig, 0.15);
    rig.ask(Request::Select(Source::Singer));
    assert!(!rig.shown().muted);
    assert_eq!(rig.devices.in_use(), ["Speakers"]);
}

#[test]
fn a_microphone_that_has_only_ever_given_zeros_gets_one_hint() {
    let mut rig = singing(Choices::default());
    rig.devices.mute_inputs(true);
    rig.play(2.5);
    assert_eq!(rig.told(), "");
    rig.play(5.0);
    rig.assert_told("!The microphone gives only silence", "another input");
}

#[test]
fn a_microphone_with_a_noise_gate_gets_no_hint_once_it_has_been_heard() {
    let mut rig = singing(Choices::default());
    for (is_muted, seconds) in [(true, 1.0), (false, 0.1), (true, 4.0)] {
        rig.devices.mute_inputs(is_muted);
        rig.play(seconds);
    }
    assert_eq!(rig.told(), "");
}

#[test]
fn with_no_microphone_the_singer_plays() {
    let mut rig = Rig::new(Choices::default());
    rig.begin(None);
    rig.assert_told("There is no microphone", "singer");
    assert!(rig.play(1.0).iter().any(|sample| sample.abs() > 0.05));
}

#[test]
fn the_chosen_input_and_channel_are_heard_in_this_run_and_the_next() {
    let mut first = singing(Choices::default());
    first.ask(Request::ListDevices(Direction::Input));
    let interface = first.shown().input.offered.pop();
    first.ask(Request::UseDevice(Direction::Input, interface));
    first.ask(Request::UseInputChannel(Some(2)));
    let next = singing(first.backend.choices());
    for mut rig in [first, next] {
        rig.ask(Request::Mute(false));
        assert_hears(&mut rig, 0.3);
        assert_eq!(rig.devices.in_use(), ["Speakers", "Interface"]);
        assert_eq!(rig.told(), "");
    }
}

#[test]
fn the_default_replaces_a_device_that_disappears_until_it_is_back() {
    for says_so in [true, false] {
        let mut rig = singing(Choices {
            input: Some(device("Interface")),
            ..Choices::default()
        });
        rig.play(0.1);
        rig.devices.unplug("Interface", says_so);
        if !says_so {
            rig.play(2.1);
            rig.assert_told("!The microphone “Interface” does not answer", "");
        }
        rig.play(8.0);
        rig.assert_told(
            "!The microphone “Interface” cannot be used",
            "not connected",
        );
        assert!(rig.shown().input.is_missing);
        assert_eq!(rig.devices.in_use(), ["Speakers", "Laptop"]);

        rig.devices.plug("Interface", Direction::Input, RATE_HZ);
        rig.play(2.1);
        rig.assert_told("The microphone “Interface”", "in use again");
        assert_eq!(rig.devices.in_use(), ["Speakers", "Interface"]);
    }
}

#[test]
fn when_headphones_are_pulled_out_the_microphone_is_muted() {
    let mut rig = singing(Choices::default());
    rig.devices.plug("Headphones", Direction::Output, RATE_HZ);
    rig.ask(Request::UseDevice(
        Direction::Output,
        Some(device("Headphones")),
    ));
    rig.play(2.1);
    rig.ask(Request::Mute(false));
    assert_hears(&mut rig, 0.15);
    rig.devices.unplug("Headphones", true);
    let heard = rig.play(0.5);
    assert!(
        !heard.is_empty() && heard.iter().all(|&sample| sample == 0.0),
        "{heard:?}"
    );
}

#[test]
fn the_take_goes_on_with_no_output_and_on_one_that_returns_at_another_rate() {
    let mut rig = Rig::playing();
    rig.play(2.0);
    rig.devices.unplug("Speakers", true);
    rig.play(0.5);
    rig.assert_told("!The sound output cannot be used", "runs silently");
    assert!((rig.shown().position_s - 2.5).abs() < 0.1);

    rig.devices.plug("Speakers", Direction::Output, 16_000);
    while rig.devices.in_use().is_empty() {
        rig.play(0.01);
    }
    rig.finish_tasks();
    let position_s = rig.shown().position_s as f32;
    rig.assert_reaches(0.5, (position_s + 0.5) % TAKE_S);
    rig.assert_told("The sound output", "in use again");
}

#[test]
fn an_engine_that_failed_is_replaced_at_once_and_the_user_is_told() {
    let mut rig = singing(Choices::default());
    let settings = rig.plugin.settings().with_mode(Mode::Live);
    rig.plugin
        .set_settings(&settings.with(Setting::OutputGain, -20.0));
    rig.ask(Request::Mute(false));
    assert_hears(&mut rig, 0.015);
    rig.plugin.fail();
    assert_hears(&mut rig, 0.015);
    rig.assert_told("!Fanwarp met a fault", "engine again");

    // One that fails again at once is not rebuilt fifty times a second.
    rig.plugin.fail();
    assert_hears(&mut rig, 0.15);
    rig.play(2.0);
    assert_hears(&mut rig, 0.015);
}

#[test]
fn the_engine_hears_the_microphone_while_the_output_hangs_and_the_user_is_told() {
    let mut rig = singing(Choices::default());
    rig.play(0.5);
    rig.devices.stall("Speakers", true);
    rig.play(0.3);
    let before = rig.plugin.sounding_samples();
    rig.play(2.0);
    let heard_s = (rig.plugin.sounding_samples() - before) as f32 / RATE_HZ as f32;
    assert!((heard_s - 2.0).abs() < 0.1, "{heard_s}");
    rig.assert_told("!The sound output does not answer", "");
}
