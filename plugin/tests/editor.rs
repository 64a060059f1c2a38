//! Opens the standalone program's real window on an X server of its own, and looks at its pixels.
#![cfg(target_os = "linux")]

mod xvfb;

use std::fs::{self, File};
use std::ops::Range;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use fanwarp_audio_files::{SampleFormat, Spec, WavWriter};
use fanwarp_pictures::spectrogram::{Axis, FrequencyScale, colour};
use fanwarp_singer::harmonic_sum;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt, EventMask};
use xvfb::{PATIENCE, Process, start_server};

const RATE_HZ: u32 = 48_000;
const PITCH_HZ: f32 = 400.0;
/// With gaps, which no evenly ruled picture would have.
const HARMONICS: [f32; 6] = [1.0, 2.0, 3.0, 5.0, 8.0, 12.0];

#[test]
fn the_window_draws_each_harmonic_at_its_frequency() {
    let folder = tempfile::tempdir().unwrap();
    let (_server, display) = start_server(folder.path());
    show_windows_late(&display);
    let tone = folder.path().join("tone.wav");
    write_tone(&tone);
    // With no sound system to find, the test plays nothing aloud.
    let program = Command::new(env!("CARGO_BIN_EXE_fanwarp-standalone"))
        .arg(&tone)
        .env("DISPLAY", display)
        .env("HOME", folder.path())
        .env("XDG_CONFIG_HOME", folder.path())
        .env("ALSA_CONFIG_PATH", "/dev/null")
        .env("JACK_DEFAULT_SERVER", "fanwarp-test")
        .stderr(File::create(folder.path().join("log")).unwrap())
        .spawn();
    let mut program = Process(program.unwrap());

    let deadline = Instant::now() + PATIENCE;
    loop {
        std::thread::sleep(Duration::from_millis(300));
        let lines_hz = Pixels::read(&folder.path().join("Xvfb_screen0")).lines_hz();
        // A pixel is about 20 Hz high.
        let is_at = |(line_hz, number): (&f32, f32)| (line_hz - number * PITCH_HZ).abs() < 30.0;
        if lines_hz.len() == HARMONICS.len() && lines_hz.iter().zip(HARMONICS).all(is_at) {
            return;
        }
        let log = fs::read_to_string(folder.path().join("log")).unwrap();
        assert_eq!(program.0.try_wait().unwrap(), None, "{log}");
        assert!(
            Instant::now() < deadline,
            "the lines are at {lines_hz:?} Hz"
        );
    }
}

/// Acts as a window manager, or a host, that is too busy to show a window at once.
fn show_windows_late(display: &str) {
    let (server, screen) = x11rb::connect(Some(display)).unwrap();
    let root = server.setup().roots[screen].root;
    let redirect = ChangeWindowAttributesAux::new().event_mask(EventMask::SUBSTRUCTURE_REDIRECT);
    server
        .change_window_attributes(root, &redirect)
        .unwrap()
        .check()
        .unwrap();
    std::thread::spawn(move || {
        while let Ok(event) = server.wait_for_event() {
            if let Event::MapRequest(request) = event {
                std::thread::sleep(Duration::from_millis(500));
                server.map_window(request.window).unwrap().check().unwrap();
            }
        }
    });
}

fn write_tone(path: &Path) {
    let sample = |n: u32| {
        let turns = (PITCH_HZ * n as f32 / RATE_HZ as f32).fract();
        let level = |number: u8| 0.03 * f64::from(HARMONICS.contains(&number.into()));
        harmonic_sum(turns.into(), (1..=16).map(level))
    };
    let samples: Vec<f32> = (0..4 * RATE_HZ).map(sample).collect();
    let spec = Spec::new(RATE_HZ, 1, SampleFormat::F32);
    let mut writer = WavWriter::new(File::create(path).unwrap(), spec).unwrap();
    writer.write(&[&samples]).unwrap();
    writer.finish().unwrap();
}

/// The screen's rows.
struct Pixels(Vec<Vec<[u8; 3]>>);

impl Pixels {
    /// Reads an X window dump of 32-bit pixels.
    fn read(path: &Path) -> Self {
        let bytes = fs::read(path).unwrap();
        let field =
            |index: usize| u32::from_be_bytes(bytes[4 * index..][..4].try_into().unwrap()) as usize;
        let (header_len, row_len, palette_len) = (field(0), field(12), 12 * field(19));
        let row = |row: &[u8]| {
            row.chunks_exact(4)
                .map(|bgr| [bgr[2], bgr[1], bgr[0]])
                .collect()
        };
        Self(
            bytes[header_len + palette_len..]
                .chunks_exact(row_len)
                .map(row)
                .collect(),
        )
    }

    /// The frequencies of the bright lines near the spectrogram's newest end, lowest first.
    fn lines_hz(&self) -> Vec<f32> {
        let Some((x, rows)) = self.find_spectrogram() else {
            return Vec::new();
        };
        let is_bright = |y: &usize| self.0[*y][x].iter().any(|&channel| channel > 170);
        let bright: Vec<usize> = rows.clone().rev().filter(is_bright).collect();
        let hz = |line: &[usize]| {
            let middle = line.iter().sum::<usize>() as f32 / line.len() as f32 + 0.5;
            Axis::new(FrequencyScale::Hz).value_at((rows.end as f32 - middle) / rows.len() as f32)
        };
        // The pitch curve's dark edge may split the first line.
        bright
            .chunk_by(|below, above| below - above <= 3)
            .map(hz)
            .collect()
    }

    /// A column near its right edge, and its rows. Nothing else has the colour of silence.
    fn find_spectrogram(&self) -> Option<(usize, Range<usize>)> {
        let is_silent = |pixel: &[u8; 3]| *pixel == colour(0);
        let top = self.0.iter().position(|row| row.iter().any(is_silent))?;
        let bottom = self.0.iter().rposition(|row| row.iter().any(is_silent))?;
        let right = self.0[top].iter().rposition(is_silent)?;
        Some((right.checked_sub(30)?, top..bottom + 1))
    }
}
