//! A small CLAP host: the main thread's side.

use std::cell::Cell;
use std::env::{self, consts};
use std::ffi::CString;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::PluginParams;
use clack_extensions::state::PluginState;
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use fanwarp_dsp::Setting;

use crate::signals::RATE_HZ;
use crate::stream::{self, MAX_BLOCK_SAMPLES, Stream};

#[expect(unsafe_code, reason = "loading a library runs its code, here our own")]
static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    let library = format!("{}fanwarp_plugin{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    let built = env::current_exe().unwrap().with_file_name(library);
    let path = env::var_os("FANWARP_CLAP").map_or(built, PathBuf::from);
    unsafe { PluginEntry::load(&path) }
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
});

pub(crate) struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Shared;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Shared) {
        builder
            .register::<HostLatency>()
            .register::<HostThreadCheck>();
    }
}

#[derive(Default)]
pub(crate) struct Shared {
    restart_requests: AtomicUsize,
}

impl SharedHandler<'_> for Shared {
    fn request_restart(&self) {
        self.restart_requests.fetch_add(1, SeqCst);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {}
}

impl HostThreadCheckImpl for Shared {
    fn is_main_thread(&self) -> bool {
        !stream::is_audio_thread()
    }

    fn is_audio_thread(&self) -> bool {
        stream::is_audio_thread()
    }
}

#[derive(Default)]
pub(crate) struct MainThread {
    latency_changed: Cell<bool>,
}

impl MainThreadHandler<'_> for MainThread {}

impl HostLatencyImpl for MainThread {
    fn changed(&self) {
        self.latency_changed.set(true);
    }
}

/// A setting's number in a host's automation data: a hash of its id, and so just as stable.
pub(crate) fn param_id(setting: Setting) -> ClapId {
    let hash = setting.id().bytes().fold(0_u32, |hash, byte| {
        hash.wrapping_mul(31).wrapping_add(byte.into())
    });
    ClapId::new(hash & (u32::MAX >> 1))
}

pub(crate) struct Plugin {
    instance: PluginInstance<Host>,
    /// As the plugin last announced it.
    pub(crate) latency_samples: usize,
}

impl Plugin {
    pub(crate) fn new() -> Self {
        let info = HostInfo::new("Fanwarp's tests", "", "", "1").unwrap();
        let instance = PluginInstance::new(
            |_| Shared::default(),
            |_| MainThread::default(),
            &ENTRY,
            c"fanwarp.fanwarp",
            &info,
        );
        Self {
            instance: instance.unwrap(),
            latency_samples: 0,
        }
    }

    /// A plugin with these values typed in.
    pub(crate) fn with(values: &[(Setting, &str)]) -> Self {
        let mut plugin = Self::new();
        let events: Vec<_> = values
            .iter()
            .map(|&(setting, text)| plugin.change(0, setting, text))
            .collect();
        let params = plugin.extension::<PluginParams>();
        let mut handle = plugin.instance.inactive_plugin_handle().unwrap();
        params.flush(
            &mut handle,
            &InputEvents::from_buffer(&events),
            &mut OutputEvents::void(),
        );
        plugin
    }

    pub(crate) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        self.instance
            .plugin_shared_handle()
            .get_extension()
            .unwrap()
    }

    pub(crate) fn handle(&mut self) -> PluginMainThreadHandle<'_> {
        self.instance.plugin_handle()
    }

    /// Activates the plugin, again if it asks for that, and starts processing.
    pub(crate) fn start(&mut self, sample_rate_hz: f64, channels: usize) -> Stream {
        self.select_layout(channels);
        let config = PluginAudioConfiguration {
            sample_rate: sample_rate_hz,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK_SAMPLES as u32,
        };
        self.take_restart_requests();
        let mut processor = self.instance.activate(|_, _| (), config).unwrap();
        if self.take_restart_requests() > 0 {
            self.instance.deactivate(processor);
            processor = self.instance.activate(|_, _| (), config).unwrap();
            assert_eq!(self.take_restart_requests(), 0, "restarts never end");
        }
        if self
            .instance
            .access_handler(|host| host.latency_changed.take())
        {
            self.latency_samples = self.extension::<PluginLatency>().get(&self.handle()) as usize;
        }
        Stream::start(processor, channels)
    }

    pub(crate) fn stop(&mut self, stream: Stream) {
        self.instance.deactivate(stream.stop());
    }

    /// Activates the plugin at the usual rate, plays `input` through it and deactivates it.
    pub(crate) fn render(&mut self, input: &[Vec<f32>]) -> Vec<Vec<f32>> {
        let mut stream = self.start(RATE_HZ.into(), input.len());
        let output = stream.play(input);
        self.stop(stream);
        output
    }

    /// Gives the plugin its turn on the main thread, and counts its new requests for a restart.
    pub(crate) fn take_restart_requests(&mut self) -> usize {
        self.instance.call_on_main_thread_callback();
        self.instance
            .access_shared_handler(|host| host.restart_requests.swap(0, SeqCst))
    }

    /// The event that gives `setting` the typed value at sample `time`.
    pub(crate) fn change(&mut self, time: usize, setting: Setting, text: &str) -> ParamValueEvent {
        let value = self
            .parse(setting, text)
            .unwrap_or_else(|| panic!("{setting:?} refuses {text}"));
        ParamValueEvent::new(time as u32, param_id(setting), Pckn::match_all(), value)
    }

    pub(crate) fn parse(&mut self, setting: Setting, text: &str) -> Option<f64> {
        let text = CString::new(text).unwrap();
        self.extension::<PluginParams>()
            .text_to_value(&self.handle(), param_id(setting), &text)
    }

    /// The current value, as the host would show it.
    pub(crate) fn shown(&mut self, setting: Setting) -> String {
        let (params, id) = (self.extension::<PluginParams>(), param_id(setting));
        let value = params.get_value(&self.handle(), id).unwrap();
        let mut buffer = [0; 64];
        let text = params
            .value_to_text(&self.handle(), id, value, &mut buffer)
            .unwrap();
        String::from_utf8(text.to_vec()).unwrap()
    }

    pub(crate) fn save(&mut self) -> Vec<u8> {
        let mut state = Vec::new();
        self.extension::<PluginState>()
            .save(&self.handle(), &mut state)
            .unwrap();
        state
    }

    /// Whether the plugin accepts `state`.
    pub(crate) fn load(&mut self, mut state: &[u8]) -> bool {
        self.extension::<PluginState>()
            .load(&self.handle(), &mut state)
            .is_ok()
    }

    fn select_layout(&mut self, channels: usize) {
        let (layouts, handle) = (self.extension::<PluginAudioPortsConfig>(), self.handle());
        let mut buffer = AudioPortsConfigBuffer::new();
        let id = (0..layouts.count(&handle)).find_map(|index| {
            let layout = layouts.get(&handle, index, &mut buffer)?;
            (layout.main_output?.channel_count as usize == channels).then_some(layout.id)
        });
        layouts.select(&handle, id.unwrap()).unwrap();
    }
}
