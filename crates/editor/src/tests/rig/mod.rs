//! An editor with a mock host that applies its gestures, a pointer, and a voice of known pitch.

mod driver;
mod host;
mod signals;

use std::sync::Arc;

use egui::epaint::{ColorMode, TextShape};
use egui::{Color32, Pos2, Rect, Shape, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use fanwarp_dsp::Setting;
pub(crate) use host::{Host, assert_one_gesture, jump};
pub(crate) use signals::{CHUNK_S, PITCH_HZ, RATE_HZ, held, tune};

use crate::controls::Controls;
use crate::model::Gesture;
use crate::screen::Folders;
use crate::song::SharedSong;

pub(crate) struct Rig {
    pub(crate) harness: Harness<'static, Host>,
    /// The next sample of the voice.
    position: u64,
    pitch_hz: f64,
}

impl Rig {
    pub(crate) fn new() -> Self {
        Self::with(Folders::default(), None)
    }

    pub(crate) fn with(folders: Folders, controls: Option<Arc<Controls>>) -> Self {
        Self::sharing(Arc::default(), folders, controls)
    }

    /// One of the windows on `song`.
    pub(crate) fn sharing(
        song: Arc<SharedSong>,
        folders: Folders,
        controls: Option<Arc<Controls>>,
    ) -> Self {
        let host = Host::new(song, folders, controls);
        let harness = Harness::builder()
            .with_size(host.state.size)
            .with_step_dt(CHUNK_S as f32)
            .with_max_steps(200)
            .build_ui_state(|ui, host: &mut Host| host.show(ui), host);
        let mut rig = Self {
            harness,
            position: 0,
            pitch_hz: PITCH_HZ,
        };
        rig.harness.step();
        rig
    }

    pub(crate) fn host(&mut self) -> &mut Host {
        self.harness.state_mut()
    }

    pub(crate) fn get(&self, setting: Setting) -> f32 {
        self.harness.state().settings.get(setting)
    }

    /// The host changes a setting, as automation does.
    pub(crate) fn automate(&mut self, setting: Setting, value: f32) {
        self.host().settings.set(setting, value);
        self.harness.step();
    }

    /// What the host has been told since the last call.
    pub(crate) fn gestures(&mut self) -> Vec<Gesture> {
        std::mem::take(&mut self.host().gestures)
    }

    pub(crate) fn rect(&self, name: &str) -> Rect {
        self.harness.get_by_label(name).rect()
    }

    pub(crate) fn centre(&self, name: &str) -> Pos2 {
        self.rect(name).center()
    }

    /// A knob's dial, which is to the left of its value.
    pub(crate) fn dial(&self, setting: Setting) -> Pos2 {
        self.rect(setting.name()).left_center() + vec2(16.0, 0.0)
    }

    pub(crate) fn value(&self, name: &str) -> String {
        self.harness.get_by_label(name).value().unwrap_or_default()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.harness
            .query_all_by_label_contains(name)
            .next()
            .is_some()
    }

    pub(crate) fn shapes(&self) -> impl Iterator<Item = &Shape> {
        (self.harness.output().shapes.iter()).map(|clipped| &clipped.shape)
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &TextShape> {
        self.shapes().filter_map(|shape| match shape {
            Shape::Text(text) => Some(text),
            _ => None,
        })
    }

    /// The curves of a colour that lie in `area`. Icons and dials have fewer points.
    pub(crate) fn curves(&self, colour: Color32, area: Rect) -> Vec<Vec<Pos2>> {
        let paths = self.shapes().filter_map(|shape| match shape {
            Shape::Path(path) if path.stroke.color == ColorMode::Solid(colour) => {
                Some(&path.points)
            }
            _ => None,
        });
        (paths.filter(|points| points.len() > 20 && area.contains(points[points.len() / 2])))
            .cloned()
            .collect()
    }
}
