//! Any bytes, as a preset, a `--set`, a MIDI file or note edits, give values in range or a message.

#![no_main]

use fanwarp_dsp::NoteEdits;
use fanwarp_dsp::settings::Assignment;
use fanwarp_fuzz::{check_message, file_of};
use fanwarp_presets::Preset;
use fanwarp_tracks::edits;
use fanwarp_tracks::midi::{KeyChange, read_keys};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = file_of(bytes);
    Preset::load(file.path()).map_or_else(check_message, check_preset);
    read_keys(file.path()).map_or_else(check_message, check_keys);
    edits::read(file.path()).map_or_else(check_message, check_edits);
    let typed = String::from_utf8_lossy(bytes).parse::<Assignment>();
    typed.map_or_else(check_message, check_assignment);
});

fn check_preset(preset: Preset) {
    assert!(!preset.name().contains(char::is_control));
    preset
        .assignments()
        .iter()
        .copied()
        .for_each(check_assignment);
}

fn check_assignment(assignment: Assignment) {
    assert!(assignment.setting.range().contains(&assignment.value));
    assert_eq!(assignment.to_string().parse(), Ok(assignment));
}

fn check_keys(keys: Vec<KeyChange>) {
    assert!(keys.is_sorted_by(|a, b| a.time_s <= b.time_s));
    assert!(keys.iter().all(|it| it.time_s.is_finite() && it.key < 128));
}

fn check_edits(edits: NoteEdits) {
    let edits = edits.as_slice();
    assert!(edits.is_sorted_by(|a, b| a.start_s <= b.start_s));
    assert!(edits.iter().all(|edit| edit.start_s < edit.end_s));
}
