//! Connects the editor to the parameters and the feed, and keeps its state between openings.

use std::sync::{Arc, Mutex, MutexGuard};
use std::{iter, mem};

use egui::{Context, Ui};
use fanwarp_dsp::Settings;
use fanwarp_editor::controls::Controls;
use fanwarp_editor::feed::Feed;
use fanwarp_editor::song::SharedSong;
use fanwarp_editor::{
    EditorState, Edits, Folders, Gesture, MIN_SIZE, Screen, Status, install_theme,
};

use crate::core::params::Parameters;
use crate::fault::lock;
use crate::window::{App, Scale};

/// The part of the editor that outlives its window.
#[derive(Clone)]
pub(crate) struct Editor(Arc<Shared>);

struct Shared {
    params: Arc<Parameters>,
    feed: Arc<Feed>,
    song: Arc<SharedSong>,
    /// How many windows are visible. A host may open several.
    visible: Mutex<usize>,
    controls: Option<Arc<Controls>>,
    state: Mutex<EditorState>,
    /// Undo and the A/B comparison, which a window borrows for as long as it is open.
    edits: Mutex<Edits>,
    scale: Arc<Scale>,
}

impl Editor {
    pub(crate) fn new(
        params: Arc<Parameters>,
        feed: Arc<Feed>,
        controls: Option<Arc<Controls>>,
    ) -> Self {
        Self(Arc::new(Shared {
            params,
            feed,
            song: Arc::default(),
            visible: Mutex::default(),
            controls,
            state: Mutex::default(),
            edits: Mutex::default(),
            scale: Arc::new(Scale::new(MIN_SIZE)),
        }))
    }

    /// The size and view. It locks, so it is not for the audio thread.
    pub(crate) fn state(&self) -> MutexGuard<'_, EditorState> {
        lock(&self.0.state)
    }

    pub(crate) fn song(&self) -> &Arc<SharedSong> {
        &self.0.song
    }

    /// The size for the window, in the host's units. The stored size is kept even if the screen is
    /// too small for it.
    pub(crate) fn native_size(&self) -> [u32; 2] {
        self.0.scale.to_fitted(self.state().size)
    }

    /// Shows the editor in a window of its own, until the user closes that.
    #[cfg(feature = "standalone")]
    pub(crate) fn run_alone(&self) -> Result<(), crate::window::WindowError> {
        let params = self.0.params.clone();
        let app = self.app(move |gesture| {
            if let Gesture::Set(setting, value) = gesture {
                params.set(setting, value);
            }
        });
        let size = self.state().size;
        crate::window::run_alone(app, self.scale().clone(), size)
    }

    pub(super) fn scale(&self) -> &Arc<Scale> {
        &self.0.scale
    }

    /// What one window shows. `edit` must carry out each gesture before it returns.
    pub(super) fn app(&self, edit: impl FnMut(Gesture) + Send + 'static) -> Box<dyn App> {
        Box::new(OpenEditor {
            screen: Screen::new(
                Folders::of_user(),
                self.song().clone(),
                self.0.controls.clone(),
            ),
            edits: mem::take(&mut lock(&self.0.edits)),
            shown: None,
            is_visible: false,
            editor: self.clone(),
            edit: Box::new(edit),
        })
    }
}

/// The editor while its window is open. The audio and pitch history are dropped with it.
struct OpenEditor {
    editor: Editor,
    edit: Box<dyn FnMut(Gesture) + Send>,
    screen: Screen,
    edits: Edits,
    /// The settings, the state and the song's revision that the last repaint showed.
    shown: Option<(Settings, EditorState, u64)>,
    is_visible: bool,
}

impl OpenEditor {
    fn send_gestures(&mut self) {
        let gestures = self.edits.take_gestures();
        gestures.into_iter().for_each(&mut self.edit);
    }
}

impl App for OpenEditor {
    fn start(&mut self, ctx: &Context) {
        install_theme(ctx);
        self.editor.0.feed.open();
        self.set_visible(true);
    }

    fn show(&mut self, ui: &mut Ui) {
        let Shared {
            params, feed, song, ..
        } = &*self.editor.0;
        let revision = song.revision();
        feed.take_transport()
            .into_iter()
            .for_each(|transport| song.locate(transport));
        iter::from_fn(|| feed.pop_frame()).for_each(|frame| self.screen.push_frame(frame));
        iter::from_fn(|| feed.pop_chunk()).for_each(|chunk| self.screen.push_chunk(&chunk));
        let status = Status {
            sample_rate_hz: feed.sample_rate_hz(),
            output_peak: feed.take_output_peak(),
            load: feed.load(),
            is_mono: feed.is_mono(),
        };
        // A copy, so that a host that saves or loads the project never waits for a repaint.
        let (settings, before) = (params.settings(), self.editor.state().clone());
        let mut state = before.clone();
        self.edits.follow_host(settings);
        self.screen.show(ui, &mut state, &mut self.edits, status);
        if state != before {
            let mut stored = self.editor.state();
            state.size = stored.size;
            *stored = state;
        }
        self.shown = Some((settings, before, revision));
        self.send_gestures();
    }

    fn is_stale(&mut self) -> bool {
        let Shared {
            params, feed, song, ..
        } = &*self.editor.0;
        let is_current = |(settings, state, revision): &(Settings, EditorState, u64)| {
            *revision == song.revision()
                && *settings == params.settings()
                && *state == *self.editor.state()
        };
        feed.take_wake() || !self.shown.as_ref().is_some_and(is_current)
    }

    fn set_visible(&mut self, is_visible: bool) {
        let mut count = lock(&self.editor.0.visible);
        *count += usize::from(is_visible);
        *count -= usize::from(mem::replace(&mut self.is_visible, is_visible));
        self.editor.0.feed.set_flowing(*count > 0);
    }

    fn resize(&mut self, size: [f32; 2]) {
        // A drag that stops at the minimum must not push the window off a smaller screen.
        let enlarged = [0, 1].map(|side| {
            if size[side] > MIN_SIZE[side] {
                size[side]
            } else {
                0.0
            }
        });
        let scale = self.editor.scale();
        scale.allow(scale.to_native(enlarged));
        self.editor.state().resize(size);
    }

    fn fallback(&self) -> Option<Box<dyn App>> {
        Some(Box::new(CrashNotice))
    }
}

impl Drop for OpenEditor {
    fn drop(&mut self) {
        self.set_visible(false);
        // A host would go on writing automation for a gesture that never ended.
        self.edits.release();
        self.send_gestures();
        *lock(&self.editor.0.edits) = mem::take(&mut self.edits);
    }
}

/// Shown in place of an editor that has panicked.
struct CrashNotice;

impl App for CrashNotice {
    fn start(&mut self, ctx: &Context) {
        install_theme(ctx);
    }

    fn show(&mut self, ui: &mut Ui) {
        ui.centered_and_justified(|ui| {
            ui.label("The editor has stopped. The sound goes on, and your settings and edits are safe.\nClose this window and open it again.")
        });
    }
}

#[cfg(test)]
mod tests {
    use fanwarp_editor::feed::{Tap, Transport};

    use super::*;

    #[test]
    fn the_feed_flows_until_the_last_of_two_windows_closes() {
        let feed = Arc::<Feed>::default();
        let editor = Editor::new(Arc::default(), feed.clone(), None);
        let is_flowing = || {
            Tap::new(feed.clone()).send_transport(Transport::default());
            feed.take_transport().is_some()
        };
        let [first, second] = [(); 2].map(|()| {
            let mut window = editor.app(|_| {});
            window.start(&Context::default());
            window.set_visible(true);
            window
        });
        drop(first);
        assert!(is_flowing());
        drop(second);
        assert!(!is_flowing());
    }
}
