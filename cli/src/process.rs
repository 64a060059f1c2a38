//! `fanwarp process`.

use std::num::NonZeroUsize;
use std::path::Path;

use fanwarp_audio_files::{SampleFormat, WavWriter};

use crate::args::Job;
use crate::destination::{Destination, require_extension};
use crate::failure::{Failure, blame, warn};
use crate::stream::Stream;

pub(crate) fn run(
    job: &Job,
    output: &Path,
    format: Option<SampleFormat>,
    block: Option<NonZeroUsize>,
) -> Result<(), Failure> {
    require_extension(output, "wav")?;
    let stream = Stream::open(job)?;
    let mut spec = stream.input.spec().clone();
    spec.format = format.unwrap_or(spec.format);

    let destination = Destination::create(output, job)?;
    let mut wav = WavWriter::new(destination.file(), spec).map_err(blame(output))?;
    let max_block_samples = block.map_or(usize::MAX, NonZeroUsize::get);
    stream.render(max_block_samples, |planes| {
        wav.write(planes).map_err(blame(output))
    })?;
    let clipped = wav.finish().map_err(blame(output))?;
    destination.commit()?;

    if clipped > 0 {
        let (output, plural) = (output.display(), if clipped == 1 { "" } else { "s" });
        warn(format_args!(
            "{output}: {clipped} sample{plural} clipped; lower output_gain, or use --format f32"
        ));
    }
    Ok(())
}
