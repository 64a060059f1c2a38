//! The engine's MIDI: notes out, and keys in.

use super::{Engine, Frame};
use crate::notes::{Midi, Sung};
use crate::settings::MidiOut;

impl Engine {
    /// Like [`process_observed`](Self::process_observed), with the same sound, and calls `send` with
    /// the messages that [`Settings::midi_out`](crate::Settings::midi_out) asks for.
    ///
    /// Each comes with its sample in this block, in order, as soon as it is known. A frame sends at
    /// most three. The note ends by itself on bypass and on a change of mode or of `midi_out`, and
    /// after a [`reset`](Self::reset) it ends at the start of the next block.
    pub fn process_midi(
        &mut self,
        channels: &mut [&mut [f32]],
        observe: Option<&mut dyn FnMut(&Frame)>,
        mut send: impl FnMut(usize, Midi),
    ) {
        if self.sender.is_interrupted() || !self.sends_midi() {
            self.release_midi(|midi| send(0, midi));
        }
        self.run(channels, observe, Some(&mut send));
    }

    /// Ends the note that was sent and puts the bend at rest, for when the host stops. If the voice
    /// goes on, it starts a new note.
    pub fn release_midi(&mut self, mut send: impl FnMut(Midi)) {
        self.sender.release(&mut send);
    }

    /// Goes by the newest settings, since a host may stop calling as soon as it bypasses.
    fn sends_midi(&self) -> bool {
        let settings = self.pipeline.newest_settings();
        settings.midi_out() != MidiOut::Off
            && !settings.bypass()
            && settings.timing() == self.pipeline.timing()
    }

    pub(super) fn send_frame(&mut self, sung: Sung, send: &mut dyn FnMut(Midi)) {
        if self.sends_midi() {
            self.sender
                .follow(sung, self.pipeline.newest_settings(), send);
        }
    }

    /// Holds a MIDI key from the next input sample. With `scale=midi`, the voice is corrected to
    /// the newest key that is held. Voices set to `midi` take one key each. A number over 127 is ignored.
    pub fn press_key(&mut self, key: u8) {
        self.keys.press(key);
        self.pass_keys_on();
    }

    /// Lets a key go from the next input sample, once it is released as often as it was pressed.
    pub fn release_key(&mut self, key: u8) {
        self.keys.release(key);
        self.pass_keys_on();
    }

    /// Puts the sustain pedal down or up. It holds the keys of the voices, and not that of `scale=midi`.
    pub fn set_sustain(&mut self, is_down: bool) {
        self.keys.set_sustain(is_down);
        self.pass_keys_on();
    }

    /// Lets all keys and the pedal go from the next input sample.
    pub fn release_keys(&mut self) {
        self.keys.release_all();
        self.pass_keys_on();
    }

    fn pass_keys_on(&mut self) {
        self.pipeline
            .set_keys(self.keys.keys(), self.late_samples());
    }
}
