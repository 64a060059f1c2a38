//! A mock host, which applies the editor's gestures and keeps a list of them.

use std::sync::Arc;

use fanwarp_dsp::{Setting, Settings};

use super::RATE_HZ;
use crate::controls::Controls;
use crate::model::Gesture;
use crate::screen::Folders;
use crate::song::SharedSong;
use crate::{EditorState, Edits, Screen, Status, install_theme};

pub(crate) struct Host {
    pub(crate) screen: Screen,
    pub(crate) song: Arc<SharedSong>,
    pub(crate) state: EditorState,
    pub(crate) settings: Settings,
    pub(crate) status: Status,
    /// The columns of texels that pictures have sent to the graphics card.
    pub(crate) uploaded_columns: usize,
    edits: Edits,
    pub(super) gestures: Vec<Gesture>,
    has_theme: bool,
}

impl Host {
    pub(super) fn new(
        song: Arc<SharedSong>,
        folders: Folders,
        controls: Option<Arc<Controls>>,
    ) -> Self {
        Self {
            screen: Screen::new(folders, song.clone(), controls),
            song,
            state: EditorState::default(),
            settings: Settings::default(),
            status: Status {
                sample_rate_hz: RATE_HZ,
                ..Status::default()
            },
            uploaded_columns: 0,
            edits: Edits::default(),
            gestures: Vec::new(),
            has_theme: false,
        }
    }

    pub(super) fn show(&mut self, ui: &mut egui::Ui) {
        // Fonts take effect in the pass after the one that sets them.
        if !std::mem::replace(&mut self.has_theme, true) {
            return install_theme(ui.ctx());
        }
        self.edits.follow_host(self.settings);
        self.screen
            .show(ui, &mut self.state, &mut self.edits, self.status);
        self.status.output_peak = 0.0;
        let mut textures = ui.ctx().tex_manager().write().take_delta();
        for (id, deltas) in textures.set.drain() {
            if id != egui::TextureId::default() {
                self.uploaded_columns += deltas
                    .iter()
                    .map(|delta| delta.image.width())
                    .sum::<usize>();
            }
        }
        textures.clear();
        for gesture in self.edits.take_gestures() {
            if let Gesture::Set(setting, value) = gesture {
                self.settings.set(setting, value);
            }
            self.gestures.push(gesture);
        }
    }
}

/// The three messages of a single change.
pub(crate) fn jump(setting: Setting, value: f32) -> [Gesture; 3] {
    [
        Gesture::Begin(setting),
        Gesture::Set(setting, value),
        Gesture::End(setting),
    ]
}

/// Checks that `setting` was begun once, set at least once, and ended once.
pub(crate) fn assert_one_gesture(gestures: &[Gesture], setting: Setting) {
    let is_set = |gesture: &Gesture| matches!(gesture, Gesture::Set(set, _) if *set == setting);
    let ends = [Gesture::Begin(setting), Gesture::End(setting)];
    let own: Vec<Gesture> = gestures
        .iter()
        .copied()
        .filter(|g| is_set(g) || ends.contains(g))
        .collect();
    assert!(
        own.len() >= 3 && own[1..own.len() - 1].iter().all(is_set),
        "{setting:?}: {gestures:?}"
    );
    assert_eq!([own[0], own[own.len() - 1]], ends);
}
