//! One module for each paper's experiments.

mod apolinario;
mod dunn;
mod master_liu;
mod trzos;
mod trzos_vibrato;
mod weruaga;

use crate::effort::Effort;
use crate::report::Table;
use crate::speech::Speech;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Paper {
    Trzos,
    Dunn,
    Weruaga,
    MasterLiu,
    Apolinario,
}

impl Paper {
    pub(crate) const ALL: [Self; 5] = [
        Self::Trzos,
        Self::Dunn,
        Self::Weruaga,
        Self::MasterLiu,
        Self::Apolinario,
    ];

    pub(crate) fn tables(self, speech: &Speech, effort: Effort) -> Vec<Table> {
        match self {
            Self::Trzos => vec![
                trzos::round_trip(speech),
                trzos::flatness_minima(effort),
                trzos::aliasing(),
                trzos::pitch_tracking(),
                trzos_vibrato::artificial_vibrato(effort),
            ],
            Self::Dunn => vec![dunn::parameter_errors(effort), dunn::impulse_train(effort)],
            Self::Weruaga => vec![weruaga::resynthesis(speech, effort)],
            Self::MasterLiu => vec![
                master_liu::without_noise(effort),
                master_liu::in_noise(effort),
            ],
            Self::Apolinario => vec![
                apolinario::error_by_region(effort),
                apolinario::error_at_fast_rates(effort),
            ],
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::LazyLock;

    use super::*;

    fn assert_claims_hold(paper: Paper) {
        static SPEECH: LazyLock<Speech> = LazyLock::new(|| Speech::synthetic(Effort::Quick));
        for table in paper.tables(&SPEECH, Effort::Quick) {
            assert!(table.failures() == 0, "{table}");
        }
    }

    #[test]
    fn the_claims_of_trzos_hold() {
        assert_claims_hold(Paper::Trzos);
    }

    #[test]
    fn the_claims_of_dunn_hold() {
        assert_claims_hold(Paper::Dunn);
    }

    #[test]
    fn the_claims_of_weruaga_hold() {
        assert_claims_hold(Paper::Weruaga);
    }

    #[test]
    fn the_claims_of_master_and_liu_hold() {
        assert_claims_hold(Paper::MasterLiu);
    }

    #[test]
    fn the_claims_of_apolinario_hold() {
        assert_claims_hold(Paper::Apolinario);
    }
}
