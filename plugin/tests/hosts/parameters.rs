//! The settings as a host lists, shows and types them.

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use fanwarp_dsp::Setting;

use crate::host::{Plugin, param_id};
use crate::signals::*;

#[test]
fn every_setting_is_listed_with_its_id_name_and_group() {
    let mut plugin = Plugin::new();
    let (params, handle) = (plugin.extension::<PluginParams>(), plugin.handle());
    assert_eq!(params.count(&handle) as usize, Setting::ALL.len());
    let mut buffer = ParamInfoBuffer::new();
    for (index, &setting) in (0..).zip(Setting::ALL) {
        let info = params.get_info(&handle, index, &mut buffer).unwrap();
        assert_eq!(info.id, param_id(setting));
        assert_eq!(info.name, setting.name().as_bytes());
        assert_eq!(info.module, setting.group().name().as_bytes());
        assert_eq!(
            info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
            setting != Setting::Mode
        );
        assert_eq!(
            info.flags.contains(ParamInfoFlags::IS_BYPASS),
            setting == Setting::Bypass
        );
    }
}

#[test]
fn typed_values_are_shown_with_their_unit() {
    for (setting, typed, shown) in [
        (Setting::H3, "-6,5db", "-6.5 dB"),
        (Setting::H3, "off", "-inf dB"),
        (Setting::Mix, "50%", "50 %"),
        (Setting::F0Max, "1.2 kHz", "1200.0 Hz"),
        (Setting::Mode, "live", "Live"),
        (Setting::RateCount, "21", "21"),
        (Setting::Bypass, "on", "On"),
    ] {
        assert_eq!(Plugin::with(&[(setting, typed)]).shown(setting), shown);
    }
    assert_eq!(Plugin::new().parse(Setting::H3, "loud"), None);
}

#[test]
fn a_control_that_returns_to_its_default_is_exactly_neutral() {
    let mut plugin = Plugin::new();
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
        &delayed(&input, plugin.latency_samples),
    );
    plugin.stop(stream);
    assert_eq!(
        String::from_utf8_lossy(&plugin.save()),
        String::from_utf8_lossy(&untouched)
    );
}
