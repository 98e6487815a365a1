"""MIDI at the message level, and files against mido."""

import mido
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import SinewrightError
from synth.edits.motion import with_partner
from synth.engine.layout import Kind
from synth.midi_file import read_midi
from synth.performer import Performer
from synth.render import performance
from synth.score import midi_score
from synth.voicing import Voicing
from tests.measure import RATE_HZ, cents_off, db, tone
from tests.shared_data import shared_files
from tests.sounds import harmonics

ON, OFF = Kind.NOTE_ON, Kind.NOTE_OFF


def perform(*messages, **voicing):
    sent = []
    performer = Performer(sent.append, sent.append, Voicing(**voicing))
    for message in messages:
        performer.receive(bytes.fromhex(message))
    return sent


def kinds(*messages, **voicing):
    return [each.kind for each in perform(*messages, **voicing)]


def write(path, *tracks, layout=1):
    """Tracks of (ticks, hex) at 480 ticks a beat."""
    file = mido.MidiFile(type=layout)
    for track in tracks:
        file.add_track().extend(
            mido.MetaMessage("set_tempo", tempo=text, time=ticks)
            if isinstance(text, int)
            else mido.Message.from_hex(text, time=ticks)
            for ticks, text in track
        )
    file.save(path)
    return path


def test_velocity_and_note_on_at_velocity_zero():
    start, end = perform("90 3c 40", "90 3c 00")
    assert (start.kind, start.value, start.amount) == (ON, 60, 64 / 127)
    assert (end.kind, end.key) == (OFF, start.key)


def test_the_pedal_holds_only_lifted_keys_of_its_channel():
    pedalled = ("b0 40 7f", "90 3c 40", "90 3e 40", "80 3c 00")
    assert kinds(*pedalled, "b1 40 00") == [ON, ON]
    first, _, released = perform(*pedalled, "b0 40 00")
    assert (released.kind, released.key) == (OFF, first.key)
    assert kinds(*pedalled, "90 3c 40") == [ON, ON, OFF, ON]


@pytest.mark.parametrize("control", ["b0 7b 00", "b0 78 00"])
def test_all_notes_off(control):
    assert kinds("b0 40 7f", "90 3c 40", "90 3e 40", control) == [ON, ON, OFF, OFF]


def test_bend_takes_its_range_from_the_timbre_until_midi_sets_one():
    assert perform("e0 00 00", bend_semitones=7)[0].value == -7
    set_range = ("b0 65 00", "b0 64 00", "b0 06 0c", "b0 26 32")
    assert perform(*set_range, "e0 00 60")[-1].value == 12.5 / 2
    assert perform("b0 65 00", "b0 64 01", "b0 06 0c", "e0 00 60")[-1].value == 1


def test_mono_glides_between_held_keys():
    sent = perform("90 3c 40", "90 40 40", "80 40 00", "80 3c 00", mono=True)
    assert [(e.kind, e.value) for e in sent] == [
        (ON, 60),
        (Kind.GLIDE, 64),
        (Kind.GLIDE, 60),
        (OFF, 0),
    ]


@given(
    st.lists(
        st.tuples(
            st.sampled_from(b"\x80\x90\x91\xb0\xe0\xf8"),
            st.sampled_from([0, 60, 61, 64, 121, 200]),
            st.integers(0, 140),
        )
    ),
    st.booleans(),
)
def test_letting_go_ends_every_note_once(messages, mono):
    sent = []
    performer = Performer(sent.append, float, Voicing(mono=mono))
    for message in messages:
        performer.receive(message)
    performer.let_go()
    assert sorted(e.key for e in sent if e.kind == ON) == sorted(
        e.key for e in sent if e.kind == OFF
    )


def test_a_file_is_timed_to_the_sample_through_a_tempo_change(tmp_path):
    notes = [(0, "99 24 7f"), (961, "90 45 7f"), (480, "80 45 00")]
    path = write(tmp_path / "a.mid", [(480, 250_123)], notes)
    played = performance(harmonics(1), midi_score(path, Voicing())).samples()[:, 0]
    start = round((0.5 + 481 / 480 * 0.250123) * RATE_HZ)
    assert np.flatnonzero(np.abs(played) > 1e-6)[0] == start + 1  # a sine's first sample is 0
    assert abs(cents_off(played[start + 500 : start + 11_000], 440)) < 0.01
    assert len(midi_score(path, Voicing(), drums=True).events) == 4


def test_format_2_plays_its_tracks_in_turn(tmp_path):
    track = [(0, "90 45 7f"), (480, "80 45 00")]
    path = write(tmp_path / "a.mid", track, track, layout=2)
    assert [time_s for time_s, _ in read_midi(path).messages] == pytest.approx([0, 0.5, 0.5, 1])


def test_the_wheel_in_a_file_morphs(tmp_path):
    path = write(tmp_path / "a.mid", [(0, "90 45 7f"), (480, "b0 01 7f"), (480, "80 45 00")])
    timbre = with_partner(harmonics(1, 0), harmonics(0, 1), 0)
    played = performance(timbre, midi_score(path, Voicing())).samples()[:, 0]
    for part, louder, softer in (
        (played[1000:23_000], 440, 880),
        (played[26_000:47_000], 880, 440),
    ):
        assert db(tone(part, louder) / tone(part, softer)) > 80


def test_a_chord_of_more_events_than_the_ring_holds_ends_in_silence(tmp_path):
    flood = [(0, f"9{n % 9} {30 + n % 90:02x} 10") for n in range(6000)]
    path = write(tmp_path / "a.mid", [*flood, (100, "b0 7b 00")])
    played = performance(harmonics(1), midi_score(path, Voicing())).samples()
    assert played.any()
    assert not played[-64:].any()


@pytest.mark.parametrize("path", shared_files("midi/*.mid"))
def test_every_shared_file_renders_and_agrees_with_mido(path):
    messages = read_midi(path).messages
    if "sysex" in path.name or "type-2" in path.name:  # which mido cannot read, or cannot time
        assert sum(m[0] >> 4 == 9 and m[2] > 0 for _, m in messages) == (
            8 if "sysex" in path.name else 16
        )
    else:
        theirs = list(mido.MidiFile(path))
        times_s = np.cumsum([message.time for message in theirs])
        timed = [
            (t, bytes(m.bytes()))
            for t, m in zip(times_s, theirs, strict=True)
            if hasattr(m, "channel") and not m.is_meta
        ]
        assert [m for _, m in messages] == [m for _, m in timed]
        assert np.allclose([t for t, _ in messages], [t for t, _ in timed], atol=1e-7)
    rendering = performance(harmonics(1), midi_score(path, Voicing()), rate_hz=8000)
    assert 0.01 < max(np.abs(block).max() for block in rendering.blocks) <= 1


def test_refusals_name_the_cause(tmp_path):
    (tmp_path / "text.mid").write_text("not music")
    cases = {
        tmp_path / "text.mid": "not a MIDI file",
        tmp_path / "absent.mid": "No such file",
        write(tmp_path / "drums.mid", [(0, "99 24 7f")]): "but drums",
        write(tmp_path / "long.mid", [(0x0FFFFFFF, "90 45 7f")]): "hours",
    }
    for path, cause in cases.items():
        with pytest.raises(SinewrightError, match=cause):
            midi_score(path, Voicing())


def test_a_truncated_file_plays_as_far_as_it_goes(tmp_path):
    path = write(tmp_path / "a.mid", [(0, "90 45 7f"), (480, "80 45 00"), (0, "90 47 7f")])
    path.write_bytes(path.read_bytes()[:-6])
    score = midi_score(path, Voicing())
    assert len(score.events) == 2
    assert "breaks off" in score.warnings[0]


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 255)), max_size=6), st.integers(0, 70))
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, changes, length):
    path = tmp_path_factory.mktemp("midi") / "a.mid"
    content = bytearray(
        write(path, [(0, 400_000)], [(0, "90 45 7f"), (9, "c0 01"), (480, "80 45 00")]).read_bytes()
    )
    for place, value in changes:
        content[place % len(content)] = value
    path.write_bytes(content[: length + 10])
    try:
        times_s = [time_s for time_s, _ in midi_score(path, Voicing()).events]
    except SinewrightError:
        return
    assert times_s == sorted(times_s)


@pytest.mark.parametrize(
    ("played", "ticks_held"),
    [
        ("0+ 480+ 0- 480-", [480, 480]),
        ("0+ 480+ 20- 460+ 20- 460-", [480, 480, 480]),
        ("0+ 0+ 480- 480+ 480- 480.", [0, 480, 480]),
    ],
)
def test_a_late_note_off_does_not_end_the_next_note_on_its_key(tmp_path, played, ticks_held):
    messages = {"+": "90 3c 40", "-": "80 3c 00", ".": "b0 07 64"}
    track = [(int(word[:-1]), messages[word[-1]]) for word in played.split()]
    events = midi_score(write(tmp_path / "a.mid", track), Voicing()).events
    ends = {sent.key: time_s for time_s, sent in events if sent.kind == OFF}
    held_s = [ends[sent.key] - time_s for time_s, sent in events if sent.kind == ON]
    assert held_s == pytest.approx([ticks / 960 for ticks in ticks_held])
