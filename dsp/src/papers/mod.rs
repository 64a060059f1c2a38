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

// The engine's estimators and its density grid use these.
mod aligned;
mod density;
mod flatness;
mod mean_shift;
mod peak_chirp;

pub use aligned::AlignedTransform;
pub use density::RateDensity;
pub use flatness::flatness;
pub(crate) use mean_shift::{PitchLine, mean_shift};
pub use peak_chirp::PeakChirp;

#[cfg(feature = "papers")]
mod direct;
#[cfg(feature = "papers")]
mod fan_chirp;
#[cfg(feature = "papers")]
mod short_time;
#[cfg(feature = "papers")]
mod sinewave;

#[cfg(feature = "papers")]
pub use {
    direct::{direct_fan_chirp, pitch_tracking_dft},
    fan_chirp::{FanChirp, WarpedGrid},
    peak_chirp::{Network, Sweeps},
    short_time::{Band, ChirpTransform, overlap_add},
    sinewave::{Sinewave, find_sinewaves, sum_sinewaves},
};
