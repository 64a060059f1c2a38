//! Curves through tables.

/// One pole up the table and one back down. A `step` of 1 leaves it alone.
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

/// The value between a table's entries, which holds beyond its ends.
pub(super) fn value_at(table: &[f32], place: f32) -> f32 {
    let last = table.len() - 1;
    let index = (place as usize).min(last);
    table[index] + (place - index as f32).max(0.0) * (table[(index + 1).min(last)] - table[index])
}

/// Goes from 0 to 1 as `value` goes from one bound to the other.
pub(super) fn ramp(value: f32, (from, to): (f32, f32)) -> f32 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}
