//! What the host says of the song.

/// The song's position and tempo at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    /// False also where the host gives no position.
    pub is_playing: bool,
    /// Where the host's playhead is.
    pub position_s: f64,
    /// `None` if the host gives none.
    pub tempo: Option<Tempo>,
}

/// The musical time at a [`Transport`]'s position. A beat is a quarter note, as in both formats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tempo {
    /// Beats a minute.
    pub bpm: f64,
    /// The position, in beats from the song's start.
    pub position_beats: f64,
    /// The upper and the lower figure.
    pub time_signature: [u16; 2],
}

impl Transport {
    /// From what a host has given of these. Values that make no sense count as not given.
    pub fn new(
        is_playing: bool,
        position_s: Option<f64>,
        bpm: Option<f64>,
        position_beats: Option<f64>,
        time_signature: Option<[i32; 2]>,
    ) -> Self {
        let Some(position_s) = position_s.filter(|seconds| seconds.is_finite()) else {
            return Self::default();
        };
        let time_signature =
            time_signature.filter(|figures| figures.iter().all(|n| (1..=256).contains(n)));
        let tempo = bpm
            .filter(|bpm| (1.0..=1e4).contains(bpm))
            .map(|bpm| Tempo {
                bpm,
                position_beats: (position_beats.filter(|beats| beats.is_finite()))
                    .unwrap_or(position_s * bpm / 60.0),
                time_signature: time_signature.map_or([4, 4], |figures| figures.map(|n| n as u16)),
            });
        Self {
            is_playing,
            position_s,
            tempo,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_host_leaves_out_or_garbles_is_worked_out_or_dropped() {
        let tempo = Transport::new(true, Some(3.0), Some(100.0), None, Some([3, 0]))
            .tempo
            .unwrap();
        assert_eq!((tempo.position_beats, tempo.time_signature), (5.0, [4, 4]));
        assert_eq!(
            Transport::new(true, Some(3.0), Some(0.0), None, None).tempo,
            None
        );
        assert!(!Transport::new(true, Some(f64::NAN), None, None, None).is_playing);
    }
}
