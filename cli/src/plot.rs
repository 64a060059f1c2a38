//! `fanwarp plot`.

use std::ops::Range;

use fanwarp_audio_files::{Reader, Spec};
use fanwarp_dsp::Engine;
use fanwarp_pictures::plot::{Plot, Subject};

use crate::batch;
use crate::call::{Call, Target, is_pipe};
use crate::failure::{Failure, blame};
use crate::idle::Purpose;
use crate::input::Input;
use crate::job::Job;
use crate::stream::{Event, Stream};

/// The tracker and the vibrato meter hear this much either side of the span, to settle.
const MARGIN_S: f64 = 2.0;

#[derive(clap::Args)]
#[command(override_usage = "fanwarp plot [OPTIONS] <IN> <OUT.png>
       fanwarp plot [OPTIONS] <IN>... --out-dir <DIR>")]
pub(crate) struct Args {
    #[command(flatten)]
    call: Call,
    /// Start here, in seconds or as minutes:seconds [default: the start]
    #[arg(long, value_name = "TIME", value_parser = parse_time_s, allow_hyphen_values = true)]
    from: Option<f64>,
    /// End here [default: the end]
    #[arg(long, value_name = "TIME", value_parser = parse_time_s, allow_hyphen_values = true)]
    to: Option<f64>,
}

/// Takes `90`, `1,5 s`, `1:30` and `1:02:03.5`.
fn parse_time_s(text: &str) -> Result<f64, &'static str> {
    let text = text.trim().trim_end_matches(['s', 'S']).replace(',', ".");
    let add_field = |total: f64, field: &str| {
        let field = field.trim().parse::<f64>().ok()?;
        field.is_sign_positive().then_some(60.0 * total + field)
    };
    text.splitn(3, ':')
        .try_fold(0.0, add_field)
        .filter(|time_s| time_s.is_finite())
        .ok_or("expected a time such as 12.5 or 1:30")
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let span_s = args.from.unwrap_or(0.0)..args.to.unwrap_or(f64::INFINITY);
    if span_s.is_empty() {
        let Range { start, end } = span_s;
        return Err(Failure::WrongCall(format!(
            "--from ({start} s) must be before --to ({end} s)"
        )));
    }
    batch::run(&args.call, Target::LastPath("png"), Purpose::Plot, |job| {
        job.write(|out, name| {
            let png = draw(job, &span_s)?.into_png();
            png.and_then(|png| out.write_all(&png)).map_err(blame(name))
        })
    })
}

fn draw(job: &Job, span_s: &Range<f64>) -> Result<Plot, Failure> {
    let copy = is_pipe(job.input).then(|| Input::open(job)?.spool());
    let copy = copy.transpose()?;
    let path = copy.as_ref().map_or(job.input, |copy| copy.path());
    let open = || Input::new(job, Reader::open(path)?);
    let stream = Stream::new(job, open()?)?;
    let Spec {
        sample_rate_hz,
        channels,
        ..
    } = *stream.input.spec();
    let samples = |time_s: f64| (time_s * f64::from(sample_rate_hz)).round() as u64;

    // The columns' width depends on the length, which only reading the file tells for sure.
    let start = samples(span_s.start);
    let (end, peak) = survey(
        open()?,
        start..samples(span_s.end).max(start.saturating_add(1)),
    )?;
    if start > 0 && end <= start {
        let (input, end_s) = (
            job.input_name().display(),
            end as f64 / f64::from(sample_rate_hz),
        );
        return Err(Failure::WrongCall(format!(
            "{input}: ends at {end_s:.3} s, before --from"
        )));
    }
    let subject = Subject {
        title: title(job),
        sample_rate_hz,
        channels,
        // A file of no samples gets a second of empty axes.
        span: start..if end == 0 { samples(1.0) } else { end },
        peak,
        settings: job.settings,
    };
    let heard = start.saturating_sub(samples(MARGIN_S))..end + samples(MARGIN_S);
    let mut plot = Plot::new(subject, heard.start);
    stream.track(heard, |event| {
        match event {
            Event::Audio(planes) => plot.add_audio(planes),
            Event::Frame(frame) => plot.add_frame(frame),
            Event::Note(note) => plot.add_note(&note),
        }
        Ok(())
    })?;
    Ok(plot)
}

fn title(job: &Job) -> String {
    let name = job.input_name().file_name().unwrap_or_default().display();
    match job.channel {
        Some(number) => format!("{name}, channel {number}"),
        None => name.to_string(),
    }
}

/// Where `span` or the file ends, and the largest magnitude up to there.
fn survey(mut input: Input, span: Range<u64>) -> Result<(u64, f32), Failure> {
    input.is_quiet = true;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_seconds_or_a_clock_reading() {
        for (text, time_s) in [("90", 90.0), (" 1,5 s", 1.5), ("1:02:03.5", 3723.5)] {
            assert_eq!(parse_time_s(text), Ok(time_s));
        }
        for text in [
            "", ":", "1:", "-0:30", "1:-1", "1:2:3:4", "nan", "inf", "1e308:0",
        ] {
            assert!(parse_time_s(text).is_err(), "{text}");
        }
    }
}
