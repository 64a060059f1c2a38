//! One instance of the plugin: its life cycle, buses and state.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError, Weak};

use fanwarp_editor::feed::Feed;
use nice_plug::plugin::PluginState;
use serde::Deserialize;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::Vst::SpeakerArr::kStereo;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr};

use super::audio::Audio;
use super::buffers::Buffers;
use super::context;
use super::ffi::{keep, outcome, read_all, reply, utf16, write_all};
use super::link::Link;
use super::timer::Timer;
use super::view::Attachment;
use crate::core::layout::Layout;
use crate::core::params::Parameters;
use crate::core::processor;
use crate::core::state;
use crate::editor::Editor;
use crate::fault::{catch_panic, lock};

/// With the editor closed, the timer only looks for a change of latency that came by no UI call.
const TICK_MS: u64 = 100;
const MIDI_CHANNELS: usize = 16;
const AUDIO: MediaType = MediaTypes_::kAudio as MediaType;
const EVENT: MediaType = MediaTypes_::kEvent as MediaType;
const INPUT: BusDirection = BusDirections_::kInput as BusDirection;
const SAMPLE_32: i32 = SymbolicSampleSizes_::kSample32 as i32;

pub(super) struct Instance {
    pub(super) params: Arc<Parameters>,
    pub(super) link: Arc<Link>,
    editor: Editor,
    views: Mutex<Vec<Weak<Attachment>>>,
    run_loop: Mutex<Option<ComPtr<IRunLoop>>>,
    timer: Mutex<Option<Timer>>,
    /// The speakers of the input and of the output, which always make a [`Layout`].
    arrangements: Mutex<[SpeakerArrangement; 2]>,
    is_on_output_time: AtomicBool,
    /// Locked to activate. The audio thread never waits for it.
    audio: Mutex<Audio>,
    /// These two are requests that the audio thread takes up at its next block.
    must_reset: AtomicBool,
    must_reload: AtomicBool,
}

impl Class for Instance {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IProcessContextRequirements,
        IEditController,
        IMidiMapping,
        IUnitInfo,
    );
}

impl Instance {
    pub(super) fn new(run_loop: Option<ComPtr<IRunLoop>>) -> Self {
        let (params, feed) = (Arc::new(Parameters::default()), Arc::new(Feed::default()));
        let editor = Editor::new(params.clone(), feed.clone(), None);
        Self {
            link: Arc::new(Link::new(params.clone())),
            views: Mutex::default(),
            run_loop: Mutex::new(run_loop),
            timer: Mutex::default(),
            arrangements: Mutex::new([kStereo; 2]),
            is_on_output_time: AtomicBool::new(false),
            audio: Mutex::new(Audio::new(params.clone(), feed, editor.song().clone())),
            editor,
            must_reset: AtomicBool::new(false),
            must_reload: AtomicBool::new(true),
            params,
        }
    }

    pub(super) fn create_view(&self) -> Option<ComPtr<IPlugView>> {
        let run_loop = lock(&self.run_loop).clone();
        let (view, attachment) =
            Attachment::create(self.editor.clone(), self.link.clone(), run_loop)?;
        let mut views = lock(&self.views);
        views.retain(|view| view.strong_count() > 0);
        views.push(Arc::downgrade(&attachment));
        Some(view)
    }

    fn layout(&self) -> Layout {
        layout_of(*lock(&self.arrangements)).unwrap_or_default()
    }

    fn prepare(&self) {
        let (rate_hz, layout) = (self.link.sample_rate_hz(), self.layout());
        lock(&self.audio).activate(rate_hz, layout, self.is_on_output_time.load(SeqCst));
        self.must_reload.store(true, SeqCst);
    }

    /// Lets go of the host's handler and timer, and closes a view that the host has left open.
    fn shut_down(&self) {
        let views = std::mem::take(&mut *lock(&self.views));
        let open = views.iter().filter_map(Weak::upgrade);
        open.for_each(|view| view.close());
        let (timer, run_loop) = (lock(&self.timer).take(), lock(&self.run_loop).take());
        drop((timer, run_loop));
        self.link.set_handler(None);
    }

    fn load(&self, stream: &ComPtr<IBStream>) -> Option<()> {
        // Some hosts pad what they stored, so whatever follows the JSON is left unread.
        let bytes = read_all(stream)?;
        let stored = PluginState::deserialize(&mut serde_json::Deserializer::from_slice(&bytes));
        let stored = stored.ok()?;
        self.params.set_all(&state::settings(&stored));
        self.must_reload.store(true, SeqCst);
        state::restore_editor(&stored.fields, &self.editor);
        self.link.announce_latency();
        Some(())
    }

    fn save(&self, stream: &ComPtr<IBStream>) -> bool {
        let stored = state::capture(&self.params.settings(), &self.editor);
        serde_json::to_vec(&stored).is_ok_and(|json| write_all(stream, &json))
    }

    fn bus(&self, media: MediaType, direction: BusDirection, index: i32) -> Option<BusInfo> {
        let (name, channels) = match (media, direction == INPUT, index) {
            (AUDIO, true, 0) => ("Input", self.layout().inputs()),
            (AUDIO, false, 0) => ("Output", self.layout().outputs()),
            (EVENT, true, 0) => ("Keys", MIDI_CHANNELS),
            (EVENT, false, 0) => ("Notes", MIDI_CHANNELS),
            _ => return None,
        };
        Some(BusInfo {
            mediaType: media,
            direction,
            channelCount: channels as i32,
            name: utf16(name),
            busType: BusTypes_::kMain as BusType,
            flags: BusInfo_::BusFlags_::kDefaultActive as u32,
        })
    }
}

fn layout_of(arrangements: [SpeakerArrangement; 2]) -> Option<Layout> {
    let [inputs, outputs] = arrangements.map(|speakers| speakers.count_ones() as usize);
    Layout::of(inputs, outputs)
}

impl Drop for Instance {
    /// Not every host calls `terminate` first.
    fn drop(&mut self) {
        catch_panic(|| self.shut_down());
    }
}

impl IPluginBaseTrait for Instance {
    /// Some hosts call this twice, for the component and for its controller.
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host's word.
        let context = unsafe { keep(context) };
        outcome(|| {
            self.link.adopt_thread();
            if let Some(host) = context.as_ref().and_then(ComPtr::cast) {
                (self.is_on_output_time).store(context::is_on_output_time(&host), SeqCst);
            }
            let mut run_loop = lock(&self.run_loop);
            *run_loop = context.and_then(|host| host.cast()).or(run_loop.take());
            let link = Arc::downgrade(&self.link);
            let start = |run_loop| Timer::start(run_loop, TICK_MS, link);
            *lock(&self.timer) = run_loop.clone().and_then(start);
            true
        })
    }

    unsafe fn terminate(&self) -> tresult {
        outcome(|| {
            self.shut_down();
            true
        })
    }
}

impl IComponentTrait for Instance {
    /// It has no class of its own: hosts ask the component for it.
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNotImplemented
    }

    unsafe fn setIoMode(&self, _: IoMode) -> tresult {
        kNotImplemented
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> i32 {
        self.bus(media, direction, 0).is_some().into()
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
        info: *mut BusInfo,
    ) -> tresult {
        // SAFETY: the host's word.
        unsafe { reply(info, || self.bus(media, direction, index)) }
    }

    unsafe fn getRoutingInfo(&self, _: *mut RoutingInfo, _: *mut RoutingInfo) -> tresult {
        kNotImplemented
    }

    /// Nothing is noted: an inactive bus shows in each block, by having no buffers or no list.
    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
        _: TBool,
    ) -> tresult {
        match self.bus(media, direction, index) {
            Some(_) => kResultOk,
            None => kInvalidArgument,
        }
    }

    unsafe fn setActive(&self, is_active: TBool) -> tresult {
        outcome(|| {
            if is_active != 0 {
                self.prepare();
            }
            true
        })
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's word.
        let stream = unsafe { keep(stream) };
        outcome(|| stream.and_then(|stream| self.load(&stream)).is_some())
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's word.
        let stream = unsafe { keep(stream) };
        outcome(|| stream.is_some_and(|stream| self.save(&stream)))
    }
}

impl IAudioProcessorTrait for Instance {
    /// Takes any [`Layout`]. A refusal changes nothing.
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        if (input_count, output_count) != (1, 1) || inputs.is_null() || outputs.is_null() {
            return kResultFalse;
        }
        // SAFETY: the host's word, for one bus each way.
        let arrangements = unsafe { [*inputs, *outputs] };
        if layout_of(arrangements).is_none() {
            return kResultFalse;
        }
        *lock(&self.arrangements) = arrangements;
        kResultOk
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: i32,
        arrangement: *mut SpeakerArrangement,
    ) -> tresult {
        let answer =
            (index == 0).then(|| lock(&self.arrangements)[usize::from(direction != INPUT)]);
        // SAFETY: the host's word.
        unsafe { reply(arrangement, || answer) }
    }

    unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
        outcome(|| size == SAMPLE_32)
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        self.link.report_latency()
    }

    /// A host may suspend a plugin after its tail, which would lose the keys that are held.
    unsafe fn getTailSamples(&self) -> u32 {
        if self.params.settings().follows_keys() {
            return kInfiniteTail;
        }
        processor::tail_samples(self.link.sample_rate_hz())
    }

    /// Prepares at once, since hosts ask for the latency and the tail before they activate.
    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's word.
        let setup = unsafe { setup.as_ref() };
        let Some(setup) = setup.filter(|setup| setup.symbolicSampleSize == SAMPLE_32) else {
            return kResultFalse;
        };
        outcome(|| {
            let sample_rate_hz = setup.sampleRate.round() as u32;
            self.link.set_sample_rate_hz(sample_rate_hz);
            self.prepare();
            self.link.correct_assumed_latency();
            true
        })
    }

    /// Starting is how a VST3 host says that the audio before is not to be heard again.
    unsafe fn setProcessing(&self, is_processing: TBool) -> tresult {
        if is_processing != 0 {
            self.must_reset.store(true, SeqCst);
            self.must_reload.store(true, SeqCst);
        }
        kResultOk
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host's word.
        let Some(data) = (unsafe { data.as_ref() }) else {
            return kInvalidArgument;
        };
        if data.numSamples > 0 && data.symbolicSampleSize != SAMPLE_32 {
            return kInvalidArgument;
        }
        let audio = match self.audio.try_lock() {
            Ok(audio) => Some(audio),
            Err(TryLockError::Poisoned(audio)) => Some(audio.into_inner()),
            // Some hosts reactivate a plugin without stopping its audio.
            Err(TryLockError::WouldBlock) => None,
        };
        let play = |mut audio: MutexGuard<Audio>| {
            if self.must_reset.swap(false, SeqCst) {
                audio.reset();
            }
            if self.must_reload.swap(false, SeqCst) {
                audio.reload();
            }
            // SAFETY: the host's word, which covers all that `data` points to.
            unsafe { audio.process(data) };
        };
        if catch_panic(|| audio.map(play)).flatten().is_none() {
            // SAFETY: the same.
            unsafe { Buffers::of(data) }.silence();
        }
        kResultOk
    }
}

impl IProcessContextRequirementsTrait for Instance {
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        context::REQUIREMENTS
    }
}
