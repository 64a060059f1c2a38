//! Any bytes, as a file or through a pipe, give planes of one length or a message.

#![no_main]

use std::io::Cursor;
use std::panic;

use fanwarp_audio_files::Reader;
use fanwarp_fuzz::{check_message, file_of};

/// A small file may hold an hour of silence.
const MAX_BLOCKS: usize = 40;

libfuzzer_sys::fuzz_target!(init: stop_at_own_panics_only(), |bytes: &[u8]| {
    let file = file_of(bytes);
    let piped = Reader::from_pipe(file.path(), Cursor::new(bytes.to_vec()));
    for reader in [Reader::open(file.path()), piped] {
        reader.map_or_else(check_message, read);
    }
});

fn read(mut reader: Reader) {
    let channels = reader.spec().channels;
    for _ in 0..MAX_BLOCKS {
        match reader.next_block() {
            Ok(Some(planes)) => {
                assert_eq!(planes.len(), channels);
                assert!(planes.iter().all(|plane| plane.len() == planes[0].len()));
            }
            Ok(None) => return,
            Err(error) => return check_message(error),
        }
    }
}

/// The reader turns a dependency's panic into a message. Cargo gives only a registry's sources a
/// path with `registry` in it.
fn stop_at_own_panics_only() {
    let stop = panic::take_hook();
    panic::set_hook(Box::new(move |info| match info.location() {
        Some(place) if place.file().contains("registry") => eprintln!("caught at {place}"),
        _ => stop(info),
    }));
}
