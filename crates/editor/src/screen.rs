//! The whole editor, apart from its window, its host and its queues.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use egui::{Rect, Ui};
use fanwarp_dsp::{Frame, Setting, Settings};
use fanwarp_presets::Library;

use super::layout::Layout;
use super::model::{
    Edits, Excerpt, Format, Hearing, History, Meters, Presets, RangeWatch, RoundTripMeter,
};
use super::panels::{self, Notice, PresetBar, RangeHint, Transport};
use super::plot::{Plot, Scene};
use super::state::{EditorState, Stretch};
use super::theme::{PANEL, PANEL_RADIUS, WINDOW};
use crate::controls::Controls;
use crate::feed::Chunk;
use crate::song::SharedSong;
use crate::song_screen::SongScreen;

/// With no audio for longer than any host's block, the host has stopped.
const STOPPED_AFTER_S: f64 = 0.5;
/// The longest step of an animation, however long ago the last repaint was.
const MAX_STEP_S: f32 = 0.25;

/// Where the editor keeps the user's files.
#[derive(Clone, Debug, Default)]
pub struct Folders {
    pub(super) presets: Option<Library>,
    pub(super) exports: Option<PathBuf>,
}

impl Folders {
    /// The preset folder, and a folder among the user's documents.
    pub fn of_user() -> Self {
        let documents = dirs::document_dir().or_else(dirs::home_dir);
        Self {
            presets: Library::user(),
            exports: documents.map(|folder| folder.join("Fanwarp")),
        }
    }
}

/// The audio thread's latest status.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// Zero while no engine is running.
    pub sample_rate_hz: u32,
    /// The largest output magnitude since the last repaint.
    pub output_peak: f32,
    /// The engine's fraction of one processor core.
    pub load: f32,
}

/// An open editor. Push frames and audio into it, then call [`show`](Self::show).
pub struct Screen {
    history: History,
    round_trip: RoundTripMeter,
    range_watch: RangeWatch,
    meters: Meters,
    plot: Plot,
    song: SongScreen,
    preset_bar: PresetBar,
    notice: Option<Notice>,
    range_hint: Option<RangeHint>,
    exports_folder: Option<PathBuf>,
    transport: Option<Transport>,
    has_new_audio: bool,
    /// When audio last arrived, on egui's clock.
    audio_came_s: f64,
    shown_s: f64,
}

impl Default for Screen {
    /// An editor that keeps no files.
    fn default() -> Self {
        Self::new(Folders::default(), Arc::default(), None)
    }
}

impl Screen {
    /// An editor with no history. The standalone program passes its `controls`.
    pub fn new(folders: Folders, song: Arc<SharedSong>, controls: Option<Arc<Controls>>) -> Self {
        Self {
            history: History::default(),
            round_trip: RoundTripMeter::default(),
            range_watch: RangeWatch::default(),
            meters: Meters::default(),
            plot: Plot::default(),
            song: SongScreen::new(song, folders.exports.clone()),
            preset_bar: PresetBar::new(Presets::new(folders.presets)),
            notice: None,
            range_hint: None,
            exports_folder: folders.exports,
            transport: controls.map(Transport::new),
            has_new_audio: false,
            audio_came_s: f64::NEG_INFINITY,
            shown_s: 0.0,
        }
    }

    /// Adds to the pitch track.
    pub fn push_frame(&mut self, frame: Frame) {
        self.range_watch.follow(&frame);
        self.song.hear(&frame);
        self.history.push_frame(frame);
    }

    /// Adds to the audio.
    pub fn push_chunk(&mut self, chunk: &Chunk) {
        self.history.push_chunk(chunk);
        self.has_new_audio = true;
    }

    /// Draws the editor and handles its input. It asks for a repaint only while something moves.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        state: &mut EditorState,
        edits: &mut Edits,
        status: Status,
    ) {
        let now_s = ui.input(|input| input.time);
        let dt_s = ((now_s - std::mem::replace(&mut self.shown_s, now_s)) as f32).min(MAX_STEP_S);
        let hearing = self.listen(ui, now_s, dt_s, status);
        let song = self.song.begin(edits);

        let window = ui.ctx().content_rect();
        let layout = Layout::new(window, state.is_folded, self.transport.is_some());
        ui.painter().rect_filled(window, 0, WINDOW);
        panels::header(
            ui,
            layout.header,
            &mut self.preset_bar,
            state,
            edits,
            status,
        );
        let has_signal = hearing != Hearing::NoSignal;
        let heard = || self.song.heard(&song, &self.history);
        let (meters, reading) = (&self.meters, hearing.reading());
        let lit_harmonic = panels::pages(ui, &layout, state, edits, meters, reading, &heard);
        if let Some(sides) = layout.sides {
            self.round_trip.update(&self.history, edits.settings());
            let round_trip_db = self.round_trip.error_db().filter(|_| has_signal);
            let load = self.is_running(now_s).then_some(status.load);
            panels::analysis(ui, sides.analysis, edits, round_trip_db, load);
        }
        if let (Some(transport), Some(rect)) = (&mut self.transport, layout.transport) {
            self.notice = transport.show(ui, rect).or(self.notice.take());
        }
        self.song.follow_transport(&song, self.transport.as_ref());
        let side = panels::readouts(ui, layout.readouts, &mut self.meters);
        let (view, settings) = (&mut state.view, *edits.settings());
        if !self.song.show_selection(ui, side, view, &song, edits) {
            let last_note = self.history.notes.last_held();
            panels::figures(ui, side, view.picture, hearing, last_note, &settings);
        }

        ui.painter()
            .rect_filled(layout.picture, PANEL_RADIUS, PANEL);
        let has_edits = song.edits.changes_the_sound();
        let (mut row, graphs) = panels::view_tabs(ui, layout.picture, view, has_edits);
        let scene = Scene {
            history: &self.history,
            settings: &settings,
            lit_harmonic,
            sung_hz: hearing.reading().map(|reading| reading.pitch_hz),
            has_signal,
            dt_s,
        };
        self.song.show_axis_choice(ui, &mut row, view);
        let message = if self.song.is_shown(view) {
            (self.song).show(ui, (row, graphs), view, &song, &scene, edits)
        } else {
            let format = panels::live_tools(ui, row, view, &mut self.plot.scroll, &self.history);
            self.plot.show(ui, graphs, view, &scene);
            format.map(|format| self.export(format, view.exported, &settings))
        };
        if let Some(message) = message.or_else(|| self.song.take_warning().map(Err)) {
            self.notice = Some(Notice::new(message, now_s));
        }
        self.show_messages(ui, graphs, edits);
        panels::resize_corner(ui, window);

        if !ui.input(|input| input.pointer.primary_down()) {
            edits.release();
        }
        self.song.publish(ui, &song, edits);
    }

    fn is_running(&self, now_s: f64) -> bool {
        now_s < self.audio_came_s + STOPPED_AFTER_S
    }

    /// Takes in the audio that came since the last repaint.
    fn listen(&mut self, ui: &Ui, now_s: f64, dt_s: f32, status: Status) -> Hearing {
        if std::mem::take(&mut self.has_new_audio) {
            self.audio_came_s = now_s;
        }
        if let Some(hz) = self.range_watch.take_found_hz() {
            self.range_hint = Some(RangeHint::new(hz, now_s));
        }
        let is_running = self.is_running(now_s);
        let frame = self.history.track.newest().filter(|_| is_running);
        if self.meters.update(dt_s, status.output_peak, frame) {
            ui.ctx().request_repaint();
        }
        if !is_running {
            return Hearing::NoSignal;
        }
        // A host does not announce that it has stopped, so schedule a repaint to notice.
        ui.ctx()
            .request_repaint_after(Duration::from_secs_f64(STOPPED_AFTER_S));
        Hearing::of(&self.history)
    }

    /// Shows the notice or the range hint. They would overlap, and the notice wins, since it
    /// answers the user's last action.
    fn show_messages(&mut self, ui: &Ui, area: Rect, edits: &mut Edits) {
        self.notice.take_if(|notice| !notice.show(ui, area));
        if self.notice.is_none() {
            self.range_hint.take_if(|hint| !hint.show(ui, area, edits));
        }
    }

    /// Exports the track or the notes, and returns the message for the user.
    fn export(
        &self,
        format: Format,
        stretch: Stretch,
        settings: &Settings,
    ) -> Result<String, String> {
        let scroll = &self.plot.scroll;
        let (span_s, lack) = match stretch {
            Stretch::InView => (scroll.span_s(), "There is nothing in view to export."),
            Stretch::All => (0.0..f64::MAX, "There is nothing to export yet."),
        };
        let tuning_hz = settings.get(Setting::Tuning);
        let excerpt = Excerpt::of(scroll.history(&self.history), span_s, tuning_hz);
        excerpt.export(format, self.exports_folder.as_deref(), lack)
    }
}
