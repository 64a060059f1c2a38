//! The library as its users see it. Every run of the engine here also fails on an allocation.

mod backing;
mod backing_track;
mod dynamics;
mod edits;
mod filter;
mod low_latency;
mod midi;
mod notes;
mod properties;
mod range;
mod retune;
mod rig;
mod shift;
mod shortcuts;
mod signal;
mod song;
mod stream;
mod tracking;
mod transform;
mod vibrato;
mod voices;
