//! An editor with a mock host that applies its gestures, a pointer, and a voice of known pitch.

use std::f64::consts::TAU;
use std::iter;
use std::sync::Arc;

use egui::epaint::{ColorMode, TextShape};
use egui::{
    Color32, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Rect, Shape, Vec2, vec2,
};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use fanwarp_dsp::transform::Warp;
use fanwarp_dsp::{Engine, Frame, Setting, Settings};
use fanwarp_singer::{Melody, harmonic_sum};

use crate::controls::Controls;
use crate::feed::{CHUNK_SAMPLES, Chunk, Feed, Signal, Tap};
use crate::model::Gesture;
use crate::screen::Folders;
use crate::song::SharedSong;
use crate::{EditorState, Edits, Screen, Status, install_theme};

pub(super) const RATE_HZ: u32 = 16_000;
pub(super) const CHUNK_S: f64 = CHUNK_SAMPLES as f64 / RATE_HZ as f64;
const FRAMES_PER_CHUNK: usize = 4;
pub(super) const PITCH_HZ: f64 = 330.0;
const VIBRATO_HZ: f64 = 6.0;
/// 50 cents.
const VIBRATO_FRACTION: f64 = 0.029;

pub(super) struct Host {
    pub(super) screen: Screen,
    pub(super) song: Arc<SharedSong>,
    pub(super) state: EditorState,
    pub(super) settings: Settings,
    pub(super) status: Status,
    /// The columns of texels that pictures have sent to the graphics card.
    pub(super) uploaded_columns: usize,
    edits: Edits,
    gestures: Vec<Gesture>,
    has_theme: bool,
}

pub(super) struct Rig {
    pub(super) harness: Harness<'static, Host>,
    /// The next sample of the voice.
    position: u64,
    pitch_hz: f64,
}

impl Rig {
    pub(super) fn new() -> Self {
        Self::with(Folders::default(), None)
    }

    pub(super) fn with(folders: Folders, controls: Option<Arc<Controls>>) -> Self {
        Self::sharing(Arc::default(), folders, controls)
    }

    /// One of the windows on `song`.
    pub(super) fn sharing(
        song: Arc<SharedSong>,
        folders: Folders,
        controls: Option<Arc<Controls>>,
    ) -> Self {
        let host = Host {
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
        };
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

    pub(super) fn host(&mut self) -> &mut Host {
        self.harness.state_mut()
    }

    pub(super) fn get(&self, setting: Setting) -> f32 {
        self.harness.state().settings.get(setting)
    }

    /// The host changes a setting, as automation does.
    pub(super) fn automate(&mut self, setting: Setting, value: f32) {
        self.host().settings.set(setting, value);
        self.harness.step();
    }

    /// What the host has been told since the last call.
    pub(super) fn gestures(&mut self) -> Vec<Gesture> {
        std::mem::take(&mut self.host().gestures)
    }

    pub(super) fn rect(&self, name: &str) -> Rect {
        self.harness.get_by_label(name).rect()
    }

    pub(super) fn centre(&self, name: &str) -> Pos2 {
        self.rect(name).center()
    }

    /// A knob's dial, which is to the left of its value.
    pub(super) fn dial(&self, setting: Setting) -> Pos2 {
        self.rect(setting.name()).left_center() + vec2(16.0, 0.0)
    }

    pub(super) fn value(&self, name: &str) -> String {
        self.harness.get_by_label(name).value().unwrap_or_default()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.harness
            .query_all_by_label_contains(name)
            .next()
            .is_some()
    }

    pub(super) fn shapes(&self) -> impl Iterator<Item = &Shape> {
        (self.harness.output().shapes.iter()).map(|clipped| &clipped.shape)
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &TextShape> {
        self.shapes().filter_map(|shape| match shape {
            Shape::Text(text) => Some(text),
            _ => None,
        })
    }

    /// The curves of a colour that lie in `area`. Icons and dials have fewer points.
    pub(super) fn curves(&self, colour: Color32, area: Rect) -> Vec<Vec<Pos2>> {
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

    pub(super) fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.harness.step();
    }

    pub(super) fn hold(&mut self, modifiers: Modifiers) {
        self.send(Event::ModifiersChanged(modifiers));
    }

    pub(super) fn point(&mut self, at: Pos2) {
        self.send(Event::PointerMoved(at));
    }

    /// Moves there and rests, for as long as a tooltip takes.
    pub(super) fn hover(&mut self, at: Pos2) {
        self.pause();
        (0..5_u8)
            .rev()
            .for_each(|left| self.point(at + Vec2::splat(left.into())));
        (0..3).for_each(|_| self.pause());
    }

    pub(super) fn button(&mut self, pos: Pos2, pressed: bool) {
        self.any_button(PointerButton::Primary, pos, pressed);
    }

    pub(super) fn right_click(&mut self, at: Pos2) {
        self.pause();
        self.point(at);
        for pressed in [true, false] {
            self.any_button(PointerButton::Secondary, at, pressed);
        }
        self.harness.run_steps(2);
    }

    fn any_button(&mut self, button: PointerButton, pos: Pos2, pressed: bool) {
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        self.send(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        });
    }

    /// Presses at the first point, moves through the others and lets go.
    pub(super) fn drag(&mut self, path: &[Pos2]) {
        self.pause();
        self.point(path[0]);
        self.button(path[0], true);
        path[1..].iter().for_each(|&at| self.point(at));
        self.button(path[path.len() - 1], false);
        self.harness.run_steps(2);
    }

    pub(super) fn click(&mut self, name: &str) {
        self.drag(&[self.centre(name)]);
    }

    pub(super) fn double_click(&mut self, at: Pos2) {
        self.pause();
        self.point(at);
        for pressed in [true, false, true, false] {
            self.button(at, pressed);
        }
        self.harness.step();
    }

    pub(super) fn wheel(&mut self, at: Pos2, notches: f32) {
        self.scroll(at, Vec2::DOWN * notches);
    }

    pub(super) fn scroll(&mut self, at: Pos2, delta: Vec2) {
        self.point(at);
        self.send(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta,
            modifiers: self.harness.ctx.input(|input| input.modifiers),
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
        self.harness.step();
    }

    pub(super) fn enter(&mut self, text: &str, key: Key) {
        self.send(Event::Text(text.to_owned()));
        self.harness.key_press(key);
        self.harness.run_steps(3);
    }

    /// Repaints once, this much later.
    pub(super) fn wait(&mut self, seconds: f64) {
        self.harness.input_mut().time = Some(self.harness.ctx.time() + seconds);
        self.harness.step();
        self.harness.input_mut().time = None;
    }

    /// Long enough that the next click is not the second of two.
    fn pause(&mut self) {
        self.wait(0.7);
    }

    /// Plays eight harmonics at -26 dB each, with vibrato, and repaints until the picture has
    /// caught up.
    pub(super) fn sing(&mut self, seconds: f64) {
        self.play(seconds, 0.05, true);
        self.wait(0.25);
        self.wait(0.25);
    }

    /// Plays `melody` through a real engine and feed, whose clock starts at zero, and repaints
    /// until the picture has caught up.
    pub(super) fn perform(&mut self, melody: &Melody) {
        let (feed, host) = (Arc::new(Feed::default()), self.host());
        let (mut tap, mut engine) = (Tap::new(feed.clone()), Engine::new(RATE_HZ, 1).unwrap());
        engine.set_settings(&host.settings);
        engine.set_song_position(None);
        tap.restart(RATE_HZ);
        feed.open();
        for block in melody.voice().chunks_mut(CHUNK_SAMPLES) {
            tap.process(&mut engine, &mut [block], |_, _| {});
            iter::from_fn(|| feed.pop_frame()).for_each(|frame| host.screen.push_frame(frame));
            iter::from_fn(|| feed.pop_chunk()).for_each(|chunk| host.screen.push_chunk(&chunk));
        }
        self.wait(0.25);
        self.wait(0.25);
    }

    /// Plays without repainting.
    pub(super) fn play(&mut self, seconds: f64, amplitude: f64, is_pitched: bool) {
        let pitch_hz = self.pitch_hz;
        self.play_frames(seconds, amplitude, |time_s| {
            if is_pitched {
                return frame(pitch_hz, time_s);
            }
            let mut frame = Frame::default();
            frame.time_s = time_s;
            frame
        });
    }

    /// The same, with the frames that `frame_at` gives.
    pub(super) fn play_frames(
        &mut self,
        seconds: f64,
        amplitude: f64,
        frame_at: impl Fn(f64) -> Frame,
    ) {
        for _ in 0..(seconds / CHUNK_S).round() as usize {
            let (position, pitch_hz) = (self.position, self.pitch_hz);
            let time_s = |n: usize| (position + n as u64) as f64 / f64::from(RATE_HZ);
            let samples = std::array::from_fn(|n| (amplitude * voice(pitch_hz, time_s(n))) as f32);
            let screen = &mut self.host().screen;
            for time_s in (0..CHUNK_SAMPLES)
                .step_by(CHUNK_SAMPLES / FRAMES_PER_CHUNK)
                .map(time_s)
            {
                screen.push_frame(frame_at(time_s));
            }
            screen.push_chunk(&Chunk {
                signal: Signal::Input,
                position,
                sample_rate_hz: RATE_HZ,
                samples,
            });
            self.position += CHUNK_SAMPLES as u64;
        }
    }

    pub(super) fn transpose(&mut self, ratio: f64) {
        self.pitch_hz *= ratio;
    }

    /// Lets audio go by that never reaches the editor.
    pub(super) fn drop_audio(&mut self, seconds: f64) {
        self.position += (seconds * f64::from(RATE_HZ)) as u64;
    }
}

impl Host {
    fn show(&mut self, ui: &mut egui::Ui) {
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

/// A note each second, by its MIDI number, with a rest in the last fifth of the second.
pub(super) fn tune(numbers: &[f64]) -> Melody {
    Melody::at_rate(RATE_HZ, numbers.len() as f64, |time_s| {
        let hz = 440.0 * ((numbers[time_s as usize] - 69.0) / 12.0).exp2();
        if time_s.fract() < 0.8 { hz } else { 0.0 }
    })
}

/// One pitch that is still sounding at the end.
pub(super) fn held(hz: f64, length_s: f64) -> Melody {
    Melody::at_rate(RATE_HZ, length_s, |_| hz)
}

/// The three messages of a single change.
pub(super) fn jump(setting: Setting, value: f32) -> [Gesture; 3] {
    [
        Gesture::Begin(setting),
        Gesture::Set(setting, value),
        Gesture::End(setting),
    ]
}

/// Checks that `setting` was begun once, set at least once, and ended once.
pub(super) fn assert_one_gesture(gestures: &[Gesture], setting: Setting) {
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

fn voice(pitch_hz: f64, time_s: f64) -> f64 {
    let speed = TAU * VIBRATO_HZ;
    let turns = pitch_hz * (time_s - VIBRATO_FRACTION * (speed * time_s).cos() / speed);
    harmonic_sum(turns, [1.0; 8]).into()
}

fn frame(pitch_hz: f64, time_s: f64) -> Frame {
    let speed = TAU * VIBRATO_HZ;
    let (sin, cos) = (speed * time_s).sin_cos();
    let ratio = 1.0 + VIBRATO_FRACTION * sin;
    let rate_per_s = (VIBRATO_FRACTION * speed * cos / ratio) as f32;
    let mut frame = Frame::default();
    frame.time_s = time_s;
    frame.f0_hz = (pitch_hz * ratio) as f32;
    frame.confidence = 1.0;
    frame.rate_per_s = rate_per_s;
    frame.warp = Warp::new(
        rate_per_s,
        (-VIBRATO_FRACTION * speed * speed * sin / ratio) as f32,
    );
    frame.hnr_db = 21.0;
    frame.vibrato_hz = VIBRATO_HZ as f32;
    frame.vibrato_cents = 50.0;
    frame.centre_hz = pitch_hz as f32;
    frame.harmonic_levels = [0.05; 17];
    frame
}
