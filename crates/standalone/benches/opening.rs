//! The time from opening a recording of four minutes until all its notes are found, against one
//! pass of the engine over the file, which is what `fanwarp notes` does.

use std::fs::File;
use std::path::Path;
use std::time::{Duration, Instant};

use fanwarp_audio_files::{Reader, SampleFormat, Spec, WavWriter};
use fanwarp_dsp::Engine;
use fanwarp_standalone::open_and_analyse;

const LENGTH_S: usize = 240;
const OUTPUT_RATE_HZ: u32 = 48_000;
/// The fastest of these counts, since other programs only ever add time.
const RUNS: usize = 3;

fn main() {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let path = folder.path().join("song.wav");
    println!(
        "{:<22}{:>9}{:>16}{:>9}",
        "opening 4 minutes", "s", "fanwarp notes", "ratio"
    );
    for (name, rate_hz) in [
        ("at the output's rate", OUTPUT_RATE_HZ),
        ("resampled", 44_100),
    ] {
        write_song(&path, rate_hz);
        let open = || {
            open_and_analyse(&path, OUTPUT_RATE_HZ)
                .expect("it opens")
                .notes()
                .len()
        };
        let [opening, listing] = [fastest(open), fastest(|| count_notes(&path))];
        let (ratio, [opening_s, listing_s]) = (
            opening.div_duration_f64(listing),
            [opening, listing].map(|time| time.as_secs_f64()),
        );
        println!("{name:<22}{opening_s:>9.2}{listing_s:>16.2}{ratio:>7.2} x");
    }
}

fn fastest(find_notes: impl Fn() -> usize) -> Duration {
    let time = |_| {
        let started = Instant::now();
        assert!(find_notes() > LENGTH_S / 2);
        started.elapsed()
    };
    (0..RUNS).map(time).min().unwrap_or_default()
}

fn write_song(path: &Path, rate_hz: u32) {
    let phrases = fanwarp_singer::sing(rate_hz).into_iter().cycle();
    let samples = Vec::from_iter(phrases.take(LENGTH_S * rate_hz as usize));
    let written = File::create(path).and_then(|file| {
        let mut writer = WavWriter::new(file, Spec::new(rate_hz, 1, SampleFormat::F32))?;
        writer.write(&[&samples])?;
        writer.finish()
    });
    written.expect("the song is written");
}

fn count_notes(path: &Path) -> usize {
    let mut reader = Reader::open(path).expect("it opens");
    let mut engine = Engine::new(reader.spec().sample_rate_hz, 1).expect("the rate is supported");
    let mut count = 0;
    while let Some(planes) = reader.next_block().expect("it is read") {
        engine.process_observed(&mut [&mut planes[0]], |frame| {
            count += usize::from(frame.ended_note.is_some());
        });
    }
    count
}
