//! The whole editor, apart from its window, its host and its queues.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Rect, Ui};
use fanwarp_dsp::{Frame, Settings};
use fanwarp_presets::Library;

use super::layout::{Layout, Row};
use super::model::{Edits, Export, Hearing, History, Naming, Presets, RangeWatch, RoundTripMeter};
use super::panels::{self, Notice, PresetBar, RangeHint, Transport};
use super::plot::{Plot, Scene};
use super::state::{EditorState, Stretch, View};
use super::theme::{PANEL, PANEL_RADIUS, WINDOW};
use crate::controls::{Controls, Message, Source};
use crate::exporter::{Exporter, Span};
use crate::feed::Chunk;
use crate::keys;
use crate::listener::Listener;
use crate::song::{SharedSong, Song};
use crate::song_screen::{Outcome, SongScreen, import};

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
        Self {
            presets: Library::user(),
            exports: Self::documents(),
        }
    }

    /// Where exports and takes go: among the user's documents, or else in their home.
    pub fn documents() -> Option<PathBuf> {
        let documents = dirs::document_dir().or_else(dirs::home_dir);
        documents.map(|folder| folder.join("Fanwarp"))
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
    /// Whether the output has one channel, so that pans do nothing.
    pub is_mono: bool,
}

/// An open editor. Push frames and audio into it, then call [`show`](Self::show).
pub struct Screen {
    listener: Listener,
    round_trip: RoundTripMeter,
    range_watch: RangeWatch,
    plot: Plot,
    song: SongScreen,
    preset_bar: PresetBar,
    notice: Option<Notice>,
    range_hint: Option<RangeHint>,
    exporter: Exporter,
    transport: Option<Transport>,
    /// The standalone program's source, and the number of its recording.
    source: Option<(Source, u64)>,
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
            listener: Listener::default(),
            round_trip: RoundTripMeter::default(),
            range_watch: RangeWatch::default(),
            plot: Plot::default(),
            song: SongScreen::new(song, folders.exports.clone(), controls.is_some()),
            preset_bar: PresetBar::new(Presets::new(folders.presets)),
            notice: None,
            range_hint: None,
            exporter: Exporter::new(folders.exports),
            transport: controls.map(Transport::new),
            source: None,
            shown_s: 0.0,
        }
    }

    /// Adds to the pitch track.
    pub fn push_frame(&mut self, frame: Frame) {
        self.range_watch.follow(&frame);
        self.song.hear(&frame);
        self.listener.history.push_frame(frame);
    }

    /// Adds to the audio.
    pub fn push_chunk(&mut self, chunk: &Chunk) {
        self.listener.push_chunk(chunk);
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
        self.listen(ui, dt_s, status);
        let song = self.song.begin(edits);

        if self.transport.is_some() {
            keys::begin(ui, edits);
        }

        let window = ui.ctx().content_rect();
        let layout = Layout::new(window, state.is_folded, self.transport.is_some());
        ui.painter().rect_filled(window, 0, WINDOW);
        let lit_harmonic = self.show_controls(ui, &layout, state, &song, edits, status);
        self.follow_source(&song);
        self.song.follow_transport(&song, self.transport.as_ref());
        self.show_picture(
            ui,
            &layout,
            &mut state.view,
            &song,
            edits,
            (lit_harmonic, dt_s),
        );
        panels::resize_corner(ui, window);
        keys::paint_focus(ui);

        if !ui.input(|input| input.pointer.primary_down()) {
            edits.release();
        }
        self.song.publish(ui, &song, edits);
    }

    /// The header, the page and the bar. Returns the harmonic that the user is pointing at.
    fn show_controls(
        &mut self,
        ui: &mut Ui,
        layout: &Layout,
        state: &mut EditorState,
        song: &Song,
        edits: &mut Edits,
        status: Status,
    ) -> Option<usize> {
        panels::header(
            ui,
            layout.header,
            &mut self.preset_bar,
            state,
            edits,
            status,
        );
        let heard = || self.song.heard(song, &self.listener.history);
        let (meters, reading) = (&self.listener.meters, self.listener.hearing().reading());
        let lit_harmonic = panels::pages(
            ui,
            layout,
            state,
            edits,
            (meters, reading),
            status.is_mono,
            &heard,
        );
        if let Some(sides) = layout.sides {
            self.round_trip
                .update(&self.listener.history, edits.settings());
            let round_trip_db = self
                .round_trip
                .error_db()
                .filter(|_| self.listener.has_signal());
            let load = self.listener.is_running.then_some(status.load);
            panels::analysis(ui, sides.analysis, edits, round_trip_db, load);
        }
        if let (Some(transport), Some(rect)) = (&mut self.transport, layout.transport) {
            let selected_s = self.song.selected_s(&state.view, song);
            let naming = Naming::of(edits.settings());
            let notice = transport.show(ui, rect, song.sung.notes(), selected_s, naming);
            self.notice = notice.or(self.notice.take());
        }
        lit_harmonic
    }

    /// The picture with its tools and messages, and the read-outs beside it.
    fn show_picture(
        &mut self,
        ui: &mut Ui,
        layout: &Layout,
        view: &mut View,
        song: &Song,
        edits: &mut Edits,
        (lit_harmonic, dt_s): (Option<usize>, f32),
    ) {
        let side = panels::readouts(ui, layout.readouts, &mut self.listener.meters);
        let settings = *edits.settings();
        let has_inspector = self.song.show_selection(ui, side, view, song, edits);

        ui.painter()
            .rect_filled(layout.picture, PANEL_RADIUS, PANEL);
        let has_edits = song.edits.changes_the_sound();
        let (mut row, graphs) = panels::view_tabs(ui, layout.picture, view, has_edits);
        let scene = Scene {
            history: &self.listener.history,
            settings: &settings,
            lit_harmonic,
            sung_hz: self
                .listener
                .hearing()
                .reading()
                .map(|reading| reading.pitch_hz),
            has_signal: self.listener.has_signal(),
            paused_s: self.listener.paused_s,
            bar: self.transport.as_ref(),
            dt_s,
        };
        self.song.show_axis_choice(ui, &mut row, view);
        let outcome = if self.song.is_shown(view) {
            (self.song).show(ui, (row, graphs), view, song, &scene, edits)
        } else {
            let is_song = self.is_song(self.plot.scroll.history(scene.history));
            show_scrolling(&mut self.plot, ui, (row, graphs), view, &scene, is_song)
        };
        let is_frozen = self.plot.scroll.is_frozen() && !self.song.is_shown(view);
        let reading = self.listener.reading(is_frozen, outcome.pointed);
        if !has_inspector {
            panels::figures(ui, side, view.picture, reading, &settings);
        }
        let exported = (outcome.export).and_then(|it| self.export(it, view, song, &settings));
        let pictured = (self.exporter).take_picture(ui, layout.picture | layout.readouts);
        let picked = (self.transport.as_ref()).and_then(|bar| bar.controls.take_edits());
        let imported = picked.map(|path| import(&path, edits));
        let message = exported.or(pictured).or(imported).or(outcome.message);
        if let Some(message) = message.or_else(|| self.song.take_warning().map(Err)) {
            self.notice = Some(Notice::new(message, self.shown_s));
        }
        self.show_messages(ui, graphs, edits);
    }

    /// Takes in the audio that came since the last repaint.
    fn listen(&mut self, ui: &Ui, dt_s: f32, status: Status) {
        if let Some(hz) = self.range_watch.take_found_hz() {
            self.range_hint = Some(RangeHint::new(hz, ui.input(|input| input.time)));
        }
        let playback = self.transport.as_ref().map(|bar| &bar.playback);
        (self.listener).follow(ui.ctx(), playback, self.song.is_host_playing());
        if self.listener.update_meters(dt_s, status.output_peak) {
            ui.ctx().request_repaint();
        }
    }

    /// Starts a fresh picture when the standalone program turns to another source.
    fn follow_source(&mut self, song: &Song) {
        let Some(bar) = &self.transport else { return };
        self.exporter.name_after(&bar.playback);
        let source = (bar.playback.source, song.recording);
        if self.source.replace(source).is_some_and(|old| old != source) {
            self.listener.history.clear();
            self.plot = Plot::default();
        }
    }

    /// Whether the last source in `history` is a song or a recording.
    fn is_song(&self, history: &History) -> bool {
        matches!(self.source, Some((Source::File, _))) || history.origin.is_song()
    }

    /// Shows the notice or the range hint. They would overlap, and the notice wins, since it
    /// answers the user's last action.
    fn show_messages(&mut self, ui: &Ui, area: Rect, edits: &mut Edits) {
        self.notice.take_if(|notice| !notice.show(ui, area));
        if self.notice.is_none() {
            self.range_hint.take_if(|hint| !hint.show(ui, area, edits));
        }
    }

    /// Returns the message for the user. A picture's comes later.
    fn export(
        &mut self,
        export: Export,
        view: &View,
        song: &Song,
        settings: &Settings,
    ) -> Option<Message> {
        let Export::Data(format) = export else {
            self.exporter.ask_for_picture();
            (self.notice, self.range_hint) = (None, None);
            return None;
        };
        let (scroll, shows_song) = (&self.plot.scroll, self.song.is_shown(view));
        let live = &self.listener.history;
        let history = if shows_song {
            live
        } else {
            scroll.history(live)
        };
        let span = match view.exported {
            Stretch::InView if shows_song => {
                Span::Song(view.song_start_s..view.song_start_s + view.song_span_s)
            }
            Stretch::InView => Span::of_last_source(history, scroll.span_s()),
            Stretch::All if shows_song || self.is_song(history) => Span::Song(Song::WHOLE),
            Stretch::All => Span::of_last_source(history, Song::WHOLE),
        };
        let transport = self.song.transport();
        Some((self.exporter).save(format, span, (song, history), transport, settings))
    }
}

/// Shows the tools in `row`, and in `graphs` a picture that scrolls.
fn show_scrolling(
    plot: &mut Plot,
    ui: &Ui,
    (row, graphs): (Row, Rect),
    view: &mut View,
    scene: &Scene,
    is_song: bool,
) -> Outcome {
    let export = panels::live_tools(ui, row, view, &mut plot.scroll, scene.history, is_song);
    let pointed_s = plot.show(ui, graphs, view, scene);
    let is_still = plot.scroll.is_frozen() || scene.paused_s.is_some();
    let history = plot.scroll.history(scene.history);
    Outcome {
        message: None,
        export,
        pointed: (pointed_s.filter(|_| is_still)).map(|time_s| Hearing::around(history, time_s)),
    }
}
