//! Follows the pitch of a voice as it sings, and changes each of its harmonics alone.
//!
//! [`Engine`] is the whole signal path of the Fanwarp plugin, and is safe on an audio thread.
//! [`Settings`] holds everything that a user can set, and [`transform`] is the fast Harmonic
//! Transform by itself.
//!
//! ```
//! use fanwarp_dsp::{Engine, Setting, Settings};
//!
//! // Harmonics 1 and 3 of a pitch that glides up from 200 Hz by 100 Hz a second.
//! let harmonic = |k: f64, n: usize| {
//!     let t = n as f64 / 48_000.0;
//!     (0.2 * (std::f64::consts::TAU * k * (200.0 + 50.0 * t) * t).sin()) as f32
//! };
//! let mut samples: Vec<f32> = (0..48_000).map(|n| harmonic(1.0, n) + harmonic(3.0, n)).collect();
//!
//! let mut engine = Engine::new(48_000, 1)?;
//! engine.set_settings(&Settings::default().with(Setting::H3, -60.0));
//! let mut track = Vec::new();
//! for block in samples.chunks_mut(256) {
//!     engine.process_observed(&mut [block], |frame| track.push(*frame));
//! }
//!
//! // The pitch was followed, and only the fundamental is left.
//! let frame = track[50];
//! assert!((f64::from(frame.f0_hz) - (200.0 + 100.0 * frame.time_s)).abs() < 0.1);
//! let output = &samples[engine.latency_samples()..];
//! assert!((10_000..40_000).all(|n| (output[n] - harmonic(1.0, n)).abs() < 1e-3));
//! # Ok::<(), fanwarp_dsp::ConfigError>(())
//! ```
//!
//! The feature `papers` adds a module of that name, with the published methods that the engine does
//! not use by default.

mod clock;
mod curves;
mod edits;
mod engine;
mod harmonics;
mod history;
mod notes;
#[cfg(feature = "papers")]
pub mod papers;
mod pitch;
mod plan;
mod render;
mod retune;
pub mod settings;
mod shape;
mod sibilance;
mod simd;
mod timing;
#[cfg(feature = "training")]
#[doc(hidden)]
pub mod training;
pub mod transform;

pub use edits::{EditError, NoteEdit, NoteEdits};
pub use engine::{ConfigError, Engine, Frame};
pub use notes::{Midi, Note};
pub use settings::{Mode, Setting, Settings};
#[cfg(feature = "fitting")]
#[doc(hidden)]
pub use training as fitting;
