//! Smoothing and interpolation of tables.

/// A zero-phase one-pole filter: forward, then backward. A `step` of 1 leaves it alone.
pub(super) fn smooth(table: &mut [f32], step: f32) {
    smooth_by(table, |_| step);
}

/// Like [`smooth`], with a step for each index.
pub(super) fn smooth_by(table: &mut [f32], step_at: impl Fn(usize) -> f32) {
    let Some(&(mut last)) = table.first() else {
        return;
    };
    let mut follow = |(index, value): (usize, &mut f32)| {
        last += step_at(index) * (*value - last);
        *value = last;
    };
    table.iter_mut().enumerate().for_each(&mut follow);
    table.iter_mut().enumerate().rev().for_each(follow);
}

/// Linear interpolation. The first and last values hold beyond the table's ends.
pub(super) fn value_at(table: &[f32], place: f32) -> f32 {
    let last = table.len() - 1;
    let index = (place as usize).min(last);
    table[index] + (place - index as f32).max(0.0) * (table[(index + 1).min(last)] - table[index])
}
