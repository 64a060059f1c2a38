//! MP4 and QuickTime files, built here around a ramp so that every sample tells where it came from.

use fanwarp_audio_files::Damage;

use super::{garbled, read};

const RATE_HZ: u32 = 8000;
/// One second.
const LEN: i16 = 8000;

fn boxed(name: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&words(&[8 + content.len() as u32]), &name[..], &content].concat()
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// A sample entry of one channel.
fn entry(name: &[u8; 4], bits: u32, boxes: &[u8]) -> Vec<u8> {
    let fields = words(&[0, 1, 0, 0, 1 << 16 | bits, 0, RATE_HZ << 16]);
    boxed(name, &[&fields, boxes])
}

fn ramp<const N: usize>(bytes: impl Fn(i16) -> [u8; N]) -> Vec<u8> {
    (0..LEN).flat_map(bytes).collect()
}

struct Track {
    entry: Vec<u8>,
    is_enabled: bool,
    /// Of each edit: its length in ms, its first sample or -1, and its speed.
    edits: Vec<(u32, i32, u32)>,
}

impl Track {
    fn of(entry: Vec<u8>) -> Self {
        Self {
            entry,
            is_enabled: true,
            edits: Vec::new(),
        }
    }

    fn edited(edits: &[(u32, i32, u32)]) -> Self {
        Self {
            edits: edits.to_vec(),
            ..Self::of(entry(b"twos", 16, &[]))
        }
    }

    /// With all its samples in one chunk, each of size 1 as in QuickTime.
    fn bytes(&self, position: u32) -> Vec<u8> {
        let len = LEN as u32;
        let tables = [
            boxed(b"stsd", &[&words(&[0, 1]), &self.entry]),
            boxed(b"stts", &[&words(&[0, 1, len, 1])]),
            boxed(b"stsc", &[&words(&[0, 1, 1, len, 1])]),
            boxed(b"stsz", &[&words(&[0, 1, len])]),
            boxed(b"stco", &[&words(&[0, 1, position])]),
        ];
        let media = [
            boxed(b"mdhd", &[&words(&[0, 0, 0, RATE_HZ, len])]),
            boxed(b"hdlr", &[&words(&[0, 0]), b"soun"]),
            boxed(b"minf", &[&boxed(b"stbl", &[&tables.concat()])]),
        ];
        let mut edits = words(&[0, self.edits.len() as u32]);
        for &(len_ms, from, speed) in &self.edits {
            edits.extend(words(&[len_ms, from as u32, speed << 16]));
        }
        let parts = [
            boxed(b"tkhd", &[&words(&[self.is_enabled.into(), 0, 0, 1])]),
            boxed(b"edts", &[&boxed(b"elst", &[&edits])]),
            boxed(b"mdia", &[&media.concat()]),
        ];
        boxed(b"trak", &[&parts.concat()])
    }
}

/// The tracks share the `samples`, which come last.
fn movie(tracks: &[Track], samples: &[u8]) -> Vec<u8> {
    let index = |position| {
        let tracks: Vec<_> = tracks.iter().flat_map(|it| it.bytes(position)).collect();
        boxed(
            b"moov",
            &[&boxed(b"mvhd", &[&words(&[0, 0, 0, 1000])]), &tracks],
        )
    };
    [index(index(0).len() as u32 + 8), boxed(b"mdat", &[samples])].concat()
}

fn edited(edits: &[(u32, i32, u32)]) -> Vec<u8> {
    movie(&[Track::edited(edits)], &ramp(i16::to_be_bytes))
}

fn steps(file: &[u8]) -> (Vec<i16>, Option<Damage>) {
    let audio = read(file).unwrap();
    let steps = audio.planes[0].iter().map(|x| (x * 32768.0) as i16);
    (steps.collect(), audio.damage)
}

#[test]
fn plain_samples_are_read_in_either_byte_order() {
    let little = boxed(b"wave", &[&boxed(b"enda", &[&[0, 1]])]);
    let iso = |is_little: u8, bits: u8| boxed(b"pcmC", &[&[0, 0, 0, 0, is_little, bits]]);
    let (float, wide) = (|n| f32::from(n) / 32768.0, |n| i32::from(n) << 16);
    for (entry, samples) in [
        (entry(b"sowt", 16, &[]), ramp(i16::to_le_bytes)),
        (
            entry(b"in24", 16, &[]),
            ramp(|n| [(n >> 8) as u8, n as u8, 0]),
        ),
        (
            entry(b"in24", 16, &little),
            ramp(|n| [0, n as u8, (n >> 8) as u8]),
        ),
        (entry(b"fl32", 16, &[]), ramp(|n| float(n).to_be_bytes())),
        (
            entry(b"fl32", 16, &little),
            ramp(|n| float(n).to_le_bytes()),
        ),
        (
            entry(b"ipcm", 16, &iso(0, 32)),
            ramp(|n| wide(n).to_be_bytes()),
        ),
        (
            entry(b"fpcm", 16, &iso(1, 32)),
            ramp(|n| float(n).to_le_bytes()),
        ),
    ] {
        let name = entry[4..8].escape_ascii().to_string();
        let found = steps(&movie(&[Track::of(entry)], &samples));
        assert!(found == ((0..LEN).collect(), None), "{name}");
    }
}

#[test]
fn an_edit_list_delays_trims_and_cuts() {
    let file = edited(&[(100, -1, 1), (200, 400, 1), (50, -1, 1), (300, 4000, 1)]);
    let expected = [
        vec![0; 800],
        (400..2000).collect(),
        vec![0; 400],
        (4000..6400).collect(),
    ];
    assert!(steps(&file) == (expected.concat(), None));
}

#[test]
fn the_track_that_is_enabled_is_read() {
    let other = Track {
        is_enabled: false,
        ..Track::of(entry(b"samr", 16, &[]))
    };
    let file = movie(&[other, Track::edited(&[])], &ramp(i16::to_be_bytes));
    assert!(steps(&file).0.into_iter().eq(0..LEN));
}

#[test]
fn a_movie_that_was_cut_off_gives_every_whole_sample() {
    let file = edited(&[]);
    let expected = ((0..LEN - 501).collect(), Some(Damage::CutOff));
    assert!(steps(&file[..file.len() - 1001]) == expected);
}

#[test]
fn a_refusal_names_the_true_cause() {
    let coded = |name| movie(&[Track::of(entry(name, 16, &[]))], &[0; 100]);
    for (file, cause) in [
        (edited(&[(500, 0, 2)]), "another speed; convert it with"),
        (edited(&[(500, 4000, 1), (500, 0, 1)]), "reorder its sound"),
        (coded(b"samr"), "AMR; convert it with"),
        (coded(b"drms"), "is copy-protected"),
        (movie(&[], &[0; 100]), "has no sound track"),
        (boxed(b"mdat", &[&[0; 100]]), "has no index"),
        (edited(&[])[..200].to_vec(), "its index is cut off"),
    ] {
        let error = read(&file).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn no_garbled_index_gives_more_sound_than_the_file_holds() {
    let (clean, mut rng) = (edited(&[(900, 400, 1)]), fastrand::Rng::with_seed(1));
    for _ in 0..300 {
        match read(&garbled(&clean, clean.len() - 2 * LEN as usize, &mut rng)) {
            Ok(audio) => {
                assert!(audio.planes[0].iter().filter(|&&x| x != 0.0).count() <= clean.len())
            }
            Err(error) => assert!(!error.to_string().contains("stops its decoder")),
        }
    }
}
