//! The user's changes to the settings and the notes: gestures for the host, undo, and the A/B
//! comparison.

use std::mem;

use fanwarp_dsp::{Setting, Settings};

use super::NoteProperty;
use super::step::{Change, Step, Version, is_undoable};
use crate::song::{EditList, Patch, Song};

/// What a host is told, so that it can record automation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    /// The user took hold of a control.
    Begin(Setting),
    /// The control moved.
    Set(Setting, f32),
    /// The user let go.
    End(Setting),
    /// The note edits have changed, so the project needs saving.
    Notes,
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

#[derive(PartialEq)]
enum Wheeled {
    Setting(Setting),
    /// With an instant in each of the notes.
    Notes((NoteProperty, Vec<f64>)),
}

/// The settings and the note edits as the editor shows them. Every change to them goes through here.
#[derive(Default)]
pub struct Edits {
    slot: Slot,
    current: Version,
    /// The slot that is not selected. `None` until it is first used.
    other: Option<Version>,
    /// The settings whose gestures have begun and not ended.
    held: Vec<Change>,
    /// The note edits from before the drag that is under way.
    held_notes: Option<EditList>,
    /// What the wheel moved, if nothing has happened since.
    wheeled: Option<Wheeled>,
    /// The recording and the count of loads that the note edits belong to.
    song: Option<(u64, u64)>,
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
        let wheeled = matches!(turn, Turn::Step(_)).then_some(Wheeled::Setting(setting));
        let continues = wheeled.is_some() && self.wheeled == wheeled;
        self.hold(setting, turn.value());
        if matches!(turn, Turn::Drag(_)) || self.held.is_empty() {
            return;
        }
        let mut step = self.end_gestures();
        if continues && let Some(earlier) = self.current.undo.pop() {
            step.changes[0].before = earlier.changes[0].before;
        }
        let is_alone = step.changes.len() == 1;
        let is_new_step = self.current.remember(step);
        self.wheeled = wheeled.filter(|_| is_alone && is_new_step);
    }

    pub(crate) fn notes(&self) -> &EditList {
        &self.current.notes
    }

    /// Takes the song's edits, which a host or another window may have changed. Loading a state
    /// over existing edits, as a host's preset does, can be undone. Returns whether it is another
    /// song.
    pub(crate) fn follow_song(&mut self, song: &Song) -> bool {
        match self.song.replace((song.recording, song.loads)) {
            Some((recording, loads)) if recording == song.recording => {
                let before = mem::replace(&mut self.current.notes, song.edits.clone());
                if loads != song.loads && !before.is_empty() {
                    (self.held_notes, self.wheeled) = (None, None);
                    let notes = Patch::between(&before, &song.edits);
                    self.current.remember(Step {
                        notes,
                        ..Step::default()
                    });
                }
                false
            }
            _ => {
                (self.held_notes, self.wheeled) = (None, None);
                let versions = self.other.iter_mut().chain([&mut self.current]);
                versions.for_each(|version| version.restart_notes(&song.edits));
                true
            }
        }
    }

    /// Changes the note edits while the pointer holds them. [`release`](Self::release) ends that.
    pub(crate) fn drag_notes(&mut self, notes: EditList) {
        let before = mem::replace(&mut self.current.notes, notes);
        self.held_notes.get_or_insert(before);
        self.wheeled = None;
    }

    /// Changes the note edits, as one step to undo.
    pub(crate) fn set_notes(&mut self, notes: EditList) {
        self.drag_notes(notes);
        self.release();
    }

    /// Changes the note edits by the wheel. A run of notches on one `control` is one step to undo.
    pub(super) fn step_notes(&mut self, notes: EditList, control: (NoteProperty, Vec<f64>)) {
        let wheeled = Some(Wheeled::Notes(control));
        if self.wheeled == wheeled
            && let Some(earlier) = self.current.undo.pop()
        {
            self.held_notes = Some(earlier.notes.revert(self.notes()));
            self.gestures.push(Gesture::Notes);
        }
        self.drag_notes(notes);
        let step = self.end_gestures();
        let is_new_step = self.current.remember(step);
        self.wheeled = wheeled.filter(|_| is_new_step);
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
            self.replay(&step, |change| change.before, Patch::revert);
            self.current.redo.push(step);
        }
    }

    pub(crate) fn redo(&mut self) {
        if let Some(step) = self.current.redo.pop() {
            self.replay(&step, |change| change.after, Patch::apply);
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
        if entering.notes != self.current.notes {
            self.gestures.push(Gesture::Notes);
        }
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
        other.remember(Step {
            changes: Setting::ALL.iter().map(change).collect(),
            notes: Patch::between(&other.notes, self.notes()),
        });
        (other.settings, other.notes) = (self.current.settings, self.notes().clone());
        self.other = Some(other);
    }

    fn take_other(&mut self) -> Version {
        self.other.take().unwrap_or_else(|| Version {
            settings: self.current.settings,
            notes: self.notes().clone(),
            ..Version::default()
        })
    }

    fn replay(
        &mut self,
        step: &Step,
        value: fn(&Change) -> f32,
        patch: fn(&Patch, &EditList) -> EditList,
    ) {
        for change in &step.changes {
            self.hold(change.setting, value(change));
        }
        self.drag_notes(patch(&step.notes, self.notes()));
        self.end_gestures();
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

    fn end_gestures(&mut self) -> Step {
        let ends = self.held.iter().map(|held| Gesture::End(held.setting));
        self.gestures.extend(ends);
        let notes = (self.held_notes.take()).map(|before| Patch::between(&before, self.notes()));
        let notes = notes.unwrap_or_default();
        self.gestures
            .extend((!notes.is_empty()).then_some(Gesture::Notes));
        let changes = mem::take(&mut self.held);
        Step { changes, notes }
    }
}
