//! Detects a clear pitch outside the tracking range, and suggests the settings that include it.

use fanwarp_dsp::{Frame, Mode, Setting, Settings};

use super::Naming;
use super::interval::is_glide;

/// A shorter pitch may be the creak or the squeak of a note that is inside the range.
const MIN_S: f64 = 0.2;
/// A dropout of a frame or two does not restart the count.
const MAX_PAUSE_S: f64 = 0.05;
/// A new limit leaves room for a minor third beyond the note.
const HEADROOM_RATIO: f32 = 1.19;

/// Watches the track for a pitch that stays out of range.
#[derive(Default)]
pub(crate) struct RangeWatch {
    start_s: f64,
    last_s: f64,
    last_hz: f32,
    /// The sum of the pitches since the start, and their number.
    sum: (f64, u32),
    found_hz: Option<f32>,
}

impl RangeWatch {
    pub(crate) fn follow(&mut self, frame: &Frame) {
        let (time_s, hz) = (frame.time_s, frame.out_of_range_hz);
        if hz == 0.0 {
            return;
        }
        if time_s - self.last_s > MAX_PAUSE_S || !is_glide(self.last_hz, hz) {
            (self.start_s, self.sum) = (time_s, (0.0, 0));
        }
        (self.last_s, self.last_hz) = (time_s, hz);
        self.sum = (self.sum.0 + f64::from(hz), self.sum.1 + 1);
        if time_s - self.start_s >= MIN_S {
            self.found_hz = Some((self.sum.0 / f64::from(self.sum.1)) as f32);
            (self.start_s, self.sum) = (time_s, (0.0, 0));
        }
    }

    /// The newest out-of-range pitch since the last call.
    pub(crate) fn take_found_hz(&mut self) -> Option<f32> {
        self.found_hz.take()
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Advice {
    pub(crate) message: String,
    /// The suggested change as text, and the settings with it applied.
    pub(crate) remedy: Option<(String, Settings)>,
}

impl Advice {
    /// `None` if the settings allow the pitch.
    pub(crate) fn on(hz: f32, settings: &Settings) -> Option<Self> {
        if settings.pitch_range_hz().contains(&hz) {
            return None;
        }
        let naming = Naming::of(settings);
        let note = format!("{} ({hz:.0} Hz)", naming.name(naming.nearest(hz).0));
        let (remedied, limit) = remedy(hz, settings);
        if !remedied.pitch_range_hz().contains(&hz) {
            return Some(Self {
                message: format!("{note} is beyond the pitches that Fanwarp can follow."),
                remedy: None,
            });
        }
        let (cause, action) = if remedied.mode() == settings.mode() {
            let side = if hz < settings.get(limit) {
                "below"
            } else {
                "above"
            };
            let action = format!("Set it to {:.0} Hz", remedied.get(limit));
            (format!("{side} {}", limit.name()), action)
        } else {
            let [old, new] =
                [settings, &remedied].map(|of| Setting::Mode.format(of.get(Setting::Mode)));
            (format!("too low for {old} mode"), format!("Use {new} mode"))
        };
        Some(Self {
            message: format!("{note} is {cause}."),
            remedy: Some((action, remedied)),
        })
    }
}

/// The settings that come nearest to allowing `hz`, and the limit on its side of the range.
fn remedy(hz: f32, settings: &Settings) -> (Settings, Setting) {
    // The two limits may have been set past each other.
    let mut limits = [Setting::F0Min, Setting::F0Max];
    limits.sort_by(|&a, &b| settings.get(a).total_cmp(&settings.get(b)));
    let [lower, upper] = limits;
    if hz > *settings.pitch_range_hz().end() {
        let raised_hz = (hz * HEADROOM_RATIO).round();
        return (settings.with(upper, raised_hz), upper);
    }
    let mut remedied = *settings;
    if hz < settings.get(lower) {
        remedied.set(lower, (hz / HEADROOM_RATIO).round());
    }
    let modes = [settings.mode(), Mode::Balanced, Mode::Fine];
    let mode = modes.into_iter().find(|mode| mode.lowest_pitch_hz() <= hz);
    (remedied.with_mode(mode.unwrap_or(settings.mode())), lower)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_cause_is_named_and_its_remedy_lets_the_pitch_in() {
        let usual = Settings::default().with(Setting::F0Min, 55.0);
        let narrow = usual
            .with(Setting::F0Min, 200.0)
            .with(Setting::F0Max, 500.0);
        let crossed = usual
            .with(Setting::F0Min, 500.0)
            .with(Setting::F0Max, 200.0);
        let live = usual.with_mode(Mode::Live);
        for (settings, hz, cause, action) in [
            (narrow, 110.0, "below Lowest Pitch.", "Set it to 92 Hz"),
            (narrow, 880.0, "above Highest Pitch.", "Set it to 1047 Hz"),
            (crossed, 110.0, "below Highest Pitch.", "Set it to 92 Hz"),
            (live, 65.4, "too low for Live mode.", "Use Balanced mode"),
            (usual, 41.2, "too low for Balanced mode.", "Use Fine mode"),
        ] {
            let advice = Advice::on(hz, &settings).unwrap();
            let (words, remedied) = advice.remedy.unwrap();
            assert!(advice.message.ends_with(cause), "{}", advice.message);
            assert_eq!((&*words, Advice::on(hz, &remedied)), (action, None));
        }
        for hz in [27.5, 4400.0] {
            assert_eq!(Advice::on(hz, &usual).unwrap().remedy, None);
        }
    }
}
