//! The harmonic filter.
//!
//! Only the change goes through the inverse transform, and is added to the input. Neutral settings
//! are therefore exact, and interpolation errors scale with the edit.

use super::change::Change;
use super::crossfade::{Run, scale, taper};
use super::material::Material;
use super::overlap::Overlap;
use super::resynthesis::Resynthesis;
use crate::history::History;
use crate::plan::{Plan, VoicePlan};
use crate::settings::Settings;
use crate::simd::{padded, vectorized};
use crate::timing::{SPLICE_LAG_TICKS, longest_hop_samples, samples_in};
use crate::transform::Warp;

/// The two paths, as indices.
const SPLICED: usize = 0;
const UNSPLICED: usize = 1;

/// One channel of a voice after the filter, addressed by positions in the input.
pub(super) struct Filtered {
    /// What has a pitch to move, and what bypasses the splicer.
    pub(super) spliced: History,
    pub(super) unspliced: History,
    overlaps: [Overlap; 2],
    /// The last frame's gains of the input into those two.
    last_gains: Option<[f32; 2]>,
}

impl Filtered {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let hop = longest_hop_samples(sample_rate_hz);
        Self {
            spliced: History::new(2 * hop + samples_in(SPLICE_LAG_TICKS, sample_rate_hz)),
            unspliced: History::new(2 * hop),
            overlaps: [(); 2].map(|()| Overlap::new(sample_rate_hz)),
            last_gains: None,
        }
    }

    /// Forgets all sound. The next frame's hop starts at the sample `start`.
    pub(super) fn restart_at(&mut self, start: i64) {
        self.spliced.restart_at(start);
        self.unspliced.restart_at(start);
        self.overlaps.iter_mut().for_each(Overlap::reset);
        self.last_gains = None;
    }

    /// Makes the next hop fade in from silence.
    pub(super) fn fade_in(&mut self) {
        self.last_gains = Some([0.0; 2]);
    }
}

/// The filter's working memory, which all voices share.
pub(super) struct HarmonicFilter {
    change: Change,
    resynthesis: Resynthesis,
    /// Each path's tapered frame, and whether it has one.
    frames: [Vec<f32>; 2],
    has_frames: [bool; 2],
    sums: [Vec<f32>; 2],
}

impl HarmonicFilter {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let hop = longest_hop_samples(sample_rate_hz);
        Self {
            change: Change::new(sample_rate_hz),
            resynthesis: Resynthesis::new(sample_rate_hz),
            frames: [(); 2].map(|()| vec![0.0; 2 * hop]),
            has_frames: [false; 2],
            sums: [(); 2].map(|()| vec![0.0; hop]),
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        self.change.configure(settings);
        self.resynthesis.configure(settings);
    }

    pub(super) fn reset(&mut self) {
        self.change.reset();
    }

    /// Works out what all voices share.
    pub(super) fn start_frame(&mut self, material: Material<'_>, plan: &Plan) {
        self.change.start_frame(material, plan);
    }

    /// Appends the hop that ends at the frame's centre to a voice's `channels`.
    pub(super) fn render(
        &mut self,
        material: Material<'_>,
        plan: Option<VoicePlan>,
        channels: &mut [Filtered],
    ) {
        self.change.prepare(material, plan);
        for (index, channel) in channels.iter_mut().enumerate() {
            self.pass_input(material, index, plan, channel);
            let is_made = index > 0 && material.has_equal_channels;
            if !is_made && material.gains.resynthesises {
                self.resynthesise(material, index, plan);
            } else if !is_made {
                self.change(material, index, plan);
            }
            let (hop, outputs) = (material.hop, [&mut channel.spliced, &mut channel.unspliced]);
            for (path, output) in outputs.into_iter().enumerate() {
                let frame = self.has_frames[path].then_some(&self.frames[path][..]);
                let sum = &mut self.sums[path][..hop.before];
                channel.overlaps[path].add(frame, hop, sum);
                output.append(hop.before).copy_from_slice(sum);
            }
        }
    }

    /// Starts the sums with the input at its broadband gain. Only a solo note is spliced.
    fn pass_input(
        &mut self,
        material: Material<'_>,
        index: usize,
        plan: Option<VoicePlan>,
        channel: &mut Filtered,
    ) {
        let (hop, mut gains) = (material.hop, [0.0; 2]);
        gains[path_of_input(plan)] =
            plan.map_or(material.gains.unvoiced, |_| material.gains.residual);
        let last_gains = channel.last_gains.replace(gains).unwrap_or(gains);
        let len = padded(hop.before);
        let [spliced, unspliced] = self.sums.each_mut().map(|sum| &mut sum[..len]);
        let input = &material.inputs[index].since(hop.centre - hop.before as i64)[..len];
        divide(input, hop.before, [last_gains, gains], spliced, unspliced);
    }

    /// Makes the frame of the path that the input would take.
    fn resynthesise(&mut self, material: Material<'_>, index: usize, plan: Option<VoicePlan>) {
        let (hop, path) = (material.hop, plan.map_or(UNSPLICED, |_| SPLICED));
        let frame = &mut self.frames[path][..padded(hop.before + hop.after)];
        let warp = plan.map_or(Warp::NONE, |plan| plan.pitch.warp);
        (self.resynthesis).run(&material.inputs[index], hop, warp, frame);
        self.has_frames = [SPLICED, UNSPLICED].map(|each| each == path);
    }

    /// Makes each path's frame of the change.
    fn change(&mut self, material: Material<'_>, index: usize, plan: Option<VoicePlan>) {
        let hop = material.hop;
        // The DC offset keeps the unvoiced gain through a note, or each onset would thump.
        let dc_gain = plan.map_or(0.0, |_| material.gains.unvoiced - material.gains.residual);
        for (path, (frame, has_frame)) in
            self.frames.iter_mut().zip(&mut self.has_frames).enumerate()
        {
            let frame = &mut frame[..padded(hop.before + hop.after)];
            *has_frame = match path {
                SPLICED => self.change.spliced(material, index, frame),
                _ => self.change.unspliced(material, index, frame),
            };
            if dc_gain != 0.0 && path == path_of_input(plan) {
                if !std::mem::replace(has_frame, true) {
                    frame.fill(0.0);
                }
                let dc = material.offsets[index].value() * dc_gain;
                frame.iter_mut().for_each(|sample| *sample += dc);
            }
            if *has_frame {
                vectorized!(taper(frame, -(hop.before as isize), hop.before, hop.after));
            }
        }
    }
}

fn path_of_input(plan: Option<VoicePlan>) -> usize {
    match plan {
        Some(VoicePlan {
            isolated_gain: None,
            ..
        }) => SPLICED,
        _ => UNSPLICED,
    }
}

/// Divides a hop of the input between the two paths, by their gains at its two ends. Where the gains
/// add up to one, the paths add up to the input bit for bit.
fn divide(
    input: &[f32],
    hop: usize,
    [from, to]: [[f32; 2]; 2],
    spliced: &mut [f32],
    unspliced: &mut [f32],
) {
    let fill = |out: &mut [f32], from: f32, to: f32| {
        if (from, to) == (0.0, 0.0) {
            return out.fill(0.0);
        }
        out.copy_from_slice(input);
        if (from, to) != (1.0, 1.0) {
            vectorized!(scale(out, Run::whole(hop), [from, to]));
        }
    };
    fill(spliced, from[0], to[0]);
    if (from[1], to[1]) == (0.0, 0.0) {
        // -0.0, because x + -0.0 is x bit for bit.
        return unspliced.fill(-0.0);
    }
    fill(unspliced, from[0] + from[1], to[0] + to[1]);
    for (spliced, unspliced) in spliced.iter_mut().zip(unspliced) {
        let whole = *unspliced;
        let rest = whole - *spliced;
        // The second subtraction cancels the rounding error of the first. A zero keeps its sign.
        (*unspliced, *spliced) = if whole == 0.0 {
            (whole, whole)
        } else {
            (rest, whole - rest)
        };
    }
}
