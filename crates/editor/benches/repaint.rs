//! The processor time of one repaint of the editor, at its default size, on the built-in singer.
//!
//! It counts everything up to the triangles and textures that the graphics driver is given: the
//! spectrogram's transforms, the layout and the tessellation.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Duration;

use cpu_time::ThreadTime;
use egui::{Context, Pos2, RawInput, Rect};
use fanwarp_dsp::transform::Oversampling;
use fanwarp_dsp::{Engine, Mode, Setting, Settings};
use fanwarp_editor::feed::{CHUNK_SAMPLES, Chunk, Signal, Transport};
use fanwarp_editor::song::{SharedSong, Stored};
use fanwarp_editor::{EditorState, Edits, Folders, Screen, Status, install_theme};
use fanwarp_singer::sing;

const RATE_HZ: u32 = 48_000;
const REPAINTS_PER_S: usize = 60;
/// Fills the widest view before anything is timed.
const WARM_UP_S: usize = 30;
const TIMED_S: usize = 14;
const SONG_S: usize = 300;

fn main() {
    let song = sing(RATE_HZ);
    let usual = Settings::default();
    let finest = usual.with_oversampling(Oversampling::X4);
    let live = usual.with_mode(Mode::Live);
    let tuned = usual.with(Setting::Correction, 100.0);
    println!(
        "{:<28}{:>9}{:>9}{:>17}",
        "ms per repaint", "mean", "99 %", "over the engine"
    );
    for (name, state, scale, settings) in [
        ("default", "{}", 1.0, usual),
        (
            "both transforms",
            r#"{"view":{"shown":"both"}}"#,
            1.0,
            usual,
        ),
        ("a slice", r#"{"view":{"has_slice":true}}"#, 1.0, usual),
        ("30 s in view", r#"{"view":{"span_s":30}}"#, 1.0, usual),
        (
            "the same in live mode",
            r#"{"view":{"span_s":30}}"#,
            1.0,
            live,
        ),
        ("4x oversampling", "{}", 1.0, finest),
        ("200 %", "{}", 2.0, usual),
        (
            "the output, tuned",
            r#"{"page":"pitch","view":{"signal":"output"}}"#,
            1.0,
            tuned,
        ),
        (
            "notes, tuned",
            r#"{"page":"pitch","view":{"picture":"notes"}}"#,
            1.0,
            tuned,
        ),
        (
            "30 s of notes",
            r#"{"view":{"picture":"notes","notes_span_s":30}}"#,
            1.0,
            tuned,
        ),
    ] {
        let state = EditorState::from_json(state);
        report(name, run(&song, state, scale, settings, None));
    }
    let edited = edited_song(&song);
    for (name, span_s) in [("5 minutes of song", SONG_S), ("40 s of song", 40)] {
        let state = format!(r#"{{"view":{{"picture":"notes","song_span_s":{span_s}}}}}"#);
        let state = EditorState::from_json(&state);
        report(name, run(&song, state, 1.0, usual, Some(&edited)));
    }
}

/// Five minutes of `phrases`, with the pitch and the vibrato of every note edited.
fn edited_song(phrases: &[f32]) -> Stored {
    let mut samples = Vec::from_iter(
        phrases
            .iter()
            .copied()
            .cycle()
            .take(SONG_S * RATE_HZ as usize),
    );
    let mut engine = Engine::new(RATE_HZ, 1).expect("the rate is supported");
    let (song, mut edits) = (Arc::<SharedSong>::default(), String::new());
    let mut screen = Screen::new(Folders::default(), song.clone(), None);
    engine.process_observed(&mut [&mut samples], |frame| {
        screen.push_frame(*frame);
        if let Some(note) = frame.ended_note {
            let (start_s, end_s, hz) = (note.start_s, note.end_s, note.centre_hz);
            edits += &format!("{start_s} {end_s} {hz} 20 50 100 0 0;");
        }
    });
    Stored {
        edits,
        ..song.store()
    }
}

fn report(name: &str, (mut repaints, engine): (Vec<Duration>, Duration)) {
    repaints.sort();
    let total: Duration = repaints.iter().sum();
    let mean_ms = 1000.0 * total.as_secs_f64() / repaints.len() as f64;
    let worst_ms = 1000.0 * repaints[repaints.len() * 99 / 100].as_secs_f64();
    let ratio = total.div_duration_f64(engine);
    println!("{name:<28}{mean_ms:>9.2}{worst_ms:>9.2}{ratio:>15.1} x");
}

/// The time of each repaint, and the engine's for the same audio. With `project`, the audio is
/// another pass over that song.
fn run(
    song: &[f32],
    mut state: EditorState,
    scale: f32,
    settings: Settings,
    project: Option<&Stored>,
) -> (Vec<Duration>, Duration) {
    let mut engine = Engine::new(RATE_HZ, 1).expect("the rate is supported");
    engine.set_settings(&settings);
    let shared = Arc::<SharedSong>::default();
    project.into_iter().for_each(|stored| shared.load(stored));
    engine.set_song_position(project.map(|_| 0));
    engine.set_edits(shared.edits());
    let mut screen = Screen::new(Folders::default(), shared.clone(), None);
    let mut edits = Edits::default();
    edits.follow_host(settings);
    let ctx = Context::default();
    install_theme(&ctx);
    ctx.set_zoom_factor(scale);

    let (mut repaints, mut engine_time) = (Vec::new(), Duration::ZERO);
    let mut position = 0;
    for repaint in 0..(WARM_UP_S + TIMED_S) * REPAINTS_PER_S {
        let started = ThreadTime::now();
        let (mut frames, mut chunks) = (Vec::new(), Vec::new());
        while position * REPAINTS_PER_S < repaint * RATE_HZ as usize {
            let mut samples = std::array::from_fn(|n| song[(position + n) % song.len()]);
            let mut send = |signal, position: usize, samples| {
                chunks.push(Chunk {
                    signal,
                    position: position as u64,
                    sample_rate_hz: RATE_HZ,
                    samples,
                });
            };
            send(Signal::Input, position, samples);
            engine.process_observed(&mut [&mut samples], |frame| frames.push(*frame));
            if let Some(position) = position.checked_sub(engine.latency_samples()) {
                send(Signal::Output, position, samples);
            }
            position += CHUNK_SAMPLES;
        }
        let processed = ThreadTime::now();

        frames
            .into_iter()
            .for_each(|frame| screen.push_frame(frame));
        chunks.iter().for_each(|chunk| screen.push_chunk(chunk));
        shared.locate(Transport {
            is_playing: project.is_some(),
            position_s: position as f64 / f64::from(RATE_HZ),
            tempo: None,
        });
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, state.size.into())),
            time: Some(repaint as f64 / REPAINTS_PER_S as f64),
            ..RawInput::default()
        };
        let status = Status {
            sample_rate_hz: RATE_HZ,
            output_peak: 0.5,
            load: 0.01,
            is_mono: true,
        };
        let mut output = ctx.run_ui(input, |ui| screen.show(ui, &mut state, &mut edits, status));
        output.textures_delta.clear();
        black_box(ctx.tessellate(output.shapes, output.pixels_per_point));

        if repaint >= WARM_UP_S * REPAINTS_PER_S {
            repaints.push(processed.elapsed());
            engine_time += processed.duration_since(started);
        }
    }
    (repaints, engine_time)
}
