//! Note edits in a project: stored, loaded and played. The host checks that no block allocates.

use std::iter;
use std::ops::Range;

use fanwarp_dsp::Setting;
use fanwarp_singer::Melody;
use serde_json::{Value, json};

use crate::host::{Format, Plugin, Stream};
use crate::signals::*;

in_both_formats![
    the_first_stored_edits_play_with_the_editor_closed_and_are_saved_as_they_were,
    edits_outlast_a_change_of_rate_and_of_mode_and_play_in_a_bounce,
    edits_stay_on_their_notes_through_loops_and_seeks,
    edits_that_are_loaded_during_playback_are_heard,
    with_no_transport_no_edit_is_played,
    a_state_from_before_edits_has_none,
    damaged_edits_cost_only_themselves,
];

/// As the first release with note edits stored them. It must never be edited. The second note of
/// [`song`] is raised by 200 cents.
const WITH_EDITS: &str = include_str!("state-1-edits.json");
/// The steady parts of the song's two notes.
const NOTES_S: [Range<f64>; 2] = [0.3..0.5, 0.9..1.1];
const AS_SUNG: [f64; 2] = [0.0; 2];
const AS_EDITED: [f64; 2] = [0.0, 200.0];

/// Two notes of 220 Hz, from 0.1 s and from 0.7 s.
pub(crate) fn song(rate_hz: u32) -> Vec<f32> {
    let is_sung = |time_s| (0.1..0.6).contains(&time_s) || (0.7..1.2).contains(&time_s);
    let melody = Melody::at_rate(rate_hz, 1.5, |time_s| 220.0 * f64::from(is_sung(time_s)));
    melody.sung(250.0, |_| 1.0)
}

pub(crate) fn with_edits(format: Format) -> Plugin {
    let mut plugin = Plugin::new(format);
    assert!(plugin.load(WITH_EDITS.as_bytes()));
    plugin
}

pub(crate) fn stored(plugin: &mut Plugin, field: &str) -> Value {
    serde_json::from_slice::<Value>(&plugin.save()).unwrap()["fields"][field].take()
}

/// The pitch of a near sine above 220 Hz, from its zero crossings, to 10 cents.
fn cents(audio: &[f32], rate_hz: u32) -> f64 {
    let rising = (1..audio.len()).filter(|&n| audio[n - 1] < 0.0 && audio[n] >= 0.0);
    let rising = Vec::from_iter(rising);
    let period = (rising[rising.len() - 1] - rising[0]) as f64 / (rising.len() - 1) as f64;
    (120.0 * (f64::from(rate_hz) / period / 220.0).log2()).round() * 10.0
}

/// Plays the song from `start_s`, and returns the shift of each note that starts after that.
pub(crate) fn shifts(plugin: &Plugin, stream: &mut Stream, rate_hz: u32, start_s: f64) -> Vec<f64> {
    let sample = |time_s: f64| (time_s * f64::from(rate_hz)) as usize;
    let (start, latency) = (sample(start_s), plugin.latency_samples());
    stream.song_position = stream.song_position.and(Some(start as i64));
    let input = [song(rate_hz)[start..].to_vec()];
    let output = stream
        .play_in_blocks(&input, &[], iter::repeat(333))
        .remove(0);
    let notes = NOTES_S.into_iter().filter(|note_s| note_s.start > start_s);
    let heard = |time_s| sample(time_s) - start + latency;
    (notes.map(|note_s| cents(&output[heard(note_s.start)..heard(note_s.end)], rate_hz))).collect()
}

pub(crate) fn start_song(plugin: &mut Plugin, rate_hz: u32) -> Stream {
    let mut stream = plugin.start(rate_hz.into(), 1);
    stream.song_position = Some(0);
    stream
}

fn bounced_shifts(plugin: &mut Plugin, rate_hz: u32) -> Vec<f64> {
    let mut stream = start_song(plugin, rate_hz);
    let shifts = shifts(plugin, &mut stream, rate_hz, 0.0);
    plugin.stop(stream);
    shifts
}

fn the_first_stored_edits_play_with_the_editor_closed_and_are_saved_as_they_were(format: Format) {
    let mut plugin = with_edits(format);
    assert_eq!(bounced_shifts(&mut plugin, RATE_HZ), AS_EDITED);
    let pinned: Value = serde_json::from_str(WITH_EDITS).unwrap();
    for field in ["note_edits", "song"] {
        assert_eq!(stored(&mut plugin, field), pinned["fields"][field]);
    }
}

fn edits_outlast_a_change_of_rate_and_of_mode_and_play_in_a_bounce(format: Format) {
    let mut plugin = with_edits(format);
    for (rate_hz, mode, is_offline) in [(44_100, "Live", false), (16_000, "Fine", true)] {
        let value = plugin.instance.parse(Setting::Mode, mode).unwrap();
        plugin.instance.set_value(Setting::Mode, value);
        plugin.is_offline = is_offline;
        assert_eq!(bounced_shifts(&mut plugin, rate_hz), AS_EDITED, "{mode}");
    }
}

fn edits_stay_on_their_notes_through_loops_and_seeks(format: Format) {
    let mut plugin = with_edits(format);
    let mut stream = start_song(&mut plugin, RATE_HZ);
    // Into the edited note, so that the first jump leaves it while it sounds.
    stream.play(&[song(RATE_HZ)[..RATE_HZ as usize].to_vec()]);
    for (start_s, first_note) in [(0.0, 0), (0.0, 0), (0.65, 1), (0.75, 1), (0.15, 0)] {
        let shifts = shifts(&plugin, &mut stream, RATE_HZ, start_s);
        assert_eq!(shifts, AS_EDITED[first_note..], "from {start_s} s");
    }
    plugin.stop(stream);
}

fn edits_that_are_loaded_during_playback_are_heard(format: Format) {
    let mut plugin = Plugin::new(format);
    let (plain, mut stream) = (plugin.save(), start_song(&mut plugin, RATE_HZ));
    for (state, expected) in [(WITH_EDITS.as_bytes(), AS_EDITED), (&plain, AS_SUNG)] {
        assert!(plugin.load(state));
        assert_eq!(shifts(&plugin, &mut stream, RATE_HZ, 0.0), expected);
    }
    plugin.stop(stream);
}

fn with_no_transport_no_edit_is_played(format: Format) {
    let (mut plugin, input) = (with_edits(format), [song(RATE_HZ)]);
    let output = plugin.render(&input);
    assert_same(&output, &delayed(&input, plugin.latency_samples()));
}

fn a_state_from_before_edits_has_none(format: Format) {
    let mut plugin = with_edits(format);
    assert!(plugin.load(br#"{"params": {}, "fields": {"format": "1"}}"#));
    assert_eq!(stored(&mut plugin, "note_edits"), "");
    assert_eq!(bounced_shifts(&mut plugin, RATE_HZ), AS_SUNG);
}

fn damaged_edits_cost_only_themselves(format: Format) {
    let state = json!({"params": {"h3": {"f32": -6.0}}, "fields": {
        "note_edits": "0.1 0.6 220 9999 100 100 0 0;0.7 1.2 220 200 100 100 0 0;1.3 1",
        "song": "{\"notes\": [[",
    }});
    let mut plugin = Plugin::new(format);
    assert!(plugin.load(state.to_string().as_bytes()));
    assert!(plugin.shown(Setting::H3).starts_with("-6"));
    assert_eq!(bounced_shifts(&mut plugin, RATE_HZ), AS_EDITED);
}
