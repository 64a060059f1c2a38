//! Signal processing for Fanwarp.
