// The host's parameters and tempo as the engine's events.
#include "plugin.h"

static const double SAME_BEAT = __builtin_nan("");

void send_event(Plugin *plugin, int32_t offset, int64_t kind, int64_t key, int64_t channel,
                double value, double amount) {
    if (!plugin->state) return;
    const Engine *engine = plugin->engine;
    int64_t frame = plugin->frame + offset;
    if (engine->send(plugin->state, frame, kind, key, channel, value, amount) != 2) return;
    // The ring has one place left, and what follows is lost: leave no note or setting hanging.
    engine->send(plugin->state, frame, KIND_LET_GO, MIDI_CHANNELS, 0, 0, 0);
    plugin->must_send_values = true;
}

void send_midi(Plugin *plugin, int32_t offset, int status, int first, int second) {
    send_event(plugin, offset, KIND_MIDI, status | first << 8 | second << 16, 0, 0, 0);
}

static void send_knob(Plugin *plugin, int32_t offset, int32_t knob, double value) {
    send_event(plugin, offset, KIND_SET, plugin->sound->knobs[knob].setting, 0, value, 0);
}

void send_values(Plugin *plugin) {
    for (int32_t knob = 0; knob < KNOBS; knob++) send_knob(plugin, 0, knob, plugin->values[knob]);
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
    send_event(plugin, 0, KIND_TEMPO, 0, 0, bpm, beat);
}

void send_point(Plugin *plugin, int32_t offset, int32_t parameter, double share) {
    double value = value_at(plugin->sound, parameter, share);
    plugin->values[parameter] = value;
    if (parameter < KNOBS) {
        send_knob(plugin, offset, parameter, value);
        return;
    }
    const Controller *controller = controller_of(parameter);
    int status = controller->status | channel_of(parameter), data = nearest(value, controller->top);
    if (controller->status == STATUS_CONTROL)
        send_midi(plugin, offset, status, controller->number, data);
    else send_midi(plugin, offset, status, data & TOP_DATA, data >> 7);
}
