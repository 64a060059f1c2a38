//! A small host, the same to a test in either format.
//!
//! It checks two rules in every test: the plugin calls it only on its UI thread, and, where that
//! can be seen, never touches the heap on the audio thread.
#![cfg_attr(
    not(target_os = "linux"),
    allow(dead_code, reason = "the editor is tested in full only on X11")
)]

mod clap;
mod stream;
pub(crate) mod vst3;

use std::env::{self, consts};
use std::ffi::c_void;
use std::path::PathBuf;

use fanwarp_dsp::Setting;

use self::stream::Processor;
pub(crate) use self::stream::{Event, Input, MAX_BLOCK_SAMPLES, Sent, Stream};
use crate::signals::RATE_HZ;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Clap,
    Vst3,
}

/// A parameter as the plugin describes it.
#[derive(Debug, PartialEq)]
pub(crate) struct Parameter {
    pub(crate) id: u32,
    pub(crate) name: String,
    pub(crate) group: String,
    /// 0 if it is continuous.
    pub(crate) steps: u32,
    pub(crate) is_list: bool,
    pub(crate) is_bypass: bool,
    pub(crate) is_hidden: bool,
    pub(crate) is_automatable: bool,
}

/// What the editor tells the host of the parameter with this id.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gesture {
    Begin(u32),
    Set(u32),
    End(u32),
}

/// What the UI thread does with a plugin. Values run from 0 to 1.
pub(crate) trait Instance {
    fn parameter(&mut self, index: usize) -> Option<Parameter>;
    fn value(&mut self, setting: Setting) -> f64;
    /// As from the host's own panel, while the plugin is not active.
    fn set_value(&mut self, setting: Setting, value: f64);
    fn parse(&mut self, setting: Setting, text: &str) -> Option<f64>;
    /// With its unit.
    fn format(&mut self, setting: Setting, value: f64) -> String;
    /// The state's JSON.
    fn save(&mut self) -> Vec<u8>;
    /// Whether the plugin accepts these bytes as they are, in its format's frame.
    fn load_raw(&mut self, state: &[u8]) -> bool;
    /// `json` as this format stores it.
    fn frame(&self, json: &[u8]) -> Vec<u8>;

    /// How many ports it has for notes, in and out.
    fn note_ports(&mut self) -> [usize; 2];
    /// `channels` are those in and out.
    fn activate(
        &mut self,
        rate_hz: f64,
        channels: [usize; 2],
        is_offline: bool,
    ) -> Box<dyn Processor>;
    fn deactivate(&mut self, processor: Box<dyn Processor>);
    /// As the host last learned it, by its format's rules.
    fn latency_samples(&self) -> usize;
    /// Gives the plugin its turn on the UI thread.
    fn idle(&mut self);
    fn take_restart_requests(&mut self) -> usize;

    /// `parent` is an X11 window, an `HWND` or an `NSView`.
    fn open_editor(&mut self, parent: *mut c_void, scale: f64);
    /// Returns whether the plugin accepted the scale.
    fn scale_editor(&mut self, scale: f64) -> bool;
    /// The size that the plugin last gave or asked for.
    fn frame_size(&self) -> [u32; 2];
    fn close_editor(&mut self);
    fn take_gestures(&mut self) -> Vec<Gesture>;
    /// Whether the plugin has said that the project needs saving.
    fn is_dirty(&mut self) -> bool;
}

/// A setting's number in a host's automation data: a hash of its id, and so just as stable.
pub(crate) fn param_id(setting: Setting) -> u32 {
    let mix = |hash: u32, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());
    setting.id().bytes().fold(0, mix) & (u32::MAX >> 1)
}

/// The path in this variable of the environment, or else that of the library that Cargo built.
fn library_path(variable: &str) -> PathBuf {
    let library = format!("{}fanwarp_plugin{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    let built = env::current_exe().unwrap().with_file_name(library);
    env::var_os(variable).map_or(built, PathBuf::from)
}

pub(crate) struct Plugin {
    pub(crate) instance: Box<dyn Instance>,
    /// Whether the next activation is for a bounce.
    pub(crate) is_offline: bool,
}

impl Plugin {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            instance: match format {
                Format::Clap => Box::new(clap::Clap::new()),
                Format::Vst3 => Box::new(vst3::Vst3::new()),
            },
            is_offline: false,
        }
    }

    /// A plugin with these values typed in.
    pub(crate) fn with(format: Format, values: &[(Setting, &str)]) -> Self {
        let mut plugin = Self::new(format);
        for &(setting, text) in values {
            let value = plugin.typed(setting, text);
            plugin.instance.set_value(setting, value);
        }
        plugin
    }

    /// Activates the plugin and starts processing.
    pub(crate) fn start(&mut self, sample_rate_hz: f64, channels: usize) -> Stream {
        self.start_with(sample_rate_hz, [channels; 2])
    }

    /// The same with these channels in and out.
    pub(crate) fn start_with(&mut self, sample_rate_hz: f64, channels: [usize; 2]) -> Stream {
        self.take_restart_requests();
        let processor = (self.instance).activate(sample_rate_hz, channels, self.is_offline);
        assert_eq!(self.take_restart_requests(), 0, "a needless restart");
        Stream::new(processor)
    }

    /// Returns the MIDI that the plugin sent.
    pub(crate) fn stop(&mut self, stream: Stream) -> Vec<Sent> {
        self.instance.deactivate(stream.processor);
        stream.sent
    }

    /// Activates the plugin at the usual rate, plays `input` through it and deactivates it.
    pub(crate) fn render(&mut self, input: &[Vec<f32>]) -> Vec<Vec<f32>> {
        let mut stream = self.start(RATE_HZ.into(), input.len());
        let output = stream.play(input);
        self.stop(stream);
        output
    }

    pub(crate) fn latency_samples(&self) -> usize {
        self.instance.latency_samples()
    }

    /// Gives the plugin its turn on the UI thread, and counts its new requests for a restart.
    pub(crate) fn take_restart_requests(&mut self) -> usize {
        self.instance.idle();
        self.instance.take_restart_requests()
    }

    /// The event that gives `setting` the typed value at sample `time`.
    pub(crate) fn change(&mut self, time: usize, setting: Setting, text: &str) -> Event {
        Input::Value(setting, self.typed(setting, text)).at(time)
    }

    /// The current value, as the host would show it.
    pub(crate) fn shown(&mut self, setting: Setting) -> String {
        let value = self.instance.value(setting);
        self.instance.format(setting, value)
    }

    pub(crate) fn save(&mut self) -> Vec<u8> {
        self.instance.save()
    }

    /// Whether the plugin accepts this JSON.
    pub(crate) fn load(&mut self, json: &[u8]) -> bool {
        let state = self.instance.frame(json);
        self.instance.load_raw(&state)
    }

    fn typed(&mut self, setting: Setting, text: &str) -> f64 {
        let value = self.instance.parse(setting, text);
        value.unwrap_or_else(|| panic!("{setting:?} refuses {text}"))
    }
}
