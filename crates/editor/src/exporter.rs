//! Carries out what the Export menus ask for.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use egui::emath::GuiRounding;
use egui::{ColorImage, Id, Rect, Ui};
use fanwarp_dsp::{Setting, Settings};

use crate::controls::{Message, Playback, Source};
use crate::feed::Transport;
use crate::model::{Excerpt, Export, ExportFolder, Format, History, Origin, write_png};
use crate::song::Song;
use crate::widgets::CLICK_AND_DRAG;

/// The menu takes a repaint to close, and the reading at the pointer one more to go.
const REPAINTS_BEFORE_PICTURE: u8 = 3;

pub(crate) struct Exporter {
    folder: ExportFolder,
    /// Counts down to the repaint that is saved as a picture.
    repaints_left: u8,
    outcomes: (Sender<Message>, Receiver<Message>),
}

/// The time that is exported.
pub(crate) enum Span {
    Song(Range<f64>),
    /// On the feed's clock.
    Live(Range<f64>),
}

impl Span {
    /// The source that was heard last in `span_s` of `history`. For a song, that is the part of it
    /// which was played then.
    pub(crate) fn of_last_source(history: &History, span_s: Range<f64>) -> Self {
        let frames = history.track.over(span_s.clone());
        let origin = Origin::of(frames.clone());
        if origin.is_song() {
            let times_s = frames.filter_map(|frame| frame.song_s);
            let start_s = times_s.clone().fold(f64::MAX, f64::min);
            Self::Song(start_s..times_s.fold(start_s, f64::max))
        } else {
            Self::Live(origin.played_s.map_or(span_s.start, f64::next_up)..span_s.end)
        }
    }

    /// What the user is told if it holds nothing.
    fn lack(&self) -> &'static str {
        match self {
            Self::Song(_) => "There is nothing to export here. Play the passage first.",
            Self::Live(span_s) if span_s.end == Song::WHOLE.end => {
                "There is nothing to export yet."
            }
            Self::Live(_) => "There is nothing in view to export.",
        }
    }
}

impl Exporter {
    pub(crate) fn new(path: Option<PathBuf>) -> Self {
        Self {
            folder: ExportFolder { path, source: None },
            repaints_left: 0,
            outcomes: mpsc::channel(),
        }
    }

    /// Names later files after the standalone program's source.
    pub(crate) fn name_after(&mut self, playback: &Playback) {
        self.folder.source = match playback.source {
            Source::Microphone => Some("microphone".into()),
            Source::Singer => Some("singer".into()),
            Source::File => (playback.take.as_ref())
                .and_then(|take| Path::new(&take.name).file_stem())
                .map(|stem| stem.to_string_lossy().into()),
        };
    }

    /// Writes a new file, and returns the message for the user.
    pub(crate) fn save(
        &self,
        format: Format,
        span: Span,
        (song, history): (&Song, &History),
        transport: Transport,
        settings: &Settings,
    ) -> Message {
        let lack = span.lack();
        let excerpt = match span {
            Span::Song(span_s) => Excerpt::of_song(song, history, span_s, transport),
            Span::Live(span_s) => Excerpt::of_live(history, span_s, transport),
        };
        if !excerpt.has(format) {
            return Err(lack.to_owned());
        }
        let tuning_hz = settings.get(Setting::Tuning);
        (self.folder).save(Export::Data(format), |file| {
            excerpt.write(format, file, tuning_hz)
        })
    }

    pub(crate) fn ask_for_picture(&mut self) {
        self.repaints_left = REPAINTS_BEFORE_PICTURE;
    }

    /// Saves `rect` of the window when that is due. Returns the message, a repaint later.
    pub(crate) fn take_picture(&mut self, ui: &Ui, rect: Rect) -> Option<Message> {
        if self.repaints_left > 0 {
            self.repaints_left -= 1;
            // This covers the picture, so that nothing in it is hovered.
            ui.interact(rect, Id::unique("shutter"), CLICK_AND_DRAG);
            ui.ctx().request_repaint();
            if self.repaints_left == 0 {
                self.request_screenshot(ui, rect);
            }
        }
        self.outcomes.1.try_recv().ok()
    }

    fn request_screenshot(&self, ui: &Ui, rect: Rect) {
        let (folder, outcome) = (self.folder.clone(), self.outcomes.0.clone());
        let pixels = (rect * ui.pixels_per_point()).round_to_pixels(1.0);
        ui.ctx().request_screenshot(move |window: Arc<ColorImage>| {
            let whole = Rect::from_min_size(egui::Pos2::ZERO, window.source_size);
            let picture = window.region(&pixels.intersect(whole), None);
            let message = folder.save(Export::Picture, |file| write_png(file, &picture));
            // Sending fails only if the window has closed.
            let _ = outcome.send(message);
        });
    }
}
