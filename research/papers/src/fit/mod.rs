//! The programs that made the fitted constants in `fanwarp-dsp`.

mod constants;
mod density;
mod labels;
mod network;

pub(crate) use constants::Fit;
pub(crate) use density::fit_density;
pub(crate) use network::train_network;
