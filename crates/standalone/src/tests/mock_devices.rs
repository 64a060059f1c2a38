//! Sound devices that a test plugs in, unplugs and clocks.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use fanwarp_editor::controls::{Device, Direction};

use crate::audio::{Capture, Chain};
use crate::sound::{Endpoint, SoundSystem, Stream, StreamStatus};

pub(super) const PERIODS_PER_S: u32 = 100;

/// The first device of each direction is the default.
#[derive(Clone, Default)]
pub(super) struct MockDevices(Rc<RefCell<Vec<MockDevice>>>);

#[derive(Clone)]
struct MockDevice {
    name: &'static str,
    direction: Direction,
    rate_hz: u32,
    is_muted: bool,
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
        let mut left = Vec::new();
        for unit in self.0.borrow().iter() {
            let frames = (unit.rate_hz / PERIODS_PER_S) as usize;
            match unit.running().as_deref() {
                Some(Running::Input(capture, status)) => {
                    status.report_block();
                    let gain = if unit.is_muted { 0.0 } else { 0.1 };
                    let level = |_, channel| gain * (channel + 1) as f32;
                    in_callback(|| capture.borrow_mut().push(frames, level));
                }
                Some(Running::Output(chain, status)) => {
                    status.report_block();
                    left.resize(frames, 0.0);
                    let mut right = left.clone();
                    in_callback(|| chain.render(&mut left, &mut right));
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
