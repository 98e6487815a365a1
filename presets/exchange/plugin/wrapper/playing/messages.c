// The host's notes, parameters and tempo as the engine's events.
#include "plugin.h"

enum { TOP_DATA = 127 };
static const double AS_TUNED = __builtin_nan(""), SAME_BEAT = __builtin_nan("");

static void send(Plugin *plugin, int32_t offset, int64_t kind, int64_t key, int64_t channel,
                 double value, double amount) {
    if (!plugin->state) return;
    const Engine *engine = plugin->engine;
    int64_t frame = plugin->frame + offset;
    if (engine->send(plugin->state, frame, kind, key, channel, value, amount) != 2) return;
    // The ring has one place left, and what follows is lost: leave no note or setting hanging.
    engine->send(plugin->state, frame, KIND_LET_GO, MIDI_CHANNELS, 0, 0, 0);
    plugin->must_send_values = true;
}

static void send_midi(Plugin *plugin, int32_t offset, int status, int first, int second) {
    send(plugin, offset, KIND_MIDI, status | first << 8 | second << 16, 0, 0, 0);
}

static int nearest(double share, int top) { return (int)(within(share, 0, 1) * top + 0.5); }

void send_values(Plugin *plugin) {
    for (int32_t knob = 0; knob < KNOBS; knob++)
        send(plugin, 0, KIND_SET, plugin->sound->knobs[knob].setting, 0, plugin->values[knob], 0);
}

void send_tempo(Plugin *plugin, const Transport *transport) {
    double bpm = transport->flags & HAS_TEMPO ? transport->bpm : 0, beat = SAME_BEAT;
    // Some hosts say that they play, yet stay on one beat. Then the engine counts for itself.
    bool has_beat = transport->flags & IS_PLAYING && transport->flags & HAS_BEAT;
    if (has_beat && transport->beat != plugin->last_beat) {
        plugin->last_beat = transport->beat;
        // The engine takes it as the beat at the start of the control block that it falls in.
        beat = transport->beat - plugin->frame % BLOCK / plugin->rate_hz * bpm / 60;
    }
    send(plugin, 0, KIND_TEMPO, 0, 0, bpm, beat);
}

void send_point(Plugin *plugin, int32_t offset, int32_t parameter, double share) {
    double value = value_at(plugin->sound, parameter, share);
    plugin->values[parameter] = value;
    if (parameter < KNOBS) {
        send(plugin, offset, KIND_SET, plugin->sound->knobs[parameter].setting, 0, value, 0);
        return;
    }
    const Controller *controller = controller_of(parameter);
    int status = controller->status | channel_of(parameter), data = nearest(value, controller->top);
    if (controller->status == STATUS_CONTROL)
        send_midi(plugin, offset, status, controller->number, data);
    else send_midi(plugin, offset, status, data & TOP_DATA, data >> 7);
}

// A velocity that came from MIDI gets back the digits that float32 lost; finer ones stay.
static double exact(float velocity) {
    double from_midi = (double)nearest(velocity, TOP_DATA) / TOP_DATA, away = velocity - from_midi;
    return -1e-6 < away && away < 1e-6 ? from_midi : within(velocity, 0, 1);
}

void send_note(Plugin *plugin, int32_t offset, const HostEvent *event) {
    int channel = event->channel, key = event->key;
    if (channel < 0 || channel >= MIDI_CHANNELS || key < 0 || key > TOP_DATA) return;
    if (event->type == NOTE_STARTS && event->velocity > 0) {
        const double *pitches = (const double *)(plugin->sound->patch + PITCHES_OFFSET);
        double pitch = event->cents ? pitches[key] + event->cents / 100.0 : AS_TUNED;
        send(plugin, offset, KIND_NOTE_ON, key, channel, pitch, exact(event->velocity));
    } else if (event->type == NOTE_STARTS || event->type == NOTE_ENDS) {
        send(plugin, offset, KIND_NOTE_OFF, key, channel, 0, 0);
    } else if (event->type == KEY_IS_PRESSED) {
        int pressure = nearest(event->pressure, TOP_DATA);
        send_midi(plugin, offset, STATUS_KEY_PRESSURE | channel, key, pressure);
    }
}
