//! Smoothing and interpolation of tables.

/// A zero-phase one-pole filter: forward, then backward. A `step` of 1 leaves it alone.
pub(super) fn smooth(table: &mut [f32], step: f32) {
    fn pass<'a>(mut values: impl Iterator<Item = &'a mut f32>, step: f32) {
        let Some(&mut mut last) = values.next() else {
            return;
        };
        for value in values {
            last += step * (*value - last);
            *value = last;
        }
    }
    pass(table.iter_mut(), step);
    pass(table.iter_mut().rev(), step);
}

/// Linear interpolation. The first and last values hold beyond the table's ends.
pub(super) fn value_at(table: &[f32], place: f32) -> f32 {
    let last = table.len() - 1;
    let index = (place as usize).min(last);
    table[index] + (place - index as f32).max(0.0) * (table[(index + 1).min(last)] - table[index])
}
