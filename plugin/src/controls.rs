//! What the standalone program adds to the editor: a choice of source and an output mute.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

/// Where the standalone program's input comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// The live input.
    Microphone,
    /// The file named on the command line, looped.
    File,
    /// The built-in synthetic singer.
    Singer,
}

impl Source {
    const ALL: [Self; 3] = [Self::Microphone, Self::File, Self::Singer];
}

/// Shared by the editor, which sets it, and the audio thread, which obeys it.
#[derive(Debug)]
pub(crate) struct Controls {
    has_microphone: bool,
    has_output: bool,
    file_name: Option<String>,
    source: AtomicUsize,
    muted: AtomicBool,
}

impl Controls {
    /// Starts on the first there is of the file, the microphone and the singer.
    #[cfg(any(feature = "standalone", test))]
    pub(crate) fn new(has_microphone: bool, has_output: bool, file_name: Option<String>) -> Self {
        let controls = Self {
            has_microphone,
            has_output,
            source: AtomicUsize::new(Source::Singer as usize),
            muted: AtomicBool::new(false),
            file_name,
        };
        controls.select(Source::Microphone);
        controls.select(Source::File);
        controls
    }

    /// The sources that can be selected.
    pub(crate) fn sources(&self) -> impl Iterator<Item = Source> {
        Source::ALL.into_iter().filter(|source| match source {
            Source::Microphone => self.has_microphone,
            Source::File => self.file_name.is_some(),
            Source::Singer => true,
        })
    }

    /// What to call `source` in a menu.
    pub(crate) fn label(&self, source: Source) -> &str {
        match source {
            Source::Microphone => "Microphone",
            Source::File => self.file_name.as_deref().unwrap_or("File"),
            Source::Singer => "Built-in singer",
        }
    }

    /// The selected source.
    pub(crate) fn source(&self) -> Source {
        Source::ALL[self.source.load(SeqCst)]
    }

    /// Changes to `source`, if there is one. Changing to the microphone mutes the output, against
    /// feedback, and changing from it unmutes.
    pub(crate) fn select(&self, source: Source) {
        let previous = self.source();
        if source == previous || !self.sources().any(|available| available == source) {
            return;
        }
        // In this order, the microphone is never both selected and audible by accident.
        if source == Source::Microphone {
            self.set_muted(true);
        }
        self.source.store(source as usize, SeqCst);
        if previous == Source::Microphone {
            self.set_muted(false);
        }
    }

    /// Whether the output is muted. The picture goes on regardless.
    pub(crate) fn muted(&self) -> bool {
        self.muted.load(SeqCst)
    }

    /// Mutes or unmutes the output.
    pub(crate) fn set_muted(&self, muted: bool) {
        self.muted.store(muted, SeqCst);
    }

    /// Whether there is a sound card to play through.
    pub(crate) fn has_output(&self) -> bool {
        self.has_output
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn live_input_starts_muted_and_recordings_do_not() {
        let start = |has_microphone, file_name: Option<&str>| {
            let controls = Controls::new(has_microphone, true, file_name.map(Into::into));
            (controls.source(), controls.muted())
        };
        assert_eq!(start(true, None), (Source::Microphone, true));
        assert_eq!(start(true, Some("take.wav")), (Source::File, false));
        assert_eq!(start(false, None), (Source::Singer, false));
    }

    #[test]
    fn only_a_change_to_the_microphone_mutes() {
        let controls = Controls::new(true, true, Some("take.wav".into()));
        controls.select(Source::Microphone);
        assert!(controls.muted());
        controls.set_muted(false);
        controls.select(Source::Microphone);
        assert!(!controls.muted());
    }
}
