//! The song's position and tempo, as a VST3 host gives them.

use fanwarp_editor::feed::Transport;
use vst3::ComPtr;
use vst3::Steinberg::Vst::IProcessContextRequirements_::Flags_::{
    kNeedProjectTimeMusic, kNeedTempo, kNeedTimeSignature, kNeedTransportState,
};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::{
    kPlaying, kProjectTimeMusicValid, kTempoValid, kTimeSigValid,
};
use vst3::Steinberg::Vst::{IHostApplication, IHostApplicationTrait, ProcessContext};
use vst3::Steinberg::kResultOk;

/// The position in samples always comes.
pub(super) const REQUIREMENTS: u32 =
    (kNeedTransportState | kNeedTempo | kNeedProjectTimeMusic | kNeedTimeSignature) as u32;

/// Ardour takes a plugin's latency off the time that it runs it at. The others are built from it.
const HOSTS_ON_OUTPUT_TIME: [&str; 3] = ["ardour", "mixbus", "livetrax"];

pub(super) fn transport_of(context: Option<&ProcessContext>, sample_rate_hz: u32) -> Transport {
    let Some(context) = context else {
        return Transport::default();
    };
    let has = |flag| context.state & flag as u32 != 0;
    Transport::new(
        has(kPlaying),
        Some(context.projectTimeSamples as f64 / f64::from(sample_rate_hz)),
        has(kTempoValid).then_some(context.tempo),
        has(kProjectTimeMusicValid).then_some(context.projectTimeMusic),
        has(kTimeSigValid).then_some([context.timeSigNumerator, context.timeSigDenominator]),
    )
}

/// Whether this host gives the automation and the position of the output, not of the input.
pub(super) fn is_on_output_time(host: &ComPtr<IHostApplication>) -> bool {
    let mut name = [0; 128];
    // SAFETY: the host is live, and `name` has the size that the interface asks for.
    let is_named = unsafe { host.getName(&mut name) } == kResultOk;
    let name = String::from_utf16_lossy(&name).to_lowercase();
    is_named
        && HOSTS_ON_OUTPUT_TIME
            .iter()
            .any(|known| name.contains(known))
}
