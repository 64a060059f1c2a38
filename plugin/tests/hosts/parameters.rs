//! The settings as a host lists, shows and types them.

use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::Kind;

use crate::host::{Format, Parameter, Plugin, param_id};
use crate::signals::*;

in_both_formats![
    the_released_parameters_keep_their_places_ids_and_steps,
    the_released_parameters_keep_their_ranges_and_tapers,
    every_setting_is_listed_and_a_choice_is_a_list,
    typed_values_are_shown_with_their_unit,
    a_control_that_returns_to_its_default_is_exactly_neutral,
];

/// The released parameters in their order, each with its id and its steps. Projects store automation
/// by these, so the list only ever grows at its end.
#[rustfmt::skip]
const RELEASED: [(u32, u32); 86] = [
    (3273, 0), (3274, 0), (3275, 0), (3276, 0), (3277, 0), (3278, 0), (3279, 0), (3280, 0),
    (3281, 0), (101511, 0), (101512, 0), (101513, 0), (101514, 0), (101515, 0), (101516, 0),
    (101517, 0), (483246332, 0), (1688288399, 0), (12579716, 0), (3560125, 0), (1843237457, 0),
    (31625145, 0), (1753505267, 0), (941220989, 0), (108124, 0), (1322673149, 0), (773352680, 1),
    (1044975047, 4), (3536095, 17), (3357091, 3), (564403871, 0), (819957021, 0), (819956783, 0),
    (3641992, 2), (2096253127, 4), (1420097723, 2), (1523876224, 4), (216204101, 1),
    (256104688, 46), (422621573, 0), (1284931253, 0),
    (1466835651, 0), (553390054, 0), (1155669854, 0), (74569486, 0), (796506331, 0),
    (955390465, 0), (106079, 11), (109250890, 13), (1107789654, 1), (939516353, 1),
    (1107789655, 1), (1827020034, 1), (1107789656, 1), (1107789657, 1), (1454543748, 1),
    (1107789658, 1), (194563781, 1), (1107789652, 1), (1311992639, 1), (1107789653, 1),
    (501713200, 2),
    (3552453, 0), (1126158052, 0), (604523573, 0), (95461732, 0), (1336493375, 16),
    (1095118463, 0), (589524381, 0), (1771717539, 0), (1336493376, 16), (1123747614, 0),
    (590447902, 0), (2111746724, 0), (1336493377, 16), (1152376765, 0), (591371423, 0),
    (304292261, 0), (1336493378, 16), (1181005916, 0), (592294944, 0), (644321446, 0),
    (1140956802, 0), (540937479, 0), (1250977819, 1), (837550867, 1),
];

fn the_released_parameters_keep_their_places_ids_and_steps(format: Format) {
    let mut plugin = Plugin::new(format);
    for (index, released) in RELEASED.into_iter().enumerate() {
        let parameter = plugin.instance.parameter(index).unwrap();
        assert_eq!((parameter.id, parameter.steps), released);
    }
}

/// A host stores automation as a share of the travel, so a share must keep its value.
fn the_released_parameters_keep_their_ranges_and_tapers(format: Format) {
    let gains = Setting::HARMONICS.into_iter().chain([
        Setting::OddGain,
        Setting::EvenGain,
        Setting::HarmonicGain,
        Setting::ResidualGain,
        Setting::UnvoicedGain,
        Setting::OutputGain,
    ]);
    let linear = gains.map(|gain| (gain, -60.0, 18.0)).chain([
        (Setting::Tilt, -12.0, 12.0),
        (Setting::VibratoDepth, 0.0, 200.0),
        (Setting::Mix, 0.0, 100.0),
        (Setting::Sensitivity, 0.0, 100.0),
        (Setting::Tuning, 400.0, 480.0),
        (Setting::PitchShift, -12.0, 12.0),
        (Setting::FormantShift, -12.0, 12.0),
        (Setting::Correction, 0.0, 100.0),
        (Setting::CorrectionTime, 0.0, 500.0),
        (Setting::VibratoAdd, 0.0, 200.0),
        (Setting::VibratoSpeed, 3.0, 9.0),
        (Setting::Tame, 0.0, 100.0),
        (Setting::Deess, 0.0, 24.0),
        (Setting::LeadGain, -60.0, 6.0),
        (Setting::Humanize, 0.0, 100.0),
    ]);
    let linear = linear.chain(Setting::VOICES.into_iter().flat_map(|voice| {
        [
            (voice.gain, -60.0, 6.0),
            (voice.pan, -100.0, 100.0),
            (voice.formant, -12.0, 12.0),
        ]
    }));
    // A power law, with the geometric mean at mid-travel.
    let skewed = |(setting, min, max): (Setting, f64, f64)| {
        let middle = ((min * max).sqrt() - min) / (max - min);
        (setting, min, max, middle.log(0.5))
    };
    let logarithmic = [
        (Setting::F0Min, 30.0, 4200.0),
        (Setting::F0Max, 30.0, 4200.0),
        (Setting::RateMax, 1.0, 16.0),
        (Setting::TameFrom, 100.0, 16_000.0),
        (Setting::TameTo, 100.0, 16_000.0),
    ];
    let tapers = linear.map(|(setting, min, max)| (setting, min, max, 1.0));
    let mut plugin = Plugin::new(format);
    for (setting, min, max, exponent) in tapers.chain(logarithmic.map(skewed)) {
        for share in [0.25_f64, 0.5, 0.75] {
            let value = min + (max - min) * share.powf(exponent);
            let found = plugin.instance.parse(setting, &value.to_string()).unwrap();
            assert!(
                (found - share).abs() < 1e-3,
                "{setting:?}: {found} for {share}"
            );
        }
    }
}

fn every_setting_is_listed_and_a_choice_is_a_list(format: Format) {
    let mut plugin = Plugin::new(format);
    for (index, &setting) in Setting::ALL.iter().enumerate() {
        let (steps, is_choice) = match setting.kind() {
            Kind::Choice(choices) => (choices.len() as u32 - 1, true),
            Kind::Count { min, max } => (max - min, false),
            Kind::Gain | Kind::Number { .. } => (0, false),
        };
        let expected = Parameter {
            id: param_id(setting),
            name: setting.name().into(),
            group: setting.group().name().into(),
            steps,
            is_list: is_choice && setting != Setting::Bypass,
            is_bypass: setting == Setting::Bypass,
            is_hidden: false,
            is_automatable: ![Setting::Mode, Setting::LowLatency].contains(&setting),
        };
        assert_eq!(plugin.instance.parameter(index), Some(expected));
    }
    // Only those that stand for MIDI controllers in VST3 follow.
    let rest = (Setting::ALL.len()..).map_while(|index| plugin.instance.parameter(index));
    let hidden: Vec<_> = rest.map(|parameter| parameter.is_hidden).collect();
    assert_eq!(
        hidden,
        vec![true; if format == Format::Vst3 { 2 } else { 0 }]
    );
}

fn typed_values_are_shown_with_their_unit(format: Format) {
    for (setting, typed, shown) in [
        (Setting::H3, "-6,5db", "-6.5 dB"),
        (Setting::H3, "off", "-inf dB"),
        (Setting::Mix, "50%", "50 %"),
        (Setting::F0Max, "1.2 kHz", "1200.0 Hz"),
        (Setting::Mode, "live", "Live"),
        (Setting::RateCount, "21", "21"),
        (Setting::Bypass, "on", "On"),
    ] {
        assert_eq!(
            Plugin::with(format, &[(setting, typed)]).shown(setting),
            shown
        );
    }
    assert_eq!(
        Plugin::new(format).instance.parse(Setting::H3, "loud"),
        None
    );
}

fn a_control_that_returns_to_its_default_is_exactly_neutral(format: Format) {
    let mut plugin = Plugin::new(format);
    let mut events = Vec::new();
    for &setting in Setting::ALL {
        for value in [*setting.range().end(), setting.default_value()] {
            events.push(plugin.change(0, setting, &setting.encode(value)));
        }
    }
    let (untouched, input) = (plugin.save(), note(1, NOTE_SAMPLES));
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    assert_same(
        &stream.automate(&input, &events),
        &delayed(&input, plugin.latency_samples()),
    );
    plugin.stop(stream);
    assert_eq!(
        String::from_utf8_lossy(&plugin.save()),
        String::from_utf8_lossy(&untouched)
    );
}
