"""The ways of PortAudio's hosts: Windows' on a stand-in, and calls that never return."""

import ctypes
import os
import sys
import threading
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest

from synth.devices.caller import Caller, Unanswered
from synth.devices.dropouts import DropoutClock
from synth.devices.portaudio import Stream, find_device, library, list_devices
from synth.devices.recorder import InputChoice, Recorder
from tests.sound_server import DEVICE, wait_until

SILENT = SimpleNamespace(callback=SimpleNamespace(address=0), address=0, frames_done=0)


@pytest.fixture
def windows(monkeypatch):
    """Speakers under MME, which is the default host, and under WASAPI."""
    ffi = pytest.importorskip("_sounddevice").ffi
    names = [ffi.new("char[]", name) for name in (b"MME", b"Windows WASAPI", b"Speakers")]
    asked = SimpleNamespace(outputLatency=0.0)

    def open_stream(opened, _input, output, *_):
        asked.outputLatency, opened[0] = output.suggestedLatency, ffi.cast("void *", 1)

    api = SimpleNamespace(
        paFloat32=1,
        paNoFlag=0,
        Pa_GetDefaultOutputDevice=lambda: 0,
        Pa_GetHostApiCount=lambda: 2,
        Pa_GetDeviceCount=lambda: 2,
        Pa_GetHostApiInfo=lambda n: SimpleNamespace(name=names[n], defaultOutputDevice=n),
        Pa_GetDeviceInfo=lambda n: SimpleNamespace(
            name=names[2], hostApi=n, maxOutputChannels=2, defaultSampleRate=48_000
        ),
        Pa_OpenStream=open_stream,
        Pa_GetStreamInfo=lambda _: asked,
    )
    for name in ("IsFormatSupported", "StartStream", "AbortStream", "CloseStream"):
        setattr(api, f"Pa_{name}", lambda *_: 0)
    copy = library.Library()
    copy.api, copy.ffi, copy.is_running = api, ffi, True
    monkeypatch.setattr(library, "_copies", [copy])
    return api


@pytest.mark.parametrize(
    ("name", "host", "queue_s"),
    [(None, "Windows WASAPI", 0.016), ("speak", "Windows WASAPI", 0.016), ("MME", "MME", 0.08)],
)
def test_wasapi_is_preferred_and_mme_gets_a_longer_queue(windows, name, host, queue_s):
    device = find_device("output", name)
    with closing(Stream("output", device, lambda *_: SILENT, buffer_frames=256)) as stream:
        assert (device.name, stream.latency_s) == (f"Speakers ({host})", queue_s)


def test_on_windows_the_calling_thread_joins_com_first(monkeypatch):
    joined = []
    ole32 = SimpleNamespace(CoInitializeEx=lambda *_: joined.append(threading.get_ident()))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(ole32=ole32), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    with closing(Caller("audio")) as caller:
        assert caller.call(lambda: joined == [threading.get_ident()], 60)


def test_closing_a_hung_device_ends_unmuted_and_is_finished_later(windows, monkeypatch, capfd):
    monkeypatch.setattr("synth.devices.portaudio.stream.CLOSE_S", 0.2)
    woken, copy = threading.Event(), library.current()
    windows.Pa_AbortStream = lambda _: woken.wait(60)
    stream = Stream("output", find_device("output", None), lambda *_: SILENT)
    stream.close()
    os.write(2, b"heard")
    assert (capfd.readouterr().err, copy.is_usable, copy.streams) == ("heard", False, {stream})
    with pytest.raises(Unanswered, match="the audio system does not answer"):
        copy.call(int)
    woken.set()
    wait_until(lambda: copy.is_usable and not copy.streams)


def test_a_new_output_is_found_while_a_take_goes_on(room, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    with closing(Recorder(InputChoice(DEVICE))) as recorder:
        recorder.input.start()
        stream = recorder.input.wait()
        recorder.begin()
        (tmp_path / ".asoundrc").write_text("pcm.headphones { type pulse }\n")
        ctypes.CDLL("libasound.so.2").snd_config_update_free_global()  # so that ALSA reads it
        assert "headphones" not in [device.name for device in list_devices("output")]
        assert find_device("output", "headphones", rescan=True).channels
        length_s = recorder.length_s
        wait_until(lambda: recorder.length_s > length_s + 0.2)
        assert recorder.input.stream is stream
    ctypes.CDLL("libasound.so.2").snd_config_update_free_global()


@pytest.mark.parametrize(("period_s", "latency_s"), [(0.01, 0.022), (0.0053, 0.016), (0.04, 0.12)])
@pytest.mark.parametrize("drift", [-1e-4, 1e-4])
@pytest.mark.parametrize("lost_at_s", [[], [5, 100, 104]])
def test_the_clock_counts_lost_buffers_and_nothing_else(period_s, latency_s, drift, lost_at_s):
    clock, chance = DropoutClock(48_000, latency_s), np.random.default_rng(0)
    for now_s in np.cumsum(chance.uniform(0.03, 0.07, 6000)):
        callbacks = now_s * (1 + drift) // period_s - 2 * np.searchsorted(lost_at_s, now_s)
        held_up_s = chance.choice([0, 0.2], p=[0.9, 0.1])  # between the two readings
        clock.read(round(callbacks * period_s * 48_000), now_s + held_up_s)
    assert clock.count == len(lost_at_s)
