//! Writing the microphone to a new WAV file as it goes.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use fanwarp_audio_files::{SampleFormat, Spec, WavWriter};
use fanwarp_editor::Folders;
use fanwarp_file_io::FileError;

use super::job::{Failure, Job, Progress};
use crate::audio::{Interruption, TakeReceiver};

/// How often the file is brought up to date, and so the most that a crash of the program loses.
const WRITE_INTERVAL: Duration = Duration::from_millis(50);
/// How much audio is written between two syncs, and so about the most that a power cut loses.
const SYNC_INTERVAL_S: usize = 2;
const BLOCK_SAMPLES: usize = 4096;

pub(crate) trait Sink: Write + Seek + Send {}

impl<T: Write + Seek + Send> Sink for T {}

/// Errors are sentences for the user.
pub(crate) struct Recorder {
    folder: Option<PathBuf>,
    /// Gives the way into a file. A test puts a full disk there.
    sink: fn(File) -> Box<dyn Sink>,
    running: Option<(PathBuf, Job<()>)>,
}

pub(crate) struct Recorded {
    /// `None` if not one sample was written. The empty file is then removed.
    pub(crate) path: Option<PathBuf>,
    /// What ended the take, unless it was the user.
    pub(crate) fault: Option<String>,
}

impl Recorder {
    /// Records to the folder among the user's documents that exports go to.
    pub(crate) fn of_user() -> Self {
        Self::new(Folders::documents(), |file| Box::new(file))
    }

    pub(crate) fn new(folder: Option<PathBuf>, sink: fn(File) -> Box<dyn Sink>) -> Self {
        Self {
            folder,
            sink,
            running: None,
        }
    }

    pub(crate) fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Starts a file that is named for the date and time, and returns its path.
    pub(crate) fn start(&mut self, samples: TakeReceiver) -> Result<PathBuf, String> {
        let folder = self.folder.as_deref().ok_or("There is no home folder.")?;
        let name = chrono::Local::now().format("%Y-%m-%d %H.%M.%S").to_string();
        let writer = TakeWriter::create(folder, &name, samples, self.sink);
        let writer = writer.map_err(|error| error.to_string())?;
        let path = writer.path.clone();
        self.running = Some((path.clone(), Job::start(|progress| writer.run(progress))));
        Ok(path)
    }

    /// The file is complete soon after, when [`poll`](Self::poll) says so.
    pub(crate) fn stop(&self) {
        self.running.iter().for_each(|(_, job)| job.cancel());
    }

    pub(crate) fn poll(&mut self) -> Option<Recorded> {
        let finished = self.running.take_if(|(_, job)| job.is_finished());
        finished.map(recorded)
    }

    /// Stops, and waits until the file is complete.
    pub(crate) fn finish(mut self) -> Option<Recorded> {
        self.stop();
        self.running.take().map(recorded)
    }
}

fn recorded((path, job): (PathBuf, Job<()>)) -> Recorded {
    let fault = job.outcome().err();
    let path = path.exists().then_some(path);
    Recorded { path, fault }
}

/// A take's file, which is a valid WAV file after each write.
struct TakeWriter {
    path: PathBuf,
    file: File,
    wav: WavWriter<Box<dyn Sink>>,
    samples: TakeReceiver,
    /// The length of the file that its header describes, once that has any samples.
    valid_bytes: Option<u64>,
    unsynced_samples: usize,
}

impl TakeWriter {
    fn create(
        folder: &Path,
        name: &str,
        samples: TakeReceiver,
        sink: fn(File) -> Box<dyn Sink>,
    ) -> Result<Self, FileError> {
        let (path, file) = create_new(folder, name).map_err(|it| FileError::new(folder, it))?;
        let spec = Spec::new(samples.rate_hz(), 1, SampleFormat::S24);
        match (file.try_clone()).and_then(|file| WavWriter::new(sink(file), spec)) {
            Ok(wav) => Ok(Self {
                path,
                file,
                wav,
                samples,
                valid_bytes: None,
                unsynced_samples: 0,
            }),
            Err(cause) => {
                drop(file);
                let _ = fs::remove_file(&path);
                Err(FileError::new(&path, cause))
            }
        }
    }

    /// Writes until it is cancelled, the input ends or the disk fails.
    fn run(mut self, progress: &Progress) -> Result<(), Failure> {
        let (written, interruption) = loop {
            // Asked before the write, so that it takes the last samples too.
            let (mut interruption, is_stopped) =
                (self.samples.interruption(), progress.is_cancelled());
            // Quitting stops the take and then closes the input.
            interruption.take_if(|it| is_stopped && *it == Interruption::InputClosed);
            let written = self.write_queued();
            if is_stopped || interruption.is_some() || written.is_err() {
                break (written, interruption);
            }
            thread::sleep(WRITE_INTERVAL);
        };
        let path = self.path.clone();
        let closed = self.close();
        (written.and(closed)).map_err(|cause| FileError::new(&path, cause))?;
        match interruption {
            Some(Interruption::InputClosed) => Err("The microphone was lost.".into()),
            Some(Interruption::Overrun) => Err("The disk did not keep up.".into()),
            None => Ok(()),
        }
    }

    fn write_queued(&mut self) -> io::Result<()> {
        let mut block = [0.0; BLOCK_SAMPLES];
        while let part @ [_, ..] = self.samples.receive(&mut block) {
            self.wav.write(&[part])?;
            self.valid_bytes = Some(self.wav.update_header()?);
            self.unsynced_samples += part.len();
        }
        if self.unsynced_samples >= SYNC_INTERVAL_S * self.samples.rate_hz() as usize {
            self.unsynced_samples = 0;
            self.file.sync_data()?;
        }
        Ok(())
    }

    /// Cuts off what a failed write has left, or removes a file with no samples.
    fn close(self) -> io::Result<()> {
        drop(self.wav);
        let Some(valid_bytes) = self.valid_bytes else {
            drop(self.file);
            return fs::remove_file(self.path);
        };
        self.file.set_len(valid_bytes)?;
        // RIFF pads a chunk to an even length.
        self.file.set_len(valid_bytes.next_multiple_of(2))?;
        self.file.sync_all()
    }
}

/// Creates `name.wav`, or `name 2.wav` and so on. It never opens a file that exists.
fn create_new(folder: &Path, name: &str) -> io::Result<(PathBuf, File)> {
    fs::create_dir_all(folder)?;
    let (mut path, mut number) = (folder.join(format!("{name}.wav")), 1);
    loop {
        match File::create_new(&path) {
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => number += 1,
            created => return Ok((path, created?)),
        }
        path.set_file_name(format!("{name} {number}.wav"));
    }
}

#[cfg(test)]
mod tests {
    use fanwarp_audio_files::Reader;

    use super::*;
    use crate::audio::Capture;

    fn start(folder: &Path, rate_hz: u32) -> (Capture, TakeWriter) {
        let (mut capture, input) = Capture::new([0, 0], rate_hz);
        let writer = TakeWriter::create(folder, "take", input.record(), |file| Box::new(file));
        // The first callback takes the queue over.
        capture.push(0, 0.0, |_, _| 0.0);
        (capture, writer.unwrap())
    }

    /// The frames that a file holds, which must be undamaged.
    fn frames_in(path: &Path) -> usize {
        let mut reader = Reader::open(path).unwrap();
        let frames = reader.read_up_to(usize::MAX).unwrap()[0].len();
        assert_eq!(reader.damage(), None);
        frames
    }

    #[test]
    fn after_each_write_the_file_is_whole_as_a_crash_would_leave_it() {
        let folder = tempfile::tempdir().unwrap();
        let (mut capture, mut writer) = start(folder.path(), 8_000);
        let mut sung = 0;
        for frames in [1, 400, 10_001] {
            capture.push(frames, 0.0, |_, _| 0.25);
            writer.write_queued().unwrap();
            sung += frames;
            assert_eq!(frames_in(&writer.path), sung);
        }
    }

    #[test]
    fn a_take_never_replaces_a_file_of_its_name() {
        let folder = tempfile::tempdir().unwrap();
        let first = folder.path().join("take.wav");
        fs::write(&first, "last week's").unwrap();
        for name in ["take 2.wav", "take 3.wav"] {
            assert!(start(folder.path(), 8_000).1.path.ends_with(name));
        }
        assert_eq!(fs::read_to_string(first).unwrap(), "last week's");
    }

    #[test]
    fn a_disk_that_stalls_for_too_long_ends_the_take_before_the_gap() {
        let folder = tempfile::tempdir().unwrap();
        let (mut capture, mut writer) = start(folder.path(), 8_000);
        capture.push(31 * 8_000, 0.0, |_, _| 0.25);
        writer.write_queued().unwrap();
        capture.push(8_000, 0.0, |_, _| 0.25);
        let path = writer.path.clone();
        let fault = writer.run(&Progress::default()).unwrap_err();
        assert!(fault.to_string().contains("did not keep up"));
        assert_eq!(frames_in(&path), 30 * 8_000);
    }

    /// At a low rate, since nothing here depends on it but the time that the test takes.
    #[test]
    fn an_hour_takes_no_more_memory_than_its_first_seconds() {
        let (folder, rate_hz) = (tempfile::tempdir().unwrap(), 500);
        let (mut capture, mut writer) = start(folder.path(), rate_hz);
        let mut record_20_s = || {
            capture.push(20 * rate_hz as usize, 0.0, |_, _| 0.25);
            writer.write_queued().unwrap();
        };
        record_20_s();
        let heap = allocation_counter::measure(|| (1..180).for_each(|_| record_20_s()));
        assert!(heap.bytes_current == 0 && heap.bytes_max < 4096, "{heap:?}");
        assert!(writer.valid_bytes.unwrap() > 3 * 3600 * u64::from(rate_hz));
    }
}
