//! The Muon optimiser (Jordan et al. 2024): momentum, orthogonalised by Newton-Schulz iteration.

use fanwarp_dsp::training::singer::Matrix;

const MOMENTUM: f32 = 0.95;
const WEIGHT_DECAY: f32 = 0.05;
/// Five steps of this odd quintic take nearly every singular value close to 1.
const QUINTIC: [f32; 3] = [3.4445, -4.775, 2.0315];
const ITERATIONS: usize = 5;
/// Gives a step about the size of one of Adam's.
const STEP_RMS: f32 = 0.2;

/// One step, which uses up the slopes.
pub(super) fn descend<const ROWS: usize, const COLUMNS: usize>(
    [weights, slopes, momenta]: [&mut Matrix<ROWS, COLUMNS>; 3],
    size: f32,
) {
    for (slope, momentum) in slopes.values_mut().iter_mut().zip(momenta.values_mut()) {
        // The small constant keeps a dead unit's momentum from going denormal.
        *momentum = MOMENTUM * *momentum + *slope + 1e-6;
        *slope += MOMENTUM * *momentum;
    }
    let direction = orthogonalised(&std::mem::take(slopes));
    let scale = STEP_RMS * (ROWS.max(COLUMNS) as f32).sqrt();
    for (weight, direction) in weights.values_mut().iter_mut().zip(direction.values()) {
        *weight -= size * (scale * direction + WEIGHT_DECAY * *weight);
    }
}

fn scaled<const ROWS: usize, const COLUMNS: usize>(
    matrix: &Matrix<ROWS, COLUMNS>,
    factor: f32,
) -> Matrix<ROWS, COLUMNS> {
    let mut scaled = matrix.clone();
    (scaled.values_mut().iter_mut()).for_each(|value| *value *= factor);
    scaled
}

fn orthogonalised<const ROWS: usize, const COLUMNS: usize>(
    matrix: &Matrix<ROWS, COLUMNS>,
) -> Matrix<ROWS, COLUMNS> {
    let norm = matrix.values().iter().map(|x| x * x).sum::<f32>().sqrt();
    let [linear, cubic, quintic] = QUINTIC;
    (0..ITERATIONS).fold(scaled(matrix, norm.recip()), |x, _| {
        let mut gram = Matrix::<COLUMNS, COLUMNS>::default();
        gram.add_transposed_product(&x, &x);
        let mut factor = scaled(&gram, cubic);
        factor.add_product(&scaled(&gram, quintic), &gram);
        let mut next = scaled(&x, linear);
        next.add_product(&x, &factor);
        next
    })
}
