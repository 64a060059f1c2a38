//! A beam search over segmentations of the recent pitch track into notes and rests.
//!
//! A path pays for each onset and offset, and for each observation that fits its note or rest
//! badly. The cheapest path gives the current note. Another path may still overtake it, so a note
//! becomes final only some time after its end.

use super::observation::Observation;
use super::stats::NoteStats;

/// The cost of an onset and of an offset. Higher costs keep a wide vibrato in one note; lower ones
/// find the short notes of a run.
const START_COST: f32 = 0.05;
const END_COST: f32 = 0.06;
/// The cost per second of a clear pitch inside a rest. Against `START_COST`, it sets how soon an
/// onset is detected.
const PITCH_IN_REST_COST: f32 = 1.2;
/// The extra cost per second of a clear onset and of a flat pitch inside a rest. These let a
/// staccato note, and each note of a fast run, recover its `START_COST` and `END_COST`.
const ONSET_IN_REST_COST: f32 = 0.7;
const FLAT_IN_REST_COST: f32 = 3.0;
/// The tracker may find this little of a note of 50 ms.
const MIN_NOTE_S: f32 = 0.04;
/// How long after its end a note may still change.
const SETTLING_S: f64 = 0.3;
/// The beam width: how many paths with an open note are kept.
const WIDTH: usize = 8;
/// A path that costs this much more than the best is pruned first.
const PRUNE_COST: f32 = 0.2;
/// Onset times are compared relative to their age. This is added to the age, which may be zero.
const AGE_OFFSET_S: f32 = 0.01;
/// How many notes may wait to become final.
const MAX_WAITING: usize = 4;

/// One segmentation of the track.
#[derive(Clone, Copy)]
struct Path {
    cost: f32,
    /// The notes that are not yet final, oldest first. The last is open, except on the `REST` path.
    notes: [NoteStats; MAX_WAITING + 1],
    len: usize,
}

impl Path {
    fn notes(&self) -> &[NoteStats] {
        &self.notes[..self.len]
    }
}

pub(super) struct Beam {
    /// The cheapest path that ends in a rest, then those that end in a note. An unused slot has
    /// infinite cost.
    paths: [Path; 1 + WIDTH],
    best: usize,
}

const REST: usize = 0;

impl Beam {
    pub(super) fn new() -> Self {
        let path = |index| Path {
            cost: if index == REST { 0.0 } else { f32::INFINITY },
            notes: Default::default(),
            len: 0,
        };
        Self {
            paths: std::array::from_fn(path),
            best: REST,
        }
    }

    /// The open note of the cheapest path.
    pub(super) fn open_note(&self) -> Option<&NoteStats> {
        self.paths[self.best]
            .notes()
            .last()
            .filter(|_| self.best != REST)
    }

    /// Extends every path by one observation. Returns a note if one has become final.
    pub(super) fn advance(&mut self, observation: &Observation) -> Option<NoteStats> {
        self.end_note(observation);
        if observation.cents.is_some() {
            self.start_note(observation);
        }
        self.add_costs(observation);
        self.finalise(observation.start_s)
    }

    fn end_note(&mut self, observation: &Observation) {
        let ended_cost = |path: &Path| {
            let note = path.notes().last()?;
            let may_end = path.len <= MAX_WAITING && note.length_s >= MIN_NOTE_S;
            may_end.then(|| path.cost + END_COST + observation.presence * note.slur_cost())
        };
        let (rest, open) = self.paths.split_at_mut(1);
        let ended = open
            .iter()
            .filter_map(|path| Some((path, ended_cost(path)?)));
        let cheapest = ended.min_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((path, cost)) = cheapest.filter(|&(_, cost)| cost < rest[0].cost) {
            rest[0] = Path { cost, ..*path };
        }
    }

    /// Branches a new note off the rest path. The rest may have zero length, as in a slur.
    fn start_note(&mut self, observation: &Observation) {
        let mut path = self.paths[REST];
        path.cost += START_COST;
        path.notes[path.len] = NoteStats::starting(observation);
        path.len += 1;
        self.paths[self.slot_to_prune(observation.start_s)] = path;
    }

    /// The slot to reuse: a path over `PRUNE_COST`, or else the one whose onset is closest to that
    /// of a cheaper path. Pruning by cost alone would drop new onsets before they recover
    /// `START_COST`.
    fn slot_to_prune(&self, now_s: f64) -> usize {
        let open = &self.paths[1..];
        let ages_s: [f32; WIDTH] = std::array::from_fn(|index| {
            let last = open[index].notes().last();
            last.map_or(0.0, |note| (now_s - note.start_s) as f32)
        });
        let distinctness = |(path, age_s): (&Path, f32)| {
            if path.cost > PRUNE_COST {
                return -path.cost;
            }
            let cheaper = (open.iter().zip(ages_s)).filter(|(other, _)| other.cost < path.cost);
            let gaps_s = cheaper.map(|(_, other_s)| (other_s - age_s).abs());
            gaps_s.fold(f32::INFINITY, f32::min) / (age_s + AGE_OFFSET_S)
        };
        let ranked = (1..).zip(open.iter().zip(ages_s).map(distinctness));
        ranked
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(1, |slot| slot.0)
    }

    fn add_costs(&mut self, observation: &Observation) {
        let rest_cost = PITCH_IN_REST_COST
            + ONSET_IN_REST_COST * observation.onset
            + FLAT_IN_REST_COST * observation.flatness;
        self.paths[REST].cost += rest_cost * observation.presence * observation.length_s;
        for path in self.paths[1..]
            .iter_mut()
            .filter(|path| path.cost.is_finite())
        {
            path.cost += path.notes[path.len - 1].add(observation);
        }
        let costs = self.paths.iter().map(|path| path.cost).enumerate();
        let (best, least) = costs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        self.best = best;
        self.paths.iter_mut().for_each(|path| path.cost -= least);
    }

    /// Finalises the best path's oldest note if it is due, and drops the paths that disagree with
    /// it.
    fn finalise(&mut self, now_s: f64) -> Option<NoteStats> {
        let ended = |index: usize, path: &Path| path.len.saturating_sub(usize::from(index != REST));
        let best = &self.paths[self.best];
        let (oldest, waiting) = (best.notes[0], ended(self.best, best));
        if waiting == 0 || waiting < MAX_WAITING - 1 && now_s < oldest.end_s() + SETTLING_S {
            return None;
        }
        for (index, path) in self.paths.iter_mut().enumerate() {
            let first = path.notes[0];
            if ended(index, path) > 0
                && (first.start_s, first.length_s) == (oldest.start_s, oldest.length_s)
            {
                path.notes.copy_within(1.., 0);
                path.len -= 1;
            } else {
                (path.cost, path.len) = (f32::INFINITY, 0);
            }
        }
        Some(oldest)
    }
}
