//! One window's part in editing the song: whether it is shown, the selection, and the tools.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Rect, Ui};
use fanwarp_dsp::{Frame, Note, Settings};

use crate::controls::{Controls, Message, Request, Source};
use crate::feed::Transport;
use crate::keys;
use crate::layout::Row;
use crate::model::{Edits, Export, Hearing, History, Naming, Selection, is_held};
use crate::panels::{self, Axis, SongAction, SongTools};
use crate::plot::{Scene, SongScene, SongView};
use crate::song::{EditList, SharedSong, Song};
use crate::state::{Picture, View};

/// A note that starts this long after the transport has stopped is not the song's own tail.
const TAIL_S: f64 = 1.0;

pub(crate) struct SongScreen {
    shared: Arc<SharedSong>,
    folder: Option<PathBuf>,
    selection: Selection,
    view: SongView,
    tools: SongTools,
    transport: Transport,
    /// The standalone program's open recording while it is the source, or with the microphone its
    /// target.
    recording: Option<Recording>,
    has_song: bool,
    /// The axis that the user chose.
    chosen: Axis,
    /// When the song last played, on the feed's clock.
    played_s: f64,
    /// Whether someone has sung since then, with the transport stopped.
    is_sung_live: bool,
    settings: Option<Settings>,
}

/// What came of showing a picture and its tools.
pub(crate) struct Outcome {
    pub(crate) message: Option<Message>,
    pub(crate) export: Option<Export>,
    /// What is under the pointer, while the picture stands still.
    pub(crate) pointed: Option<Hearing>,
}

struct Recording {
    controls: Arc<Controls>,
    length_s: f64,
    is_playing: bool,
    analysed: Option<f32>,
}

impl SongScreen {
    pub(crate) fn new(shared: Arc<SharedSong>, folder: Option<PathBuf>, has_dialogs: bool) -> Self {
        Self {
            shared,
            folder,
            selection: Selection::default(),
            view: SongView::default(),
            tools: SongTools::new(has_dialogs),
            transport: Transport::default(),
            recording: None,
            has_song: false,
            chosen: Axis::Song,
            played_s: f64::MIN,
            is_sung_live: false,
            settings: None,
        }
    }

    pub(crate) fn hear(&mut self, frame: &Frame) {
        self.shared.hear(frame);
        if frame.song_s.is_some() {
            (self.played_s, self.is_sung_live) = (frame.time_s, false);
        } else if let Some(note) = frame.note.filter(is_held) {
            self.is_sung_live |= note.start_s > self.played_s + TAIL_S;
        }
    }

    /// The song for this repaint, whose edits `edits` takes up.
    pub(crate) fn begin(&mut self, edits: &mut Edits) -> Song {
        let last = self.settings.replace(*edits.settings());
        if last.is_some_and(|last| last != *edits.settings()) && !self.transport.is_playing {
            self.shared.forget_output();
        }
        let song = self.shared.snapshot();
        if edits.follow_song(&song) {
            self.selection = Selection::default();
        }
        song
    }

    /// Hands on what the user has changed since [`begin`](Self::begin).
    pub(crate) fn publish(&self, ui: &Ui, song: &Song, edits: &Edits) {
        if *edits.notes() != song.edits {
            self.shared.set_edits(&song.edits, edits.notes());
            ui.ctx().request_repaint();
        }
    }

    pub(crate) fn take_warning(&self) -> Option<String> {
        self.shared.take_warning()
    }

    /// Follows the standalone program's `bar`, or else the host.
    pub(crate) fn follow_transport(&mut self, song: &Song, bar: Option<&panels::Transport>) {
        self.transport = self.shared.transport();
        self.has_song = self.transport.is_playing || song.extent_s().is_some();
        if let Some(bar) = bar {
            let playback = &bar.playback;
            let was_playing = self.recording.as_ref().is_some_and(|it| it.is_playing);
            // Whoever starts to sing along wants to see the target.
            if playback.sings_along && !was_playing {
                self.chosen = Axis::Song;
            }
            self.recording = playback.length_s().map(|length_s| Recording {
                controls: bar.controls.clone(),
                length_s,
                is_playing: playback.is_playing(),
                analysed: playback
                    .analysed
                    .filter(|_| playback.source == Source::File),
            });
            self.transport.position_s = playback.position_s;
            self.transport.is_playing = playback.is_playing();
            self.has_song = self.recording.is_some();
        }
        // Live singing takes over the view, but never from someone who is editing.
        let is_editing = !song.edits.is_empty() || !self.selection.blocks(song).is_empty();
        self.is_sung_live &= !is_editing && self.recording.is_none();
    }

    pub(crate) fn is_host_playing(&self) -> bool {
        self.shared.transport().is_playing
    }

    pub(crate) fn transport(&self) -> Transport {
        self.transport
    }

    pub(crate) fn is_shown(&self, view: &View) -> bool {
        view.picture == Picture::Notes && self.has_song && self.axis() == Axis::Song
    }

    /// From the start of the first selected note to the end of the last.
    pub(crate) fn selected_s(&self, view: &View, song: &Song) -> Option<[f64; 2]> {
        let selected = self.selection.blocks(song);
        let span_s = [selected.first()?.edit.start_s, selected.last()?.edit.end_s];
        self.is_shown(view).then_some(span_s)
    }

    /// The notes to find the key from: the song's, or else those of the last minutes.
    pub(crate) fn heard(&self, song: &Song, history: &History) -> Vec<Note> {
        if self.has_song && !song.sung.notes.is_empty() {
            song.sung.notes.to_vec()
        } else {
            history.notes.over(Song::WHOLE).copied().collect()
        }
    }

    pub(crate) fn show_axis_choice(&mut self, ui: &Ui, row: &mut Row, view: &View) {
        if view.picture == Picture::Notes && self.has_song {
            let mut axis = self.axis();
            panels::axis_choice(ui, row, &mut axis);
            if axis != self.axis() {
                // The choice holds until the song has played again.
                (self.chosen, self.is_sung_live, self.played_s) = (axis, false, f64::MAX);
            }
        }
    }

    /// Shows the inspector, and returns whether there is a selection for it to show.
    pub(crate) fn show_selection(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        view: &View,
        song: &Song,
        edits: &mut Edits,
    ) -> bool {
        let selected = self.selection.blocks(song);
        if !self.is_shown(view) || selected.is_empty() {
            return false;
        }
        let can_split = self.selection.split_s(&selected).is_some();
        let naming = Naming::of(edits.settings());
        if let Some(command) = panels::inspector(ui, rect, song, &selected, can_split, naming) {
            self.selection.run(command, song, edits);
        }
        true
    }

    /// Shows the tools in `row` and the song in `graphs`.
    pub(crate) fn show(
        &mut self,
        ui: &Ui,
        (row, graphs): (Row, Rect),
        view: &mut View,
        song: &Song,
        scene: &Scene,
        edits: &mut Edits,
    ) -> Outcome {
        if scene.bar.is_some()
            && let Some(command) = keys::note_command(ui)
        {
            self.selection.run(command, song, edits);
            if let [block] = &self.selection.blocks(song)[..] {
                self.view.reveal(view, block);
            }
        }
        let (selected, misplaced) = (self.selection.blocks(song), song.misplaced());
        let action = (self.tools).show(ui, row, view, self.folder.as_deref(), song, &selected);
        let song_scene = SongScene {
            song,
            misplaced: &misplaced,
            transport: self.transport,
            sung_until_s: scene.bar.and_then(|bar| bar.playback.sung_until_s()),
            length_s: self.recording.as_ref().map(|recording| recording.length_s),
            analysed: self
                .recording
                .as_ref()
                .and_then(|recording| recording.analysed),
        };
        let selection = &mut self.selection;
        let shown = (self.view).show(ui, graphs, view, (scene, &song_scene), selection, edits);
        if let (Some(recording), Some(to_s)) = (&self.recording, shown.sought_s) {
            recording.controls.request(Request::Seek { to_s });
        }
        let pointed = shown.pointed.filter(|_| !self.transport.is_playing);
        let mut outcome = Outcome {
            message: panels::misplaced_banner(ui, shown.area, song, &misplaced, edits),
            export: None,
            pointed: pointed.map(|block| Hearing::of_note(&block.sung, song.output_hz(&block))),
        };
        match action {
            Some(SongAction::Run(command)) => selection.run(command, song, edits),
            Some(SongAction::ShowAll) => self.view.toggle_whole(ui, view, &song_scene),
            Some(SongAction::Export(export)) => outcome.export = Some(export),
            Some(SongAction::Import(path)) => outcome.message = Some(import(&path, edits)),
            Some(SongAction::AskForImport) => {
                if let Some(bar) = scene.bar {
                    let folder = self.folder.clone();
                    bar.controls.request(Request::ImportEdits { folder });
                }
            }
            None => {}
        }
        outcome
    }

    fn axis(&self) -> Axis {
        if self.is_sung_live {
            Axis::Live
        } else {
            self.chosen
        }
    }
}

pub(crate) fn import(path: &Path, edits: &mut Edits) -> Message {
    let rows =
        fanwarp_tracks::edits::read(path).map_err(|error| format!("Not imported. {error}"))?;
    let list = EditList::new(rows.as_slice().iter().copied());
    let count = list.iter().filter(|edit| !edit.is_neutral()).count();
    edits.set_notes(list);
    Ok(match count {
        1 => "Imported 1 edited note.".to_owned(),
        _ => format!("Imported {count} edited notes."),
    })
}
