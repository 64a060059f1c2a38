//! Sound devices that a test plugs in, unplugs and clocks.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use fanwarp_editor::controls::{Device, Direction};

use crate::audio::{Capture, Chain};
use crate::sound::{Endpoint, SoundSystem, Stream, StreamStatus};

pub(super) const PERIODS_PER_S: u32 = 100;
/// The latencies that the devices have, and report.
const INPUT_PERIODS: usize = 3;
const OUTPUT_PERIODS: usize = 7;

/// The first device of each direction is the default.
#[derive(Clone, Default)]
pub(super) struct MockDevices(Rc<RefCell<Vec<MockDevice>>>, Rc<Room>);

/// What lies between the loudspeakers and the microphone.
#[derive(Default)]
struct Room {
    periods: Cell<usize>,
    /// Every sample that has left the output, at the microphone's rate, once that hears them.
    echo: RefCell<Option<Vec<f32>>>,
}

#[derive(Clone)]
struct MockDevice {
    name: &'static str,
    direction: Direction,
    rate_hz: u32,
    is_muted: bool,
    is_stalled: bool,
    stream: Rc<RefCell<Weak<Running>>>,
}

enum Running {
    Input(Box<RefCell<Capture>>, StreamStatus),
    Output(Chain, StreamStatus),
}

pub(super) fn device(name: &str) -> Device {
    Device {
        id: name.into(),
        name: name.into(),
    }
}

impl MockDevices {
    pub(super) fn plug(&self, name: &'static str, direction: Direction, rate_hz: u32) {
        self.0.borrow_mut().push(MockDevice {
            name,
            direction,
            rate_hz,
            is_muted: false,
            is_stalled: false,
            stream: Rc::default(),
        });
    }

    /// Some drivers say that a device has gone, and others only fall silent.
    pub(super) fn unplug(&self, name: &str, says_so: bool) {
        for unit in self.0.borrow_mut().extract_if(.., |unit| unit.name == name) {
            if let Some(running) = unit.running().filter(|_| says_so) {
                let (Running::Input(_, status) | Running::Output(_, status)) = &*running;
                status.report_failure();
            }
        }
    }

    /// Makes every input give zeros, or its signal again.
    pub(super) fn mute_inputs(&self, is_muted: bool) {
        for unit in self.0.borrow_mut().iter_mut() {
            unit.is_muted = is_muted;
        }
    }

    /// Stops a device's callbacks without a word, or lets them go on.
    pub(super) fn stall(&self, name: &str, is_stalled: bool) {
        for unit in self.0.borrow_mut().iter_mut().filter(|it| it.name == name) {
            unit.is_stalled = is_stalled;
        }
    }

    /// From now on the inputs hear the output, which must have their rate: a singer who is exactly
    /// in time with what comes out of it.
    pub(super) fn echo(&self) {
        self.1.echo.replace(Some(Vec::new()));
    }

    pub(super) fn in_use(&self) -> Vec<&'static str> {
        let units = self.0.borrow();
        units
            .iter()
            .filter(|unit| unit.running().is_some())
            .map(|unit| unit.name)
            .collect()
    }

    /// Runs one period, and returns the output's left side. Input `n` hears a steady `n / 10`.
    pub(super) fn clock(&self) -> Vec<f32> {
        let (mut left, mut echo) = (Vec::new(), self.1.echo.borrow_mut());
        let now = self.1.periods.replace(self.1.periods.get() + 1);
        let time_s = |period: usize| period as f64 / f64::from(PERIODS_PER_S);
        for unit in self.0.borrow().iter().filter(|unit| !unit.is_stalled) {
            let frames = (unit.rate_hz / PERIODS_PER_S) as usize;
            match unit.running().as_deref() {
                Some(Running::Input(capture, status)) => {
                    status.report_block();
                    let gain = if unit.is_muted { 0.0 } else { 0.1 };
                    let then = now.saturating_sub(INPUT_PERIODS);
                    let level = |frame, channel| match &*echo {
                        Some(echo) => echo.get(then * frames + frame).copied().unwrap_or(0.0),
                        None => gain * (channel + 1) as f32,
                    };
                    in_callback(|| capture.borrow_mut().push(frames, time_s(then), level));
                }
                Some(Running::Output(chain, status)) => {
                    status.report_block();
                    left.resize(frames, 0.0);
                    let mut right = left.clone();
                    let then = now + OUTPUT_PERIODS;
                    in_callback(|| chain.render(&mut left, &mut right, Some(time_s(then))));
                    if let Some(echo) = &mut *echo {
                        echo.resize(then * frames, 0.0);
                        echo.extend(&left);
                    }
                }
                None => {}
            }
        }
        left
    }
}

/// Every test also checks that a callback leaves the heap alone.
fn in_callback(work: impl FnOnce()) {
    let heap = allocation_counter::measure(work);
    assert_eq!(
        (heap.count_total, heap.count_current),
        (0, 0),
        "allocations"
    );
}

impl SoundSystem for MockDevices {
    fn list(&self, direction: Direction) -> Vec<Device> {
        let units = self.0.borrow();
        let units = units.iter().filter(|unit| unit.direction == direction);
        units.map(|unit| device(unit.name)).collect()
    }

    fn find(
        &self,
        direction: Direction,
        device: Option<&Device>,
    ) -> Result<Box<dyn Endpoint>, String> {
        let is_wanted = |unit: &&MockDevice| {
            unit.direction == direction && device.is_none_or(|device| device.id == unit.name)
        };
        let unit = self.0.borrow().iter().find(is_wanted).cloned();
        Ok(Box::new(unit.ok_or("It is not connected.")?))
    }
}

impl MockDevice {
    fn running(&self) -> Option<Rc<Running>> {
        self.stream.borrow().upgrade()
    }

    fn start(&self, running: Running) -> Stream {
        let running = Rc::new(running);
        self.stream.replace(Rc::downgrade(&running));
        Box::new(running)
    }
}

impl Endpoint for MockDevice {
    fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    fn channels(&self) -> usize {
        4
    }

    fn record(self: Box<Self>, capture: Capture, status: StreamStatus) -> Result<Stream, String> {
        Ok(self.start(Running::Input(Box::new(capture.into()), status)))
    }

    fn play(self: Box<Self>, chain: Chain, status: StreamStatus) -> Result<Stream, String> {
        Ok(self.start(Running::Output(chain, status)))
    }
}
