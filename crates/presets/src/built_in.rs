//! The presets that come with the product, by the job that they do.

macro_rules! files {
    ($($stem:literal),*) => {
        &[$(include_str!(concat!("../built-in/", $stem, ".toml"))),*]
    };
}

/// Each group's name, and the texts of its presets. The neutral preset is in no group.
pub(crate) const GROUPS: &[(&str, &[&str])] = &[
    ("", files!["neutral"]),
    (
        "Clean up",
        files![
            "less-breath",
            "less-harshness",
            "less-sibilance",
            "tame-the-fundamental"
        ],
    ),
    (
        "Tone",
        files!["more-air", "warmer", "more-presence", "hollow"],
    ),
    (
        "Tuning",
        files![
            "natural-tuning",
            "hard-tuning",
            "straight-tone",
            "wider-vibrato"
        ],
    ),
    (
        "Harmony",
        files![
            "double",
            "third-above",
            "trio",
            "octave-stack",
            "keyboard-choir"
        ],
    ),
    (
        "Character",
        files!["octave-down", "larger-voice", "smaller-voice"],
    ),
    (
        "Study",
        files![
            "harmonics-only",
            "breath-only",
            "practice-monitor",
            "lesson-with-a-piano",
            "bass"
        ],
    ),
];
