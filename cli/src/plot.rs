//! `fanwarp plot`.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use fanwarp_audio_files::Spec;
use fanwarp_dsp::Engine;
use fanwarp_pictures::plot::{Plot, Subject};

use crate::args::Job;
use crate::destination::{Destination, require_extension};
use crate::failure::{Failure, blame};
use crate::input::Input;
use crate::stream::{Event, Stream};

/// The tracker and the vibrato meter hear this much either side of the span, to settle.
const MARGIN_S: f64 = 2.0;

pub(crate) fn run(job: &Job, output: &Path, span_s: Range<f64>) -> Result<(), Failure> {
    require_extension(output, "png")?;
    if span_s.is_empty() {
        let Range { start, end } = span_s;
        return Err(Failure::WrongCall(format!(
            "--from ({start} s) must be before --to ({end} s)"
        )));
    }
    let stream = Stream::open(job)?;
    let destination = Destination::create(output, job)?;
    let Spec {
        sample_rate_hz,
        channels,
        ..
    } = *stream.input.spec();
    let samples = |time_s: f64| (time_s * f64::from(sample_rate_hz)).round() as u64;

    // The columns' width depends on the length, which only reading the file tells for sure.
    let start = samples(span_s.start);
    let (end, peak) = survey(
        &job.input,
        start..samples(span_s.end).max(start.saturating_add(1)),
    )?;
    if start > 0 && end <= start {
        let (input, end_s) = (job.input.display(), end as f64 / f64::from(sample_rate_hz));
        return Err(Failure::WrongCall(format!(
            "{input}: ends at {end_s:.3} s, before --from"
        )));
    }
    let subject = Subject {
        title: job
            .input
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
        sample_rate_hz,
        channels,
        // A file of no samples gets a second of empty axes.
        span: start..if end == 0 { samples(1.0) } else { end },
        peak,
        settings: stream.settings,
    };
    let heard = start.saturating_sub(samples(MARGIN_S))..end + samples(MARGIN_S);
    let mut plot = Plot::new(subject, heard.start);
    stream.track(heard, |event| {
        match event {
            Event::Audio(planes) => plot.add_audio(planes),
            Event::Frame(frame) => plot.add_frame(frame),
        }
        Ok(())
    })?;

    let written = plot
        .into_png()
        .and_then(|png| destination.file().write_all(&png));
    written.map_err(blame(output))?;
    destination.commit()
}

/// Where `span` or the file ends, and the largest magnitude up to there.
fn survey(path: &Path, span: Range<u64>) -> Result<(u64, f32), Failure> {
    let mut input = Input::open(path)?;
    input.warns = false;
    let mut peak = 0.0;
    let end = input.read(span, |planes| {
        let magnitudes = planes.iter().flatten().map(|sample| sample.abs());
        peak = magnitudes
            .filter(|&magnitude| magnitude <= Engine::MAX_SAMPLE)
            .fold(peak, f32::max);
        Ok(())
    })?;
    Ok((end, peak))
}
