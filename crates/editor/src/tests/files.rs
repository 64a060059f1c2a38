use std::fs;
use std::io::BufReader;
use std::path::Path;

use egui::{Color32, ColorImage, Key, ViewportCommand, ViewportId};
use fanwarp_dsp::{Setting, Settings};
use fanwarp_presets::Library;

use super::rig::{PITCH_HZ, Rig, tune};
use crate::screen::Folders;

fn rig_in(folder: &Path) -> Rig {
    let folders = Folders {
        presets: Some(Library::at(folder)),
        exports: Some(folder.to_owned()),
    };
    Rig::with(folders, None)
}

fn save_as(rig: &mut Rig, name: &str, tilt: f32) {
    rig.automate(Setting::Tilt, tilt);
    rig.click("Presets");
    rig.click("Save as…");
    rig.enter(name, Key::Enter);
}

fn export(rig: &mut Rig, format: &str) {
    rig.click("Export");
    rig.click(format);
}

fn saved_tilts(folder: &Path) -> Vec<f32> {
    let presets = Library::at(folder).list().into_iter().map(Result::unwrap);
    presets
        .map(|preset| preset.applied_to(&Settings::default()).get(Setting::Tilt))
        .collect()
}

#[test]
fn a_saved_preset_joins_the_list_that_is_stepped_through() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = rig_in(folder.path());
    save_as(&mut rig, "../My voice", 2.5);
    assert_eq!(rig.value("Presets"), "../My voice");
    rig.automate(Setting::Mix, 70.0);
    assert_eq!(rig.value("Presets"), "../My voice *");

    let mut later = rig_in(folder.path());
    later.click("Previous preset");
    assert_eq!(
        (later.value("Presets").as_str(), later.get(Setting::Tilt)),
        ("../My voice", 2.5)
    );
    later.click("Next preset");
    assert_eq!(later.value("Presets"), "Neutral");
}

#[test]
fn a_preset_is_replaced_only_when_the_user_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = rig_in(folder.path());
    save_as(&mut rig, "Mine", 1.0);
    save_as(&mut rig, "mine", 2.0);
    rig.harness.key_press(Key::Enter);
    rig.click("Cancel");
    assert_eq!(saved_tilts(folder.path()), [1.0]);
    save_as(&mut rig, "mine", 3.0);
    rig.click("Replace");
    assert_eq!(saved_tilts(folder.path()), [3.0]);
}

#[test]
fn a_folder_that_cannot_be_made_is_reported() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut rig = rig_in(file.path());
    rig.sing(0.5);
    export(&mut rig, "Pitch track as CSV");
    assert!(rig.value("Notice").starts_with("Not exported"));
    save_as(&mut rig, "Mine", 1.0);
    assert!(rig.has(&file.path().display().to_string()) && !rig.has("Replace"));
}

#[test]
fn export_writes_the_visible_track_to_a_new_file_each_time() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = rig_in(folder.path());
    export(&mut rig, "Pitch track as CSV");
    assert_eq!(rig.value("Notice"), "There is nothing in view to export.");
    rig.host().state.view.span_s = 2.0;
    rig.sing(3.0);
    for name in ["track-1.csv", "track-2.csv"] {
        export(&mut rig, "Pitch track as CSV");
        assert!(rig.value("Notice").ends_with(name));
    }
    let text = fs::read_to_string(folder.path().join("track-1.csv")).unwrap();
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = text.lines().skip(1).map(numbers).collect();
    assert!(text.starts_with("time_s,f0_hz,"));
    assert!(rows[0][0] == 0.0 && (rows[rows.len() - 1][0] - 2.0).abs() < 0.02);
    assert!(
        rows.iter()
            .all(|row| (row[1] / PITCH_HZ - 1.0).abs() < 0.03 && row[5] == 6.0)
    );
}

#[test]
fn the_notes_are_exported_from_the_view_or_from_all_that_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = rig_in(folder.path());
    rig.click("View: Notes");
    rig.host().state.view.notes_span_s = 2.0;
    rig.perform(&tune(&[57.0, 60.0, 64.25]));
    let rows = |name: &str| -> Vec<Vec<String>> {
        let text = fs::read_to_string(folder.path().join(name)).unwrap();
        let cells = |line: &str| line.split(',').map(str::to_owned).collect();
        text.lines().skip(1).map(cells).collect()
    };
    export(&mut rig, "Notes as CSV");
    let in_view = rows("notes-1.csv");
    assert_eq!(
        Vec::from_iter(in_view.iter().map(|row| &row[2])),
        ["C4", "E4"]
    );
    assert!((in_view[1][4].parse::<f32>().unwrap() - 25.0).abs() < 1.0);

    rig.click("Export");
    rig.click("Time: Last 5 minutes");
    rig.click("Notes as CSV");
    let starts_s: Vec<f32> = (rows("notes-2.csv").iter())
        .map(|row| row[0].parse().unwrap())
        .collect();
    assert_eq!(
        Vec::from_iter(starts_s.iter().map(|s| (10.0 * s).round())),
        [0.0, 10.0, 20.0]
    );

    export(&mut rig, "Notes as MIDI");
    assert!(rig.value("Notice").ends_with("notes-1.mid"));
    let changes = fanwarp_tracks::midi::read_keys(&folder.path().join("notes-1.mid")).unwrap();
    let keys = changes
        .iter()
        .filter(|change| change.pressed)
        .map(|change| change.key);
    assert_eq!(Vec::from_iter(keys), [57, 60, 64]);
}

#[test]
fn praats_files_and_the_harmonics_levels_are_exported() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = rig_in(folder.path());
    rig.perform(&tune(&[57.0]));
    for (format, name, part) in [
        ("Notes as TextGrid", "notes-1.TextGrid", "text = \"A3\""),
        ("Pitch as PitchTier", "track-1.PitchTier", "value = 220.0"),
        ("Harmonics as CSV", "harmonics-1.csv", ",h16_db,level_db\n"),
    ] {
        export(&mut rig, format);
        let text = fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(text.contains(part), "{name}");
    }
}

#[test]
fn the_picture_is_saved_with_its_read_outs_and_without_the_menu_or_the_pointer() {
    let folder = tempfile::tempdir().unwrap();
    let mut rig = rig_in(folder.path());
    rig.sing(0.5);
    rig.click("Export");
    rig.click_at_once("Picture as PNG");
    let shutter = (0..5).find_map(|_| {
        rig.harness.step();
        let commands = &rig.harness.output().viewport_output[&ViewportId::ROOT].commands;
        commands.iter().find_map(|command| match command {
            ViewportCommand::Screenshot(callback) => Some(callback.clone()),
            _ => None,
        })
    });
    assert!(!rig.has("Picture as PNG") && rig.value("Harmonic transform").is_empty());
    let size = rig.host().state.size.map(|side| side as usize);
    (shutter.unwrap()).complete(ColorImage::filled(size, Color32::RED).into());
    rig.harness.step();
    assert!(rig.value("Notice").ends_with("picture-1.png"));

    let file = fs::File::open(folder.path().join("picture-1.png")).unwrap();
    let mut png = png::Decoder::new(BufReader::new(file)).read_info().unwrap();
    let needed = rig.rect("Harmonic transform") | rig.rect("Note");
    let (width, height) = png.info().size();
    assert!(width as f32 >= needed.width() && (height as usize) < size[1] - 172);
    assert_eq!(png.next_row().unwrap().unwrap().data()[..3], [255, 0, 0]);
}
