//! The settings that pick from a list.

/// One entry of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// What files and the command line call it.
    pub id: &'static str,
    /// What people see.
    pub name: &'static str,
}

pub(super) const fn choice(id: &'static str, name: &'static str) -> Choice {
    Choice { id, name }
}

/// Declares an enum and its list of choices together, so that their orders cannot differ.
macro_rules! choices {
    ($(#[$doc:meta])* $type:ident { $($(#[$variant_doc:meta])* $variant:ident = $id:literal, $name:literal;)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $type {
            /// Every variant, in the order of its setting's values.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
            pub(super) const CHOICES: &[super::Choice] = &[$(super::choices::choice($id, $name)),*];
        }
    };
}
pub(super) use choices;

choices! {
    /// The part of the sound that is heard.
    Listen {
        /// The whole result.
        Mix = "mix", "Mix";
        /// The harmonics, after their gains.
        Harmonics = "harmonics", "Harmonics";
        /// All the rest, after its gains.
        Residual = "residual", "Residual";
        /// The result minus the input.
        Change = "change", "Change";
        /// The unedited input through the forward and inverse transform.
        Resynthesis = "resynthesis", "Resynthesis";
    }
}

choices! {
    /// The trade between latency and resolution.
    Mode {
        /// Analyses, and leaves the audio alone. No latency.
        Monitor = "monitor", "Monitor";
        /// At most 15 ms of latency.
        Live = "live", "Live";
        /// At most 60 ms of latency.
        Balanced = "balanced", "Balanced";
        /// Twice the window, and at most 110 ms of latency.
        Fine = "fine", "Fine";
    }
}

impl Mode {
    /// The lowest pitch that its window can resolve.
    pub fn lowest_pitch_hz(self) -> f32 {
        match self {
            Self::Live => 80.0,
            Self::Monitor | Self::Balanced => 50.0,
            Self::Fine => 30.0,
        }
    }
}

choices! {
    /// What is followed.
    Source {
        /// Any one voice or instrument. All that sounds with it is moved with it.
        Any = "any", "Any";
        /// A singer, even over a band. Only the singer's harmonics are moved.
        Voice = "voice", "Voice";
    }
}

choices! {
    /// How closely time follows the pitch.
    WarpKind {
        /// Not at all: the plain Fourier transform.
        Off = "off", "Off";
        /// The fan chirp, at the estimator's own rate.
        Linear = "linear", "Linear";
        /// The refined rate, and the pitch's curvature too.
        Curved = "curved", "Curved";
    }
}

choices! {
    /// How the pitch rate is found.
    Estimator {
        /// The peak of the gathered log-spectrum (Trzos 3.3).
        Gathered = "gathered", "Gathered";
        /// The best harmonic-to-noise ratio (Trzos 3.4).
        Synthesis = "synthesis", "Synthesis";
        /// The least flat spectrum (Trzos 3.1).
        Flatness = "flatness", "Flatness";
        /// Predicted from the pitch track (Weruaga and Képesi, appendix A).
        Predictive = "predictive", "Predictive";
        /// From the shape of the strongest peaks (Master and Liu).
        Peak = "peak", "Peak";
    }
}

choices! {
    /// The spacing of the candidate rates.
    RateGrid {
        /// Equal steps.
        Uniform = "uniform", "Uniform";
        /// Closest where real rates are most common (Apolinário and Biscainho).
        Density = "density", "Density";
    }
}

choices! {
    /// What the sung notes are sent as.
    MidiOut {
        /// Nothing is sent.
        Off = "off", "Off";
        /// Notes alone.
        Notes = "notes", "Notes";
        /// Notes, and a pitch bend of two semitones that follows the voice.
        Bend = "bend", "Notes and Bend";
    }
}

pub(super) const SWITCH: &[Choice] = &[choice("off", "Off"), choice("on", "On")];

pub(super) const INTERPOLATORS: &[Choice] = &[
    choice("linear", "Linear"),
    choice("cubic", "Cubic"),
    choice("pchip", "PCHIP"),
    choice("spline", "Spline"),
    choice("sinc", "Sinc"),
];

pub(super) const OVERSAMPLINGS: &[Choice] =
    &[choice("1", "1x"), choice("2", "2x"), choice("4", "4x")];

pub(super) const SOLOS: &[Choice] = &[
    choice("off", "Off"),
    choice("1", "1"),
    choice("2", "2"),
    choice("3", "3"),
    choice("4", "4"),
    choice("5", "5"),
    choice("6", "6"),
    choice("7", "7"),
    choice("8", "8"),
    choice("9", "9"),
    choice("10", "10"),
    choice("11", "11"),
    choice("12", "12"),
    choice("13", "13"),
    choice("14", "14"),
    choice("15", "15"),
    choice("16", "16"),
    choice("17", "17+"),
];
