//! Plays the selected source and obeys the mute, both without clicks.

use std::sync::Arc;

use fanwarp_singer::Singer;

use super::recording::Recording;
use crate::controls::{Controls, Source};

/// Too short to notice, and too long to click.
const FADE_S: f32 = 0.01;
const SINGER_SEED: u64 = 1;

pub(super) struct Player {
    controls: Arc<Controls>,
    file: Option<Recording>,
    singer: Singer,
    /// Follows the selected source once the previous one has faded out.
    playing: Source,
    input_fade: Fade,
    output_fade: Fade,
}

impl Player {
    pub(super) fn new(
        controls: Arc<Controls>,
        file: Option<Recording>,
        sample_rate_hz: u32,
    ) -> Self {
        Self {
            playing: controls.source(),
            controls,
            file,
            singer: Singer::new(sample_rate_hz, SINGER_SEED),
            input_fade: Fade::new(sample_rate_hz),
            output_fade: Fade::new(sample_rate_hz),
        }
    }

    /// Takes the microphone's signal in `left`, and leaves the source in both channels.
    pub(super) fn read(&mut self, left: &mut [f32], right: &mut [f32]) {
        let selected = self.controls.source();
        if self.input_fade.gain == 0.0 {
            self.playing = selected;
        }
        match (self.playing, &mut self.file) {
            (Source::Microphone, _) => right.copy_from_slice(left),
            (Source::File, Some(file)) => file.read(left, right),
            (Source::File, None) | (Source::Singer, _) => {
                self.singer.fill(left);
                right.copy_from_slice(left);
            }
        }
        self.input_fade.apply(self.playing == selected, left, right);
    }

    /// Mutes the processed sound, if the controls say so.
    pub(super) fn finish(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.output_fade.apply(!self.controls.muted(), left, right);
    }
}

/// A gain that starts at silence and ramps between that and unity.
struct Fade {
    gain: f32,
    step: f32,
}

impl Fade {
    fn new(sample_rate_hz: u32) -> Self {
        Self {
            gain: 0.0,
            step: 1.0 / (FADE_S * sample_rate_hz as f32),
        }
    }

    fn apply(&mut self, audible: bool, left: &mut [f32], right: &mut [f32]) {
        let step = if audible { self.step } else { -self.step };
        for (left, right) in left.iter_mut().zip(right) {
            self.gain = (self.gain + step).clamp(0.0, 1.0);
            *left *= self.gain;
            *right *= self.gain;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE_HZ: u32 = 48_000;
    const FILE_LEVEL: f32 = -0.5;

    /// What the engine gets and what the speakers get, with the microphone at a level of 0.5.
    fn play(player: &mut Player, blocks: usize) -> (Vec<f32>, Vec<f32>) {
        let (mut analysed, mut heard) = (Vec::new(), Vec::new());
        for _ in 0..blocks {
            let (mut left, mut right) = ([0.5; 100], [0.0; 100]);
            player.read(&mut left, &mut right);
            analysed.extend(right);
            player.finish(&mut left, &mut right);
            heard.extend(right);
        }
        (analysed, heard)
    }

    #[test]
    fn the_microphone_is_analysed_but_not_heard_until_it_is_unmuted() {
        let controls = Arc::new(Controls::new(true, true, None));
        let mut player = Player::new(controls.clone(), None, RATE_HZ);
        let (analysed, heard) = play(&mut player, 10);
        assert_eq!(analysed.last(), Some(&0.5));
        assert!(heard.iter().all(|&sample| sample == 0.0));
        controls.set_muted(false);
        assert_eq!(play(&mut player, 10).1.last(), Some(&0.5));
    }

    #[test]
    fn a_change_to_the_microphone_neither_clicks_nor_lets_it_through() {
        let controls = Arc::new(Controls::new(true, true, Some("take.wav".into())));
        let file = Recording::new(vec![[FILE_LEVEL; 2]; 10_000], RATE_HZ);
        let mut player = Player::new(controls.clone(), Some(file), RATE_HZ);
        assert_eq!(play(&mut player, 10).1.last(), Some(&FILE_LEVEL));
        controls.select(Source::Microphone);
        let (analysed, heard) = play(&mut player, 20);
        assert_eq!(analysed.last(), Some(&0.5));
        assert!(
            analysed
                .windows(2)
                .all(|pair| (pair[1] - pair[0]).abs() < 0.01)
        );
        assert!(heard.iter().all(|&sample| sample <= 0.0));
    }
}
