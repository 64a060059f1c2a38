//! Weruaga and Képesi, "Speech analysis with the fast chirp transform".

use fanwarp_dsp::papers::{Band, ChirpTransform, overlap_add};
use fanwarp_dsp::settings::Estimator;
use fanwarp_dsp::transform::Interpolator;
use realfft::RealFftPlanner;

use crate::effort::Effort;
use crate::report::{Figure, Table, processor_time_s};
use crate::signals::hamming;
use crate::speech::{SAMPLE_RATE_HZ, Speech};
use crate::stats::signal_to_error_db;

const FRAME_LEN: usize = 512;
/// The fastest rate that a warp can have over this frame.
const MAX_RATE_PER_S: f32 = SAMPLE_RATE_HZ as f32 / FRAME_LEN as f32;

pub(super) fn resynthesis(speech: &Speech, effort: Effort) -> Table {
    let (window, rates) = (
        hamming(FRAME_LEN),
        speech.rates(Estimator::Predictive, MAX_RATE_PER_S),
    );
    let measure = |round_trip: &mut dyn FnMut(usize, &mut [f32])| {
        let mut output = Vec::new();
        let time_s = processor_time_s(effort.pick(1, 5), || {
            output = overlap_add(speech.samples(), &window, FRAME_LEN / 2, &mut *round_trip);
        });
        (signal_to_error_db(speech.samples(), &output), time_s)
    };
    let chirp = |mut transform: ChirpTransform| {
        measure(&mut |centre, frame| {
            let spectrum = transform.forward(frame, rates.at(centre));
            transform.inverse(&spectrum, rates.at(centre), frame);
        })
    };
    let direct = |band| chirp(ChirpTransform::direct(SAMPLE_RATE_HZ, FRAME_LEN, band));
    let fast = |band, interpolator| {
        chirp(ChirpTransform::fast(
            SAMPLE_RATE_HZ,
            FRAME_LEN,
            band,
            interpolator,
        ))
    };
    let rows = [
        ("1. Fourier", measure(&mut fourier_round_trip()), 77.0, "1"),
        ("2. direct, N/2 bins", direct(Band::Nyquist), 51.0, "711"),
        (
            "3. direct, oversampled",
            direct(Band::Oversampled),
            61.0,
            "not given",
        ),
        (
            "4. fast, linear, K bins",
            fast(Band::Limited, Interpolator::Linear),
            22.0,
            "13",
        ),
        (
            "5. fast, Hermite, K bins",
            fast(Band::Limited, Interpolator::Pchip),
            28.0,
            "14",
        ),
        (
            "6. fast, Hermite, N/2 bins",
            fast(Band::Nyquist, Interpolator::Pchip),
            29.0,
            "14",
        ),
        (
            "7. fast, Hermite, oversampled",
            fast(Band::Oversampled, Interpolator::Pchip),
            34.0,
            "35",
        ),
    ];

    let mut table = Table::new(
        "Weruaga and Képesi, table 1: resynthesis of telephone speech",
        ["Method", "Signal to error, dB", "Cost"],
    );
    let fourier_s = rows[0].1.1;
    for (number, (name, (ser_db, time_s), paper_db, paper_cost)) in (1..).zip(rows) {
        let ser = table.beside(&format!("row {number}"), ser_db, Figure::AtLeast(paper_db));
        let cost = format!("{:.1} ({paper_cost})", time_s / fourier_s);
        table.labelled(name, [ser, cost]);
    }
    // Without oversampling, the error goes with how much of the sentence lies high in the band.
    table.claim_every_cell_but(&[("row 4", 3.0), ("row 5", 5.0), ("row 6", 6.0)]);
    let [
        fourier,
        direct,
        direct_2x,
        linear,
        limited,
        nyquist,
        fast_2x,
    ] = rows.map(|row| row.1.0);
    table.claim(
        "the methods rank as in the paper, but for rows 5 and 6, which are within 1 dB in both",
        [linear, limited, fast_2x, direct, direct_2x, fourier].is_sorted()
            && (nyquist - limited).abs() <= 1.0,
    );
    table
}

fn fourier_round_trip() -> impl FnMut(usize, &mut [f32]) {
    let mut planner = RealFftPlanner::new();
    let (forward, inverse) = (
        planner.plan_fft_forward(FRAME_LEN),
        planner.plan_fft_inverse(FRAME_LEN),
    );
    let mut spectrum = forward.make_output_vec();
    move |_, frame| {
        (forward.process(frame, &mut spectrum))
            .and_then(|()| inverse.process(&mut spectrum, frame))
            .expect("the buffers were made for these plans");
        frame
            .iter_mut()
            .for_each(|sample| *sample /= FRAME_LEN as f32);
    }
}
