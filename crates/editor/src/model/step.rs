//! One version of the user's work, and the steps that led to it.

use fanwarp_dsp::settings::PresetRole;
use fanwarp_dsp::{Setting, Settings};

use crate::song::{EditList, Patch};

const UNDO_STEPS: usize = 200;

#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) setting: Setting,
    pub(super) before: f32,
    pub(super) after: f32,
}

/// What one undo takes back.
#[derive(Default)]
pub(super) struct Step {
    pub(super) changes: Vec<Change>,
    pub(super) notes: Patch,
}

#[derive(Default)]
pub(super) struct Version {
    pub(super) settings: Settings,
    pub(super) notes: EditList,
    pub(super) undo: Vec<Step>,
    pub(super) redo: Vec<Step>,
}

impl Version {
    /// Returns whether the step changed anything that can be undone.
    pub(super) fn remember(&mut self, mut step: Step) -> bool {
        (step.changes)
            .retain(|change| change.before != change.after && is_undoable(change.setting));
        let is_kept = !step.changes.is_empty() || !step.notes.is_empty();
        if is_kept {
            self.redo.clear();
            self.undo.push(step);
            self.undo
                .drain(..self.undo.len().saturating_sub(UNDO_STEPS));
        }
        is_kept
    }

    /// Starts on another recording's notes, to which the old steps do not apply.
    pub(super) fn restart_notes(&mut self, notes: &EditList) {
        self.notes = notes.clone();
        for steps in [&mut self.undo, &mut self.redo] {
            steps.retain_mut(|step| {
                step.notes = Patch::default();
                !step.changes.is_empty()
            });
        }
    }
}

/// Whether undo and A/B cover a setting. Bypass and solo are only for monitoring.
pub(super) fn is_undoable(setting: Setting) -> bool {
    setting.preset_role() != PresetRole::Never
}
