//! From notes and their edits to a file's rows.

use std::io::{self, BufWriter, Write};

use fanwarp_dsp::settings::ScaleKind;
use fanwarp_dsp::{Note, NoteEdit, Setting, Settings};

use crate::notes;

const HEADER: &str = "shift_cents,vibrato_percent,drift_percent,formant_st,gain_db";

/// The edit that moves a whole note towards the scale's nearest, as far as `correction` says.
pub fn corrected(note: &Note, settings: &Settings) -> NoteEdit {
    let nearest_cents =
        (settings.cents_to_scale(note.centre_hz)).filter(|_| settings.scale() != ScaleKind::Midi);
    let shift_cents = nearest_cents.unwrap_or(0.0) * settings.get(Setting::Correction) / 100.0;
    let mut edit = NoteEdit::new(note.start_s, note.end_s);
    edit.f0_hz = note.centre_hz;
    // A tenth of a cent keeps the file readable. Adding zero turns -0.0 into 0.0.
    edit.shift_cents = (10.0 * shift_cents).round() / 10.0 + 0.0;
    edit
}

/// Writes a header, then one row for each note and its edit. `out` need not be buffered.
///
/// The span is the edit's. One that rounds to no length is left out, since it could not be read.
pub fn write_csv(
    out: impl Write,
    rows: impl IntoIterator<Item = (Note, NoteEdit)>,
    tuning_hz: f32,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "{},{HEADER}", notes::HEADER)?;
    for (mut note, edit) in rows {
        [note.start_s, note.end_s] = [edit.start_s, edit.end_s].map(|s| (1e3 * s).round() / 1e3);
        if note.start_s < note.end_s {
            let NoteEdit {
                shift_cents,
                vibrato_percent,
                drift_percent,
                formant_st,
                gain_db,
                ..
            } = edit;
            notes::write_cells(&mut out, &note, tuning_hz)?;
            writeln!(
                out,
                ",{shift_cents},{vibrato_percent},{drift_percent},{formant_st},{gain_db}"
            )?;
        }
    }
    out.flush()
}
