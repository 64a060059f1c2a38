//! The open recording, and the song that shows its notes.

use std::path::PathBuf;
use std::sync::Arc;

use fanwarp_editor::controls::{Source, Take};
use fanwarp_editor::song::Sung;

use super::Backend;
use crate::audio::Recording;
use crate::files::{Analysis, Opened, Reason};
use crate::kept_edits::Fingerprint;
use crate::lesson::path_text;

pub(super) struct OpenFile {
    pub(super) path: PathBuf,
    pub(super) take: Take,
    pub(super) recording: Arc<Recording>,
    pub(super) analysis: Analysis,
    fingerprint: Option<Fingerprint>,
    /// What the analysis found. The song shows it, unless someone sings along.
    sung: Sung,
}

impl Backend {
    pub(super) fn set_file(&mut self, opened: Opened) {
        let (reason, recording) = (opened.reason, Arc::new(opened.recording));
        self.cued.push(recording.clone());
        self.cue.recording = Some(recording.clone());
        if let (Reason::NewRate, Some(file)) = (reason, &mut self.file) {
            (file.recording, file.take) = (recording, opened.take);
            return;
        }
        self.lesson.recording = Some(path_text(&opened.path));
        self.lesson.channel = opened.take.channel;
        self.file = Some(OpenFile {
            path: opened.path,
            take: opened.take,
            recording,
            analysis: Analysis::default(),
            fingerprint: opened.fingerprint,
            sung: Sung::default(),
        });
        self.messages.extend(opened.warnings.into_iter().map(Err));

        let was_targets = self.cue.is_on_targets_timeline();
        // The phrase that was recorded stays looped, ready for the next take.
        let keeps_place = match reason {
            Reason::NewChannel => true,
            Reason::Picked => false,
            _ => was_targets,
        };
        if !keeps_place {
            self.cue.rewind();
        }
        if matches!(reason, Reason::Picked | Reason::Recorded) {
            self.select(Source::File);
        }
        if self.cue.source == Source::File
            && matches!(reason, Reason::Recorded | Reason::Remembered)
        {
            self.cue.pause(true);
        }
        if !was_targets {
            self.open_song();
        }
    }

    pub(super) fn close_file(&mut self) {
        (self.file, self.cue.recording) = (None, None);
    }

    pub(super) fn reload(&mut self, channel: Option<usize>, reason: Reason) {
        if let Some(file) = &self.file {
            (self.files).load(file.path.clone(), channel, self.devices.rate_hz(), reason);
        }
    }

    /// Gives the song the recording's notes and edits, or empties it for someone who sings along.
    pub(super) fn open_song(&mut self) {
        let sings_along = self.cue.is_on_targets_timeline();
        let file = self.file.as_ref().filter(|_| !sings_along);
        let fingerprint = file.and_then(|file| file.fingerprint);
        let outcomes = [self.edits.save(), self.edits.open(fingerprint)];
        (self.messages).extend(outcomes.into_iter().filter_map(Result::err).map(Err));
        let song = self.files.plugin.song();
        match file {
            Some(file) => song.set_analysis(file.sung.clone()),
            None => song.take_notes_from_passes(),
        }
    }

    pub(super) fn update_song(&mut self) {
        let plugin = &self.files.plugin;
        if let Some(file) = &mut self.file {
            match file.analysis.poll(&file.recording, &plugin.settings()) {
                Some(Ok(sung)) => {
                    file.sung = sung;
                    if !self.cue.is_on_targets_timeline() {
                        plugin.song().set_analysis(file.sung.clone());
                    }
                }
                Some(Err(text)) => self.tell(Err(format!("The notes were not found. {text}"))),
                None => {}
            }
        }
        (self.messages).extend(self.edits.autosave(self.now).err().map(Err));
    }
}
