"""Ten minutes of seeded random use of the real window, sounding through a null sink."""

import os
import random

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from presets.folders import home_folder
from tests.benchmarks.rig import analysed, idle, now_s, private_room, resident_mb, sounding_window
from tests.benchmarks.timing import Figure

MINUTES = float(os.environ.get("SOAK_MINUTES", "10"))
KEYS = [Qt.Key(ord(letter)) for letter in "AWSEDFTGYHUJK"]
_WILD_PEAK = 100.0  # more than all keys can add up to


def actions(user, chance):
    handle, design, down = user.window.windowHandle(), user.design, set()
    recorded = analysed("oboe_A4")

    def play():
        key = chance.choice(KEYS)
        (QTest.keyRelease if key in down else QTest.keyPress)(handle, key)
        down.symmetric_difference_update({key})

    def paint():
        points = [(chance.uniform(1, 64), chance.uniform(-70, -5)) for _ in range(4)]
        user.drag(design.partials.bars, *points)

    def draw():
        user.drag(design.period.view, *[(chance.random(), chance.uniform(-1, 1)) for _ in range(4)])

    def shape():
        design.shape.buttons[chance.choice(["reverse", "invert", "normalise"])].click()

    def undo_or_redo():
        QTest.keyClick(
            handle, chance.choice([Qt.Key.Key_Z, Qt.Key.Key_Y]), Qt.KeyboardModifier.ControlModifier
        )

    def change_sound():
        if not user.window.studio.jobs.is_idle:
            return
        user.document.load(recorded)  # drops the edits, so no question is asked
        if chance.random() < 0.8:
            design.library.list.setCurrentRow(chance.randrange(design.library.list.count()))
            while not user.window.studio.jobs.is_idle:
                idle(0.005)

    return {play: 40, paint: 20, draw: 8, shape: 4, undo_or_redo: 20, change_sound: 3}


def run():
    chance, memory_mb, steps, loudest = random.Random(1), [], 0, 0.0
    with private_room(), sounding_window() as user:
        choices, player = actions(user, chance), user.window.studio.player
        engine, started_s = player.engine, now_s()
        dropouts, frames = int(engine.state["dropouts"]), engine.frames_done
        while (elapsed_s := now_s() - started_s) < 60 * MINUTES:
            chance.choices(list(choices), list(choices.values()))[0]()
            idle(chance.uniform(0.01, 0.08))
            steps, loudest = steps + 1, max(loudest, np.abs(player.latest_output(4096)).max())
            memory_mb.append(resident_mb())
        dropouts = int(engine.state["dropouts"]) - dropouts
        played_s = (engine.frames_done - frames) / engine.rate_hz
        peak = loudest / engine.state["lowest_limiter_gain"]  # at most, before the limiter
        errors = (home_folder() / "sinewright.log").exists() or player.engine is not engine
    measured = (
        f"{dropouts} dropouts; {played_s:.1f} s of sound in {elapsed_s:.1f} s, peak {peak:.2f}"
    )
    yield Figure(
        f"Soak of {steps:,} actions", measured, "none", not dropouts and 0 < peak < _WILD_PEAK
    )
    yield Figure("Soak, errors logged or device lost", str(errors).lower(), "false", not errors)
    fifths_mb = [np.median(part) for part in np.array_split(memory_mb, 5)]
    measured = ", ".join(f"{each:.0f}" for each in fifths_mb) + " MB"
    yield Figure(
        "Soak, memory in each fifth", measured, "flat", fifths_mb[-1] < 1.05 * fifths_mb[1]
    )
