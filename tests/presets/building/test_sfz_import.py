import numpy as np
import pytest

from analysis.errors import SinewrightError
from presets.building import build_instrument
from presets.exchange.sfz_import.samples import read_sfz
from presets.opening import open_sound
from presets.timbre_file import save_timbre
from tests.scales import RATE, folder_of, places, played

LIBRARY = r"""
// <region> sample=commented.wav
<control> default_path=SAMPLES\ set_cc64=0
#define $EXT wav
#define $V 63 // the split
#define $VOL -6
<global> ampeg_release=0.7 cutoff=900
/* <region>
   sample=commented.wav */
<group> hivel=$V volume=$VOL amp_veltrack=0
#include "Maps\SOFT.sfzh"
<group>lovel=64
<region>sample=Loud\my c.$EXT key=c3
<region> pitch_keycenter=52 transpose=-2 tune=-100 sample=loud\G.WAV lokey=50 hikey=60
<region> sample=loud/gone.wav key=70
<region> sample=loud/G.wav trigger=release
<region> sample=loud/G.wav locc64=64
<effect> type=reverb
"""


def samples_of(tmp_path, text):
    (path := tmp_path / "a.sfz").write_text(text)
    return read_sfz(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_library_as_people_write_them(tmp_path, encoding):
    sounds = {"soft c": played(48, slope=2), "Loud/my C": played(48), "Loud/g": played(55)}
    folder_of(tmp_path / "Samples", sounds)
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps" / "soft.sfzh").write_text("<region> sample=soft c.$EXT pitch_keycenter=48")
    (tmp_path / "Reed.sfz").write_text(LIBRARY, encoding, newline="\r\n")
    opened = open_sound(tmp_path / "Reed.sfz" if encoding == "utf-16" else tmp_path)
    instrument, said = opened.instrument, "\n".join(opened.warnings)
    assert places(instrument) == [(48, 32), (48, 96), (55, 96)]
    square_law_db = 40 * np.log10(96 / 127)
    levels_db = [note.level_db for note in instrument.notes[1:]]
    assert levels_db == pytest.approx([square_law_db] * 2, abs=0.01)
    assert not any(note.doubt for note in instrument.notes)
    assert instrument.voicing.release_s == pytest.approx(0.42, abs=0.01)  # ours falls more slowly
    for words in ("gone.wav", "cutoff", "<effect>", "1 region for releases", "pedal"):
        assert words in said
    assert "commented" not in said


def test_levels_are_those_that_a_player_gives(tmp_path):
    text = """<region> sample=a hivel=63 volume=-3 <region> sample=b hivel=63 amp_veltrack=0
    <region> sample=c hivel=63 amp_velcurve_64=1 amplitude=50"""
    levels_db = [sample.level_db for sample in samples_of(tmp_path, text).samples]
    assert levels_db == pytest.approx([-3 + 40 * np.log10(32 / 127), 0, -12.04], abs=0.01)


def test_a_group_ends_at_the_next_and_one_key_switch_is_chosen(tmp_path):
    text = """<global> sw_default=25 <master> sw_last=24 <region> sample=a
    <master> sw_last=25 key=50 <group> lovel=101 <region> sample=b <group> <region> sample=c"""
    samples = samples_of(tmp_path, text).samples
    assert [(s.path.name, s.pitch, s.velocity) for s in samples] == [
        ("b", 50, 114),
        ("c", 50, None),
    ]


def test_offsets_cut_one_file_and_a_short_loop_is_played_on(tmp_path):
    cycle = np.sin(2 * np.pi * np.arange(40) / 40) / 2  # 400 Hz
    folder_of(tmp_path, {"both": np.append(played(48), played(55)), "cycle": cycle})
    half = len(played(48))
    (tmp_path / "a.sfz").write_text(
        f"<region> sample=both.wav end={half} <region> sample=both.wav offset={half}"
        " <region> sample=cycle.wav loop_mode=loop_continuous loop_start=0 loop_end=39"
    )
    assert places(build_instrument(tmp_path / "a.sfz").instrument) == [
        (48, 100),
        (55, 100),
        (67, 100),
    ]


def test_faults_in_the_text_are_named(tmp_path):
    sfz = samples_of(
        tmp_path, '#include "a.sfz"\n#include "no.sfz"\n<region> sample=a key=H9 volume=x'
    )
    for words in ("includes itself", "no.sfz", "key=h9", "volume=x"):
        assert words in "\n".join(sfz.warnings)
    with pytest.raises(SinewrightError, match="no region"):
        samples_of(tmp_path, "<group> key=60")


def test_includes_that_multiply_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("presets.exchange.sfz_import.syntax.MAX_SFZ_BYTES", 100_000)
    for depth in range(9):
        (tmp_path / f"{depth}.sfz").write_text(f'#include "{depth + 1}.sfz"\n' * 9)
    with pytest.raises(SinewrightError, match="longer than"):
        read_sfz(tmp_path / "0.sfz")


def test_repeated_takes_give_way_to_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("presets.building.sources.sfz.MAX_INSTRUMENT_NOTES", 3)
    takes = {f"{key}-{turn}": played(key) for key in (48, 55) for turn in (1, 2)}
    text = "".join(f"<region> key={name[:2]} sample={name}.wav\n" for name in takes)
    (folder_of(tmp_path, takes) / "a.sfz").write_text(text)
    instrument, warnings = build_instrument(tmp_path / "a.sfz")
    assert [note.source for note in instrument.notes] == ["48-1.wav", "55-1.wav"]
    assert "repeated takes" in warnings[0]


@pytest.mark.parametrize(
    ("preset", "settings"),
    [
        ("Saw", {"unison": 3, "detune_cents": 20, "sustain": 0.3, "decay_s": 0.8, "pan": 0.1}),
        ("Marimba", {"release_s": 1.5}),
    ],
)
def test_our_own_export_comes_back(tmp_path, cli, preset, settings):
    original = open_sound(preset).timbre.voiced(routes=(), velocity_brightness=0, **settings)
    save_timbre(original, source := tmp_path / "a.timbre")
    options = "--keys", "C4", "F4", "--rate", RATE
    assert cli("export", source, "--as", "sfz", "-o", tmp_path / "a.sfz", *options).code == 0
    instrument, warnings = build_instrument(tmp_path / "a.sfz")
    assert places(instrument) == [(61, 100), (64, 100)]
    assert not warnings
    for name in ("attack_s", "release_s", "unison", *settings):
        wanted = pytest.approx(getattr(original.voicing, name), abs=0.01)
        assert getattr(instrument.voicing, name) == wanted
    assert instrument.timbre.holds == original.holds
