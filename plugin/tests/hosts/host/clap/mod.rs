//! The CLAP host's main thread.
#![expect(unsafe_code, reason = "a library and a window come on trust")]

mod audio;
mod handlers;

use std::any::Any;
use std::ffi::{CString, c_void};
use std::mem;
use std::sync::LazyLock;
use std::sync::atomic::Ordering::SeqCst;

use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use clack_extensions::latency::PluginLatency;
use clack_extensions::note_ports::PluginNotePorts;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::Kind;

use self::audio::Audio;
use self::handlers::{Host, MainThread, Shared};
use super::{Gesture, Instance, MAX_BLOCK_SAMPLES, Parameter, Processor, library_path, param_id};

static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    let path = library_path("FANWARP_CLAP");
    // SAFETY: loading a library runs its code, here our own.
    unsafe { PluginEntry::load(&path) }
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
});

/// In CLAP, a stepped parameter counts its steps.
fn top(setting: Setting) -> f64 {
    match setting.kind() {
        Kind::Gain | Kind::Number { .. } => 1.0,
        _ => (setting.range().end() - setting.range().start()).into(),
    }
}

fn id(setting: Setting) -> ClapId {
    ClapId::new(param_id(setting))
}

fn value_event(time: usize, setting: Setting, value: f64) -> ParamValueEvent {
    let plain = value * top(setting);
    ParamValueEvent::new(time as u32, id(setting), Pckn::match_all(), plain)
}

pub(super) struct Clap {
    plugin: PluginInstance<Host>,
    latency_samples: usize,
    gestures: Vec<Gesture>,
}

impl Clap {
    pub(super) fn new() -> Self {
        let info = HostInfo::new("Fanwarp's tests", "", "", "1").unwrap();
        let plugin = PluginInstance::<Host>::new(
            |_| Shared::default(),
            |_| MainThread::default(),
            &ENTRY,
            c"fanwarp.fanwarp",
            &info,
        );
        Self {
            plugin: plugin.unwrap(),
            latency_samples: 0,
            gestures: Vec::new(),
        }
    }

    fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(
        &mut self,
    ) -> (E, PluginMainThreadHandle<'_>) {
        let extension = self.plugin.plugin_shared_handle().get_extension();
        (extension.unwrap(), self.plugin.plugin_handle())
    }

    fn select_layout(&mut self, channels: [usize; 2]) {
        let (layouts, handle) = self.extension::<PluginAudioPortsConfig>();
        let mut buffer = AudioPortsConfigBuffer::new();
        let id = (0..layouts.count(&handle)).find_map(|index| {
            let layout = layouts.get(&handle, index, &mut buffer)?;
            let ports = [layout.main_input?, layout.main_output?];
            (ports.map(|port| port.channel_count as usize) == channels).then_some(layout.id)
        });
        layouts.select(&handle, id.unwrap()).unwrap();
    }

    /// Exchanges events with a plugin that is not active.
    fn flush(&mut self, events: &[ParamValueEvent]) {
        let (params, _) = self.extension::<PluginParams>();
        let Some(mut handle) = self.plugin.inactive_plugin_handle() else {
            return;
        };
        let (events, mut replies) = (InputEvents::from_buffer(&events), EventBuffer::new());
        params.flush(&mut handle, &events, &mut replies.as_output());
        let gestures = replies.iter().filter_map(|reply| {
            Some(match reply.as_core_event()? {
                CoreEventSpace::ParamGestureBegin(event) => Gesture::Begin(event.param_id()?.get()),
                CoreEventSpace::ParamValue(event) => Gesture::Set(event.param_id()?.get()),
                CoreEventSpace::ParamGestureEnd(event) => Gesture::End(event.param_id()?.get()),
                _ => return None,
            })
        });
        self.gestures.extend(gestures);
    }
}

impl Instance for Clap {
    fn parameter(&mut self, index: usize) -> Option<Parameter> {
        let ((params, handle), mut buffer) =
            (self.extension::<PluginParams>(), ParamInfoBuffer::new());
        let info = params.get_info(&handle, index as u32, &mut buffer);
        assert_eq!(info.is_some(), index < params.count(&handle) as usize);
        let info = info?;
        let is_stepped = info.flags.contains(ParamInfoFlags::IS_STEPPED);
        Some(Parameter {
            id: info.id.get(),
            name: String::from_utf8_lossy(info.name).into(),
            group: String::from_utf8_lossy(info.module).into(),
            steps: if is_stepped { info.max_value as u32 } else { 0 },
            is_list: info.flags.contains(ParamInfoFlags::IS_ENUM),
            is_bypass: info.flags.contains(ParamInfoFlags::IS_BYPASS),
            is_hidden: info.flags.contains(ParamInfoFlags::IS_HIDDEN),
            is_automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
        })
    }

    fn value(&mut self, setting: Setting) -> f64 {
        let (params, handle) = self.extension::<PluginParams>();
        params.get_value(&handle, id(setting)).unwrap() / top(setting)
    }

    fn set_value(&mut self, setting: Setting, value: f64) {
        self.flush(&[value_event(0, setting, value)]);
    }

    fn parse(&mut self, setting: Setting, text: &str) -> Option<f64> {
        let (params, handle) = self.extension::<PluginParams>();
        let plain = params.text_to_value(&handle, id(setting), &CString::new(text).unwrap())?;
        Some(plain / top(setting))
    }

    fn format(&mut self, setting: Setting, value: f64) -> String {
        let ((params, handle), mut buffer) = (self.extension::<PluginParams>(), [0; 64]);
        let text = params.value_to_text(&handle, id(setting), value * top(setting), &mut buffer);
        String::from_utf8(text.unwrap().to_vec()).unwrap()
    }

    fn save(&mut self) -> Vec<u8> {
        let ((state, handle), mut bytes) = (self.extension::<PluginState>(), Vec::new());
        state.save(&handle, &mut bytes).unwrap();
        let json = bytes[size_of::<u64>()..].to_vec();
        assert_eq!(self.frame(&json), bytes);
        json
    }

    fn load_raw(&mut self, mut bytes: &[u8]) -> bool {
        let (state, handle) = self.extension::<PluginState>();
        state.load(&handle, &mut bytes).is_ok()
    }

    /// Its length, then the JSON.
    fn frame(&self, json: &[u8]) -> Vec<u8> {
        [&(json.len() as u64).to_le_bytes(), json].concat()
    }

    fn note_ports(&mut self) -> [usize; 2] {
        let (ports, handle) = self.extension::<PluginNotePorts>();
        [true, false].map(|is_input| ports.count(&handle, is_input) as usize)
    }

    fn activate(
        &mut self,
        rate_hz: f64,
        channels: [usize; 2],
        is_offline: bool,
    ) -> Box<dyn Processor> {
        self.select_layout(channels);
        let (render, handle) = self.extension::<PluginRender>();
        let mode = [RenderMode::Realtime, RenderMode::Offline][usize::from(is_offline)];
        render.set(&handle, mode).unwrap();
        let config = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK_SAMPLES as u32,
        };
        let processor = self.plugin.activate(|_, _| (), config).unwrap();
        if (self.plugin).access_handler(|host| host.has_new_latency.take()) {
            let (latency, handle) = self.extension::<PluginLatency>();
            self.latency_samples = latency.get(&handle) as usize;
        }
        Box::new(Audio::start(processor, rate_hz, channels[0]))
    }

    fn deactivate(&mut self, processor: Box<dyn Processor>) {
        let audio = (processor as Box<dyn Any>).downcast::<Audio>().unwrap();
        self.plugin.deactivate(audio.stop());
    }

    fn latency_samples(&self) -> usize {
        self.latency_samples
    }

    fn idle(&mut self) {
        self.plugin.call_on_main_thread_callback();
        if (self.plugin).access_shared_handler(|host| host.wants_flush.swap(false, SeqCst)) {
            self.flush(&[]);
        }
    }

    fn take_restart_requests(&mut self) -> usize {
        (self.plugin).access_shared_handler(|host| host.restart_requests.swap(0, SeqCst))
    }

    fn open_editor(&mut self, parent: *mut c_void, scale: f64) {
        let api_type = GuiApiType::default_for_current_platform().unwrap();
        let configuration = GuiConfiguration {
            api_type,
            is_floating: false,
        };
        let (gui, handle) = self.extension::<PluginGui>();
        gui.create(&handle, configuration).unwrap();
        gui.set_scale(&handle, scale).unwrap();
        let size = gui.get_size(&handle).unwrap();
        // SAFETY: the caller's window is of this system's type.
        unsafe { gui.set_parent(&handle, Window::from_generic_ptr(api_type, parent)) }.unwrap();
        gui.show(&handle).unwrap();
        (self.plugin).access_shared_handler(|host| host.resize_frame(size));
    }

    fn scale_editor(&mut self, scale: f64) -> bool {
        let (gui, handle) = self.extension::<PluginGui>();
        gui.set_scale(&handle, scale).is_ok()
    }

    fn frame_size(&self) -> [u32; 2] {
        (self.plugin).access_shared_handler(|host| *host.frame_size.lock().unwrap())
    }

    fn close_editor(&mut self) {
        let (gui, handle) = self.extension::<PluginGui>();
        gui.destroy(&handle);
    }

    fn is_dirty(&mut self) -> bool {
        self.plugin.access_handler(|host| host.is_dirty.get())
    }

    fn take_gestures(&mut self) -> Vec<Gesture> {
        mem::take(&mut self.gestures)
    }
}
