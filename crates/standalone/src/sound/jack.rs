//! A running JACK server, as the default input and output.

use fanwarp_editor::controls::Direction;
use jack::contrib::ClosureProcessHandler;
use jack::{
    AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control, LatencyType, LoggerType,
    NotificationHandler, PortFlags, PortSpec, ProcessScope,
};

use super::{Endpoint, Stream, StreamStatus};
use crate::audio::{Capture, Chain, clock_s};

pub(super) struct Jack {
    client: Client,
    rate_hz: u32,
    /// The sound card's ports, in one direction.
    physical_ports: Vec<String>,
}

impl Jack {
    pub(super) fn find(direction: Direction) -> Option<Self> {
        // Left to itself, the library prints five lines to say that no server is running.
        jack::jack_sys::library().ok()?;
        jack::set_logger(LoggerType::None);
        let (name, flow) = match direction {
            Direction::Input => ("Fanwarp input", PortFlags::IS_OUTPUT),
            Direction::Output => ("Fanwarp", PortFlags::IS_INPUT),
        };
        let (client, _) = Client::new(name, ClientOptions::NO_START_SERVER).ok()?;
        let audio = AudioOut::default();
        let physical_ports = client.ports(
            None,
            Some(audio.jack_port_type()),
            flow | PortFlags::IS_PHYSICAL,
        );
        Some(Self {
            rate_hz: client.sample_rate(),
            client,
            physical_ports,
        })
    }

    /// Between the sound card's socket and the start of a cycle.
    fn latency_s(&self, kind: LatencyType) -> f64 {
        let port = (self.physical_ports.first()).and_then(|name| self.client.port_by_name(name));
        let frames = port.map_or(0, |port| port.get_latency_range(kind).1);
        f64::from(frames) / f64::from(self.rate_hz)
    }

    /// Runs `process` for each block, and makes the `connections`.
    fn start(
        self,
        status: StreamStatus,
        connections: Vec<(String, String)>,
        mut process: impl FnMut(&ProcessScope) + Send + 'static,
    ) -> Result<Stream, jack::Error> {
        let notifications = Notifications {
            status: status.clone(),
            rate_hz: self.rate_hz,
        };
        let handler = ClosureProcessHandler::new(move |_: &Client, scope: &ProcessScope| {
            status.report_block();
            process(scope);
            Control::Continue
        });
        let active = self.client.activate_async(notifications, handler)?;
        for (from, to) in connections {
            // Where the server refuses, the user can still make the connection by hand.
            let _ = active.as_client().connect_ports_by_name(&from, &to);
        }
        Ok(Box::new(active))
    }

    fn start_input(
        self,
        mut capture: Capture,
        status: StreamStatus,
    ) -> Result<Stream, jack::Error> {
        let input = self.client.register_port("input", AudioIn::default())?;
        // JACK sums what is connected to one port.
        let (name, channels) = (input.name()?, capture.channels());
        let chosen = self
            .physical_ports
            .iter()
            .enumerate()
            .filter(|(n, _)| channels.contains(n));
        let connections = chosen
            .map(|(_, port)| (port.clone(), name.clone()))
            .collect();
        let (rate_hz, latency_s) = (self.rate_hz, self.latency_s(LatencyType::Capture));
        self.start(status, connections, move |scope| {
            let samples = input.as_slice(scope);
            let captured_s = cycle_start_s(scope, rate_hz) - latency_s;
            capture.push(samples.len(), captured_s, |frame, _| samples[frame]);
        })
    }

    fn start_output(self, chain: Chain, status: StreamStatus) -> Result<Stream, jack::Error> {
        let mut left = self.client.register_port("left", AudioOut::default())?;
        let mut right = self.client.register_port("right", AudioOut::default())?;
        let names = [left.name()?, right.name()?];
        let connections = names.into_iter().zip(self.physical_ports.clone()).collect();
        let (rate_hz, latency_s) = (self.rate_hz, self.latency_s(LatencyType::Playback));
        self.start(status, connections, move |scope| {
            let heard_s = Some(cycle_start_s(scope, rate_hz) + latency_s);
            chain.render(left.as_mut_slice(scope), right.as_mut_slice(scope), heard_s);
        })
    }
}

impl Endpoint for Jack {
    fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    fn channels(&self) -> usize {
        // Without a physical port, ours can still be connected by hand.
        self.physical_ports.len().max(1)
    }

    fn record(self: Box<Self>, capture: Capture, status: StreamStatus) -> Result<Stream, String> {
        self.start_input(capture, status).map_err(error_text)
    }

    fn play(self: Box<Self>, chain: Chain, status: StreamStatus) -> Result<Stream, String> {
        self.start_output(chain, status).map_err(error_text)
    }
}

fn cycle_start_s(scope: &ProcessScope, rate_hz: u32) -> f64 {
    clock_s() - f64::from(scope.frames_since_cycle_start()) / f64::from(rate_hz)
}

fn error_text(error: jack::Error) -> String {
    format!("JACK says: {error}.")
}

struct Notifications {
    status: StreamStatus,
    /// The rate that the stream was set up for.
    rate_hz: u32,
}

impl Notifications {
    /// PipeWire may change the rate of a running graph, and the stream must then be reopened. JACK
    /// also reports the unchanged rate, as a client starts.
    fn check_rate(&self, rate_hz: u32) {
        if rate_hz != self.rate_hz {
            self.status.report_failure();
        }
    }
}

impl NotificationHandler for Notifications {
    #[expect(
        unsafe_code,
        reason = "the trait's method is unsafe; it may do no more than set a flag"
    )]
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.status.report_failure();
    }

    fn sample_rate(&mut self, _: &Client, rate_hz: u32) -> Control {
        self.check_rate(rate_hz);
        Control::Continue
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_different_rate_ends_the_stream() {
        let notifications = Notifications {
            status: StreamStatus::default(),
            rate_hz: 48_000,
        };
        let ended = [48_000, 44_100].map(|rate_hz| {
            notifications.check_rate(rate_hz);
            notifications.status.has_failed()
        });
        assert_eq!(ended, [false, true]);
    }
}
