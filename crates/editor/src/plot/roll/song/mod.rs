//! The Notes view on song time, where notes stay put and can be edited.

mod curves;
mod drag;
mod gestures;
mod labels;
mod navigation;
mod notes;
mod passage;
mod ruler;
mod target;

use std::ops::Range;

use egui::{Align2, Id, Rangef, Rect, Response, Role, Stroke, Ui};
use fanwarp_dsp::NoteEdit;
use gestures::Gestures;
use navigation::Navigation;
use passage::Passage;
use target::TargetDrag;

use super::{IN_TUNE_CENTS, Roll, drone, rows};
use crate::feed::Transport;
use crate::model::{Edits, Selection};
use crate::plot::Scene;
use crate::plot::overview::minimap;
use crate::plot::pane::Pane;
use crate::song::{Block, Song, Target, Timed, over};
use crate::state::View;
use crate::theme::{ALERT, BODY, CHANGED, GAP, MEASURED, MUTED, TEXT};
use crate::widgets::{CLICK_AND_DRAG, announce, chip, tooltip};

const RULER_HEIGHT: f32 = 18.0;
const OVERVIEW_HEIGHT: f32 = 20.0;

/// What one repaint of the song needs, besides the [`Scene`].
pub(crate) struct SongScene<'a> {
    pub(crate) song: &'a Song,
    pub(crate) misplaced: &'a [NoteEdit],
    pub(crate) transport: Transport,
    /// The length of the open recording. A host does not tell its song's.
    pub(crate) length_s: Option<f64>,
    /// How far the analysis of the open recording has come, while it runs.
    pub(crate) analysed: Option<f32>,
    /// Where the target or its looped phrase ends, while someone sings along.
    pub(crate) sung_until_s: Option<f64>,
}

pub(crate) struct Shown {
    /// The roll, without its ruler and names.
    pub(crate) area: Rect,
    /// Where the ruler was clicked.
    pub(crate) sought_s: Option<f64>,
    pub(crate) pointed: Option<Block>,
}

#[derive(Default)]
pub(crate) struct SongView {
    navigation: Navigation,
    gestures: Gestures,
    passage: Passage,
    target_drag: TargetDrag,
}

impl SongView {
    pub(crate) fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        view: &mut View,
        (scene, song_scene): (&Scene, &SongScene),
        selection: &mut Selection,
        edits: &mut Edits,
    ) -> Shown {
        let (song, transport) = (song_scene.song, song_scene.transport);
        let [area, ruler, names, overview] = divide(rect);
        let [roll_response, ruler_response, names_response] =
            [("song", area), ("ruler", ruler), ("names", names)]
                .map(|(id, rect)| ui.interact(rect, Id::unique(id), CLICK_AND_DRAG));

        let is_held = self.gestures.is_dragging() || self.target_drag.is_dragging();
        let is_busy = is_held || !over(&selection.blocks(song), span_s(view)).is_empty();
        let now_s = ui.input(|input| input.time);
        self.navigation.follow(view, song_scene, is_busy, now_s);
        let blocks = song.blocks(span_s(view));
        let pane = &Pane::of_song(ui, area, span_s(view), scene);
        let target = scene.bar.and_then(|bar| bar.playback.target.as_ref());
        let roll = &Roll {
            pane,
            settings: scene.settings,
            target,
            semitones: self
                .navigation
                .rows(pane, (song, &blocks, target), is_held, scene.dt_s),
        };
        let pointed =
            (self.gestures).run(&roll_response, roll, song_scene, &blocks, selection, edits);

        rows::paint(roll);
        ruler::paint(pane, ruler, transport);
        target.inspect(|target| target::paint(roll, target));
        notes::paint(roll, &blocks, selection, pointed);
        curves::paint(roll, song, &blocks);
        notes::paint_misplaced(roll, song_scene.misplaced);
        labels::paint(roll, song, &blocks);
        rows::paint_names(roll, pointed.map(|block| block.hz()));
        self.gestures.paint(roll, selection, song);
        paint_playhead(pane, ruler, transport.position_s);
        paint_advice(pane, song_scene, target);
        if let Some(bar) = scene.bar {
            let pointer = ui.ctx().pointer_hover_pos();
            let is_free = |&at: &_| notes::block_at(roll, &blocks, at).is_none();
            (self.target_drag).run(ui, roll, pointer.filter(is_free), bar);
            self.passage.show(ui, pane, ruler, bar);
            drone::show(ui, &names_response, roll, bar);
        }

        let reading = pointed.map(|block| notes::paint_reading(roll, song, &block));
        let responses = [&roll_response, &ruler_response, &names_response];
        describe(responses, pane, song_scene, &reading.unwrap_or_default());

        let before = *view;
        (self.navigation).handle(responses, roll, view, song_scene);
        show_overview(ui, overview, view, song_scene);
        if before != *view {
            self.navigation.leave_playhead(view);
            ui.ctx().request_repaint();
        }
        let sought = (ruler_response.interact_pointer_pos()).filter(|_| ruler_response.clicked());
        Shown {
            area,
            pointed,
            sought_s: sought.map(|pointer| pane.time_at(pointer.x)),
        }
    }

    /// Scrolls to a note that is out of view.
    pub(crate) fn reveal(&mut self, view: &mut View, block: &Block) {
        if !span_s(view).contains(&block.middle_s()) {
            view.song_start_s = block.middle_s() - 0.5 * view.song_span_s;
            self.navigation.leave_playhead(view);
        }
    }

    /// Zooms out to the whole song, or back.
    pub(crate) fn toggle_whole(&mut self, ui: &Ui, view: &mut View, scene: &SongScene) {
        self.navigation.toggle_whole(view, scene);
        ui.ctx().request_repaint();
    }
}

impl SongScene<'_> {
    /// The recording, or all that has been heard and the playhead.
    fn whole_s(&self) -> Range<f64> {
        let position_s = self.transport.position_s;
        let heard_s = self.song.extent_s().unwrap_or(position_s..position_s);
        match self.length_s {
            Some(length_s) => 0.0..length_s.max(heard_s.end),
            None => heard_s.start.min(position_s)..heard_s.end.max(position_s),
        }
    }
}

/// The roll, its ruler, its names and the overview.
fn divide(rect: Rect) -> [Rect; 4] {
    let (rect, names) = rect.split_left_right_at_x(rect.right() - rows::NAMES_WIDTH);
    let (ruler, rest) = rect.split_top_bottom_at_y(rect.top() + RULER_HEIGHT);
    let (area, rest) = rest.split_top_bottom_at_y(rest.bottom() - OVERVIEW_HEIGHT - 1.25 * GAP);
    let overview = rest.with_min_y(rest.top() + GAP / 2.0);
    let overview = overview.with_max_y(overview.top() + OVERVIEW_HEIGHT);
    let names = Rect::from_x_y_ranges(names.x_range(), area.y_range());
    [area, ruler, names, overview]
}

/// Gives the parts their tooltips, and their names for screen readers.
fn describe([roll, ruler, names]: [&Response; 3], pane: &Pane, scene: &SongScene, reading: &str) {
    announce(roll, Role::Image, "Song", reading);
    announce(names, Role::ScrollBar, "Note names", "");
    let in_view = format!("{:.1} to {:.1} s", pane.span_s.start, pane.span_s.end);
    announce(ruler, Role::ScrollBar, "Ruler", &in_view);

    let help = match scene.length_s {
        Some(_) => "Click to go there. Drag to move along, or with Shift to loop a phrase.",
        None => "Drag to move along the song.",
    };
    tooltip(ruler, "Ruler", help, "");
    let help = "Drag or scroll to move up and down. Double-click to fit the notes again.";
    match scene.length_s {
        Some(_) => tooltip(names, "Note names", drone::HELP, help),
        None => tooltip(names, "Note names", help, ""),
    }
}

fn span_s(view: &View) -> Range<f64> {
    view.song_start_s..view.song_start_s + view.song_span_s
}

fn show_overview(ui: &Ui, rect: Rect, view: &mut View, scene: &SongScene) {
    let (song, whole_s, span_s) = (scene.song, scene.whole_s(), span_s(view));
    // At least the view's length, so that a short song does not look as if it filled the view.
    let whole_s = whole_s.start..whole_s.end.max(whole_s.start + view.song_span_s);
    let dashes = song.sung.notes.iter().map(|note| {
        let middle_s = note.middle_s()..note.middle_s();
        let colour = match over(&song.edits, middle_s.clone()) {
            _ if !over(scene.misplaced, middle_s).is_empty() => ALERT,
            [edit] if !edit.is_neutral() => CHANGED,
            _ => MEASURED,
        };
        (note, colour)
    });
    let (response, fraction) = minimap(ui, rect, [&whole_s, &span_s], dashes);
    view.song_start_s += f64::from(fraction) * view.song_span_s;
    announce(&response, Role::ScrollBar, "Overview", "");
    let help = "The whole song. Click or drag to go there.";
    tooltip(&response, "Overview", help, "");
}

fn paint_playhead(pane: &Pane, ruler: Rect, position_s: f64) {
    if pane.span_s.contains(&position_s) {
        let x = pane.painter.round_to_pixel_center(pane.x_of(position_s));
        let stroke = Stroke::new(1.0, TEXT.gamma_multiply(0.8));
        (pane.painter).vline(x, ruler.top()..=pane.area.bottom(), stroke);
    }
}

fn paint_advice(pane: &Pane, scene: &SongScene, target: Option<&Target>) {
    let analysed = scene.analysed.or(target.and_then(|target| target.analysed));
    let advice = match (analysed, scene.length_s) {
        (Some(done), _) => &format!("Finding the notes: {:.0} %", 100.0 * done),
        _ if target.is_some_and(|it| it.sung.notes.is_empty()) => {
            "No notes were found in the target"
        }
        _ if scene.song.extent_s().is_some() || target.is_some() => return,
        (_, Some(_)) => "No notes were found in this recording",
        (_, None) => "Notes appear here as the song plays",
    };
    let middle = (pane.area.center(), Align2::CENTER_CENTER);
    chip(pane.painter, pane.area, middle, advice, BODY, MUTED);
}

impl Roll<'_> {
    /// A row's height around `hz`, so that a note out of tune visibly misses its row.
    fn rect_at(&self, span_s: Range<f64>, hz: f32) -> Rect {
        let (left, right) = (self.pane.x_of(span_s.start), self.pane.x_of(span_s.end));
        let y = Rangef::point(self.y_of_hz(hz)).expand(0.5 * self.row_height());
        Rect::from_x_y_ranges(left..=right.max(left + 2.5), y).shrink(0.5)
    }

    /// How far the block would lie above the target at `hz`.
    fn cents_from_target(&self, block: &Block, hz: f32) -> Option<f32> {
        self.target?.cents_above(block.span_s(), hz)
    }

    /// Whether at `hz` it would be near the target's note, or with no target near the scale's.
    fn is_right(&self, block: &Block, hz: f32) -> bool {
        match self.cents_from_target(block, hz) {
            Some(cents) => cents.round().abs() <= IN_TUNE_CENTS,
            None => self.target.is_none() && self.is_in_tune(hz),
        }
    }

    fn rect_of(&self, block: &Block) -> Rect {
        self.rect_at(block.edit.start_s..block.edit.end_s, block.hz())
    }
}
