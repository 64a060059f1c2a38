//! The methods of the five papers behind Fanwarp that are not on its default path.
//!
//! | Paper | Here |
//! | --- | --- |
//! | Trzos, *Modern methods of time-frequency warping of sound signals* |  [`AlignedTransform`], [`flatness()`], [`pitch_tracking_dft`] |
//! | Dunn, Quatieri and Malyska, *Sinewave parameter estimation using the fast fan-chirp transform* | [`direct_fan_chirp`], [`FanChirp`], [`find_sinewaves`], [`sum_sinewaves`] |
//! | Weruaga and Képesi, *Speech analysis with the fast chirp transform* | [`ChirpTransform`], [`overlap_add`] |
//! | Master and Liu, *Robust chirp parameter estimation for Hann windowed signals* | [`PeakChirp`], [`Network`] |
//! | Apolinário and Biscainho, *A study on different strategies for chirp rate sampling in the fan chirp transform* | [`RateDensity`] |
//!
//! As in [`transform`](crate::transform), a frame's centre is its sample `len / 2`, phases refer to
//! it, and a rate is `f0'/f0` per second.
//!
//! The engine does not use this module. The methods that one of its settings can choose live with
//! that setting's code, and are only re-exported here.

mod direct;
mod fan_chirp;
mod short_time;
mod sinewave;

pub use self::direct::{direct_fan_chirp, pitch_tracking_dft};
pub use self::fan_chirp::{FanChirp, WarpedGrid};
pub use self::short_time::{Band, ChirpTransform, overlap_add};
pub use self::sinewave::{Sinewave, find_sinewaves, sum_sinewaves};
pub use crate::pitch::estimator::flatness::flatness;
pub use crate::pitch::estimator::peak::chirp::{Network, PeakChirp, Sweeps};
pub use crate::pitch::estimator::synthesis::aligned::AlignedTransform;
pub use crate::pitch::grid::density::RateDensity;
