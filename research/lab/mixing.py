"""Measures taming, de-essing, passes and a shift over a band, for docs/measurements.md.

Usage: mixing.py tame|deess|passes|band FILE... with `fanwarp` and `ffmpeg` on the path
Needs: pip install praat-parselmouth soundfile soxr scipy
"""

import csv
import io
import subprocess
import sys
import tempfile
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import parselmouth
import soundfile
import soxr
from scipy.signal import iirpeak, lfilter, stft

Array = Any

RATE_HZ, HOP = 48_000, 256
RESONANCES_HZ = (2300, 2900, 3500)
# Whole frames of balanced mode, so that a cut file lies on the grid that the song has.
GRID_SAMPLES = 512


def load(path: str) -> Array:
    samples, rate_hz = soundfile.read(path, always_2d=True)
    mono = samples.mean(axis=1)
    return soxr.resample(0.25 * mono / abs(mono).max(), rate_hz, RATE_HZ)


def run(command: list[str], samples: Array) -> Array | str:
    """Runs a program on IN, and returns OUT or else what it prints."""
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: str(Path(folder, f"{name}.wav")) for name in ("IN", "OUT")}
        soundfile.write(paths["IN"], samples, RATE_HZ, subtype="FLOAT")
        words = [paths.get(word, word) for word in command]
        done = subprocess.run(words, check=True, capture_output=True, text=True)
        return soundfile.read(paths["OUT"])[0] if "OUT" in command else done.stdout


def fanwarp(samples: Array, *settings: str) -> Array:
    sets = [f"--set={setting}" for setting in settings]
    return run(["fanwarp", "process", "IN", "OUT", *sets], samples)


def ffmpeg_deesser(samples: Array, intensity: float) -> Array:
    options = ["-af", f"deesser=i={intensity}", "-c:a", "pcm_f32le"]
    return run(["ffmpeg", "-i", "IN", *options, "OUT"], samples)


def band_db(samples: Array, low_hz: float, high_hz: float) -> Array:
    hz, _, spectra = stft(samples, RATE_HZ, nperseg=4 * HOP, noverlap=3 * HOP)
    band = spectra[(hz >= low_hz) & (hz < high_hz)]
    return 10 * np.log10((abs(band) ** 2).sum(axis=0) + 1e-20)


def tame(paths: list[str]) -> None:
    takes = [load(path) for path in paths]
    for amount in (50, 100):
        lowered, changes, presence = [], [], []
        for take in takes:
            for centre_hz in RESONANCES_HZ:
                ringing = take + 4.6 * lfilter(*iirpeak(centre_hz, 25, RATE_HZ), take)
                band = (0.95 * centre_hz, 1.05 * centre_hz)
                before = band_db(ringing, *band)
                after = band_db(fanwarp(ringing, f"tame={amount}"), *band)
                worst = before > np.percentile(before, 90)
                lowered.append(np.mean((before - after)[worst]))
            tamed = fanwarp(take, f"tame={amount}")
            changes.append(10 * np.log10(np.sum((tamed - take) ** 2) / np.sum(take**2)))
            before, after = (band_db(x, 1000, 16_000) for x in (take, tamed))
            presence.append(np.mean((before - after)[before > before.max() - 30]))
        print(
            f"tame={amount}: a resonance lowered {np.mean(lowered):.1f} dB;",
            f"without one, the change is {np.median(changes):.0f} dB",
            f"(at most {max(changes):.0f}), and the band over 1 kHz falls",
            f"{np.median(presence):.1f} dB (at most {max(presence):.1f})",
        )


def deess(paths: list[str]) -> None:
    takes = [load(path) for path in paths]
    deessers: dict[str, Callable[[Array], Array]] = {
        "Fanwarp, deess=12": lambda x: fanwarp(x, "deess=12"),
        "Fanwarp, live mode": lambda x: fanwarp(x, "deess=12", "mode=live"),
        "ffmpeg, i=0.5": lambda x: ffmpeg_deesser(x, 0.5),
        "ffmpeg, i=1": lambda x: ffmpeg_deesser(x, 1),
    }
    for name, deesser in deessers.items():
        for gain_db in (0, -26):
            sibilants, vowels = [], []
            for take in (10 ** (gain_db / 20) * take for take in takes):
                high, low = band_db(take, 4500, 14_000), band_db(take, 80, 3000)
                lowered = high - band_db(deesser(take), 4500, 14_000)
                floor = low.max() - 25
                sibilants.extend(lowered[(high > low + 6) & (high > floor)])
                vowels.extend(lowered[(low > high + 15) & (low > floor)])
            print(
                f"{name}, input at {gain_db} dB: sibilants {np.median(sibilants):.1f} dB,",
                f"the vowels' highs {np.percentile(vowels, 95):.1f} dB",
            )


def note_cents(samples: Array, spans_s: list[tuple[float, float]]) -> Array:
    pitch = parselmouth.Sound(samples, RATE_HZ).to_pitch_ac(0.005, pitch_ceiling=1200)
    times_s, f0_hz = pitch.xs(), pitch.selected_array["frequency"]
    notes = (f0_hz[(times_s > a) & (times_s < b) & (f0_hz > 0)] for a, b in spans_s)
    return np.array([1200 * np.log2(np.median(f)) if len(f) else 0 for f in notes])


def passes(paths: list[str]) -> None:
    """Starts each take at three places, and compares the notes after the next rest."""
    takes = [load(path) for path in paths]
    for time_ms in (0, 100):
        settings = ("correction=100", f"correction_time={time_ms}")
        differences: list[float] = []
        for take in takes:
            rows = csv.DictReader(io.StringIO(run(["fanwarp", "notes", "IN"], take)))
            spans_s = [(float(row["start_s"]), float(row["end_s"])) for row in rows]
            bounce = fanwarp(take, *settings)
            for share in (0.15, 0.3, 0.45):
                start = int(share * len(take)) // GRID_SAMPLES * GRID_SAMPLES
                late = np.r_[np.zeros(start), fanwarp(take[start:], *settings)]
                rests = [
                    index + 1
                    for index, (note, after) in enumerate(pairwise(spans_s))
                    if note[1] * RATE_HZ > start and after[0] - note[1] > 0.15
                ]
                later = spans_s[rests[0] :] if rests else []
                differences.extend(note_cents(late, later) - note_cents(bounce, later))
        print(
            f"correction_time={time_ms}: {np.sum(np.abs(differences) > 20)} of",
            f"{len(differences)} notes differ by over 20 cents",
        )


def kept_db(stems: Array, output: Array) -> Array:
    """How much of each stem's energy is in `output`, by a fit to every tenth of a second."""
    kept = np.zeros(2)
    for start in range(0, len(output), RATE_HZ // 10):
        block = slice(start, start + RATE_HZ // 10)
        gains = np.linalg.lstsq(stems[block], output[block], rcond=None)[0]
        kept += np.sum((gains * stems[block]) ** 2, axis=0)
    return 10 * np.log10(kept / np.sum(stems**2, axis=0))


def over_a_band(paths: list[str]) -> None:
    """Mixes and shifts files that have the band on the left and the voice on the right."""
    for source in ("any", "voice"):
        settings = ("pitch_shift=2", f"source={source}")
        for under_db in (12, 0):
            levels = 0.05 * np.array([10 ** (-under_db / 20), 1])
            rows = []
            for path in paths:
                stems = soxr.resample(*soundfile.read(path), RATE_HZ)
                stems *= levels / stems.std(axis=0)
                rows.append(kept_db(stems, fanwarp(stems.sum(axis=1), *settings)))
            band, voice = np.transpose(rows)
            print(
                f"source={source}, the band {under_db} dB under:",
                f"{np.median(band):.1f} dB of it stays,",
                f"and {np.median(voice):.0f} dB of the old voice (at most {max(voice):.0f})",
            )


if __name__ == "__main__":
    measures = {"tame": tame, "deess": deess, "passes": passes, "band": over_a_band}
    if len(sys.argv) < 3 or sys.argv[1] not in measures:
        sys.exit(__doc__)
    measures[sys.argv[1]](sys.argv[2:])
