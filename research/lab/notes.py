"""Measures Fanwarp's notes, correction and vibrato depth, for docs/notes.md.

Needs: pip install praat-parselmouth swift-f0==0.3.0 soundfile soxr scipy mido
"""

import argparse
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mido
import numpy as np
import parselmouth
import soundfile
from scipy.signal import butter, sosfiltfilt
from swift_f0 import SwiftF0, segment_notes

Array = Any
# The tolerances of a found note. Its end does not count.
ONSET_S, SEMITONES = 0.1, 0.5
LIVE_LATENCY_S = 0.015
# An onset is clear after a rest this long.
CLEAR_REST_S = 0.1
# Shorter vibratos hold too few cycles for a band-pass filter.
SHORTEST_VIBRATO_S = 0.6
STEP_S = 0.005
# A note has a clear key if it is held this long, and this near to a semitone.
MIN_HELD_S, CLEAR_KEY_CENTS = 0.08, 35
# General MIDI programs, counted from 0, each with the lowest key of its melody.
PROGRAMS = {40: 60, 42: 43, 53: 52, 56: 57, 57: 45, 65: 53, 68: 62, 71: 55, 73: 64}


def recordings(folder: Path, labels: str = "") -> Iterator[tuple[Path, Array]]:
    """Each WAV or FLAC file, with the rows of its NAME.labels.csv."""
    for path in sorted([*folder.glob("*.wav"), *folder.glob("*.flac")]):
        table = path.with_suffix(f".{labels}.csv")
        yield path, rows(table.read_text(), None) if labels else None


def rows(table: str, columns: tuple[int, ...] | None) -> Array:
    lines = table.splitlines()[1:]
    if not lines:
        return np.empty((0, len(columns or ())))
    # A sharp is no comment.
    return np.loadtxt(lines, delimiter=",", usecols=columns, ndmin=2, comments=None)


def fanwarp(*words: object) -> str:
    command = ["fanwarp", *map(str, words)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def listed(path: Path, *options: str) -> Array:
    """Rows of start and MIDI number, with its fraction."""
    table = rows(fanwarp("notes", path, *options), (0, 3, 4))
    return np.c_[table[:, 0], table[:, 1] + table[:, 2] / 100]


def midi_of(hz: Array) -> Array:
    return 69 + 12 * np.log2(np.where(hz > 0, hz, np.nan) / 440)


def hits(found: Array, labels: Array, semitones: float) -> int:
    """Each found note serves one label at most."""
    is_free = np.ones(len(found), bool)
    for start_s, _, key in labels:
        fits = (abs(found - [start_s, key]) <= [ONSET_S, semitones]).all(1) & is_free
        is_free[np.flatnonzero(fits)[:1]] = False
    return int((~is_free).sum())


def find(folder: Path) -> None:
    """Notes against NAME.notes.csv (start_s,end_s,midi), and the delay of a live note-on."""
    peer = SwiftF0(threads=1, spin=False)
    counts: dict[str, Array] = {}
    delays_s: list[float] = []
    clear_onsets, keys = 0, np.zeros(2)
    for path, labels in recordings(folder, "notes"):
        theirs = segment_notes(peer.detect_file(str(path)))
        whole = listed(path)
        live = listed(path, "--as-sent", "--set=mode=live", "--set=midi_out=bend")
        for name, found in {
            "Fanwarp": whole,
            "Fanwarp, live": listed(path, "--set=mode=live"),
            "As sent, live": live,
            "SwiftF0": np.array([[n.start, midi_of(n.pitch_hz)] for n in theirs]),
        }.items():
            right = [hits(found, labels, reach) for reach in (SEMITONES, np.inf)]
            row = np.array([*right, len(found) + len(labels), len(labels)])
            counts[name] = counts.get(name, 0) + row

        own = np.c_[whole[:, 0], whole[:, 0], whole[:, 1].round()]
        keys += [hits(live, own, reach) for reach in (SEMITONES, np.inf)]
        is_clear = labels[:, 0] - np.r_[-np.inf, labels[:-1, 1]] >= CLEAR_REST_S
        clear_onsets += is_clear.sum()
        for start_s, end_s, _ in labels[is_clear]:
            sent_s = live[(live[:, 0] > start_s - ONSET_S) & (live[:, 0] < end_s), 0]
            delays_s.extend(sent_s[:1] + LIVE_LATENCY_S - start_s)

    for name, (notes, starts, total, labelled) in counts.items():
        print(
            f"{name}: F1 {200 * notes / total:.1f} %, "
            f"of the starts alone {200 * starts / total:.1f} % ({labelled} labels)"
        )
    print(f"{100 * keys[0] / keys[1]:.0f} % of note-ons have the whole note's key")
    median_ms, late_ms = 1000 * np.percentile(delays_s, [50, 95])
    print(
        f"Live note-on at {len(delays_s)} of {clear_onsets} clear onsets: "
        f"median {median_ms:.0f} ms, 95th percentile {late_ms:.0f} ms"
    )


def pitch(path: Path, *settings: str) -> tuple[Array, Array]:
    """Praat's times and MIDI numbers, of Fanwarp's output if there are settings."""
    with tempfile.TemporaryDirectory() as folder:
        if settings:
            source, path = path, Path(folder, "out.wav")
            sets = (f"--set={setting}" for setting in settings)
            fanwarp("process", source, path, "--format=f32", *sets)
        samples, rate_hz = soundfile.read(path, always_2d=True)
    sound = parselmouth.Sound(samples.mean(1), rate_hz)
    found = sound.to_pitch_ac(time_step=STEP_S, pitch_floor=75, pitch_ceiling=1500)
    return found.xs(), midi_of(found.selected_array["frequency"])


def off_cents(keys: Array) -> Array:
    return 100 * abs(keys - np.round(keys))


def correct(folder: Path) -> None:
    """How near to a semitone the notes of NAME.notes.csv end up."""
    for settings in (
        (),
        ("correction=100",),
        ("correction=100", "mode=live"),
        ("correction=100", "correction_time=0"),
        ("correction=100", "correction_time=0", "mode=live"),
    ):
        centres, frames = [], []
        for path, labels in recordings(folder, "notes"):
            times_s, keys = pitch(path, *settings)
            frames.extend(keys[keys > 0])
            for start_s, end_s, _ in labels[labels[:, 1] - labels[:, 0] >= 0.2]:
                past_scoop = (times_s > (2 * start_s + end_s) / 3) & (times_s < end_s)
                held = keys[past_scoop & (keys > 0)]
                centres.extend([np.median(held)] if len(held) else [])
        print(
            f"{' '.join(settings) or 'As sung'}: the median note is "
            f"{np.median(off_cents(np.array(centres))):.1f} cents off, and "
            f"{100 * np.mean(off_cents(np.array(frames)) < 10):.0f} % of frames are within 10"
        )


def harm(folder: Path) -> None:
    """How many notes of NAME.notes.csv correction=100 leaves further from their semitone."""
    for mode in ("balanced", "live"):
        errors = []
        for path, labels in recordings(folder, "notes"):
            times_s, sung = pitch(path)
            tuned = pitch(path, "correction=100", f"mode={mode}")[1]
            for start_s, end_s, _ in labels:
                share = (times_s - start_s) / (end_s - start_s)
                held = (share > 0.2) & (share < 0.9) & (sung > 0) & (tuned > 0)
                if held.sum() * STEP_S >= MIN_HELD_S:
                    keys = np.median([sung[held], tuned[held]], axis=1)
                    errors.append(100 * abs(keys - keys[0].round()))
        before, after = np.transpose([e for e in errors if e[0] < CLEAR_KEY_CENTS])
        harmed = 100 * np.mean(after > before + 10)
        print(f"{mode}: {harmed:.1f} % of {len(before)} end over 10 cents further off")


def swing(times_s: Array, keys: Array, start_s: float, end_s: float) -> float:
    """The pitch's movement at a vibrato's speeds, without Praat's slips."""
    keys = keys[(times_s > start_s) & (times_s < end_s) & (keys > 0)]
    band = butter(2, [3.5, 9], "bandpass", fs=1 / STEP_S, output="sos")
    return float(sosfiltfilt(band, keys[abs(keys - np.median(keys)) < 3]).std())


def meter(folder: Path) -> None:
    """How often the meter shows the vibratos of NAME.regions.csv (start_s,end_s), and others."""
    shares, waits_s, elsewhere = [], [], []
    for path, regions in recordings(folder, "regions"):
        times_s, f0_hz, speeds_hz = rows(fanwarp("analyze", path), (0, 1, 5)).T
        is_shown, is_apart = speeds_hz > 0, f0_hz > 0
        for start_s, end_s in regions:
            # The labels' edges are rough, and the meter looks back.
            is_apart &= (times_s < start_s - 0.1) | (times_s > end_s + 0.3)
            inside = (times_s > start_s) & (times_s < end_s)
            if end_s - start_s >= SHORTEST_VIBRATO_S:
                shares.append(is_shown[inside].mean())
                waits_s.extend(times_s[inside & is_shown][:1] - start_s)
        elsewhere.extend(is_shown[is_apart])
    print(
        f"{sum(share >= 0.3 for share in shares)} of {len(shares)} show for 30 % of their "
        f"length, after a median of {np.median(waits_s):.2f} s; "
        f"one shows in {100 * np.mean(elsewhere):.1f} % of the other pitched frames"
    )


def straighten(folder: Path) -> None:
    """What vibrato_depth=0 leaves of each vibrato in NAME.regions.csv."""
    left: dict[str, list[float]] = {"live": [], "balanced": [], "fine": []}
    for path, regions in recordings(folder, "regions"):
        spans = [span for span in regions if span[1] - span[0] >= SHORTEST_VIBRATO_S]
        before = pitch(path)
        for mode, shares in left.items():
            after = pitch(path, "vibrato_depth=0", f"mode={mode}")
            shares += [swing(*after, *span) / swing(*before, *span) for span in spans]
    for mode, shares in left.items():
        quartiles = np.percentile(shares, [25, 50, 75])
        print(f"{mode}: quartiles of {len(shares)}:", np.round(100 * quartiles), "%")


def spare(folder: Path) -> None:
    """How far vibrato_depth=0 moves what it should leave, such as speech."""
    moved = []
    for path, _ in recordings(folder):
        moved.extend(100 * abs(pitch(path, "vibrato_depth=0")[1] - pitch(path)[1]))
    is_moved = np.array(moved)[~np.isnan(moved)] > 10
    print(f"{100 * is_moved.mean():.1f} % of pitched frames move by over 10 cents")


def play(folder: Path) -> None:
    """Writes random melodies with their labels, played by fluidsynth's default sound font."""
    folder.mkdir(exist_ok=True)
    rng = np.random.default_rng(1)
    for program, lowest in PROGRAMS.items():
        track = mido.MidiTrack([mido.Message("program_change", program=program)])
        labels, now_ms, key = [], 0, lowest + 7
        for _ in range(40):
            key = int(np.clip(key + rng.integers(-4, 5), lowest, lowest + 15))
            rest_ms = int(rng.choice([0, 0, 40, 250]))
            length_ms = int(rng.choice([150, 300, 300, 600]))
            track.append(mido.Message("note_on", note=key, velocity=90, time=rest_ms))
            track.append(mido.Message("note_off", note=key, time=length_ms))
            now_ms += rest_ms + length_ms
            labels.append([(now_ms - length_ms) / 1000, now_ms / 1000, key])
        path = folder / f"{program}.mid"
        # At the usual tempo, a tick is then a millisecond.
        mido.MidiFile(tracks=[track], ticks_per_beat=500).save(path)
        sound = path.with_suffix(".wav")
        subprocess.run(["fluidsynth", "-qR0", "-C0", "-F", sound, path], check=True)
        table, header = path.with_suffix(".notes.csv"), "start_s,end_s,midi"
        np.savetxt(table, labels, "%g", ",", header=header, comments="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    for task in (find, correct, harm, meter, straighten, spare, play):
        command = commands.add_parser(task.__name__, help=task.__doc__)
        command.add_argument("folder", type=Path)
        command.set_defaults(task=task)
    arguments = parser.parse_args()
    arguments.task(arguments.folder)


if __name__ == "__main__":
    main()
