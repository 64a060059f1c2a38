//! The user's changes to the settings: gestures for the host, undo, and the A/B comparison.

use std::mem;

use fanwarp_dsp::settings::PresetRole;
use fanwarp_dsp::{Setting, Settings};

const UNDO_STEPS: usize = 200;

/// What a host is told, so that it can record automation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    /// The user took hold of a control.
    Begin(Setting),
    /// The control moved.
    Set(Setting, f32),
    /// The user let go.
    End(Setting),
}

/// A control's new value, and the kind of input that set it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Turn {
    /// The pointer still holds the control.
    Drag(f32),
    /// A notch of the wheel. A run of them is one step to undo.
    Step(f32),
    /// A click, a reset or a typed value.
    Jump(f32),
}

impl Turn {
    pub(crate) fn value(self) -> f32 {
        let (Self::Drag(value) | Self::Step(value) | Self::Jump(value)) = self;
        value
    }
}

/// One of the two versions being compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Slot {
    #[default]
    A,
    B,
}

#[derive(Clone, Copy)]
struct Change {
    setting: Setting,
    before: f32,
    after: f32,
}

/// A slot's settings and the steps that led to them.
#[derive(Default)]
struct SlotState {
    settings: Settings,
    undo: Vec<Vec<Change>>,
    redo: Vec<Vec<Change>>,
}

impl SlotState {
    fn remember(&mut self, mut step: Vec<Change>) {
        step.retain(|change| change.before != change.after && is_undoable(change.setting));
        if !step.is_empty() {
            self.redo.clear();
            self.undo.push(step);
            self.undo
                .drain(..self.undo.len().saturating_sub(UNDO_STEPS));
        }
    }
}

/// The settings as the controls show them. Every change to them goes through here.
#[derive(Default)]
pub struct Edits {
    slot: Slot,
    current: SlotState,
    /// The slot that is not selected. `None` until it is first used.
    other: Option<SlotState>,
    /// The settings whose gestures have begun and not ended.
    held: Vec<Change>,
    /// The setting that the wheel moved, if nothing has happened since.
    wheeled: Option<Setting>,
    gestures: Vec<Gesture>,
}

impl Edits {
    /// Takes the host's values, except for the controls that the user is dragging.
    pub fn follow_host(&mut self, settings: Settings) {
        self.current.settings = settings;
        for change in &self.held {
            self.current.settings.set(change.setting, change.after);
        }
    }

    /// The gestures that have not been sent to the host yet.
    pub fn take_gestures(&mut self) -> Vec<Gesture> {
        mem::take(&mut self.gestures)
    }

    /// Ends every gesture under way, as one step to undo.
    pub fn release(&mut self) {
        let step = self.end_gestures();
        self.current.remember(step);
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.current.settings
    }

    pub(crate) fn get(&self, setting: Setting) -> f32 {
        self.settings().get(setting)
    }

    pub(crate) fn turn(&mut self, setting: Setting, turn: Turn) {
        let continues = self.wheeled == Some(setting) && matches!(turn, Turn::Step(_));
        self.hold(setting, turn.value());
        if matches!(turn, Turn::Drag(_)) || self.held.is_empty() {
            return;
        }
        let mut step = self.end_gestures();
        if continues && let Some(earlier) = self.current.undo.pop() {
            step[0].before = earlier[0].before;
        }
        let is_new_step =
            step.len() == 1 && step[0].before != step[0].after && is_undoable(setting);
        self.current.remember(step);
        self.wheeled = (is_new_step && matches!(turn, Turn::Step(_))).then_some(setting);
    }

    /// Changes any number of settings, as one step to undo.
    pub(crate) fn apply(&mut self, settings: &Settings) {
        self.hold_all(settings);
        self.release();
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.current.undo.is_empty()
    }

    pub(crate) fn can_redo(&self) -> bool {
        !self.current.redo.is_empty()
    }

    pub(crate) fn undo(&mut self) {
        if let Some(step) = self.current.undo.pop() {
            self.replay(&step, |change| change.before);
            self.current.redo.push(step);
        }
    }

    pub(crate) fn redo(&mut self) {
        if let Some(step) = self.current.redo.pop() {
            self.replay(&step, |change| change.after);
            self.current.undo.push(step);
        }
    }

    pub(crate) fn slot(&self) -> Slot {
        self.slot
    }

    /// Changes to `slot`, which has its own steps to undo. B starts as a copy of A.
    pub(crate) fn switch_to(&mut self, slot: Slot) {
        if slot == self.slot {
            return;
        }
        let (leaving, mut entering) = (self.current.settings, self.take_other());
        self.hold_all(&entering.settings);
        self.end_gestures();
        entering.settings = mem::replace(&mut self.current.settings, leaving);
        self.other = Some(mem::replace(&mut self.current, entering));
        self.slot = slot;
    }

    /// Overwrites the other slot with this one, as a step that can be undone there.
    pub(crate) fn copy_to_other(&mut self) {
        let mut other = self.take_other();
        let change = |&setting: &Setting| Change {
            setting,
            before: other.settings.get(setting),
            after: self.get(setting),
        };
        let step = Setting::ALL.iter().map(change).collect();
        other.remember(step);
        other.settings = self.current.settings;
        self.other = Some(other);
    }

    fn take_other(&mut self) -> SlotState {
        self.other.take().unwrap_or_else(|| SlotState {
            settings: self.current.settings,
            ..SlotState::default()
        })
    }

    fn replay(&mut self, step: &[Change], value: impl Fn(&Change) -> f32) {
        for change in step {
            self.hold(change.setting, value(change));
        }
        self.end_gestures();
        self.wheeled = None;
    }

    fn hold_all(&mut self, settings: &Settings) {
        self.wheeled = None;
        for &setting in Setting::ALL.iter().filter(|&&setting| is_undoable(setting)) {
            self.hold(setting, settings.get(setting));
        }
    }

    fn hold(&mut self, setting: Setting, value: f32) {
        let before = self.get(setting);
        self.current.settings.set(setting, value);
        let after = self.get(setting);
        if after == before {
            return;
        }
        match self.held.iter_mut().find(|held| held.setting == setting) {
            Some(held) => held.after = after,
            None => {
                self.held.push(Change {
                    setting,
                    before,
                    after,
                });
                self.gestures.push(Gesture::Begin(setting));
            }
        }
        self.gestures.push(Gesture::Set(setting, after));
        self.wheeled = None;
    }

    fn end_gestures(&mut self) -> Vec<Change> {
        let ends = self.held.iter().map(|held| Gesture::End(held.setting));
        self.gestures.extend(ends);
        mem::take(&mut self.held)
    }
}

/// Whether undo and A/B cover a setting. Bypass and solo are only for monitoring.
fn is_undoable(setting: Setting) -> bool {
    setting.preset_role() != PresetRole::Never
}
