//! The one palette, type scale and spacing.
//!
//! Colour has a meaning: cyan is what was measured, amber is what the user changed.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, FontTweak, Margin, Shadow,
    Stroke, Theme, vec2,
};

pub(super) const WINDOW: Color32 = Color32::from_rgb(0x0a, 0x0b, 0x10);
pub(super) const PANEL: Color32 = Color32::from_rgb(0x15, 0x17, 0x1f);
/// Behind graphs, and the darkest colour of the spectrogram.
pub(super) const WELL: Color32 = Color32::from_rgb(0x08, 0x09, 0x0e);
pub(super) const RAISED: Color32 = Color32::from_rgb(0x22, 0x25, 0x30);
pub(super) const HOVERED: Color32 = Color32::from_rgb(0x33, 0x37, 0x46);
pub(super) const LINE: Color32 = Color32::from_rgb(0x24, 0x27, 0x33);

pub(super) const TEXT: Color32 = Color32::from_rgb(0xe9, 0xeb, 0xf2);
pub(super) const MUTED: Color32 = Color32::from_rgb(0xa0, 0xa6, 0xb8);
pub(super) const FAINT: Color32 = Color32::from_rgb(0x78, 0x7f, 0x94);

pub(super) const MEASURED: Color32 = Color32::from_rgb(0x5c, 0xdc, 0xe6);
pub(super) const CHANGED: Color32 = Color32::from_rgb(0xff, 0xb4, 0x5e);
/// Sound levels, in the middle colour of the spectrogram.
pub(super) const LEVEL: Color32 = Color32::from_rgb(0xa8, 0x44, 0x96);
/// What the singer aims for: the target and the drone.
pub(super) const TARGET: Color32 = Color32::from_rgb(0xb9, 0xa2, 0xff);
pub(super) const ALERT: Color32 = Color32::from_rgb(0xff, 0x5f, 0x66);

/// The opacity of a control that has no effect at present.
pub(super) const DIMMED: f32 = 0.35;

/// Between panels, and between groups of controls.
pub(super) const GAP: f32 = 8.0;
/// Between a panel's edge and its content.
pub(super) const PADDING: f32 = 12.0;
pub(super) const CONTROL_HEIGHT: f32 = 24.0;
pub(super) const CONTROL_RADIUS: u8 = 5;
pub(super) const PANEL_RADIUS: u8 = 8;

/// Inter is installed at two weights, in egui's two built-in families.
const REGULAR: FontFamily = FontFamily::Proportional;
const STRONG: FontFamily = FontFamily::Monospace;

pub(super) const CAPTION: FontId = FontId::new(10.5, REGULAR);
pub(super) const BODY: FontId = FontId::new(12.0, REGULAR);
pub(super) const HEADING: FontId = FontId::new(12.0, STRONG);
pub(super) const FIGURE: FontId = FontId::new(15.0, STRONG);
pub(super) const DISPLAY: FontId = FontId::new(36.0, STRONG);
/// Legible from a distance.
pub(super) const LARGE_FIGURE: FontId = FontId::new(24.0, STRONG);
pub(super) const LARGE_DISPLAY: FontId = FontId::new(58.0, STRONG);

/// Prepares a new context for the editor.
pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.set_theme(Theme::Dark);
    // Keys belong to the host.
    ctx.options_mut(|options| {
        options.zoom_with_keyboard = false;
        options.quit_shortcuts.clear();
    });
    ctx.global_style_mut(|style| {
        style.text_styles.values_mut().for_each(|font| *font = BODY);
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.7;
        style.interaction.tooltip_grace_time = 0.0;
        style.spacing.item_spacing = vec2(GAP, GAP / 2.0);
        style.spacing.menu_margin = Margin::same(GAP as i8);
        style.spacing.tooltip_width = 260.0;

        let visuals = &mut style.visuals;
        visuals.override_text_color = Some(TEXT);
        visuals.weak_text_color = Some(FAINT);
        visuals.window_fill = PANEL;
        visuals.window_stroke = Stroke::new(1.0, HOVERED);
        visuals.menu_corner_radius = PANEL_RADIUS.into();
        visuals.popup_shadow = Shadow {
            offset: [0, 6],
            blur: 20,
            spread: 0,
            color: Color32::from_black_alpha(150),
        };
        visuals.widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
        visuals.selection.bg_fill = CHANGED.gamma_multiply(0.35);
        visuals.selection.stroke = Stroke::new(1.0, TEXT);
        visuals.text_cursor.stroke = Stroke::new(1.0, CHANGED);
        visuals.text_cursor.blink = false;
    });
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (family, weight) in [(REGULAR, 450.0), (STRONG, 600.0)] {
        let name = format!("Inter {weight}");
        let data = FontData::from_static(ttf_inter::REGULAR).tweak(FontTweak {
            coords: VariationCoords::new([("wght", weight)]),
            ..FontTweak::default()
        });
        fonts.font_data.insert(name.clone(), Arc::new(data));
        fonts.families.insert(family, vec![name]);
    }
    fonts
}
