//! Finding the notes of a whole recording, on all the processor's cores.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use fanwarp_dsp::settings::Group;
use fanwarp_dsp::{Engine, Frame, Setting, Settings};
use fanwarp_editor::song::Sung;

use super::job::{Failure, Job, Progress};
use crate::audio::Recording;

/// Each part is analysed from this much earlier, so that the tracker has settled at its start.
const RUN_UP_S: f64 = 2.0;
/// A shorter part would gain less than its run-up costs.
const MIN_PART_S: f64 = 10.0;
const BLOCK_FRAMES: usize = 4096;

/// The analysis of the open recording, kept up to date with the settings.
#[derive(Default)]
pub(crate) struct Analysis {
    /// What the running or the finished job was started with. `None` asks for a new one.
    settings: Option<Settings>,
    job: Option<Job<Sung>>,
}

impl Analysis {
    /// For a new recording.
    pub(crate) fn restart(&mut self) {
        self.settings = None;
        self.job.take().iter().for_each(Job::cancel);
    }

    /// The share that is done, while it runs.
    pub(crate) fn done(&self) -> Option<f32> {
        self.job.as_ref().map(Job::done)
    }

    /// Starts again if a setting of the analysis has changed, and returns the result once.
    pub(crate) fn poll(
        &mut self,
        recording: &Arc<Recording>,
        settings: &Settings,
    ) -> Option<Result<Sung, String>> {
        let settings = of_analysis(settings);
        if self.settings != Some(settings) {
            self.restart();
            let recording = recording.clone();
            let job = Job::start(move |progress| analyse(&recording, &settings, progress));
            (self.settings, self.job) = (Some(settings), Some(job));
        }
        self.job.take_if(|job| job.is_finished()).map(Job::outcome)
    }
}

impl Drop for Analysis {
    fn drop(&mut self) {
        self.restart();
    }
}

/// Only the settings that change which notes are found. The others would cost time.
fn of_analysis(settings: &Settings) -> Settings {
    let matters = |&&setting: &&Setting| {
        setting == Setting::Mode || setting.group() == Group::Analysis && setting != Setting::Tuning
    };
    (Setting::ALL.iter().filter(matters)).fold(Settings::default(), |all, &one| {
        all.with(one, settings.get(one))
    })
}

pub(super) fn analyse(
    recording: &Recording,
    settings: &Settings,
    progress: &Progress,
) -> Result<Sung, Failure> {
    let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let count = cores
        .min((recording.length_s() / MIN_PART_S) as usize)
        .max(1);
    analyse_in_parts(recording, settings, count, progress)
}

fn analyse_in_parts(
    recording: &Recording,
    settings: &Settings,
    count: usize,
    progress: &Progress,
) -> Result<Sung, Failure> {
    let part_s = recording.length_s() / count as f64;
    let spans_s = (0..count).map(|part| part as f64 * part_s..(part + 1) as f64 * part_s);
    let done = AtomicU64::new(0);
    let report = &|| {
        let frames = done.fetch_add(BLOCK_FRAMES as u64, Relaxed);
        progress.report(frames, Some(recording.frames() as u64))
    };
    thread::scope(|scope| {
        let start = |span_s| scope.spawn(move || analyse_part(recording, settings, span_s, report));
        let threads = Vec::from_iter(spans_s.clone().map(start));
        let mut sung = Sung::default();
        for (thread, span_s) in threads.into_iter().zip(spans_s) {
            let part = thread.join().map_err(|_| "The analysis failed.")??;
            sung.append(&part, span_s);
        }
        Ok(sung)
    })
}

/// Goes on past `span_s` until every note that starts in it is final.
fn analyse_part(
    recording: &Recording,
    settings: &Settings,
    span_s: Range<f64>,
    report: impl Fn() -> Result<(), Failure>,
) -> Result<Sung, Failure> {
    let mut engine = Engine::new(recording.rate_hz(), recording.channels())?;
    engine.set_settings(settings);
    let mut position = recording.frame_at((span_s.start - RUN_UP_S).max(0.0));
    engine.set_song_position(Some(position as i64));
    let (start_s, delay_s) = (
        recording.time_s(position),
        recording.time_s(engine.note_delay_samples()),
    );
    let (mut sung, mut last, mut end_s) = (Sung::default(), None::<Frame>, span_s.end);
    let mut planes = [[0.0; BLOCK_FRAMES]; 2];
    while recording.time_s(position) < end_s + delay_s {
        let [left, right] = planes.each_mut().map(|plane| plane.as_mut_slice());
        for (left, right) in left.iter_mut().zip(right.iter_mut()) {
            [*left, *right] = recording.frame(position);
            position += 1;
        }
        engine.process_observed(&mut [left, right][..recording.channels()], |frame| {
            sung.extend(&last.replace(*frame).unwrap_or(*frame), frame, start_s);
            if let Some(note) = frame
                .note
                .filter(|note| start_s + note.start_s < span_s.end)
            {
                end_s = end_s.max(start_s + note.end_s);
            }
        });
        report()?;
    }
    Ok(sung)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn however_it_is_cut_into_parts_it_finds_the_same_notes() {
        let recording = Recording::new(fanwarp_singer::sing(12_000), 1, 12_000);
        let notes_in = |parts| {
            let (settings, progress) = (Settings::default(), Progress::default());
            let sung = analyse_in_parts(&recording, &settings, parts, &progress).unwrap();
            sung.notes().to_vec()
        };
        let whole = notes_in(1);
        assert!(whole.len() > 5);
        for parts in [2, 7] {
            let joined = notes_in(parts);
            assert_eq!(joined.len(), whole.len());
            for (found, note) in joined.iter().zip(&whole) {
                let edges_s = [found.start_s - note.start_s, found.end_s - note.end_s];
                assert!(
                    edges_s.iter().all(|error_s| error_s.abs() < 0.02),
                    "{found:?}"
                );
                assert!(
                    (found.centre_hz / note.centre_hz - 1.0).abs() < 0.002,
                    "{found:?}"
                );
            }
        }
    }
}
