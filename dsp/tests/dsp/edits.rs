//! Edits of single notes.

use std::sync::Arc;

use fanwarp_dsp::{Frame, NoteEdit, NoteEdits};

use crate::rig::{Rig, SOUNDING_MODES, process, rms, track};
use crate::signal::{
    Melody, RATE_HZ, cents, click_db, key_hz, middle, ratio_db, samples_in, tune, vibrato,
};

const NOTE_S: f64 = 0.8;
const KEYS: [f64; 3] = [57.2, 60.1, 61.8];

/// Three slurred notes with a vibrato of 40 cents, from 0.2 s on.
fn pitch_at(t_s: f64) -> f64 {
    tune(NOTE_S, &KEYS)(t_s) * vibrato(1.0, 5.0, 40.0)(t_s)
}

fn phrase() -> Vec<f32> {
    Melody::new(3.2, pitch_at).sung(2400.0, |k| 1.0 / k)
}

/// An edit for each note of the phrase, of which the second is changed.
fn edits(change: impl Fn(&mut NoteEdit)) -> Vec<NoteEdit> {
    let note = |(index, key): (u8, f64)| {
        let start_s = 0.2 + NOTE_S * f64::from(index);
        let mut edit = NoteEdit::new(start_s, start_s + NOTE_S);
        edit.f0_hz = key_hz(key) as f32;
        edit
    };
    let mut edits = Vec::from_iter((0..).zip(KEYS).map(note));
    change(&mut edits[1]);
    edits
}

fn rig(text: &str, edits: Vec<NoteEdit>) -> Rig {
    let mut rig = Rig::mono(text);
    rig.engine
        .set_edits(Arc::new(NoteEdits::new(edits).unwrap()));
    rig
}

/// The frames of a note, without its first and last 0.1 s.
fn inside(frames: &[Frame], note: u8) -> &[Frame] {
    let start_s = 0.3 + NOTE_S * f64::from(note);
    let [from, to] =
        [start_s, start_s + NOTE_S - 0.2].map(|s| frames.partition_point(|frame| frame.time_s < s));
    &frames[from..to]
}

#[test]
fn a_moved_note_is_heard_there_and_its_neighbours_keep_their_pitch() {
    let input = phrase();
    for mode in SOUNDING_MODES {
        let output = rig(mode, edits(|edit| edit.shift_cents = 130.0)).render_mono(&input);
        let heard = track(&[&output], RATE_HZ, "", 0.0);
        for (note, shift_cents) in [(0, 0.0), (1, 130.0), (2, 0.0)] {
            let error =
                |frame: &Frame| cents(frame.f0_hz.into(), pitch_at(frame.time_s)) - shift_cents;
            let error_cents = rms(inside(&heard, note), error);
            assert!(
                error_cents < 1.0,
                "{mode}, note {note}: {error_cents} cents"
            );
        }
        let (before, after) = (samples_in(0.93), samples_in(2.7));
        assert!(
            output[..before] == input[..before] && output[after..] == input[after..],
            "{mode}"
        );
    }
}

#[test]
fn edits_that_change_nothing_or_whose_song_does_not_play_leave_the_sound_exact() {
    let input = phrase();
    assert!(rig("", edits(|_| {})).render_mono(&input) == input);
    let mut stopped = rig("", edits(|edit| edit.gain_db = -6.0));
    stopped.engine.set_song_position(None);
    assert!(stopped.render_mono(&input) == input);
    for text in ["bypass=on", "mix=0"] {
        let all =
            edits(|edit| (edit.shift_cents, edit.gain_db, edit.formant_st) = (300.0, -6.0, 2.0));
        assert!(rig(text, all).render_mono(&input) == input, "{text}");
    }
}

#[test]
fn an_edit_of_other_audio_is_left_out_and_reported_once() {
    let input = phrase();
    for (ratio, misplaced) in [(1.0, &[][..]), (1.5, &[1])] {
        let mut rig = rig(
            "",
            edits(|edit| (edit.shift_cents, edit.f0_hz) = (100.0, ratio * edit.f0_hz)),
        );
        assert_eq!(rig.render_mono(&input) == input, ratio != 1.0);
        assert_eq!(
            Vec::from_iter(rig.track.iter().filter_map(|frame| frame.misplaced_edit)),
            misplaced
        );
    }
}

#[test]
fn a_notes_level_and_vowel_are_those_that_the_settings_would_give() {
    let (input, span) = (phrase(), samples_in(1.1)..samples_in(1.7));
    let edited = rig(
        "",
        edits(|edit| (edit.gain_db, edit.formant_st) = (-6.0, 0.7)),
    )
    .render_mono(&input);
    let set = process(&input, "output_gain=-6 formant_shift=0.7");
    let error = Vec::from_iter(span.clone().map(|n| edited[n] - set[n]));
    assert!(ratio_db(&set[span], &error) > 50.0);
}

#[test]
fn a_notes_vibrato_and_drift_are_scaled_apart() {
    let sag = |t_s: f64| (0.5 * (0.7 - t_s) / 12.0).exp2();
    let input = Melody::new(1.4, |t_s| sag(t_s) * vibrato(300.0, 5.0, 30.0)(t_s)).voice();
    for (vibrato_percent, drift_percent) in [(0.0, 100.0), (100.0, 0.0), (0.0, 0.0)] {
        let mut edit = NoteEdit::new(0.0, 1.4);
        (edit.f0_hz, edit.vibrato_percent, edit.drift_percent) =
            (300.0, vibrato_percent, drift_percent);
        let mut rig = rig("", vec![edit]);
        rig.render_mono(&input);
        rig.track.retain(|frame| (0.5..1.3).contains(&frame.time_s));
        let error = |frame: &Frame| {
            let kept = vibrato(300.0, 5.0, 0.3 * f64::from(vibrato_percent))(frame.time_s);
            cents(
                frame.output_hz().into(),
                kept * sag(frame.time_s).powf(f64::from(drift_percent) / 100.0),
            )
        };
        // The averages lag by up to 0.25 s, which on this sag is a steady 12.5 cents.
        let offset_cents = rig.track.iter().map(error).sum::<f64>() / rig.track.len() as f64;
        let wobble_cents = rms(&rig.track, |frame| error(frame) - offset_cents);
        assert!(
            offset_cents.abs() < 12.5 && wobble_cents < 4.0,
            "{vibrato_percent} %, {drift_percent} %: {offset_cents} and {wobble_cents} cents"
        );
    }
}

#[test]
fn correction_holds_a_moved_note_on_its_semitone_even_outside_the_scale() {
    let mut rig = rig(
        "correction=100 correction_time=0 scale=major",
        edits(|edit| edit.shift_cents = 110.0),
    );
    rig.render_mono(&phrase());
    for (note, key) in [(0, 57.0), (1, 61.0), (2, 62.0)] {
        assert!(
            rms(inside(&rig.track, note), |frame| cents(
                frame.output_hz().into(),
                key_hz(key)
            )) < 2.0
        );
    }
}

#[test]
fn an_edit_that_changes_while_it_plays_is_heard_at_once_and_nothing_clicks() {
    let voice = Melody::new(1.6, vibrato(220.0, 5.0, 40.0)).sung(2000.0, |k| 1.0 / k);
    let list = |shift_cents, gain_db| {
        let mut edit = NoteEdit::new(0.4, 1.2);
        (edit.shift_cents, edit.gain_db, edit.formant_st) =
            (shift_cents, gain_db, shift_cents / 200.0);
        vec![edit]
    };
    for mode in SOUNDING_MODES {
        let (mut rig, mut audio) = (rig(mode, list(700.0, 6.0)), voice.clone());
        let (before, after) = audio.split_at_mut(samples_in(0.8));
        rig.block(&mut [before]);
        let (mut held, frames) = (
            Some(Arc::new(NoteEdits::new(list(-500.0, -9.0)).unwrap())),
            rig.track.len(),
        );
        rig.real_time(|engine, _| held = held.take().map(|edits| engine.set_edits(edits)));
        rig.block(&mut [after]);
        assert_eq!(rig.track[frames + 1].shift_cents, -500.0, "{mode}");
        assert!(
            click_db(middle(&audio)) < -70.0,
            "{mode}: {}",
            click_db(middle(&audio))
        );
    }
}
