//! The settings as a host lists, shows and types them.

use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::Kind;

use crate::host::{Format, Parameter, Plugin, param_id};
use crate::signals::*;

in_both_formats![
    the_released_parameters_keep_their_places_ids_and_steps,
    every_setting_is_listed_and_a_choice_is_a_list,
    typed_values_are_shown_with_their_unit,
    a_control_that_returns_to_its_default_is_exactly_neutral,
];

/// The first release's parameters in their order, each with its id and its steps. Projects store
/// automation by these, so the list must never be edited.
#[rustfmt::skip]
const RELEASED: [(u32, u32); 41] = [
    (3273, 0), (3274, 0), (3275, 0), (3276, 0), (3277, 0), (3278, 0), (3279, 0), (3280, 0),
    (3281, 0), (101511, 0), (101512, 0), (101513, 0), (101514, 0), (101515, 0), (101516, 0),
    (101517, 0), (483246332, 0), (1688288399, 0), (12579716, 0), (3560125, 0), (1843237457, 0),
    (31625145, 0), (1753505267, 0), (941220989, 0), (108124, 0), (1322673149, 0), (773352680, 1),
    (1044975047, 4), (3536095, 17), (3357091, 3), (564403871, 0), (819957021, 0), (819956783, 0),
    (3641992, 2), (2096253127, 4), (1420097723, 2), (1523876224, 4), (216204101, 1),
    (256104688, 46), (422621573, 0), (1284931253, 0),
];

fn the_released_parameters_keep_their_places_ids_and_steps(format: Format) {
    let mut plugin = Plugin::new(format);
    for (index, released) in RELEASED.into_iter().enumerate() {
        let parameter = plugin.instance.parameter(index).unwrap();
        assert_eq!((parameter.id, parameter.steps), released);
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
            is_automatable: setting != Setting::Mode,
        };
        assert_eq!(plugin.instance.parameter(index), Some(expected));
    }
    assert_eq!(plugin.instance.parameter(Setting::ALL.len()), None);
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
