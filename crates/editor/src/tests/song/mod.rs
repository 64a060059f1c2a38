//! The Notes view on song time.

mod editing;
mod keeping;
mod lesson;
mod timeline;

use std::iter;
use std::sync::Arc;

use egui::{Pos2, Rect, Shape, vec2};
use fanwarp_dsp::{Engine, NoteEdit};
use fanwarp_singer::Melody;

use super::rig::{RATE_HZ, Rig, tune};
use crate::feed::{CHUNK_SAMPLES, Feed, Tap, Transport};
use crate::song::Song;
use crate::state::Picture;

/// A3 20 cents sharp, C4 30 cents flat and E4, from 1 s, 2 s and 3 s in the song.
fn phrase() -> Melody {
    tune(&[57.2, 59.7, 64.0])
}

impl Rig {
    fn with_phrase() -> Self {
        Self::new().after_phrase()
    }

    fn after_phrase(mut self) -> Self {
        self.play_song(&phrase(), 1.0);
        self
    }

    /// Plays `melody` from `start_s` through a real engine with the edits, and stops.
    fn play_song(&mut self, melody: &Melody, start_s: f64) {
        self.play_samples(melody.voice(), start_s);
    }

    fn play_samples(&mut self, mut samples: Vec<f32>, start_s: f64) {
        let (feed, host) = (Arc::new(Feed::default()), self.host());
        let (mut tap, mut engine) = (Tap::new(feed.clone()), Engine::new(RATE_HZ, 1).unwrap());
        host.state.view.picture = Picture::Notes;
        engine.set_settings(&host.settings);
        engine.set_edits(host.song.edits());
        engine.set_song_position(Some((start_s * f64::from(RATE_HZ)) as i64));
        tap.restart(RATE_HZ);
        feed.open();
        let mut play = |engine: &mut Engine, samples: &mut [f32]| {
            for block in samples.chunks_mut(CHUNK_SAMPLES) {
                tap.process(engine, &mut [block], |_, _| {});
                iter::from_fn(|| feed.pop_frame()).for_each(|frame| host.screen.push_frame(frame));
            }
        };
        play(&mut engine, &mut samples);
        engine.set_song_position(None);
        play(&mut engine, &mut [0.0; RATE_HZ as usize / 4]);
        self.settle();
    }

    fn locate(&mut self, is_playing: bool, position_s: f64) {
        let transport = Transport::new(is_playing, Some(position_s), None, None, None);
        self.host().song.locate(transport);
        self.harness.run_steps(2);
    }

    fn settle(&mut self) {
        (0..10).for_each(|_| self.wait(0.25));
    }

    fn song(&mut self) -> Song {
        self.host().song.snapshot()
    }

    /// The edits that the engine gets and that change the sound.
    fn edits(&mut self) -> Vec<NoteEdit> {
        let mut edits = self.host().song.edits().as_slice().to_vec();
        edits.retain(|edit| !edit.is_neutral());
        edits
    }

    /// Each block's pitch as a MIDI number, to a tenth.
    fn pitches(&mut self) -> Vec<f32> {
        let number = |hz: f32| (690.0 + 120.0 * (hz / 440.0).log2()).round() / 10.0;
        let blocks = self.song().blocks(Song::WHOLE);
        blocks.iter().map(|block| number(block.hz())).collect()
    }

    /// The outlined blocks that are drawn, from the left.
    fn blocks(&self) -> Vec<Rect> {
        let roll = self.rect("Song");
        let blocks = self.shapes().filter_map(|shape| match shape {
            Shape::Rect(block) if block.stroke.width > 1.0 => Some(block.rect),
            _ => None,
        });
        blocks
            .filter(|block| roll.contains(block.center()))
            .collect()
    }

    fn note(&self, index: usize) -> Pos2 {
        self.blocks()[index].center()
    }

    fn drag_note(&mut self, index: usize, rows: f32) {
        let block = self.blocks()[index];
        let rise = vec2(0.0, -rows * (block.height() + 1.0));
        let from = block.center();
        self.drag(&[from, from + 0.5 * rise, from + rise]);
        self.settle();
    }

    fn has_text(&self, words: &str) -> bool {
        self.texts().any(|text| text.galley.text() == words)
    }
}
