//! Lays out the figure, and draws its spectrograms.

use fanwarp_dsp::{Note, Setting};

use super::canvas::{Anchor, Canvas};
use super::panel::{
    HEADING_HEIGHT, LABEL, LEFT, PAPER, Panel, RIGHT, RULE, Side, TICK_LEN, TITLE, TimeAxis,
};
use super::timeline::{COLUMNS, Picture, ROWS};
use super::{Subject, lanes, pitch_lane, title};
use crate::spectrogram::{RANGE_DB, Tick, colour};

const WIDTH: usize = 2000;
const HEADER_HEIGHT: usize = 76;
const FOOTER_HEIGHT: usize = 88;
const COLOUR_BAR_LEFT: usize = RIGHT + 18;
const COLOUR_BAR_WIDTH: usize = 16;

/// A panel's height, and what draws it.
type Strip<'a> = (usize, &'a dyn Fn(&mut Panel));

pub(super) fn draw(subject: &Subject, picture: &Picture, notes: &[Note]) -> Canvas {
    let tuning_hz = subject.settings.get(Setting::Tuning);
    let track = &picture.track;
    let panels: [Strip; 5] = [
        (ROWS, &|panel| {
            spectrogram(
                panel,
                "Harmonic spectrogram",
                "time warped to follow the pitch",
                picture,
                &picture.harmonic,
            );
        }),
        (ROWS, &|panel| {
            spectrogram(
                panel,
                "Fourier spectrogram",
                "the same window, unwarped",
                picture,
                &picture.fourier,
            );
        }),
        (400, &|panel| {
            pitch_lane::draw(panel, track, notes, tuning_hz)
        }),
        (130, &|panel| lanes::rate(panel, track)),
        (130, &|panel| lanes::vibrato(panel, track)),
    ];
    let body_height: usize = panels
        .iter()
        .map(|(height, _)| HEADING_HEIGHT + height)
        .sum();
    let mut canvas = Canvas::new(WIDTH, HEADER_HEIGHT + body_height + FOOTER_HEIGHT, PAPER);
    let time = TimeAxis::new(subject.span_s());

    header(&mut canvas, subject);
    let mut bottom = HEADER_HEIGHT;
    for (height, draw) in panels {
        let top = bottom + HEADING_HEIGHT;
        draw(&mut Panel {
            canvas: &mut canvas,
            top,
            height,
            time: &time,
        });
        bottom = top + height;
        for &(x, _) in &time.marks {
            canvas.block((x, bottom), (1, TICK_LEN), RULE);
        }
    }
    footer(&mut canvas, &time, bottom as f32);
    canvas
}

fn header(canvas: &mut Canvas, subject: &Subject) {
    let named = |setting: Setting| setting.encode(subject.settings.get(setting));
    let channels = match subject.channels {
        1 => "mono".to_owned(),
        2 => "stereo".to_owned(),
        channels => format!("{channels} channels"),
    };
    let details = format!(
        "{} kHz {channels}  ·  {} mode  ·  warp {}  ·  A4 = {} Hz",
        f64::from(subject.sample_rate_hz) / 1000.0,
        named(Setting::Mode),
        named(Setting::Warp),
        named(Setting::Tuning),
    );
    canvas.text(&details, (RIGHT as f32, 52.0), Anchor::Right, LABEL);

    let room = COLUMNS as f32 - canvas.text_width(&details, LABEL) - 60.0;
    title::draw(canvas, &subject.title, (LEFT as f32, 47.0), room, TITLE);
}

fn footer(canvas: &mut Canvas, time: &TimeAxis, top: f32) {
    for (x, label) in &time.marks {
        canvas.text(label, (*x as f32, top + 23.0), Anchor::Centre, LABEL);
    }
    canvas.text(
        time.title(),
        ((LEFT + RIGHT) as f32 / 2.0, top + 56.0),
        Anchor::Centre,
        LABEL,
    );
}

fn spectrogram(panel: &mut Panel, title: &str, note: &str, picture: &Picture, shades: &[u8]) {
    panel.heading(title, &[(note, LABEL.colour)]);
    let tilt = picture.shading.tilt_db_per_octave;
    panel.aside(&format!("dBFS, tilted {tilt:+} dB per octave about 1 kHz"));
    panel
        .canvas
        .image((LEFT, panel.top), (COLUMNS, ROWS), |x, y| {
            colour(shades[x * ROWS + y])
        });
    let top_khz = picture.top_hz / 1000.0;
    let ticks: Vec<_> = (0..=top_khz as u32)
        .map(|khz| Tick {
            fraction: khz as f32 / top_khz,
            label: format!("{khz} kHz"),
        })
        .collect();
    panel.labels(&ticks, Side::Left, LABEL.colour);
    colour_bar(panel, picture.shading.top_db);
}

fn colour_bar(panel: &mut Panel, top_db: f32) {
    const STEP_DB: i32 = 20;
    let shade = |row: usize| (255 - 255 * row / (ROWS - 1)) as u8;
    panel.canvas.image(
        (COLOUR_BAR_LEFT, panel.top),
        (COLOUR_BAR_WIDTH, ROWS),
        |_, y| colour(shade(y)),
    );
    let ticks: Vec<_> = ((top_db - RANGE_DB) as i32..=top_db as i32)
        .filter(|level_db| level_db % STEP_DB == 0)
        .map(|level_db| Tick {
            fraction: 1.0 - (top_db - level_db as f32) / RANGE_DB,
            label: format!("{level_db} dB").replace('-', "−"),
        })
        .collect();
    panel.labels(
        &ticks,
        Side::Right(COLOUR_BAR_LEFT + COLOUR_BAR_WIDTH),
        LABEL.colour,
    );
}
