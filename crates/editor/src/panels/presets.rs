//! Stepping through the presets, and their menu.

use egui::{Align2, Popup, PopupCloseBehavior, Rect, ScrollArea, Ui, vec2};

use super::save::SaveDialog;
use crate::EditorState;
use crate::layout::Row;
use crate::model::{Edits, Presets, is_locked_out, load_preset};
use crate::state::{Locks, Page};
use crate::theme::{
    BODY, CAPTION, CHANGED, CONTROL_HEIGHT, CONTROL_RADIUS, DIMMED, FAINT, GAP, MUTED, RAISED,
};
use crate::widgets::{Button, Icon, menu_item, text, text_width, tooltip};

const COLUMN_WIDTH: f32 = 164.0;
/// The built-in groups fill this many columns. The user's presets have one more.
const GROUP_COLUMNS: usize = 3;
const MENU_WIDTH: f32 = (GROUP_COLUMNS + 1) as f32 * COLUMN_WIDTH;
/// The user's presets scroll beyond this, which is about the height of the built-in ones.
const OWN_HEIGHT: f32 = 11.0 * CONTROL_HEIGHT;

pub(crate) struct PresetBar {
    presets: Presets,
    saving: Option<SaveDialog>,
}

impl PresetBar {
    pub(crate) fn new(presets: Presets) -> Self {
        Self {
            presets,
            saving: None,
        }
    }

    pub(super) fn show(&mut self, ui: &Ui, rect: Rect, state: &mut EditorState, edits: &mut Edits) {
        ui.painter().rect_filled(rect, CONTROL_RADIUS, RAISED);
        let (last_name, locks) = (&mut state.preset, &mut state.locks);
        let (current, is_edited) = self.presets.current(edits.settings(), last_name, *locks);
        let step = |name, icon, rect| {
            Button::new(name, "")
                .only_icon(icon)
                .flat()
                .show(ui, rect)
                .clicked()
        };
        let middle = rect.shrink2(vec2(CONTROL_HEIGHT, 0.0));
        let previous = step(
            "Previous preset",
            Icon::Previous,
            rect.with_max_x(middle.left()),
        );
        let next = step("Next preset", Icon::Next, rect.with_min_x(middle.right()));
        let mut picked =
            (self.presets.neighbour(current, next, *locks)).filter(|_| previous || next);

        let mark = if is_edited { " *" } else { "" };
        let label = format!("{}{mark}", self.presets.all()[current].name());
        let help = "Loads or saves a preset. A star means that it has been changed since.";
        let mut button = Button::new("Presets", help).label(&label);
        if *locks != Locks::default() {
            button = button.icon(Icon::Locked);
        }
        let response = button.show(ui, middle);
        if response.clicked() {
            self.presets.reload();
        }
        Popup::menu(&response)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .gap(GAP / 2.0)
            .show(|ui| {
                picked = self.menu(ui, current, locks);
                if picked.is_some() || self.saving.is_some() {
                    ui.close();
                }
            });
        if let Some(preset) = picked.and_then(|place| self.presets.all().get(place))
            && let Some(loaded) = load_preset(preset, edits.settings(), *locks)
        {
            edits.apply(&loaded);
            preset.name().clone_into(last_name);
        }
        self.saving
            .take_if(|dialog| !dialog.show(ui, &mut self.presets, edits.settings(), last_name));
    }

    fn menu(&mut self, ui: &mut Ui, current: usize, locks: &mut Locks) -> Option<usize> {
        ui.set_width(MENU_WIDTH);
        ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
        let mut list = List {
            presets: &self.presets,
            current,
            locks: *locks,
            picked: None,
        };
        list.show(ui);
        let picked = list.picked;
        ui.separator();
        let mut footer = Row(ui.allocate_space(vec2(MENU_WIDTH, CONTROL_HEIGHT)).1);
        let save = Button::new("Save as…", "Keeps the settings as a preset of your own.");
        if save.show(ui, footer.right(save.width(ui))).clicked() {
            let own = (self.presets.all().get(current))
                .filter(|_| current >= self.presets.built_in_count());
            self.saving = Some(SaveDialog::new(own.map_or("", |preset| preset.name())));
        }
        lock_buttons(ui, footer, locks);
        picked
    }
}

/// The presets in the menu.
struct List<'a> {
    presets: &'a Presets,
    current: usize,
    locks: Locks,
    picked: Option<usize>,
}

impl List<'_> {
    fn show(&mut self, ui: &mut Ui) {
        let all = self.presets.all();
        let built_in = Vec::from_iter(0..self.presets.built_in_count());
        let mut groups = built_in.chunk_by(|&a, &b| all[a].group() == all[b].group());
        // The neutral preset comes first, and is in no group.
        self.items(ui, groups.next().unwrap_or_default());
        ui.separator();
        let groups = Vec::from_iter(groups);
        let columns = groups.chunks(groups.len().div_ceil(GROUP_COLUMNS));
        ui.horizontal_top(|ui| {
            for column in columns.clone() {
                ui.vertical(|ui| {
                    for (row, places) in column.iter().enumerate() {
                        heading(ui, all[places[0]].group());
                        self.items(ui, places);
                        // The next headings line up across the columns.
                        let beside = columns.clone().filter_map(|column| column.get(row));
                        let longest = beside.map(|places| places.len()).max().unwrap_or(0);
                        ui.add_space((longest - places.len()) as f32 * CONTROL_HEIGHT);
                    }
                });
            }
            ui.vertical(|ui| {
                heading(ui, "Your own");
                let area = ScrollArea::vertical().max_height(OWN_HEIGHT);
                (area.min_scrolled_height(OWN_HEIGHT)).show(ui, |ui| self.own(ui));
            });
        });
    }

    fn own(&mut self, ui: &mut Ui) {
        let places = Vec::from_iter(self.presets.built_in_count()..self.presets.all().len());
        self.items(ui, &places);
        for error in self.presets.errors() {
            let item = menu_item(ui, COLUMN_WIDTH, "", "A file could not be read", false);
            tooltip(&item, "Not a preset", &error.to_string(), "");
        }
        if places.is_empty() && self.presets.errors().is_empty() {
            let rect = indented_row(ui);
            text(
                ui.painter(),
                rect,
                Align2::LEFT_CENTER,
                "None yet",
                BODY,
                FAINT,
            );
        }
    }

    fn items(&mut self, ui: &mut Ui, places: &[usize]) {
        let opacity = ui.opacity();
        for &place in places {
            let preset = &self.presets.all()[place];
            let is_locked = is_locked_out(preset, self.locks);
            let note = if is_locked { "Its page is locked." } else { "" };
            ui.set_opacity(if is_locked { DIMMED * opacity } else { opacity });
            let item = menu_item(ui, COLUMN_WIDTH, preset.name(), "", place == self.current);
            let help = Some(preset.description()).filter(|help| !help.is_empty());
            tooltip(
                &item,
                preset.name(),
                help.unwrap_or("One of your own."),
                note,
            );
            if item.clicked() && !is_locked {
                self.picked = Some(place);
            }
        }
        ui.set_opacity(opacity);
    }
}

fn heading(ui: &mut Ui, title: &str) {
    let rect = indented_row(ui).translate(vec2(0.0, 3.0));
    let capitals = title.to_uppercase();
    text(
        ui.painter(),
        rect,
        Align2::LEFT_CENTER,
        &capitals,
        CAPTION,
        FAINT,
    );
}

/// A row of the menu that starts where an item's name does.
fn indented_row(ui: &mut Ui) -> Rect {
    let rect = ui.allocate_space(vec2(COLUMN_WIDTH, CONTROL_HEIGHT)).1;
    rect.with_min_x(rect.left() + 2.0 * Icon::SIZE)
}

fn lock_buttons(ui: &Ui, mut row: Row, locks: &mut Locks) {
    let words = "Keep as it is:";
    row.0.min.x += 2.0 * Icon::SIZE;
    let label = row.left(text_width(ui, words, BODY));
    text(ui.painter(), label, Align2::LEFT_CENTER, words, BODY, MUTED);
    for page in Page::ALL {
        let (name, is_locked) = (format!("Keep {}", page.title()), locks.has(page));
        let button = Button::new(&name, "Locks the page, so that presets leave it alone.")
            .label(page.title())
            .icon(if is_locked {
                Icon::Locked
            } else {
                Icon::Unlocked
            })
            .lit(is_locked, CHANGED);
        if button.show(ui, row.left(button.width(ui))).clicked() {
            locks.toggle(page);
            ui.ctx().request_repaint();
        }
    }
}
