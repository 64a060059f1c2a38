//! Playing through a running JACK server.

use jack::contrib::ClosureProcessHandler;
use jack::{
    AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control, LoggerType,
    NotificationHandler, PortFlags, PortSpec, ProcessScope,
};

use super::chain::Chain;

pub(super) struct Jack(Client);

impl Jack {
    pub(super) fn find() -> Option<Self> {
        // Left to itself, the library prints five lines to say that no server is running.
        jack::jack_sys::library().ok()?;
        jack::set_logger(LoggerType::None);
        let (client, _) = Client::new("Fanwarp", ClientOptions::NO_START_SERVER).ok()?;
        Some(Self(client))
    }

    pub(super) fn sample_rate_hz(&self) -> u32 {
        self.0.sample_rate()
    }

    pub(super) fn has_input(&self) -> bool {
        !self.hardware_ports(PortFlags::IS_OUTPUT).is_empty()
    }

    /// Plays between the first two capture and playback ports until the result is dropped.
    pub(super) fn start(self, chain: Chain) -> Result<impl Sized, jack::Error> {
        let input = self.0.register_port("input", AudioIn::default())?;
        let mut left = self.0.register_port("left", AudioOut::default())?;
        let mut right = self.0.register_port("right", AudioOut::default())?;

        // JACK sums what is connected to one port, so a voice on either socket arrives.
        let mut connections = Vec::new();
        for capture in self
            .hardware_ports(PortFlags::IS_OUTPUT)
            .into_iter()
            .take(2)
        {
            connections.push((capture, input.name()?));
        }
        connections.extend(
            [left.name()?, right.name()?]
                .into_iter()
                .zip(self.hardware_ports(PortFlags::IS_INPUT)),
        );

        let watcher = Watcher(chain.clone());
        let process = ClosureProcessHandler::new(move |_: &Client, scope: &ProcessScope| {
            let left = left.as_mut_slice(scope);
            left.copy_from_slice(input.as_slice(scope));
            chain.render(left, right.as_mut_slice(scope));
            Control::Continue
        });
        let active = self.0.activate_async(watcher, process)?;
        for (from, to) in connections {
            // Where the server refuses, the user can still make the connection by hand.
            let _ = active.as_client().connect_ports_by_name(&from, &to);
        }
        Ok(active)
    }

    fn hardware_ports(&self, direction: PortFlags) -> Vec<String> {
        let audio = AudioOut::default();
        self.0.ports(
            None,
            Some(audio.jack_port_type()),
            direction | PortFlags::IS_PHYSICAL,
        )
    }
}

struct Watcher(Chain);

impl NotificationHandler for Watcher {
    #[expect(
        unsafe_code,
        reason = "the trait's method is unsafe; it may do no more than set a flag"
    )]
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.0.report_failure();
    }
}
