"""Chopin's étude on the built piano, in the real window through a real stream."""

from presets.building import build_instrument
from synth.score import midi_score
from tests.benchmarks.rig import idle, private_room, sounding_window
from tests.benchmarks.timing import DATA, Figure


def run():
    piano = build_instrument([DATA / "instruments" / "piano" / "given"]).instrument
    score = midi_score(DATA / "midi" / "Chopin_op10_no3_p01.mid")
    with private_room(), sounding_window() as user:
        player, loads = user.window.studio.player, []
        user.document.load(piano)
        idle(2)
        engine, stream = player.engine, player.output.stream
        dropouts, frames = stream.dropouts(engine.dropouts), engine.frames_done
        player.play(score)
        while player.sequencer.is_playing or not engine.is_silent:
            idle(0.1)
            loads.append(stream.load)
        dropouts = stream.dropouts(engine.dropouts) - dropouts
        played_s = (engine.frames_done - frames) / engine.rate_hz
    measured = (
        f"{dropouts} dropouts in {played_s:.0f} s, {engine.dropped_notes} notes shed, "
        f"load at most {max(loads):.0%}"
    )
    met = not dropouts and played_s >= score.length_s
    yield Figure("Chopin's étude live on a built piano, 256 frames", measured, "none", met)
