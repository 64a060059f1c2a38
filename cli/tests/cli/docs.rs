//! Keeps the manual's tables true to the product.

use std::path::Path;

use fanwarp_dsp::Setting;
use fanwarp_presets::Preset;

/// Checks that the table rows of `page` that start with `prefix` are exactly `expected`.
fn assert_rows(page: &str, prefix: &str, expected: impl Iterator<Item = String>) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../docs")
        .join(page);
    let text = std::fs::read_to_string(path).unwrap();
    let found: Vec<_> = text
        .lines()
        .filter(|line| line.starts_with(prefix))
        .collect();
    let expected: Vec<_> = expected.collect();
    assert!(
        found == expected,
        "the rows of {page} should be:\n{}",
        expected.join("\n")
    );
}

#[test]
fn the_settings_page_matches_the_settings_table() {
    let row = |setting: &Setting| {
        let (id, name, values, help) = (
            setting.id(),
            setting.name(),
            setting.accepts(),
            setting.help(),
        );
        let default = setting.encode(setting.default_value());
        format!("| `{id}` | {name} | {values} | {default} | {help} |")
    };
    assert_rows("settings.md", "| `", Setting::ALL.iter().map(row));
}

#[test]
fn the_settings_page_lists_the_built_in_presets() {
    let row = |preset: &Preset| {
        let values: Vec<_> = preset
            .assignments()
            .iter()
            .map(|value| format!("`{value}`"))
            .collect();
        format!(
            "| **{}** | {} | {} |",
            preset.name(),
            preset.description(),
            values.join(", ")
        )
    };
    assert_rows("settings.md", "| **", Preset::built_in().iter().map(row));
}
