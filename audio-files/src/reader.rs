//! Opens an audio file by its content, whatever its name.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use fanwarp_file_io::{FileError, invalid};

use crate::compressed::CompressedSource;
use crate::pcm::PcmSource;
use crate::source::Source;
use crate::{Damage, Spec};

/// Reads WAV, RF64, AIFF, FLAC, MP3, Ogg Vorbis and M4A, a block at a time.
pub struct Reader {
    path: PathBuf,
    source: Box<dyn Source>,
    planes: Vec<Vec<f32>>,
}

impl Reader {
    /// Reads the header, and refuses a file beyond the limits on sample rate and channels.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let source = open_source(path).map_err(|cause| FileError::new(path, cause))?;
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
        match self.source.read(&mut self.planes) {
            Ok(more) => Ok(more.then_some(&mut self.planes)),
            Err(cause) => Err(FileError::new(&self.path, cause)),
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
    Ok(match PcmSource::open(File::open(path)?)? {
        Some(source) => Box::new(source),
        None => Box::new(CompressedSource::open(path)?),
    })
}
