//! Finding the system's devices.

use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{ErrorKind, Host};
use fanwarp_editor::controls::{Device, Direction};

use super::card::{Card, error_text};
use super::jack::Jack;
use super::{Endpoint, SoundSystem};

pub(crate) struct System(Host);

impl System {
    /// For use on this thread only.
    pub(crate) fn new() -> Self {
        // ALSA prints eight lines about each device that is not there. This discards them.
        #[cfg(target_os = "linux")]
        let _ = alsa::Output::local_error_handler();
        Self(cpal::default_host())
    }
}

impl SoundSystem for System {
    fn list(&self, direction: Direction) -> Vec<Device> {
        let devices = match direction {
            Direction::Input => self.0.input_devices(),
            Direction::Output => self.0.output_devices(),
        };
        let describe = |device: cpal::Device| {
            let id = device.id().ok()?;
            let name = device.description().ok()?.name().to_owned();
            let is_wanted = !cfg!(target_os = "linux") || is_worth_offering(id.id());
            is_wanted.then(|| Device {
                id: id.to_string(),
                name,
            })
        };
        devices.into_iter().flatten().filter_map(describe).collect()
    }

    fn find(
        &self,
        direction: Direction,
        device: Option<&Device>,
    ) -> Result<Box<dyn Endpoint>, String> {
        if device.is_none()
            && let Some(jack) = Jack::find(direction)
        {
            return Ok(Box::new(jack));
        }
        let found = match (device, direction) {
            (Some(device), _) => (device.id.parse().ok()).and_then(|id| self.0.device_by_id(&id)),
            (None, Direction::Input) => self.0.default_input_device(),
            (None, Direction::Output) => self.0.default_output_device(),
        };
        let card = found
            .ok_or(ErrorKind::DeviceNotAvailable.into())
            .and_then(|device| Card::new(device, direction));
        Ok(Box::new(card.map_err(error_text)?))
    }
}

/// ALSA lists each card under a dozen names, and its own converters as devices. This keeps `plughw`
/// by card name, which takes any format and survives a reboot, and also sound servers and
/// user-defined devices.
fn is_worth_offering(alsa_name: &str) -> bool {
    const INTERNAL: [&str; 12] = [
        "default",
        "jack",
        "lavrate",
        "null",
        "oss",
        "samplerate",
        "speex",
        "speexrate",
        "sysdefault",
        "upmix",
        "usbstream",
        "vdownmix",
    ];
    match alsa_name.split_once(":CARD=") {
        Some((way, card)) => way == "plughw" && !card.starts_with(|c: char| c.is_ascii_digit()),
        None => !INTERNAL.contains(&alsa_name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_card_is_offered_once() {
        let names = "null pipewire hw:CARD=USB,DEV=0 plughw:CARD=USB,DEV=0 front:CARD=USB,DEV=0 \
                     sysdefault:CARD=USB plughw:CARD=1,DEV=0 upmix";
        let offered = Vec::from_iter(names.split(' ').filter(|name| is_worth_offering(name)));
        assert_eq!(offered, ["pipewire", "plughw:CARD=USB,DEV=0"]);
    }
}
