//! What only VST3 has: its ids, its lines of automation, and the many orders that hosts call it in.
#![expect(unsafe_code, reason = "as in the host")]

use std::{iter, mem, ptr, thread};

use fanwarp_dsp::Setting;
use vst3::Steinberg::Vst::{
    AudioBusBuffers, IAudioProcessorTrait, IComponentTrait, IEditControllerTrait, SpeakerArr,
};
use vst3::Steinberg::{IPlugViewTrait, IPluginBaseTrait, kResultOk};

use crate::host::vst3::{Module, Vst3, block, bus, load_component, ok};
use crate::host::{Format, Input, Instance, MAX_BLOCK_SAMPLES, Plugin};
use crate::signals::*;

const SAMPLES: usize = 64;

/// An active stereo plugin with no latency, whose output is its input.
fn monitor() -> Vst3 {
    let mut plugin = Vst3::new();
    plugin.set_value(Setting::Mode, 0.0);
    plugin.activate(RATE_HZ.into(), [2; 2], false);
    plugin
}

fn process(plugin: &Vst3, inputs: &mut [AudioBusBuffers], outputs: &mut [AudioBusBuffers]) {
    ok(unsafe { (plugin.processor).process(&mut block(SAMPLES, inputs, outputs)) });
}

#[test]
fn the_class_id_is_the_released_one() {
    // Windows stores the first three fields of an id with their bytes reversed.
    let expected = if cfg!(windows) {
        b"wnaFraHparmonics"
    } else {
        b"FanwarpHarmonics"
    };
    assert_eq!(&Module::load().class_id().map(|byte| byte as u8), expected);
}

#[test]
fn a_ramp_is_a_line_however_the_blocks_cut_it() {
    const START: usize = 2 * MAX_BLOCK_SAMPLES;
    // A power of two, so that each corner lies exactly on the line.
    const LENGTH: usize = 2 * MAX_BLOCK_SAMPLES;
    let input = vec![vec![0.5; 3 * LENGTH]];
    let share = |time: usize| 0.75 - 0.25 * (time + 1 - START) as f64 / LENGTH as f64;
    let [short, long] = [64, MAX_BLOCK_SAMPLES].map(|block_samples| {
        let mut plugin = Plugin::new(Format::Vst3);
        plugin.instance.set_value(Setting::OutputGain, 0.75);
        let ends = (START..START + LENGTH).filter(|time| (time + 1) % block_samples == 0);
        let corner = |time| Input::Corner(Setting::OutputGain, share(time)).at(time);
        let corners: Vec<_> = ends.map(corner).collect();
        let mut stream = plugin.start(RATE_HZ.into(), 1);
        let output = stream.play_in_blocks(&input, &corners, iter::repeat(block_samples));
        plugin.stop(stream);
        vec![output[0][plugin.latency_samples()..].to_vec()]
    });
    assert_same(&long, &short);
    for time in (START + 1000..START + LENGTH - 1000).step_by(100) {
        let (level_db, line_db) = (
            20.0 * (long[0][time] / 0.5).log10(),
            78.0 * share(time) - 60.0,
        );
        // The engine takes a value once a hop, in which this line falls by 1.2 dB.
        assert!(
            (f64::from(level_db) - line_db).abs() < 1.3,
            "{level_db} dB at {time}"
        );
    }
}

#[test]
fn a_flush_with_no_samples_or_no_buffers_still_sets_a_value() {
    let mut plugin = Plugin::new(Format::Vst3);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    stream.process(&mut [vec![]], 0..0, &[plugin.change(0, Setting::H1, "-6")]);
    assert_eq!(plugin.shown(Setting::H1), "-6.0 dB");
    plugin.stop(stream);

    let plugin = monitor();
    process(&plugin, &mut [], &mut []);
    ok(unsafe { plugin.processor.process(&mut mem::zeroed()) });
}

#[test]
fn the_latency_of_state_from_a_loading_thread_is_announced_with_the_controllers_copy() {
    let (mut plugin, balanced) = (monitor(), Vst3::new().save());
    let component = &plugin.component;
    thread::scope(|scope| {
        scope.spawn(|| assert!(load_component(component, &balanced)));
    });
    assert_eq!(plugin.take_restart_requests(), 0);
    ok(unsafe { plugin.controller.setComponentState(ptr::null_mut()) });
    assert_eq!(plugin.take_restart_requests(), 1);
}

#[test]
fn a_block_can_be_processed_in_place() {
    let mut audio = [[0.25; SAMPLES], [0.5; SAMPLES]];
    let mut channels = audio.each_mut().map(|channel| channel.as_mut_ptr());
    let buses = [bus(&mut channels)];
    process(&monitor(), &mut buses.clone(), &mut buses.clone());
    assert_eq!(audio, [[0.25; SAMPLES], [0.5; SAMPLES]]);
}

#[test]
fn an_input_that_is_inactive_or_flagged_as_silent_is_not_read() {
    let (plugin, mut stale) = (monitor(), [0.5; SAMPLES]);
    let (mut stale, mut missing) = ([stale.as_mut_ptr(); 2], [ptr::null_mut(); 2]);
    let flagged = AudioBusBuffers {
        silenceFlags: 0b11,
        ..bus(&mut stale)
    };
    ok(unsafe { plugin.component.activateBus(0, 0, 0, 0) });
    for mut inputs in [
        vec![flagged],
        vec![bus(&mut missing)],
        vec![bus(&mut [])],
        vec![],
    ] {
        let mut output = [[f32::NAN; SAMPLES]; 2];
        let mut channels = output.each_mut().map(|channel| channel.as_mut_ptr());
        let mut outputs = [AudioBusBuffers {
            silenceFlags: 0b11,
            ..bus(&mut channels)
        }];
        process(&plugin, &mut inputs, &mut outputs);
        assert_eq!(output, [[0.0; SAMPLES]; 2]);
        assert_eq!(outputs[0].silenceFlags, 0, "a tail could be cut");
    }
}

#[test]
fn a_refused_arrangement_leaves_the_last_one() {
    let plugin = Vst3::new();
    assert!(plugin.arrange([1, 1]));
    for channels in [[2, 1], [6, 6], [0, 0]] {
        assert!(!plugin.arrange(channels));
    }
    for direction in [0, 1] {
        let mut speakers = 0;
        ok(unsafe { (plugin.processor).getBusArrangement(direction, 0, &mut speakers) });
        assert_eq!(speakers, SpeakerArr::kMono);
    }
}

#[test]
fn a_block_before_any_setup_passes_untouched() {
    let (mut input, mut output) = ([0.5; SAMPLES], [f32::NAN; SAMPLES]);
    let (mut from, mut to) = ([input.as_mut_ptr()], [output.as_mut_ptr()]);
    process(&Vst3::new(), &mut [bus(&mut from)], &mut [bus(&mut to)]);
    assert_eq!(output, input);
}

#[test]
fn a_view_that_is_never_attached_can_outlive_its_plugin() {
    for is_terminated in [true, false] {
        let mut plugin = Vst3::new();
        plugin.is_terminated_at_drop = is_terminated;
        let view = plugin.create_view();
        drop(plugin);
        unsafe {
            let mut size = mem::zeroed();
            ok(view.getSize(&mut size));
            assert!(size.right > 0 && size.bottom > 0);
            ok(view.removed());
        }
    }
}

#[test]
fn missing_arguments_and_unknown_ids_are_refused() {
    let Vst3 {
        component,
        controller,
        processor,
        ..
    } = &Vst3::new();
    let results = unsafe {
        [
            component.setState(ptr::null_mut()),
            component.getState(ptr::null_mut()),
            component.getBusInfo(0, 0, 0, ptr::null_mut()),
            component.activateBus(0, 0, 1, 1),
            controller.getParameterInfo(-1, &mut mem::zeroed()),
            controller.setParamNormalized(1, 0.5),
            processor.setupProcessing(ptr::null_mut()),
            processor.process(ptr::null_mut()),
        ]
    };
    assert!(!results.contains(&kResultOk), "{results:?}");
    assert!(unsafe { controller.createView(ptr::null()) }.is_null());
    ok(unsafe { component.terminate() });
}

#[test]
fn a_host_that_asks_for_the_latency_before_the_setup_is_told_of_the_true_one() {
    for (rate_hz, restarts) in [(48_000.0, 0), (44_100.0, 1)] {
        let mut plugin = Vst3::new();
        let early_samples = unsafe { plugin.processor.getLatencySamples() };
        assert_eq!(
            early_samples as usize,
            fanwarp_dsp::Mode::Balanced.latency_samples(48_000)
        );
        let processor = plugin.activate(rate_hz, [2; 2], false);
        assert_eq!(plugin.take_restart_requests(), restarts);
        plugin.deactivate(processor);
    }
}
