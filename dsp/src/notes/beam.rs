//! A beam search over the ways to cut the recent track into notes and rests.
//!
//! Each way has a cost: something for every start and end of a note, and for every instant that
//! fits its note or rest badly. The cheapest way says what sounds now. It may yet lose to another,
//! so a note becomes final only some time after its end.

use super::listener::Instant;
use super::tally::Tally;

/// The cost of starting a note, and of ending one. Together they are what a new note must explain:
/// more keeps a wide vibrato whole, and less finds the short notes of a run.
const START_COST: f32 = 0.042;
const END_COST: f32 = 0.06;
/// The cost of a second of clear pitch in a rest. With the cost of a start, it sets how soon a
/// note is believed.
const UNCLAIMED_COST: f32 = 1.2;
/// No note is shorter.
const SHORTEST_NOTE_S: f32 = 0.05;
/// How long after its end a note may still change.
const SETTLING_S: f64 = 0.3;
/// How many ways that end in a note are kept.
const WIDTH: usize = 8;
/// A way that is this far behind the best is dropped first.
const HOPELESS_COST: f32 = 0.2;
/// Starts are alike in proportion to their age, plus this.
const FRESH_S: f32 = 0.01;
/// How many notes may wait to become final.
const MAX_WAITING: usize = 4;

/// One way to cut the track.
#[derive(Clone, Copy)]
struct Path {
    cost: f32,
    /// Its notes that are not final, oldest first. The last one is still open, but in a rest.
    notes: [Tally; MAX_WAITING + 1],
    len: usize,
}

impl Path {
    fn notes(&self) -> &[Tally] {
        &self.notes[..self.len]
    }
}

pub(super) struct Beam {
    /// The cheapest way that ends in a rest, then those that end in a note. An unused one costs
    /// infinitely much.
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

    /// The note that sounds, in the cheapest way.
    pub(super) fn open_note(&self) -> Option<&Tally> {
        self.paths[self.best]
            .notes()
            .last()
            .filter(|_| self.best != REST)
    }

    /// Takes in an instant, and returns a note if one has become final.
    pub(super) fn advance(&mut self, instant: &Instant) -> Option<Tally> {
        self.end_a_note();
        if instant.cents.is_some() {
            self.start_a_note(instant);
        }
        self.charge(instant);
        self.settle(instant.start_s)
    }

    fn end_a_note(&mut self) {
        let may_end = |path: &&Path| {
            path.len <= MAX_WAITING
                && path
                    .notes()
                    .last()
                    .is_some_and(|note| note.length_s >= SHORTEST_NOTE_S)
        };
        let (rest, open) = self.paths.split_at_mut(1);
        let cheapest = open
            .iter()
            .filter(may_end)
            .min_by(|a, b| a.cost.total_cmp(&b.cost));
        if let Some(path) = cheapest.filter(|path| path.cost + END_COST < rest[0].cost) {
            rest[0] = *path;
            rest[0].cost += END_COST;
        }
    }

    /// After the rest, which may be of no length, and in place of the way that is missed least.
    fn start_a_note(&mut self, instant: &Instant) {
        let mut path = self.paths[REST];
        path.cost += START_COST;
        path.notes[path.len] = Tally::starting(instant);
        path.len += 1;
        self.paths[self.least_missed(instant.start_s)] = path;
    }

    /// A way that is hopeless, or else the one whose last start is most like that of a cheaper way.
    /// To drop the dearest would be to drop every start before a small step had paid for it.
    fn least_missed(&self, now_s: f64) -> usize {
        let open = &self.paths[1..];
        let ages_s: [f32; WIDTH] = std::array::from_fn(|index| {
            let last = open[index].notes().last();
            last.map_or(0.0, |note| (now_s - note.start_s) as f32)
        });
        let distinctness = |(path, age_s): (&Path, f32)| {
            if path.cost > HOPELESS_COST {
                return -path.cost;
            }
            let cheaper = (open.iter().zip(ages_s)).filter(|(other, _)| other.cost < path.cost);
            let gaps_s = cheaper.map(|(_, other_s)| (other_s - age_s).abs());
            gaps_s.fold(f32::INFINITY, f32::min) / (age_s + FRESH_S)
        };
        let ranked = (1..).zip(open.iter().zip(ages_s).map(distinctness));
        ranked
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(1, |way| way.0)
    }

    fn charge(&mut self, instant: &Instant) {
        self.paths[REST].cost += UNCLAIMED_COST * instant.presence * instant.length_s;
        for path in self.paths[1..]
            .iter_mut()
            .filter(|path| path.cost.is_finite())
        {
            path.cost += path.notes[path.len - 1].add(instant);
        }
        let costs = self.paths.iter().map(|path| path.cost).enumerate();
        let (best, least) = costs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        self.best = best;
        self.paths.iter_mut().for_each(|path| path.cost -= least);
    }

    /// Makes the best way's oldest note final if it is due, and drops the ways that lack it.
    fn settle(&mut self, now_s: f64) -> Option<Tally> {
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
