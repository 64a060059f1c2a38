//! The user's hands: the pointer, the wheel, the keys, and time going by.

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Vec2};

use super::Rig;

impl Rig {
    pub(crate) fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.harness.step();
    }

    pub(crate) fn hold(&mut self, modifiers: Modifiers) {
        self.send(Event::ModifiersChanged(modifiers));
    }

    pub(crate) fn point(&mut self, at: Pos2) {
        self.send(Event::PointerMoved(at));
    }

    /// Moves there and rests, for as long as a tooltip takes.
    pub(crate) fn hover(&mut self, at: Pos2) {
        self.pause();
        (0..5_u8)
            .rev()
            .for_each(|left| self.point(at + Vec2::splat(left.into())));
        (0..3).for_each(|_| self.pause());
    }

    pub(crate) fn button(&mut self, pos: Pos2, pressed: bool) {
        self.any_button(PointerButton::Primary, pos, pressed);
    }

    pub(crate) fn right_click(&mut self, at: Pos2) {
        self.pause();
        self.point(at);
        for pressed in [true, false] {
            self.any_button(PointerButton::Secondary, at, pressed);
        }
        self.harness.run_steps(2);
    }

    fn any_button(&mut self, button: PointerButton, pos: Pos2, pressed: bool) {
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        self.send(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        });
    }

    /// Presses at the first point, moves through the others and lets go.
    pub(crate) fn drag(&mut self, path: &[Pos2]) {
        self.pause();
        self.point(path[0]);
        self.button(path[0], true);
        path[1..].iter().for_each(|&at| self.point(at));
        self.button(path[path.len() - 1], false);
        self.harness.run_steps(2);
    }

    pub(crate) fn click(&mut self, name: &str) {
        self.drag(&[self.centre(name)]);
    }

    /// With no pause before it, in which the sound would seem to have stopped.
    pub(crate) fn click_at_once(&mut self, name: &str) {
        let at = self.centre(name);
        self.point(at);
        self.button(at, true);
        self.button(at, false);
    }

    pub(crate) fn double_click(&mut self, at: Pos2) {
        self.pause();
        self.point(at);
        for pressed in [true, false, true, false] {
            self.button(at, pressed);
        }
        self.harness.step();
    }

    pub(crate) fn wheel(&mut self, at: Pos2, notches: f32) {
        self.scroll(at, Vec2::DOWN * notches);
    }

    pub(crate) fn scroll(&mut self, at: Pos2, delta: Vec2) {
        self.point(at);
        self.send(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta,
            modifiers: self.harness.ctx.input(|input| input.modifiers),
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
        self.harness.step();
    }

    pub(crate) fn enter(&mut self, text: &str, key: Key) {
        self.send(Event::Text(text.to_owned()));
        self.harness.key_press(key);
        self.harness.run_steps(3);
    }

    /// Repaints once, this much later.
    pub(crate) fn wait(&mut self, seconds: f64) {
        self.harness.input_mut().time = Some(self.harness.ctx.time() + seconds);
        self.harness.step();
        self.harness.input_mut().time = None;
    }

    /// Long enough that the next click is not the second of two.
    fn pause(&mut self) {
        self.wait(0.7);
    }
}
