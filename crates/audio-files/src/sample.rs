//! Converts between interleaved little-endian samples and planes of `f32`.

/// How one sample is stored in a WAV file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SampleFormat {
    /// 8-bit unsigned integer.
    U8,
    /// 16-bit integer.
    S16,
    /// 24-bit integer.
    S24,
    /// 32-bit integer.
    S32,
    /// 32-bit float.
    F32,
    /// 64-bit float.
    F64,
}

impl SampleFormat {
    /// The smallest integer format that holds `bits`.
    pub(crate) fn integer(bits: u32) -> Option<Self> {
        match bits {
            1..=8 => Some(Self::U8),
            9..=16 => Some(Self::S16),
            17..=24 => Some(Self::S24),
            25..=32 => Some(Self::S32),
            _ => None,
        }
    }

    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::S16 => 2,
            Self::S24 => 3,
            Self::S32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// Replaces the content of `planes` with the whole frames in `bytes`.
    pub(crate) fn decode(self, bytes: &[u8], planes: &mut [Vec<f32>]) {
        // Integers are moved to the top of 32 bits, where all have the same full scale.
        let scaled = |bytes| i32::from_le_bytes(bytes) as f32 / -(i32::MIN as f32);
        match self {
            Self::U8 => deinterleave(bytes, planes, |[a]| scaled([0, 0, 0, a ^ 0x80])),
            Self::S16 => deinterleave(bytes, planes, |[a, b]| scaled([0, 0, a, b])),
            Self::S24 => deinterleave(bytes, planes, |[a, b, c]| scaled([0, a, b, c])),
            Self::S32 => deinterleave(bytes, planes, scaled),
            Self::F32 => deinterleave(bytes, planes, f32::from_le_bytes),
            Self::F64 => deinterleave(bytes, planes, |bytes| f64::from_le_bytes(bytes) as f32),
        }
    }

    /// Replaces the content of `bytes` with `planes`. Integers are rounded and clipped.
    pub(crate) fn encode(self, planes: &[impl AsRef<[f32]>], bytes: &mut Vec<u8>) {
        match self {
            Self::U8 => interleave(planes, bytes, |x| quantize::<1>(x).map(|byte| byte ^ 0x80)),
            Self::S16 => interleave(planes, bytes, quantize::<2>),
            Self::S24 => interleave(planes, bytes, quantize::<3>),
            Self::S32 => interleave(planes, bytes, quantize::<4>),
            Self::F32 => interleave(planes, bytes, f32::to_le_bytes),
            Self::F64 => interleave(planes, bytes, |x| f64::from(x).to_le_bytes()),
        }
    }
}

fn quantize<const BYTES: usize>(sample: f32) -> [u8; BYTES] {
    // Adding 1.5 * 2^52 leaves the nearest integer in the low bits. On baseline x86-64, `round`
    // would be a call into libm for every sample.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let full_scale = (1_u64 << (8 * BYTES - 1)) as f64;
    let level = (f64::from(sample) * full_scale).clamp(-full_scale, full_scale - 1.0);
    let bytes = (level + ROUNDER).to_le_bytes();
    std::array::from_fn(|i| bytes[i])
}

fn deinterleave<const N: usize>(
    bytes: &[u8],
    planes: &mut [Vec<f32>],
    convert: impl Fn([u8; N]) -> f32,
) {
    let (samples, channels) = (bytes.as_chunks::<N>().0, planes.len());
    for (channel, plane) in planes.iter_mut().enumerate() {
        plane.clear();
        plane.extend(
            samples
                .chunks_exact(channels)
                .map(|frame| convert(frame[channel])),
        );
    }
}

fn interleave<const N: usize>(
    planes: &[impl AsRef<[f32]>],
    bytes: &mut Vec<u8>,
    convert: impl Fn(f32) -> [u8; N],
) {
    bytes.resize(planes.iter().map(|plane| N * plane.as_ref().len()).sum(), 0);
    let samples = bytes.as_chunks_mut::<N>().0;
    for (channel, plane) in planes.iter().enumerate() {
        for (frame, &sample) in samples.chunks_exact_mut(planes.len()).zip(plane.as_ref()) {
            frame[channel] = convert(sample);
        }
    }
}
