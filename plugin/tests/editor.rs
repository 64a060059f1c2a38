//! Opens the standalone program's real window on an X server of its own, and looks at its pixels.
#![cfg(target_os = "linux")]

mod xvfb;

use std::ffi::OsStr;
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
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, PropMode,
};
use x11rb::wrapper::ConnectionExt as _;
use xvfb::{PATIENCE, Process, start_server};

const RATE_HZ: u32 = 48_000;
const PITCH_HZ: f32 = 400.0;
/// With gaps, which no evenly ruled picture would have.
const HARMONICS: [f32; 6] = [1.0, 2.0, 3.0, 5.0, 8.0, 12.0];

#[test]
fn the_window_draws_each_harmonic_at_its_frequency() {
    let folder = tempfile::tempdir().unwrap();
    let (_server, display) = start_server(folder.path(), [1280, 900]);
    show_windows_late(&display);
    let tone = folder.path().join("tone.wav");
    write_tone(&tone);
    remember(
        folder.path(),
        r#"{"editor":{"view":{"picture":"spectrum"}}}"#,
    );
    let mut program = start_program(folder.path(), &display, &tone);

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

#[test]
fn the_window_fits_a_small_screen_whatever_size_was_remembered() {
    for (screen, dpi) in [([1366, 768], 96), ([1920, 1080], 144)] {
        let folder = tempfile::tempdir().unwrap();
        let (_server, display) = start_server(folder.path(), screen);
        let (server, _) = x11rb::connect(Some(&display)).unwrap();
        let root = server.setup().roots[0].root;
        let (name, kind) = (AtomEnum::RESOURCE_MANAGER, AtomEnum::STRING);
        let resources = format!("Xft.dpi:\t{dpi}\n");
        let changed =
            server.change_property8(PropMode::REPLACE, root, name, kind, resources.as_bytes());
        changed.unwrap().check().unwrap();
        remember(folder.path(), r#"{"editor":{"size":[3000,2000]}}"#);
        let _program = start_program(folder.path(), &display, "--singer");

        let deadline = Instant::now() + PATIENCE;
        let window = loop {
            let windows = server.query_tree(root).unwrap().reply().unwrap().children;
            if let Some(&window) = windows.first() {
                break window;
            }
            assert!(Instant::now() < deadline, "no window opened");
            std::thread::sleep(Duration::from_millis(20));
        };
        let shape = server.get_geometry(window).unwrap().reply().unwrap();
        for (side, screen_side) in [shape.width, shape.height].into_iter().zip(screen) {
            let share = f64::from(side) / f64::from(screen_side);
            assert!((0.8..1.0).contains(&share), "{side} of {screen_side}");
        }
    }
}

fn remember(home: &Path, json: &str) {
    fs::create_dir(home.join("fanwarp")).unwrap();
    fs::write(home.join("fanwarp/standalone.json"), json).unwrap();
}

/// With no sound system to find, the program plays nothing aloud.
fn start_program(home: &Path, display: &str, argument: impl AsRef<OsStr>) -> Process {
    let program = Command::new(env!("CARGO_BIN_EXE_fanwarp-standalone"))
        .arg(argument)
        .env("DISPLAY", display)
        .env("HOME", home)
        .env("XDG_CONFIG_HOME", home)
        .env("ALSA_CONFIG_PATH", "/dev/null")
        .env("JACK_DEFAULT_SERVER", "fanwarp-test")
        .stderr(File::create(home.join("log")).unwrap())
        .spawn();
    Process(program.unwrap())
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
