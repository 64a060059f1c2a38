//! Moving by the notes of the scale.

use fanwarp_dsp::Settings;

/// The semitones from the key `from` to the scale's note `steps` further up. In a scale with no
/// notes, each semitone is a step.
pub(crate) fn semitones_in_steps(from: i32, steps: i32, settings: &Settings) -> i32 {
    let is_empty = !(0..12).any(|class| settings.in_scale(class));
    let reachable = (1..).map(|semitones| semitones * steps.signum());
    let in_scale = reachable.filter(|semitones| is_empty || settings.in_scale(from + semitones));
    let passed = in_scale.take(steps.unsigned_abs() as usize);
    passed.last().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use fanwarp_dsp::settings::ScaleKind;

    use super::*;

    #[test]
    fn a_step_goes_to_the_scales_next_note_also_from_outside_the_scale() {
        let major = Settings::default().with_scale(ScaleKind::Major);
        let from = |key| [-2, -1, 0, 1, 7].map(|steps| semitones_in_steps(key, steps, &major));
        assert_eq!(from(64), [-4, -2, 0, 1, 12]);
        assert_eq!(from(66), [-2, -1, 0, 1, 11]);
    }
}
