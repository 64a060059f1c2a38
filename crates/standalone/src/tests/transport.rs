use fanwarp_editor::controls::{Request, Source};

use super::mock_devices::PERIODS_PER_S;
use super::rig::{RATE_HZ, Rig, TAKE_S};

#[test]
fn a_pause_is_silent_and_keeps_the_place() {
    let mut rig = Rig::playing();
    rig.assert_reaches(1.0, 1.0);
    rig.ask(Request::Pause(true));
    rig.play(0.05);
    assert!(rig.play(0.5).iter().all(|&sample| sample == 0.0));
    rig.ask(Request::Pause(false));
    rig.assert_reaches(0.5, 1.5);
}

#[test]
fn a_seek_is_shown_at_once_and_heard_even_if_it_is_the_same_again() {
    let mut rig = Rig::playing();
    for _ in 0..2 {
        rig.ask(Request::Seek { to_s: 2.0 });
        assert_eq!(rig.shown().position_s, 2.0);
        rig.assert_reaches(0.3, 2.3);
    }
}

#[test]
fn at_its_end_the_take_loops_or_waits_at_its_start() {
    let mut rig = Rig::playing();
    let near_end = Request::Seek {
        to_s: f64::from(TAKE_S) - 0.2,
    };
    rig.ask(near_end.clone());
    rig.assert_reaches(0.5, 0.3);
    rig.ask(Request::Loop(false));
    rig.ask(near_end);
    rig.assert_reaches(0.5, 0.0);
    assert!(rig.shown().paused);
    rig.ask(Request::Pause(false));
    rig.assert_reaches(0.2, 0.2);
}

#[test]
fn a_passage_loops_until_a_seek_leaves_it() {
    let mut rig = Rig::playing();
    rig.ask(Request::LoopPassage {
        from_s: 1.5,
        to_s: 1.0,
    });
    rig.assert_reaches(1.2, 1.2);
    rig.ask(Request::Seek { to_s: 0.8 });
    rig.assert_reaches(1.0, 1.8);
    assert_eq!(rig.shown().passage_s, None);
}

#[test]
fn no_control_makes_a_click() {
    let mut rig = Rig::playing();
    let mut heard = Vec::new();
    for request in [
        Request::Seek { to_s: 3.0 },
        Request::Pause(true),
        Request::Pause(false),
        Request::LoopPassage {
            from_s: 2.0,
            to_s: 2.15,
        },
        Request::Mute(true),
        Request::Mute(false),
        Request::Select(Source::Microphone),
        Request::Select(Source::File),
    ] {
        rig.ask(request);
        heard.extend(rig.play(0.2));
    }
    assert!(heard.iter().any(|&sample| sample > 0.7));
    let steepest = heard
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs())
        .fold(0.0, f32::max);
    assert!(steepest < 0.03, "{steepest}");
}

#[test]
fn the_plugin_is_told_where_in_the_recording_each_block_lies() {
    let mut rig = Rig::playing();
    rig.ask(Request::LoopPassage {
        from_s: 1.0,
        to_s: 1.503,
    });
    let period_samples = (RATE_HZ / PERIODS_PER_S) as usize;
    for length_s in [0.3, 0.5] {
        let heard = rig.play(length_s);
        let heard_s = TAKE_S * heard[heard.len() - period_samples];
        let transport = rig.plugin.transport();
        assert!(transport.is_playing && (transport.position_s as f32 - heard_s).abs() < 1e-3);
    }
    for request in [Request::Pause(true), Request::Select(Source::Singer)] {
        rig.ask(request);
        rig.play(0.1);
        assert!(!rig.plugin.transport().is_playing);
    }
}
