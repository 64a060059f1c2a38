//! The file of note edits.

use fanwarp_dsp::{Note, NoteEdit, Settings};
use fanwarp_tracks::edits::{corrected, read, write_csv};

const CLEAN: &str = "start_s,end_s,note,f0_hz,shift_cents,vibrato_percent,gain_db\n\
                     0.200,1.200,A3,220.50,-12.5,100,0\n\
                     1.200,2.250,C4,261.00,130,50,-6\n";

fn load(bytes: impl AsRef<[u8]>) -> Result<Vec<NoteEdit>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    let edits = read(file.path()).map_err(|error| error.to_string())?;
    Ok(edits.as_slice().to_vec())
}

fn clean_edits() -> Vec<NoteEdit> {
    let (mut first, mut second) = (NoteEdit::new(0.2, 1.2), NoteEdit::new(1.2, 2.25));
    (first.f0_hz, first.shift_cents) = (220.5, -12.5);
    (second.f0_hz, second.shift_cents) = (261.0, 130.0);
    (second.vibrato_percent, second.gain_db) = (50.0, -6.0);
    vec![first, second]
}

fn note(pitch: f32) -> Note {
    let mut note = Note::default();
    (note.end_s, note.centre_hz) = (1.0, 440.0 * ((pitch - 69.0) / 12.0).exp2());
    note
}

#[test]
fn each_form_that_a_spreadsheet_saves_gives_the_same_edits() {
    let lines: Vec<_> = CLEAN.lines().collect();
    let quoted = |line: &&str| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ","));
    let tabs = format!("\u{FEFF}{}", CLEAN.replace(',', "\t"));
    let forms: [Vec<u8>; 14] = [
        CLEAN.into(),
        format!("```csv\n{}```", CLEAN.replace("gain_db\n", "gain_db\n[s],[s],,Hz\n")).into(),
        format!("sep=;\n{}", CLEAN.replace(',', ";").replace('.', ",")).into(),
        lines.iter().map(quoted).collect::<String>().into(),
        tabs.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CLEAN.replace(',', "   ").into(),
        CLEAN.replace(',', " | ").into(),
        format!("\u{FEFF}{CLEAN},,,\n\n").replace('\n', "\r\n").into(),
        [b"\"Caf\xE9, take 3\r\r", CLEAN.to_uppercase().replace('\n', "\r").as_bytes()].concat(),
        [lines[0], lines[2], ",,a remark", "# another", lines[0], lines[1]].join("\n").into(),
        CLEAN.replace("A3", "\"two\nlines, \"\"quoted\"\"\"").into(),
        CLEAN.replace(",100,0", "").into(),
        CLEAN.replace(",50,-6", ",50%,−6 dB").replace("start_s", "Start (s)").into(),
        "gain_db,F0 Hz,end_s,vibrato_percent,start_s,shift_cents\n,220.5,1.2,,.2,-12.5\n-6,261,2.25,50,1.2,+130".into(),
    ];
    for (index, form) in forms.iter().enumerate() {
        assert_eq!(load(form), Ok(clean_edits()), "form {index}");
    }
}

#[test]
fn a_fault_names_its_line_and_its_column() {
    for (old, new, message) in [
        (
            "130",
            "up",
            "line 3: shift_cents takes -1200 to 1200, not `up`",
        ),
        (",50,", ",201,", "line 3: vibrato_percent takes 0 to 200"),
        ("130", "\"1,200\"", "line 3: shift_cents is `1,200`, but"),
        ("-12.5", "-12,5", "line 2: there are more cells"),
        (
            "\n1.200",
            "\n\n\n1.100",
            "line 5: overlaps the note in line 2",
        ),
        ("2.250", "1.200", "line 3: end_s must be after start_s"),
        ("2.250", "", "line 3: end_s is missing"),
        ("A3", "\"A3", "line 2: a quotation mark is never closed"),
        (
            "note",
            "Gain dB",
            "line 1: there are two columns named gain_db",
        ),
        (
            "end_s",
            "stop",
            "is not CSV with the columns start_s and end_s",
        ),
    ] {
        let error = load(CLEAN.replace(old, new)).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_hundred_thousand_rows_are_the_most() {
    let rows: String = (0..100_000).map(|n| format!("{n},{}\n", n + 1)).collect();
    let error = load(format!("start_s,end_s\n{rows}100000,100001")).unwrap_err();
    assert!(
        error.contains("line 100002: there are over 100000 rows"),
        "{error}"
    );
}

#[test]
fn what_is_written_is_read_back() {
    let mut edits = clean_edits();
    (edits[0].drift_percent, edits[0].formant_st) = (33.3, -1.234);
    let row = |&edit: &NoteEdit| {
        let mut note = Note::default();
        note.centre_hz = edit.f0_hz;
        (note, edit)
    };
    let (too_short, mut file) = (NoteEdit::new(3.0, 3.0004), Vec::new());
    write_csv(&mut file, edits.iter().chain([&too_short]).map(row), 440.0).unwrap();
    assert_eq!(load(file), Ok(edits));
}

#[test]
fn an_edit_without_a_pitch_is_written_with_empty_cells() {
    let (edit, mut file) = (NoteEdit::new(1.0, 2.0), Vec::new());
    write_csv(&mut file, [(Note::default(), edit)], 440.0).unwrap();
    let text = String::from_utf8(file).unwrap();
    assert!(text.contains("\n1.000,2.000,,,,,"), "{text}");
    assert_eq!(load(text), Ok(vec![edit]));
}

#[test]
fn a_note_is_corrected_to_the_nearest_of_the_scale() {
    for (settings, pitch, shift_cents) in [
        ("correction=0", 60.3, 0.0),
        ("correction=100", 60.7, 30.0),
        ("correction=50 scale=major", 60.7, -35.0),
        ("correction=100 scale=major key=d", 60.2, 80.0),
        ("correction=100 tuning=415.305", 68.1, -10.0),
        ("correction=100 scale=midi", 60.3, 0.0),
    ] {
        let assigned = Settings::default().assigned(settings.split(' ')).unwrap();
        assert_eq!(
            corrected(&note(pitch), &assigned).shift_cents,
            shift_cents,
            "{settings}"
        );
    }
}

#[test]
fn a_garbled_file_gives_ordered_edits_or_one_short_line() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let mut bytes = CLEAN.as_bytes().to_vec();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len());
            bytes[at] = rng.choice(*b"\",;\n\r\0\xFF-.e9 ").unwrap();
        }
        match load(bytes) {
            Ok(edits) => assert!(edits.is_sorted_by(|a, b| a.end_s <= b.start_s)),
            Err(error) => assert!(
                error.len() < 300 && !error.contains(char::is_control),
                "{error}"
            ),
        }
    }
}
