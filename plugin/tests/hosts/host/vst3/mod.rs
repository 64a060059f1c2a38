//! The VST3 host's UI thread.
//!
//! Every call on the plugin is `unsafe`, and sound for one reason: the object is kept alive by its
//! counted pointer, and each argument is a local that outlasts the call.
#![expect(unsafe_code, reason = "VST3 is a C++ interface")]
#![allow(non_snake_case, reason = "the interfaces name their methods")]
#![allow(
    clippy::unnecessary_cast,
    reason = "the types of VST3's constants differ between systems"
)]

mod application;
mod audio;
mod events;
mod lists;
mod module;

use std::any::Any;
use std::ffi::{CStr, c_void};
use std::sync::LazyLock;
use std::{mem, ptr};

use fanwarp_dsp::Setting;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{
    kCanAutomate, kIsBypass, kIsHidden, kIsList, kIsReadOnly,
};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use self::application::Application;
use self::audio::Audio;
pub(crate) use self::audio::{block, bus};
use self::lists::Bytes;
pub(crate) use self::module::Module;
use super::{Gesture, Instance, MAX_BLOCK_SAMPLES, Parameter, Processor, param_id};

static MODULE: LazyLock<Module> = LazyLock::new(Module::load);

const PLATFORM: &CStr = cfg_select! {
    target_os = "linux" => c"X11EmbedWindowID",
    target_os = "macos" => c"NSView",
    windows => c"HWND",
};

#[track_caller]
pub(crate) fn ok(result: tresult) {
    assert_eq!(result, kResultOk);
}

/// One of the host's objects, as the plugin gets it.
fn face<C: Class, I: Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref().unwrap().as_ptr()
}

fn text(units: &[TChar]) -> String {
    String::from_utf16(units.split(|&unit| unit == 0).next().unwrap()).unwrap()
}

/// Whether the component accepts `state`. Its controller is not told.
pub(crate) fn load_component(component: &ComPtr<IComponent>, state: &[u8]) -> bool {
    let stream = ComWrapper::new(Bytes::from(state));
    unsafe { component.setState(face(&stream)) == kResultOk }
}

pub(crate) struct Vst3 {
    pub(crate) view: Option<ComPtr<IPlugView>>,
    pub(crate) component: ComPtr<IComponent>,
    pub(crate) processor: ComPtr<IAudioProcessor>,
    pub(crate) controller: ComPtr<IEditController>,
    /// Not every host calls `terminate` before it lets go.
    pub(crate) is_terminated_at_drop: bool,
    latency_samples: usize,
    /// Last, so that it sees what the plugin leaves behind.
    application: Checked,
}

struct Checked(ComWrapper<Application>);

impl Drop for Checked {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.0.assert_nothing_is_left();
        }
    }
}

impl Vst3 {
    pub(crate) fn new() -> Self {
        Self::from(&MODULE)
    }

    /// In a host of this name.
    pub(crate) fn in_host(name: &'static str) -> Self {
        Self::hosted(&MODULE, name)
    }

    pub(crate) fn from(module: &Module) -> Self {
        Self::hosted(module, "Fanwarp's tests")
    }

    fn hosted(module: &Module, name: &'static str) -> Self {
        let (component, application) = (module.create(), ComWrapper::new(Application::new(name)));
        let context: *mut IHostApplication = face(&application);
        let controller: ComPtr<IEditController> = component.cast().unwrap();
        unsafe {
            ok(component.initialize(context.cast()));
            ok(controller.setComponentHandler(face(&application)));
        }
        Self {
            view: None,
            processor: component.cast().unwrap(),
            controller,
            component,
            is_terminated_at_drop: true,
            latency_samples: 0,
            application: Checked(application),
        }
    }

    pub(crate) fn create_view(&self) -> ComPtr<IPlugView> {
        unsafe { ComPtr::from_raw(self.controller.createView(c"editor".as_ptr())) }.unwrap()
    }

    /// Whether the plugin takes this many channels in and out.
    pub(crate) fn arrange(&self, channels: [usize; 2]) -> bool {
        let [mut input, mut output] = channels.map(|count| match count {
            1 => SpeakerArr::kMono,
            _ => (1 << count) - 1,
        });
        unsafe {
            self.processor
                .setBusArrangements(&mut input, 1, &mut output, 1)
                == kResultOk
        }
    }

    fn info(&self, index: usize) -> Option<ParameterInfo> {
        let mut info = unsafe { mem::zeroed() };
        let is_there = unsafe { self.controller.getParameterInfo(index as i32, &mut info) };
        (is_there == kResultOk).then_some(info)
    }

    fn unit_name(&self, id: UnitID) -> String {
        let units: ComPtr<IUnitInfo> = self.controller.cast().unwrap();
        let describe = |index| unsafe {
            let mut info = mem::zeroed();
            ok(units.getUnitInfo(index, &mut info));
            info
        };
        let mut all = (0..unsafe { units.getUnitCount() }).map(describe);
        text(&all.find(|unit| unit.id == id).unwrap().name)
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        if self.is_terminated_at_drop {
            unsafe { self.component.terminate() };
        }
    }
}

impl Instance for Vst3 {
    fn parameter(&mut self, index: usize) -> Option<Parameter> {
        let (info, count) = (self.info(index), unsafe {
            self.controller.getParameterCount()
        });
        assert_eq!(info.is_some(), index < count as usize);
        let hidden = info.filter(|info| info.flags & kIsHidden != 0);
        if let Some(info) = hidden {
            // The SDK's rule for a hidden parameter.
            assert_eq!(info.flags & (kIsReadOnly | kCanAutomate), kIsReadOnly);
        }
        info.map(|info| Parameter {
            id: info.id,
            name: text(&info.title),
            group: self.unit_name(info.unitId),
            steps: info.stepCount as u32,
            is_list: info.flags & kIsList != 0,
            is_bypass: info.flags & kIsBypass != 0,
            is_hidden: hidden.is_some(),
            is_automatable: info.flags & kCanAutomate != 0,
        })
    }

    fn value(&mut self, setting: Setting) -> f64 {
        unsafe { self.controller.getParamNormalized(param_id(setting)) }
    }

    fn set_value(&mut self, setting: Setting, value: f64) {
        ok(unsafe { self.controller.setParamNormalized(param_id(setting), value) });
    }

    fn parse(&mut self, setting: Setting, text: &str) -> Option<f64> {
        let mut units: Vec<TChar> = text.encode_utf16().chain([0]).collect();
        let (id, text, mut value) = (param_id(setting), units.as_mut_ptr(), 0.0);
        let result = unsafe { self.controller.getParamValueByString(id, text, &mut value) };
        (result == kResultOk).then_some(value)
    }

    fn format(&mut self, setting: Setting, value: f64) -> String {
        let (id, mut number) = (param_id(setting), [0; 128]);
        ok(unsafe { (self.controller).getParamStringByValue(id, value, &mut number) });
        let unit = self.info(setting.index()).unwrap().units;
        format!("{} {}", text(&number), text(&unit)).trim().into()
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Bytes::default());
        ok(unsafe { self.component.getState(face(&stream)) });
        stream.take()
    }

    fn load_raw(&mut self, state: &[u8]) -> bool {
        let copy = ComWrapper::new(Bytes::from(state));
        load_component(&self.component, state)
            && unsafe { self.controller.setComponentState(face(&copy)) } == kResultOk
    }

    fn frame(&self, json: &[u8]) -> Vec<u8> {
        json.to_vec()
    }

    fn note_ports(&mut self) -> [usize; 2] {
        [BusDirections_::kInput, BusDirections_::kOutput].map(|direction| unsafe {
            (self.component).getBusCount(MediaTypes_::kEvent as i32, direction as i32) as usize
        })
    }

    fn activate(
        &mut self,
        rate_hz: f64,
        channels: [usize; 2],
        is_offline: bool,
    ) -> Box<dyn Processor> {
        assert!(self.arrange(channels));
        let mode = [ProcessModes_::kRealtime, ProcessModes_::kOffline][usize::from(is_offline)];
        let mut setup = ProcessSetup {
            processMode: mode as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: MAX_BLOCK_SAMPLES as i32,
            sampleRate: rate_hz,
        };
        unsafe {
            ok(self.processor.setupProcessing(&mut setup));
            ok(self.component.setActive(1));
            self.latency_samples = self.processor.getLatencySamples() as usize;
        }
        let values = Setting::ALL.iter().map(|&one| self.value(one)).collect();
        let application = self.application.0.clone();
        Box::new(Audio::start(self.processor.clone(), application, values))
    }

    fn deactivate(&mut self, processor: Box<dyn Processor>) {
        let audio = (processor as Box<dyn Any>).downcast::<Audio>().unwrap();
        audio.stop();
        ok(unsafe { self.component.setActive(0) });
    }

    fn latency_samples(&self) -> usize {
        self.latency_samples
    }

    fn idle(&mut self) {
        let played = mem::take(&mut self.application.0.record().played);
        for (setting, value) in played {
            self.set_value(setting, value);
        }
        self.application.0.run_timers();
    }

    fn take_restart_requests(&mut self) -> usize {
        mem::take(&mut self.application.0.record().restart_requests)
    }

    fn open_editor(&mut self, parent: *mut c_void, scale: f64) {
        let view = self.view.insert(self.create_view()).clone();
        ok(unsafe { view.setFrame(face(&self.application.0)) });
        self.scale_editor(scale);
        unsafe {
            let mut size = mem::zeroed();
            ok(view.getSize(&mut size));
            self.application.0.resize_frame(&size);
            ok(view.attached(parent, PLATFORM.as_ptr()));
        }
    }

    fn scale_editor(&mut self, scale: f64) -> bool {
        let view: ComPtr<IPlugViewContentScaleSupport> =
            self.view.as_ref().unwrap().cast().unwrap();
        unsafe { view.setContentScaleFactor(scale as f32) == kResultOk }
    }

    fn frame_size(&self) -> [u32; 2] {
        self.application.0.record().frame_size
    }

    fn close_editor(&mut self) {
        let view = self.view.take().unwrap();
        unsafe {
            ok(view.removed());
            ok(view.setFrame(ptr::null_mut()));
        }
    }

    fn is_dirty(&mut self) -> bool {
        self.application.0.record().is_dirty
    }

    fn take_gestures(&mut self) -> Vec<Gesture> {
        mem::take(&mut self.application.0.record().gestures)
    }
}
