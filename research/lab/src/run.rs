//! A tracker's output, and its row in the table of accuracy.

use crate::clip::{Clip, Labels};
use crate::contour::Contour;
use crate::tally::Tally;

/// One tracker's result on a list of clips.
pub(crate) struct Run {
    pub(crate) tracker: &'static str,
    pub(crate) tracks: Vec<Contour>,
    pub(crate) processor_s: f64,
}

impl Run {
    pub(crate) fn print(&self, title: &str, clips: &[Clip], labels: Labels, worst: usize) {
        let row = |title: &str, tally: &Tally, load: String| {
            let errors: Vec<_> = tally
                .error_percentages()
                .map(|percent| format!("{percent:.2}"))
                .collect();
            println!(
                "| {title} | {} | {:.3} | {load} | {} |",
                self.tracker,
                tally.score(labels),
                errors.join(" | ")
            );
        };
        let mut tallies: Vec<_> = clips
            .iter()
            .zip(&self.tracks)
            .map(|(clip, track)| (clip, Tally::new(track, &clip.labels)))
            .collect();
        let mut total = Tally::default();
        tallies.iter().for_each(|(_, tally)| total += *tally);
        row(
            title,
            &total,
            format!(
                "{:.2}",
                100.0 * self.processor_s / clips.iter().map(Clip::seconds).sum::<f64>()
            ),
        );
        tallies.sort_by(|a, b| a.1.score(labels).total_cmp(&b.1.score(labels)));
        tallies
            .iter()
            .take(worst)
            .for_each(|(clip, tally)| row(&format!("  {}", clip.name), tally, String::new()));
    }
}
