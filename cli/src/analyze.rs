//! `fanwarp analyze`.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use fanwarp_tracks::TrackWriter;

use crate::args::Job;
use crate::destination::Destination;
use crate::failure::{Failure, blame, standard_output};
use crate::input::WHOLE;
use crate::stream::{Event, Stream};

pub(crate) fn run(job: &Job, output: Option<&Path>) -> Result<(), Failure> {
    let mut stream = Stream::open(job)?;
    match output.filter(|path| *path != Path::new("-")) {
        Some(path) => {
            let destination = Destination::create(path, job)?;
            write_track(stream, destination.file(), path)?;
            destination.commit()
        }
        None => {
            let out = io::stdout().lock();
            // A bar would be torn by the rows.
            stream.input.shows_progress = !out.is_terminal();
            write_track(stream, out, standard_output())
        }
    }
}

fn write_track(stream: Stream, out: impl Write, name: &Path) -> Result<(), Failure> {
    let mut track = TrackWriter::new(out).map_err(blame(name))?;
    stream.track(WHOLE, |event| match event {
        Event::Frame(frame) => track.write(frame).map_err(blame(name)),
        Event::Audio(_) => Ok(()),
    })?;
    track.finish().map_err(blame(name))
}
