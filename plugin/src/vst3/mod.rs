//! The VST3 plugin, written directly on the interfaces.
//!
//! One [`Instance`](instance::Instance) is both the component and its controller. It starts no
//! thread, and shares nothing with other instances.
//!
//! | File | Interfaces | Job |
//! | --- | --- | --- |
//! | `factory` | `IPluginFactory3` | The library's entry points and its one class |
//! | `instance` | `IComponent`, `IAudioProcessor` | Life cycle, buses and state |
//! | `controller` | `IEditController`, `IUnitInfo` | Parameters |
//! | `audio`, `buffers`, `automation`, `events`, `context` | | One block, on the audio thread |
//! | `view` | `IPlugView` | The editor |
//! | `link`, `timer` | | Every call to the host, on its UI thread |
//!
//! Each method that a host calls trusts it in one thing: a pointer is null, or is valid for its
//! type until the call returns. The `SAFETY` comments call this "the host's word". Order, indices
//! and counts are checked.
#![expect(unsafe_code, reason = "VST3 is a C++ interface")]
#![allow(non_snake_case, reason = "the interfaces name their methods")]
#![allow(
    clippy::unnecessary_cast,
    reason = "the types of VST3's constants differ between systems"
)]
#![warn(clippy::undocumented_unsafe_blocks)]

mod audio;
mod automation;
mod buffers;
mod context;
mod controller;
mod events;
mod factory;
mod ffi;
mod instance;
mod keystroke;
mod link;
mod midi_mapping;
mod timer;
mod view;
