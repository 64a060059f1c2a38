"""Measures Fanwarp's pitch shift beside Rubber Band and Praat, for docs/measurements.md.

Usage: shift.py FOLDER... with `fanwarp` and `rubberband` on the path
Needs: pip install praat-parselmouth soundfile soxr scipy pesq
"""

import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import parselmouth
import soundfile
import soxr
from pesq import pesq
from scipy.signal import spectrogram

Array = Any
Shifter = Callable[[Array, float], Array]

RATE_HZ, PESQ_RATE_HZ = 48_000, 16_000
CLIPS_PER_FOLDER, LONGEST_S = 10, 5
SEMITONES = (0.5, 4.0, -7.0)
# Bands of equal width in mels, each wide enough to hold a few harmonics.
ENVELOPE_BANDS, ENVELOPE_TOP_HZ = 8, 7000
LATENCIES = {
    "Fanwarp": "mode=balanced",
    "Fanwarp, live mode": "mode=live",
    "Fanwarp, low latency": "mode=live low_latency=on",
}
TIMED = (
    "fanwarp process --set=h2=-12 --set=residual_gain=-6 --set=tilt=1",
    "rubberband -R -p 0.5",
    "fanwarp process --set=pitch_shift=4",
    "rubberband -R -F -p 4",
    (
        "fanwarp process --set=scale=major --set=voice1=+3rd --set=voice2=+5th"
        " --set=voice3=-4th --set=voice4=-octave"
    ),
)


def through(command: list[str], samples: Array) -> Array:
    """Runs a program whose last two arguments are its input and output."""
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.wav"), Path(folder, "out.wav")
        soundfile.write(source, samples, RATE_HZ, subtype="FLOAT")
        subprocess.run([*command, source, result], check=True, capture_output=True)
        return soundfile.read(result)[0]


def processed(samples: Array, settings: str) -> Array:
    options = [f"--set={setting}" for setting in settings.split()]
    return through(["fanwarp", "process", *options], samples)


def fanwarp(settings: str) -> Shifter:
    return lambda x, st: processed(x, f"{settings} pitch_shift={st}")


def rubber_band(samples: Array, semitones: float) -> Array:
    return through(["rubberband", "-3", "-F", "-p", str(semitones)], samples)


def psola(samples: Array, semitones: float) -> Array:
    call = parselmouth.praat.call
    sound = parselmouth.Sound(samples, RATE_HZ)
    analysis = call(sound, "To Manipulation", 0.01, 60, 1000)
    contour = call(analysis, "Extract pitch tier")
    call(contour, "Shift frequencies", 0, sound.duration, semitones, "semitones")
    call([analysis, contour], "Replace pitch tier")
    return call(analysis, "Get resynthesis (overlap-add)").values[0]


def semitones_of(samples: Array) -> Array:
    sound = parselmouth.Sound(samples, RATE_HZ)
    found = sound.to_pitch_ac(time_step=0.01, pitch_floor=55, pitch_ceiling=1760)
    hz = found.selected_array["frequency"]
    return 12 * np.log2(np.where(hz > 0, hz, np.nan))


def band_powers(samples: Array) -> Array:
    hz, _, powers = spectrogram(samples, RATE_HZ, "hann", 1536, 1152, detrend=False)
    place = np.log1p(hz / 700) / np.log1p(ENVELOPE_TOP_HZ / 700) * (ENVELOPE_BANDS + 1)
    centres = np.arange(1, ENVELOPE_BANDS + 1)[:, None]
    return np.maximum(0, 1 - abs(place - centres)) @ powers


def figures(shift: Shifter, clip: Array, semitones: float) -> list[float]:
    """Frames on pitch in per cent, the envelope's change in dB, and PESQ there and back."""

    def moved(samples: Array, by: float) -> Array:
        return np.pad(shift(samples, by), (0, RATE_HZ))[: len(clip)]

    there = moved(clip, semitones)
    wanted = semitones_of(clip) + semitones
    is_on_pitch = abs(semitones_of(there) - wanted)[~np.isnan(wanted)] < 0.1

    before, after = band_powers(clip), band_powers(there)
    floor, level = 1e-6 * before.max(), before.sum(0)
    change_db = 10 * np.log10((after + floor) / (before + floor))
    heard_db = change_db[:, level > 1e-3 * level.max()]

    pair = (clip, moved(there, -semitones))
    quality = pesq(
        PESQ_RATE_HZ, *(soxr.resample(x, RATE_HZ, PESQ_RATE_HZ) for x in pair), "wb"
    )
    return [100 * is_on_pitch.mean(), np.sqrt(np.mean(heard_db**2)), quality]


def held_percent(clips: list[Array], settings: str) -> float:
    """The pitched frames that hard tuning puts within 10 cents of a nearby semitone."""
    is_held: list[bool] = []
    for clip in clips:
        tuned = processed(clip, f"{settings} correction=100 correction_time=0")
        before, after = (semitones_of(x) - 12 * np.log2(440) for x in (clip, tuned))
        is_near = (abs(after - after.round()) < 0.1) & (abs(after - before) < 1.5)
        is_held.extend(is_near[~np.isnan(before)])
    return float(100 * np.mean(is_held))


def clips_in(folder: Path) -> list[Array]:
    paths = sorted(folder.glob("*.wav"))
    clips = []
    for path in paths[:: max(1, len(paths) // CLIPS_PER_FOLDER)][:CLIPS_PER_FOLDER]:
        samples, rate_hz = soundfile.read(path, always_2d=True)
        mono = samples[: LONGEST_S * rate_hz].mean(1)
        clips.append(soxr.resample(mono / (4 * abs(mono).max()), rate_hz, RATE_HZ))
    return clips


def load_percent(command: str, samples: Array) -> float:
    """The share of a core in the least of three runs, reading and writing included."""

    def spent_s() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    marks_s = [spent_s()]
    for _ in range(3):
        through(command.split(), samples)
        marks_s.append(spent_s())
    return float(100 * np.diff(marks_s).min() * RATE_HZ / len(samples))


def main(*folders: str) -> None:
    clips = [clip for folder in folders for clip in clips_in(Path(folder))]
    shifters = {
        **{name: fanwarp(settings) for name, settings in LATENCIES.items()},
        "Rubber Band R3": rubber_band,
        "Praat's PSOLA": psola,
    }
    print("| Semitones | Shifter | On pitch, % | Envelope, dB | There and back, PESQ |")
    for semitones in SEMITONES:
        for name, shift in shifters.items():
            rows = [figures(shift, clip, semitones) for clip in clips]
            percent, change_db, quality = np.mean(rows, 0)
            cells = f"{percent:.1f} | {change_db:.2f} | {quality:.2f}"
            print(f"| {semitones:+g} | {name} | {cells} |", flush=True)

    for name, settings in LATENCIES.items():
        percent = held_percent(clips_in(Path(folders[0])), settings)
        print(f"{percent:.1f} % of the first folder is held by hard tuning: {name}")

    stereo = np.outer(np.concatenate(clips), [1, 0.8])
    for command in TIMED:
        print(f"{load_percent(command, stereo):.2f} % of a core: {command}")


if __name__ == "__main__":
    main(*sys.argv[1:])
