"""Tracks every NAME.wav in a folder into NAME.csv, and prints the processor time that it took.

Usage: peers.py Praat|SwiftF0 FOLDER FLOOR_HZ CEILING_HZ
Needs: pip install praat-parselmouth swift-f0==0.3.0 soundfile soxr
"""

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import parselmouth
import soundfile
from swift_f0 import SwiftF0

Track = list[tuple[float, float]]
Tracker = Callable[[Sequence[float], int], Track]


def praat(floor_hz: float, ceiling_hz: float) -> Tracker:
    """Autocorrelation over this range."""

    def track(samples: Sequence[float], rate_hz: int) -> Track:
        sound = parselmouth.Sound(samples, rate_hz)
        found = sound.to_pitch_ac(
            time_step=0.01, pitch_floor=floor_hz, pitch_ceiling=ceiling_hz
        )
        return list(zip(found.xs(), found.selected_array["frequency"], strict=True))

    return track


def swift_f0() -> Tracker:
    """Over its own range, on one thread, voiced from a confidence of one half."""
    model = SwiftF0(threads=1, spin=False)

    def track(samples: Sequence[float], rate_hz: int) -> Track:
        found = model.detect(samples, rate_hz)
        pitches_hz = found.pitch_hz * (found.confidence >= 0.5)
        return list(zip(found.timestamps, pitches_hz, strict=True))

    return track


def main(name: str, folder: str, *range_hz: str) -> None:
    tracker = praat(*map(float, range_hz)) if name == "Praat" else swift_f0()
    processor_s = 0.0
    for path in Path(folder).glob("*.wav"):
        samples, rate_hz = soundfile.read(path, dtype="float32")
        start_s = time.process_time()
        track = tracker(samples, rate_hz)
        processor_s += time.process_time() - start_s
        rows = "".join(f"{time_s},{f0_hz}\n" for time_s, f0_hz in track)
        path.with_suffix(".csv").write_text("time_s,f0_hz\n" + rows)
    print(processor_s)


if __name__ == "__main__":
    main(*sys.argv[1:])
