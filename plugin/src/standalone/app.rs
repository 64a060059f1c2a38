//! The standalone program as nice-plug's wrapper sees it.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use nice_plug::prelude::*;

use super::pacer::Pacer;
use super::player::Player;
use crate::controls::Controls;
use crate::editor::Editor;
use crate::feed::Feed;
use crate::params::Parameters;
use crate::plugin::{Fanwarp, layout};
use crate::processor::Processor;

/// The place of the layout without inputs in [`App::AUDIO_IO_LAYOUTS`], counted from 1.
pub(super) const OUTPUT_ONLY_LAYOUT: usize = 2;
/// Without a window the wrapper would play for ever, and say why only once it is stopped.
const WINDOW_TIMEOUT: Duration = Duration::from_secs(30);

thread_local! {
    /// The wrapper makes its plugin by `Default`, so a prepared one has to wait for it here.
    static PREPARED: Cell<Option<App>> = const { Cell::new(None) };
}

pub(super) struct App {
    params: Arc<Parameters>,
    feed: Arc<Feed>,
    controls: Arc<Controls>,
    processor: Processor,
    player: Player,
    pacer: Option<Pacer>,
    /// When to give up on a window that has not opened yet.
    window_deadline: Option<Instant>,
}

impl App {
    pub(super) fn new(controls: Arc<Controls>, player: Player, pacer: Option<Pacer>) -> Self {
        let feed = Arc::new(Feed::default());
        Self {
            params: Arc::default(),
            processor: Processor::new(feed.clone()),
            feed,
            controls,
            player,
            pacer,
            window_deadline: Some(Instant::now() + WINDOW_TIMEOUT),
        }
    }

    /// Runs until the window closes. If it returns `false`, the wrapper has printed the cause.
    pub(super) fn run(self, wrapper_args: Vec<String>) -> bool {
        PREPARED.set(Some(self));
        nice_export_standalone_with_args::<Self, _>(wrapper_args)
    }
}

impl Default for App {
    fn default() -> Self {
        PREPARED.take().expect("only `App::run` starts the wrapper")
    }
}

impl Plugin for App {
    const NAME: &'static str = Fanwarp::NAME;
    const VENDOR: &'static str = Fanwarp::VENDOR;
    const URL: &'static str = Fanwarp::URL;
    const EMAIL: &'static str = Fanwarp::EMAIL;
    const VERSION: &'static str = Fanwarp::VERSION;
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[layout(2, 2), layout(0, 2)];

    type Editor = <Fanwarp as Plugin>::Editor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let controls = Some(self.controls.clone());
        Some(Editor::new(
            self.params.clone(),
            self.feed.clone(),
            controls,
        ))
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.processor
            .activate(layout, config, &self.params.settings());
        true
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let now = Instant::now();
        if self.feed.is_open() {
            self.window_deadline = None;
        } else if self.window_deadline.is_some_and(|deadline| now > deadline) {
            return ProcessStatus::Error("the window did not open; it needs OpenGL");
        }
        let [left, right] = buffer.as_slice() else {
            return ProcessStatus::Error("the output is not stereo");
        };
        let settings = self.params.settings();
        let blocks = self
            .pacer
            .as_mut()
            .map_or(1, |pacer| pacer.blocks_due(now, left.len()));
        for _ in 0..blocks {
            self.player.read(left, right);
            self.processor.process(&mut [left, right], &settings);
            self.player.finish(left, right);
        }
        ProcessStatus::Normal
    }
}
