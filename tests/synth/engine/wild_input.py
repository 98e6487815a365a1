"""Run by test_safety with bounds checking on: seeded extreme timbres, settings and MIDI."""

import numpy as np

from analysis.noise_bands import NOISE_BANDS
from synth.engine import event
from synth.engine.callback import output_callback
from synth.engine.layout import Kind
from synth.performer import Performer
from synth.timbre import Timbre
from synth.voicing import SETTINGS, Voicing
from tests.sounds import engine_for

random = np.random.default_rng(7)


def spread(low, high, size=None):
    return 10 ** random.uniform(low, high, size)


def wild_timbre(partnered=True):
    frames, partials = random.choice([1, 2, 30]), random.choice([1, 7, 200, 1024])
    times_s = np.concatenate([[0], np.cumsum(spread(-7, -1, frames - 1))])
    settings = {
        name: type(s.default)(random.choice([s.low, s.high, s.default, s.default]))
        for name, s in SETTINGS.items()
    }
    loop = np.sort(random.choice(times_s, 2, replace=False)) if frames > 1 else None
    return Timbre(
        a=random.normal(size=(frames, partials)) * spread(-30, 14),
        b=np.zeros((frames, partials)),
        times_s=times_s,
        ratios=spread(-9, 9, partials) if random.random() < 0.3 else spread(0, 2, partials),
        pitch=spread(-9, 9, frames) if random.random() < 0.3 else np.ones(frames),
        noise=spread(-30, 14, (frames, NOISE_BANDS)) if random.random() < 0.5 else None,
        holds=random.random() < 0.5,
        loop_s=tuple(loop) if loop is not None and random.random() < 0.5 else None,
        root_hz=spread(-6, 9),
        voicing=Voicing(**settings),
        partner=wild_timbre(False) if partnered and random.random() < 0.2 else None,
    )


def main():
    loudest = 0
    for rate_hz in (1000, 48_000, 768_000):
        engine = engine_for(wild_timbre(False), rate_hz)
        engine.state["work_budget"] = 20_000
        performer = Performer(engine.live.put_or_release_all, float, Voicing(bend_semitones=48))
        for step in range(120):
            engine.play_timbre(wild_timbre())
            for _ in range(random.choice([2, 20, 700], p=[0.6, 0.37, 0.03])):
                status = random.choice([0x90, 0x90, 0x80, 0xB0, 0xE0]) + random.integers(16)
                performer.receive([int(status), *random.integers(128, size=2).tolist()])
            odd = random.choice([np.nan, np.inf, -np.inf, 1e300], 2)
            engine.timed.put(
                event.note_on(-step, *odd, channel=999), engine.frames_done + step + 99
            )
            if step % 40 == 39:
                engine.live.put(event.Event(Kind.PANIC))
                engine.play_clip(np.full(random.integers(300), odd[0] % 5, np.float32), step)
            output = engine.render(random.integers(1, 700))
            assert np.abs(output).max() <= 1
            loudest = max(loudest, np.abs(output).max())
    assert loudest > 0.5
    print(output_callback().inspect_llvm())


if __name__ == "__main__":
    with np.errstate(invalid="ignore"):
        main()
