from pathlib import Path

import pytest

from presets.building.sources.names import keys_in, marked_velocity, velocity_number_in


@pytest.mark.parametrize(
    ("name", "key", "number", "mark"),
    [
        ("Cs3_v90", 49, 90, None),
        ("piano C#3 pp", 49, None, 33),
        ("Db3-ff", 49, None, 112),
        ("PianoC4", 60, None, None),
        ("Bb3", 58, None, None),
        ("bb3_f", 58, None, 96),
        ("A0v16", 21, 16, None),
        ("BbClarinet.mf.F4", 65, None, 80),
        ("F_horn_060_vel127_rr2", 60, 127, None),
        ("c-4", 60, None, None),
        ("E♭2 from mp3", 39, None, None),
        ("soft/G2", 43, None, 40),
        ("soft/G2_fff", 43, None, 127),
        ("scale soft then loud", None, None, None),
        ("piano", None, None, None),
        ("ZOOM0060", None, None, None),
    ],
)
def test_what_a_name_says(name, key, number, mark):
    path = Path(f"{name}.wav")
    assert set(keys_in(path).values()) == {key} - {None}
    assert (velocity_number_in(path), marked_velocity(path)) == (number, mark)
