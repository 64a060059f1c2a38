//! The size of an experiment: full for the tables, quick for the tests.

/// How much data an experiment uses. Its claims are the same either way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    #[cfg(test)]
    Quick,
    Full,
}

impl Effort {
    pub(crate) fn pick<T>(self, quick: T, full: T) -> T {
        if self == Self::Full { full } else { quick }
    }
}
