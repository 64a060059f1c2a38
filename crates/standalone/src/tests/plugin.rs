//! A plugin that is only an engine, which a test can make fail.

use std::error::Error;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use fanwarp_dsp::{Engine, Settings};
use fanwarp_editor::EditorState;
use fanwarp_editor::feed::Transport;
use fanwarp_editor::song::SharedSong;

use crate::plugin::{Plugin, Processor};

#[derive(Clone, Default)]
pub(crate) struct BarePlugin {
    settings: Arc<Mutex<Settings>>,
    song: Arc<SharedSong>,
    has_failed: Arc<AtomicBool>,
    transport: Arc<Mutex<Transport>>,
    sounding_samples: Arc<AtomicUsize>,
}

impl BarePlugin {
    pub(super) fn set_settings(&self, settings: &Settings) {
        *self.settings.lock().unwrap() = *settings;
    }

    /// What came with the last block.
    pub(super) fn transport(&self) -> Transport {
        *self.transport.lock().unwrap()
    }

    /// How many samples other than zero have come in.
    pub(crate) fn sounding_samples(&self) -> usize {
        self.sounding_samples.load(Relaxed)
    }

    pub(super) fn fail(&self) {
        self.has_failed.store(true, Relaxed);
    }
}

impl Plugin for BarePlugin {
    fn settings(&self) -> Settings {
        *self.settings.lock().unwrap()
    }

    fn editor_state(&self) -> EditorState {
        EditorState::default()
    }

    fn song(&self) -> Arc<SharedSong> {
        self.song.clone()
    }

    fn restore(&self, settings: &Settings, _: EditorState) {
        self.set_settings(settings);
    }

    fn processor(&self) -> Box<dyn Processor> {
        Box::new(BareProcessor {
            plugin: self.clone(),
            engine: None,
        })
    }

    fn run_window(&self) -> Result<(), Box<dyn Error>> {
        Err("it has no window".into())
    }
}

struct BareProcessor {
    plugin: BarePlugin,
    engine: Option<Engine>,
}

impl Processor for BareProcessor {
    fn activate(&mut self, sample_rate_hz: u32) {
        self.engine = Engine::new(sample_rate_hz, 2).ok();
        self.plugin.has_failed.store(false, Relaxed);
    }

    fn has_failed(&self) -> bool {
        self.plugin.has_failed.load(Relaxed)
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], transport: Transport) {
        *self.plugin.transport.lock().unwrap() = transport;
        let sounding = left.iter().filter(|&&sample| sample != 0.0).count();
        self.plugin.sounding_samples.fetch_add(sounding, Relaxed);
        let has_failed = self.has_failed();
        if let Some(engine) = self.engine.as_mut().filter(|_| !has_failed) {
            engine.set_settings(&self.plugin.settings());
            engine.process(&mut [left, right]);
        }
    }
}
