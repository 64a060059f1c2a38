//! Opening, analysing, recording and saving files, each step on a thread of its own.

mod analysis;
mod dialogs;
mod job;
mod load;
mod record;
mod save;
mod target;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use analysis::Analysis;
pub(super) use dialogs::{Dialogs, SystemDialogs};
use fanwarp_dsp::Settings;
use fanwarp_editor::controls::{Message, Task};
use fanwarp_editor::song::Sung;
use job::{Failure, Job, Progress};
pub(super) use load::{Opened, Reason, file_name};
#[cfg(test)]
pub(super) use record::Sink;
pub(super) use record::{Recorded, Recorder};
pub(super) use target::OpenedTarget;

use crate::plugin::Plugin;

pub(super) struct Files {
    dialogs: Arc<dyn Dialogs>,
    pub(super) recorder: Recorder,
    pub(super) plugin: Arc<dyn Plugin>,
    /// Where the last file was opened, and the next dialog starts.
    pub(super) folder: Option<PathBuf>,
    asking: Option<Job<Option<Answer>>>,
    loading: Option<(Reason, Job<Opened>)>,
    loading_target: Option<(Reason, Job<OpenedTarget>)>,
    saving: Option<Job<Message>>,
}

enum Answer {
    Open(PathBuf),
    OpenTarget(PathBuf),
    ImportEdits(PathBuf),
    Save {
        input: PathBuf,
        channel: Option<usize>,
        output: PathBuf,
    },
}

pub(super) enum Event {
    Opened(Opened),
    /// The file that was open can no longer be read.
    Lost(String),
    OpenedTarget(OpenedTarget, Reason),
    /// The target that was in use can no longer be read.
    LostTarget(String),
    PickedEdits(PathBuf),
    Message(Message),
}

impl Files {
    pub(super) fn new(
        dialogs: Arc<dyn Dialogs>,
        recorder: Recorder,
        plugin: Arc<dyn Plugin>,
    ) -> Self {
        Self {
            dialogs,
            recorder,
            plugin,
            folder: None,
            asking: None,
            loading: None,
            loading_target: None,
            saving: None,
        }
    }

    pub(super) fn task(&self) -> Option<Task> {
        let saving = self.saving.as_ref().map(|job| Task::Saving(job.done()));
        let opening = self
            .loading
            .as_ref()
            .map(|(_, job)| Task::Opening(job.done()));
        let target = (self.loading_target.as_ref()).map(|(_, job)| Task::Opening(job.done()));
        saving
            .or(opening)
            .or(target)
            .or(self.asking.as_ref().map(|_| Task::Asking))
    }

    pub(super) fn is_loading(&self) -> bool {
        self.loading.is_some()
    }

    pub(super) fn is_loading_target(&self) -> bool {
        self.loading_target.is_some()
    }

    pub(super) fn ask_for_target(&mut self) {
        let folder = self.folder.clone().filter(|folder| folder.is_dir());
        self.ask(move |dialogs| {
            Ok(dialogs
                .target_to_open(folder.as_deref())?
                .map(Answer::OpenTarget))
        });
    }

    pub(super) fn ask_to_open(&mut self) {
        let folder = self.folder.clone().filter(|folder| folder.is_dir());
        self.ask(move |dialogs| Ok(dialogs.file_to_open(folder.as_deref())?.map(Answer::Open)));
    }

    pub(super) fn ask_for_edits(&mut self, folder: Option<PathBuf>) {
        let folder = folder.filter(|folder| folder.is_dir());
        self.ask(move |dialogs| {
            let path = dialogs.edits_to_import(folder.as_deref())?;
            Ok(path.map(Answer::ImportEdits))
        });
    }

    pub(super) fn ask_to_save(&mut self, input: &Path, channel: Option<usize>) {
        let input = input.to_owned();
        self.ask(move |dialogs| {
            let output = dialogs.file_to_save(&save::suggested_path(&input))?;
            Ok(output.map(|output| Answer::Save {
                input,
                channel,
                output,
            }))
        });
    }

    pub(super) fn load(
        &mut self,
        path: PathBuf,
        channel: Option<usize>,
        rate_hz: u32,
        reason: Reason,
    ) {
        let job = Job::start(move |progress| load::load(&path, channel, rate_hz, reason, progress));
        (self.loading.replace((reason, job)).iter()).for_each(|(_, old)| old.cancel());
    }

    pub(super) fn load_target(&mut self, path: PathBuf, rate_hz: u32, reason: Reason) {
        let job = Job::start(move |progress| target::load(&path, rate_hz, progress));
        self.loading_target = Some((reason, job));
    }

    /// Cancels the current [`task`](Self::task), unless it is a dialog, which has its own button.
    pub(super) fn cancel(&mut self) {
        match (&self.saving, &self.loading, &self.loading_target) {
            (Some(job), ..) => job.cancel(),
            (_, Some((_, job)), _) => job.cancel(),
            (.., Some((_, job))) => job.cancel(),
            _ => {}
        }
    }

    /// Starts what a dialog has asked for, and reports what has been finished.
    pub(super) fn poll(&mut self, rate_hz: u32) -> Option<Event> {
        if let Some(job) = self.asking.take_if(|job| job.is_finished()) {
            match job.outcome() {
                Ok(Some(answer)) => {
                    if let Some(event) = self.follow(answer, rate_hz) {
                        return Some(event);
                    }
                }
                Ok(None) => {}
                Err(text) => return Some(Event::Message(Err(text))),
            }
        }
        if let Some((reason, job)) = self.loading.take_if(|(_, job)| job.is_finished()) {
            return Some(match job.outcome() {
                Ok(opened) => {
                    if matches!(reason, Reason::Named | Reason::Picked) {
                        self.folder = opened.path.parent().map(Path::to_owned);
                    }
                    Event::Opened(opened)
                }
                Err(text) if reason == Reason::NewRate => Event::Lost(format!(
                    "Closed, since it could not be read again for the new output. {text}"
                )),
                Err(text) => Event::Message(Err(format!("Not opened. {text}"))),
            });
        }
        if let Some((reason, job)) = self.loading_target.take_if(|(_, job)| job.is_finished()) {
            return Some(match job.outcome() {
                Ok(opened) => Event::OpenedTarget(opened, reason),
                Err(text) if reason == Reason::Picked => {
                    Event::Message(Err(format!("Not opened. {text}")))
                }
                Err(text) => Event::LostTarget(format!("The target is not open. {text}")),
            });
        }
        self.saving
            .take_if(|job| job.is_finished())
            .map(saved)
            .map(Event::Message)
    }

    /// Waits for the files that are being written, and returns what went wrong.
    pub(super) fn finish(self) -> impl Iterator<Item = String> {
        let not_recorded = self.recorder.finish().and_then(|take| take.fault);
        let not_saved = self.saving.map(saved).and_then(Result::err);
        not_recorded.into_iter().chain(not_saved)
    }

    fn ask(
        &mut self,
        ask: impl FnOnce(&dyn Dialogs) -> Result<Option<Answer>, String> + Send + 'static,
    ) {
        if self.task().is_none() {
            let dialogs = self.dialogs.clone();
            self.asking = Some(Job::start(move |_| Ok(ask(&*dialogs)?)));
        }
    }

    fn follow(&mut self, answer: Answer, rate_hz: u32) -> Option<Event> {
        match answer {
            Answer::ImportEdits(path) => return Some(Event::PickedEdits(path)),
            Answer::Open(path) => self.load(path, None, rate_hz, Reason::Picked),
            Answer::OpenTarget(path) => {
                self.folder = path.parent().map(Path::to_owned);
                self.load_target(path, rate_hz, Reason::Picked);
            }
            Answer::Save {
                input,
                channel,
                output,
            } => {
                let (settings, edits) = (self.plugin.settings(), self.plugin.song().edits());
                let save = move |progress: &_| {
                    save::save(&input, channel, &output, &settings, edits, progress)
                };
                self.saving = Some(Job::start(save));
            }
        }
        None
    }
}

/// All that opening a file does until its notes are shown, for the benchmark.
pub fn open_and_analyse(path: &Path, output_rate_hz: u32) -> Result<Sung, Failure> {
    let progress = Progress::default();
    let opened = load::load(path, None, output_rate_hz, Reason::Named, &progress)?;
    analysis::analyse(&opened.recording, &Settings::default(), &progress)
}

fn saved(job: Job<Message>) -> Message {
    job.outcome().map_err(|text| format!("Not saved. {text}"))?
}
