use std::fs;

use egui::Key;
use fanwarp_dsp::Setting;
use fanwarp_presets::{Library, Preset};

use super::rig::Rig;
use crate::screen::Folders;
use crate::state::Page;
use crate::{EditorState, MIN_SIZE};

fn load(rig: &mut Rig, name: &str) {
    rig.click("Presets");
    rig.click(name);
}

#[test]
fn the_menu_shows_every_built_in_preset_under_its_job_in_the_smallest_window() {
    let mut rig = Rig::new();
    rig.harness.set_size(MIN_SIZE.into());
    rig.harness.step();
    rig.click("Presets");
    assert!(rig.texts().all(|text| !text.galley.elided));
    let window = rig.harness.ctx.content_rect();
    assert!(window.contains_rect(rig.rect("Save as…")));
    for preset in &Preset::built_in()[1..] {
        let item = rig.rect(preset.name());
        assert!(window.contains_rect(item), "{}", preset.name());
        let is_above = |at: egui::Pos2| item.x_range().contains(at.x) && at.y < item.top();
        let headings = rig.texts().filter(|text| {
            let words = text.galley.text();
            is_above(text.pos) && !words.is_empty() && words == words.to_uppercase()
        });
        let nearest = headings.max_by(|a, b| a.pos.y.total_cmp(&b.pos.y)).unwrap();
        assert_eq!(nearest.galley.text(), preset.group().to_uppercase());
    }
}

#[test]
fn a_locked_page_keeps_its_settings_while_presets_are_tried() {
    let mut rig = Rig::new();
    load(&mut rig, "Natural tuning");
    rig.automate(Setting::VibratoDepth, 60.0);
    rig.click("Page: Pitch");
    rig.click("Lock Pitch");
    assert_eq!(rig.value("Presets"), "Natural tuning *");
    load(&mut rig, "Warmer");
    let pitch = |rig: &Rig| [Setting::Correction, Setting::VibratoDepth].map(|it| rig.get(it));
    assert_eq!((pitch(&rig), rig.get(Setting::H2)), ([90.0, 60.0], 2.5));
    assert_eq!(rig.value("Presets"), "Warmer");
    load(&mut rig, "Neutral");
    assert_eq!((pitch(&rig), rig.get(Setting::H2)), ([90.0, 60.0], 0.0));

    rig.click("Lock Pitch");
    load(&mut rig, "Warmer");
    assert_eq!(pitch(&rig), [0.0, 100.0]);
}

#[test]
fn the_presets_of_a_locked_page_are_passed_over() {
    let mut rig = Rig::new();
    rig.click("Presets");
    rig.click("Keep Tone");
    rig.click("Warmer");
    assert_eq!(rig.gestures(), []);
    rig.click("Presets");
    rig.click("Next preset");
    assert_eq!(rig.value("Presets"), "Natural tuning");
    rig.click("Previous preset");
    assert_eq!(rig.value("Presets"), "Neutral");
}

#[test]
fn a_lock_is_stored_with_the_project() {
    let mut rig = Rig::new();
    rig.click("Lock Tone");
    let locks = EditorState::from_json(&rig.host().state.to_json()).locks;
    assert!(
        Page::ALL
            .iter()
            .all(|&it| locks.has(it) == (it == Page::Tone))
    );
}

#[test]
fn an_own_preset_whose_name_a_later_built_in_one_took_can_still_be_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("warmer.toml");
    fs::write(&path, "version = 1\nname = \"Warmer\"\ntilt = -3\n").unwrap();
    let folders = Folders {
        presets: Some(Library::at(folder.path())),
        exports: None,
    };
    let mut rig = Rig::with(folders, None);
    rig.automate(Setting::Tilt, -4.0);
    load(&mut rig, "Save as…");
    rig.enter("Warmer", Key::Enter);
    rig.click("Replace");
    assert!(fs::read_to_string(path).unwrap().contains("tilt = -4"));
}
