//! Opens an audio file by its content, whatever its name.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use fanwarp_file_io::{FileError, invalid};

use crate::kind::Kind;
use crate::pcm::PcmSource;
use crate::source::Source;
use crate::{Damage, Spec, convert, packets, refusal};

/// Reads the sound of an audio or video file, a block at a time.
pub struct Reader {
    path: PathBuf,
    source: Box<dyn Source>,
    planes: Vec<Vec<f32>>,
}

impl Reader {
    /// Reads the header, and refuses a file beyond the limits on sample rate and channels.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::new(path, guarded(|| open_source(path)))
    }

    /// Reads a WAV file, of unknown length too, from what cannot seek. Errors call it `name`.
    pub fn from_pipe(name: &Path, pipe: impl Read + Send + 'static) -> Result<Self, FileError> {
        let source = PcmSource::from_pipe(Box::new(pipe));
        Self::new(name, source.map(|source| Box::new(source) as _))
    }

    fn new(path: &Path, source: io::Result<Box<dyn Source>>) -> Result<Self, FileError> {
        let source = source.map_err(|cause| explain(path, cause))?;
        let planes = vec![Vec::new(); source.spec().channels];
        Ok(Self {
            path: path.to_owned(),
            source,
            planes,
        })
    }

    /// The form of the audio.
    pub fn spec(&self) -> &Spec {
        self.source.spec()
    }

    /// The number of frames to expect. Good for a progress bar, and not for an allocation.
    pub fn frames_hint(&self) -> Option<u64> {
        self.source.frames_hint()
    }

    /// The next block, one plane per channel, or `None` at the end. Blocks vary in length.
    pub fn next_block(&mut self) -> Result<Option<&mut [Vec<f32>]>, FileError> {
        match guarded(|| self.source.read(&mut self.planes)) {
            Ok(more) => Ok(more.then_some(&mut self.planes)),
            Err(cause) => Err(explain(&self.path, cause)),
        }
    }

    /// The rest of the file, or its first `max_frames`, as one plane per channel.
    pub fn read_up_to(&mut self, max_frames: usize) -> Result<Vec<Vec<f32>>, FileError> {
        let mut planes = vec![Vec::new(); self.spec().channels];
        while planes[0].len() < max_frames
            && let Some(block) = self.next_block()?
        {
            for (plane, part) in planes.iter_mut().zip(block) {
                plane.extend(part.iter().take(max_frames - plane.len()));
            }
        }
        Ok(planes)
    }

    /// What was wrong with the file, once it has been read to the end.
    pub fn damage(&self) -> Option<Damage> {
        self.source.damage()
    }
}

fn open_source(path: &Path) -> io::Result<Box<dyn Source>> {
    // Looks before opening, since opening a pipe waits for its writer.
    match fs::metadata(path)? {
        found if found.is_dir() => return Err(invalid("is a folder")),
        found if !found.is_file() => return Err(invalid("is a pipe or a device, not a file")),
        found if found.len() == 0 => return Err(invalid("is empty")),
        _ => {}
    }
    let kind = Kind::of(File::open(path)?)?.unwrap_or(Kind::Bare);
    if let Kind::Foreign(name) = kind {
        let why = format!("is in a format that cannot be read, {name}");
        return Err(refusal::because(why));
    }
    Ok(match PcmSource::open(File::open(path)?, kind)? {
        Some(source) => Box::new(source),
        None => Box::new(packets::open(path, kind)?),
    })
}

/// Some damage makes a decoder panic, which must not end the other jobs or the program.
fn guarded<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(invalid("is damaged in a way that stops its decoder")))
}

fn explain(path: &Path, cause: io::Error) -> FileError {
    let cause = match cause.kind() {
        ErrorKind::UnexpectedEof => invalid("its header is cut off or damaged"),
        ErrorKind::Unsupported if path.is_file() => {
            let command = convert::command(path);
            refusal::because(format!("{cause}; convert it with: {command}"))
        }
        _ => cause,
    };
    FileError::new(path, cause)
}
