//! The whole editor, apart from its window, its host and its queues.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use egui::Ui;
use fanwarp_dsp::Frame;
use fanwarp_presets::Library;

use super::layout::Layout;
use super::model::{Edits, Hearing, Meters, Presets, Recorder, export_track};
use super::panels::{self, Notice, PresetBar};
use super::plot::{Plot, Scene};
use super::state::EditorState;
use super::theme::{PANEL, PANEL_RADIUS, WINDOW};
use crate::controls::Controls;
use crate::feed::Chunk;

/// With no audio for longer than any host's block, the host has stopped.
const STOPPED_AFTER_S: f64 = 0.5;
/// After a rest between two repaints, animations move on by no more than this.
const LONGEST_STEP_S: f32 = 0.25;

/// Where the editor keeps the user's files.
#[derive(Clone, Debug, Default)]
pub(super) struct Folders {
    pub(super) presets: Option<Library>,
    /// Exported pitch tracks.
    pub(super) tracks: Option<PathBuf>,
}

impl Folders {
    pub(super) fn of_user() -> Self {
        let documents = dirs::document_dir().or_else(dirs::home_dir);
        Self {
            presets: Library::user(),
            tracks: documents.map(|folder| folder.join("Fanwarp")),
        }
    }
}

/// The audio thread's single readings.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    /// Zero while no engine is running.
    pub sample_rate_hz: u32,
    /// The largest output magnitude since the last repaint.
    pub output_peak: f32,
    /// The engine's share of one processor core.
    pub load: f32,
}

/// An open editor. Give it what was heard, then [`show`](Self::show) it.
pub struct Screen {
    recorder: Recorder,
    meters: Meters,
    plot: Plot,
    preset_bar: PresetBar,
    notice: Option<Notice>,
    tracks_folder: Option<PathBuf>,
    controls: Option<Arc<Controls>>,
    has_new_audio: bool,
    /// On egui's clock.
    audio_came_s: f64,
    shown_s: f64,
}

impl Default for Screen {
    /// An editor that keeps no files.
    fn default() -> Self {
        Self::new(Folders::default(), None)
    }
}

impl Screen {
    /// An editor with no history. The standalone program passes its `controls`.
    pub(super) fn new(folders: Folders, controls: Option<Arc<Controls>>) -> Self {
        Self {
            recorder: Recorder::default(),
            meters: Meters::default(),
            plot: Plot::default(),
            preset_bar: PresetBar::new(Presets::new(folders.presets)),
            notice: None,
            tracks_folder: folders.tracks,
            controls,
            has_new_audio: false,
            audio_came_s: f64::NEG_INFINITY,
            shown_s: 0.0,
        }
    }

    /// Adds to the pitch track.
    pub fn push_frame(&mut self, frame: Frame) {
        self.recorder.push_frame(frame);
    }

    /// Adds to the audio.
    pub fn push_chunk(&mut self, chunk: &Chunk) {
        self.recorder.push_chunk(chunk);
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
        let dt_s =
            ((now_s - std::mem::replace(&mut self.shown_s, now_s)) as f32).min(LONGEST_STEP_S);
        self.recorder.follow_settings(edits.settings());
        let hearing = self.listen(ui, now_s, dt_s, status);

        let window = ui.ctx().content_rect();
        let layout = Layout::new(window);
        ui.painter().rect_filled(window, 0, WINDOW);
        panels::header(
            ui,
            layout.header,
            &mut self.preset_bar,
            &mut state.preset,
            edits,
            status,
        );
        let lit_harmonic = panels::harmonics(ui, layout.harmonics, &self.meters, edits);
        panels::sound(ui, layout.sound, edits);
        let round_trip_db = self
            .recorder
            .round_trip_db()
            .filter(|_| hearing != Hearing::NoSignal);
        let load = self.is_running(now_s).then_some(status.load);
        panels::analysis(ui, layout.analysis, edits, round_trip_db, load);
        let (settings, controls) = (edits.settings(), self.controls.as_deref());
        panels::readouts(
            ui,
            layout.readouts,
            hearing,
            settings,
            &mut self.meters,
            controls,
        );

        ui.painter()
            .rect_filled(layout.picture, PANEL_RADIUS, PANEL);
        let history = self.recorder.history();
        let (graphs, export) =
            panels::toolbar(ui, layout.picture, &mut state.view, &mut self.plot, history);
        let has_signal = hearing != Hearing::NoSignal;
        let scene = Scene {
            history,
            settings,
            lit_harmonic,
            has_signal,
            dt_s,
        };
        self.plot.show(ui, graphs, &mut state.view, &scene);
        if export {
            self.notice = Some(self.export(now_s));
        }
        self.notice.take_if(|notice| !notice.show(ui, graphs));
        panels::resize_corner(ui, window);

        if !ui.input(|input| input.pointer.primary_down()) {
            edits.release();
        }
    }

    fn is_running(&self, now_s: f64) -> bool {
        now_s < self.audio_came_s + STOPPED_AFTER_S
    }

    /// Takes in the audio that came since the last repaint.
    fn listen(&mut self, ui: &Ui, now_s: f64, dt_s: f32, status: Status) -> Hearing {
        if std::mem::take(&mut self.has_new_audio) {
            self.audio_came_s = now_s;
        }
        self.recorder.make_columns();
        let is_running = self.is_running(now_s);
        let frame = self
            .recorder
            .history()
            .newest_frame()
            .filter(|_| is_running);
        if self.meters.update(dt_s, status.output_peak, frame) {
            ui.ctx().request_repaint();
        }
        if !is_running {
            return Hearing::NoSignal;
        }
        // A host that stops sends no word of it.
        ui.ctx()
            .request_repaint_after(Duration::from_secs_f64(STOPPED_AFTER_S));
        Hearing::of(&self.recorder)
    }

    fn export(&self, now_s: f64) -> Notice {
        let frames = self.plot.visible_frames(self.recorder.history());
        let outcome = match &self.tracks_folder {
            _ if frames.is_empty() => Err("There is nothing in view to export.".to_owned()),
            None => Err("There is no home folder to export to.".to_owned()),
            Some(folder) => export_track(&frames, folder)
                .map(|path| format!("Exported to {}", path.display()))
                .map_err(|error| format!("Not exported. {error}")),
        };
        Notice::new(outcome, now_s)
    }
}
