//! A block's automation, read as a value at any sample.
//!
//! VST3's points are the corners of a line, which starts from the value at the last sample of the
//! block before.

use std::ops::Range;

use fanwarp_dsp::{Setting, Settings};
use vst3::ComRef;
use vst3::Steinberg::Vst::{
    IParamValueQueue, IParamValueQueueTrait, IParameterChanges, IParameterChangesTrait, ParamID,
};
use vst3::Steinberg::kResultOk;

use crate::core::params::Parameter;

/// Each setting's value from 0 to 1, before it is snapped to a step.
pub(super) type Normalized = [f64; Setting::ALL.len()];

/// The lanes that have points in this block.
pub(super) struct Automation<'a> {
    /// Those in use come first.
    lanes: [Option<Lane<'a>>; Setting::ALL.len()],
}

impl<'a> Automation<'a> {
    pub(super) fn new(changes: Option<ComRef<'a, IParameterChanges>>, last: &Normalized) -> Self {
        let mut lanes = queues(changes)
            .filter_map(|(id, points)| Lane::new(id, points, last))
            .fuse();
        Self {
            lanes: std::array::from_fn(|_| lanes.next()),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lanes[0].is_none()
    }

    /// Brings `settings` to `sample`, which must not go back.
    pub(super) fn advance(&mut self, settings: &mut Settings, sample: usize) {
        for lane in self.lanes() {
            settings.set(lane.setting, lane.value_at(sample as i64));
        }
    }

    /// Each lane's last point, which may lie past the block, or in a block with no samples.
    pub(super) fn finish(&mut self) -> impl Iterator<Item = (Setting, f64)> {
        self.lanes().map(|lane| {
            lane.value_at(i64::MAX);
            (lane.setting, lane.from.value)
        })
    }

    fn lanes(&mut self) -> impl Iterator<Item = &mut Lane<'a>> {
        self.lanes.iter_mut().map_while(Option::as_mut)
    }
}

/// Each parameter that has a queue in this block, by its id.
pub(super) fn queues(
    changes: Option<ComRef<'_, IParameterChanges>>,
) -> impl Iterator<Item = (ParamID, Points<'_>)> {
    // SAFETY: the list and its queues are live for the block, and the indices are in range.
    changes.into_iter().flat_map(|changes| unsafe {
        (0..changes.getParameterCount()).filter_map(move |index| {
            let queue = ComRef::from_raw(changes.getParameterData(index))?;
            let unread = 0..queue.getPointCount();
            Some((queue.getParameterId(), Points { queue, unread }))
        })
    })
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) sample: i64,
    pub(super) value: f64,
}

/// A queue's valid points, read from the host one at a time, so that any number of them fits.
pub(super) struct Points<'a> {
    queue: ComRef<'a, IParamValueQueue>,
    unread: Range<i32>,
}

impl Iterator for Points<'_> {
    type Item = Point;

    fn next(&mut self) -> Option<Point> {
        self.unread.find_map(|index| {
            let (mut sample, mut value) = (0, 0.0);
            // SAFETY: the queue is live for the block, and the index is in range.
            let result = unsafe { self.queue.getPoint(index, &mut sample, &mut value) };
            (result == kResultOk && value.is_finite()).then(|| Point {
                sample: sample.into(),
                value: value.clamp(0.0, 1.0),
            })
        })
    }
}

/// One setting's line.
struct Lane<'a> {
    setting: Setting,
    points: Points<'a>,
    from: Point,
    to: Option<Point>,
}

impl<'a> Lane<'a> {
    fn new(id: ParamID, mut points: Points<'a>, last: &Normalized) -> Option<Self> {
        let setting = Setting::from_host_id(id)?;
        Some(Self {
            setting,
            from: Point {
                sample: -1,
                value: last[setting.index()],
            },
            to: Some(points.next()?),
            points,
        })
    }

    fn value_at(&mut self, sample: i64) -> f32 {
        while let Some(to) = self.to.filter(|to| to.sample <= sample) {
            (self.from, self.to) = (to, self.points.next());
        }
        let Point {
            sample: start,
            value,
        } = self.from;
        let rise = self.slope_to().map_or(0.0, |to| {
            (to.value - value) * (sample - start) as f64 / (to.sample - start) as f64
        });
        self.setting.denormalize(value + rise)
    }

    /// The next point, if the line slopes to it. A choice jumps, or it would pass through others.
    fn slope_to(&self) -> Option<Point> {
        self.to.filter(|_| self.setting.steps() == 0)
    }
}
