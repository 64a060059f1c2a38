//! Settings, keys and the song's position, each waiting for the frames to reach its sample.

use super::timeline::{Timeline, step_near};
use crate::clock::{Clock, Subsamples};
use crate::retune::Keys;
use crate::settings::Settings;

pub(super) struct Controls {
    sample_rate_hz: u32,
    pub(super) settings: Timeline<Settings>,
    pub(super) keys: Timeline<Keys>,
    /// The sample of the stream at which the song starts, or `None` while the song does not play.
    pub(super) origin: Timeline<Option<i64>>,
}

impl Controls {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        Self {
            sample_rate_hz,
            settings: Timeline::new(Settings::default()),
            keys: Timeline::new(Keys::default()),
            origin: Timeline::new(Some(0)),
        }
    }

    /// The time from which a change at the sample `position` holds, on the grid of `origin`.
    pub(super) fn time_of(&self, position: i64, origin: i64) -> Subsamples {
        step_near(position, Clock::new(self.sample_rate_hz, origin))
    }

    pub(super) fn skip_to_newest(&mut self) {
        self.settings.skip_to_newest();
        self.keys.skip_to_newest();
        self.origin.skip_to_newest();
    }
}
