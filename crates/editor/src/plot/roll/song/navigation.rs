//! Which part of the song is in view: following the playhead, scrolling and zooming.

use egui::{PointerButton, Rangef, Response, Vec2};

use super::{Roll, SongScene, span_s};
use crate::feed::Transport;
use crate::model::is_held;
use crate::plot::eased::usual_range;
use crate::plot::pane::Pane;
use crate::plot::roll::pitch_range::PitchRange;
use crate::plot::roll::voices;
use crate::plot::{SHIFT_PER_NOTCH, ZOOM_PER_NOTCH};
use crate::song::{Block, Song, Target};
use crate::state::{SONG_SPAN_S, View};
use crate::widgets::{wheel_notches, wheel_turn};

/// About one syllable.
const MIN_SPAN_S: f64 = 0.5;
/// The room beside the song, and before the playhead on a new page, as a share of the view.
const MARGIN: f64 = 0.04;
/// How far ahead of the playhead a singer reads the target, as a share of the view.
const LOOK_AHEAD: f64 = 0.2;
/// A note that the user has moved further than tuning does is always kept in view.
const MOVED_CENTS: f32 = 60.0;
/// A move of the playhead this soon after a stop is the host's doing, not the user's.
const RETURN_S: f64 = 0.7;
/// The rows that can be scrolled to, as MIDI numbers, and how many can be in view.
const KEYS: Rangef = Rangef {
    min: 11.5,
    max: 120.5,
};
const ROW_COUNTS: Rangef = Rangef {
    min: 5.0,
    max: 72.0,
};

#[derive(Default)]
pub(super) struct Navigation {
    fitted_rows: PitchRange,
    has_notes: bool,
    /// Which of the standalone program's recordings is shown.
    recording: u64,
    /// The rows that the user has scrolled or zoomed to. `None` while they fit the notes.
    chosen_rows: Option<Rangef>,
    /// The transport at the last repaint, and whether its playhead was in view.
    last: Option<(Transport, bool)>,
    /// When the transport last stopped, on egui's clock.
    stopped_s: Option<f64>,
    /// The start and the length of the view before it was zoomed out to the whole song.
    zoomed_in_s: Option<[f64; 2]>,
}

impl Navigation {
    /// Turns the page when the playhead runs out of view, starts or is moved. It does not while
    /// the user `is_busy` with notes in view, or has scrolled away from the playhead.
    /// Someone who sings along has to see what comes, so their page turns early.
    pub(super) fn follow(&mut self, view: &mut View, scene: &SongScene, is_busy: bool, now_s: f64) {
        if self.recording != scene.song.recording {
            (*self, view.song_start_s) = (Self::default(), 0.0);
            self.recording = scene.song.recording;
        }
        let (now, whole_s) = (scene.transport, scene.whole_s());
        view.song_span_s = view.song_span_s.clamp(MIN_SPAN_S, longest_span_s(scene));
        let follows = match self.last {
            Some((last, was_in_view)) if last.is_playing && now.is_playing => was_in_view,
            // Many hosts return to the start on stopping, and the user wants to edit what was heard.
            Some((last, _)) if last.is_playing => {
                self.stopped_s = Some(now_s);
                false
            }
            Some((last, _)) => {
                let has_rested = (self.stopped_s).is_none_or(|then_s| now_s > then_s + RETURN_S);
                now.is_playing || has_rested && last.position_s != now.position_s
            }
            None => now.is_playing,
        };
        let read_s = scene.sung_until_s.map_or(now.position_s, |end_s| {
            (now.position_s + LOOK_AHEAD * view.song_span_s).min(end_s.max(now.position_s))
        });
        let is_in_view = [now.position_s, read_s]
            .iter()
            .all(|it| span_s(view).contains(it));
        if follows && !is_busy && !is_in_view {
            view.song_start_s = now.position_s - MARGIN * view.song_span_s;
        }
        let earliest_s = whole_s.start.min(0.0) - MARGIN * view.song_span_s;
        let latest_s = (whole_s.end - MARGIN * view.song_span_s).max(earliest_s);
        view.song_start_s = view.song_start_s.clamp(earliest_s, latest_s);
        self.last = Some((now, span_s(view).contains(&now.position_s)));
    }

    /// The bottom and the top, as MIDI numbers. They stay still while a note `is_dragged`.
    pub(super) fn rows(
        &mut self,
        pane: &Pane,
        (song, blocks, target): (&Song, &[Block], Option<&Target>),
        is_dragged: bool,
        dt_s: f32,
    ) -> Rangef {
        let semitones = |hz| pane.naming.semitones(hz);
        let held = blocks.iter().filter(|block| is_held(&block.sung));
        let pitches =
            held.flat_map(|block| voices::over_note(song, block).chain([block.sung.centre_hz]));
        let is_moved = |block: &&Block| block.edit.shift_cents.abs() > MOVED_CENTS;
        let moved = (blocks.iter().filter(is_moved)).map(|block| semitones(block.hz()));
        let aimed = target
            .into_iter()
            .flat_map(|it| it.notes(pane.span_s.clone()));
        let aimed = aimed.filter(is_held).map(|note| semitones(note.centre_hz));
        let needed = (moved.map(Rangef::point))
            .chain(usual_range(aimed))
            .chain(usual_range(pitches.map(semitones)))
            .reduce(|a, b| Rangef::new(a.min.min(b.min), a.max.max(b.max)));
        // A project opens with its notes in place.
        if needed.is_some() && !std::mem::replace(&mut self.has_notes, true) {
            self.fitted_rows.follow_range(pane, needed, 0.0);
            self.fitted_rows.settle();
        }
        let dt_s = if is_dragged { 0.0 } else { dt_s };
        (self.chosen_rows).unwrap_or_else(|| self.fitted_rows.follow_range(pane, needed, dt_s))
    }

    pub(super) fn toggle_whole(&mut self, view: &mut View, scene: &SongScene) {
        let (whole_s, shown_s) = (scene.whole_s(), span_s(view));
        let is_whole = shown_s.start <= whole_s.start && whole_s.end <= shown_s.end;
        let length_s = whole_s.end - whole_s.start;
        let all = [
            whole_s.start - 0.25 * MARGIN * length_s,
            length_s * (1.0 + 0.5 * MARGIN),
        ];
        let before = [view.song_start_s, view.song_span_s];
        let back = self.zoomed_in_s.take().filter(|_| is_whole);
        self.zoomed_in_s = back.is_none().then_some(before);
        [view.song_start_s, view.song_span_s] = back.unwrap_or(all);
        self.leave_playhead(view);
        self.chosen_rows = None;
    }

    /// Handles the wheel and the drags that move the view.
    pub(super) fn handle(
        &mut self,
        [notes, ruler, names]: [&Response; 3],
        roll: &Roll,
        view: &mut View,
        scene: &SongScene,
    ) {
        let (area, modifiers) = (roll.pane.area, notes.ctx.input(|input| input.modifiers));
        let mut pan = ruler.drag_delta() * Vec2::X + names.drag_delta() * Vec2::Y;
        if notes.dragged_by(PointerButton::Middle) {
            pan += notes.drag_delta();
        }
        let mut row_factor = 1.0;
        for response in [notes, ruler, names] {
            let (turn, notches) = (wheel_turn(response), wheel_notches(response));
            let Some(pointer) = response.hover_pos().filter(|_| notches != 0.0) else {
                continue;
            };
            if modifiers.command {
                row_factor = ZOOM_PER_NOTCH.powf(notches);
            } else if response.id == names.id || modifiers.alt {
                pan.y += notches * SHIFT_PER_NOTCH * area.height();
            } else if turn.x.abs() > turn.y.abs() {
                pan.x += turn.x * SHIFT_PER_NOTCH * area.width();
            } else if modifiers.shift {
                pan.x += notches * SHIFT_PER_NOTCH * area.width();
            } else {
                let anchor_s = roll.pane.time_at(pointer.x);
                zoom(view, scene, anchor_s, ZOOM_PER_NOTCH.powf(notches));
            }
        }
        view.song_start_s -= f64::from(pan.x) * roll.pane.seconds_per_point();
        if pan.y != 0.0 || row_factor != 1.0 {
            let pointer_y = (notes.ctx.pointer_hover_pos()).map_or(area.center().y, |at| at.y);
            let height = (area.bottom() - pointer_y) / area.height();
            let rows = roll.semitones;
            let count = ROW_COUNTS.clamp(rows.span() / row_factor);
            let bottom = rows.min + height * (rows.span() - count) + pan.y / roll.row_height();
            let bottom = bottom.clamp(KEYS.min, KEYS.max - count);
            self.chosen_rows = Some(Rangef::new(bottom, bottom + count));
            notes.ctx.request_repaint();
        }
        if names.double_clicked() {
            self.chosen_rows = None;
        }
    }

    /// Stops following a playhead that the user has moved the view away from.
    pub(super) fn leave_playhead(&mut self, view: &View) {
        if let Some((transport, is_in_view)) = &mut self.last {
            *is_in_view = span_s(view).contains(&transport.position_s);
        }
    }
}

fn longest_span_s(scene: &SongScene) -> f64 {
    let whole_s = scene.whole_s();
    ((whole_s.end - whole_s.start) * (1.0 + 2.0 * MARGIN)).max(3.0 * SONG_SPAN_S)
}

/// Zooms in by `factor`, and keeps `anchor_s` where it is.
fn zoom(view: &mut View, scene: &SongScene, anchor_s: f64, factor: f32) {
    let span_s = (view.song_span_s / f64::from(factor)).clamp(MIN_SPAN_S, longest_span_s(scene));
    view.song_start_s = anchor_s - (anchor_s - view.song_start_s) * span_s / view.song_span_s;
    view.song_span_s = span_s;
}
