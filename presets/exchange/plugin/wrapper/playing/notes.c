// The host's notes as the engine's events.
#include "plugin.h"

static const double AS_TUNED = __builtin_nan("");
// No finger leaves a key this soon after striking it.
static const double SHORTEST_NOTE_S = 0.03;

// A velocity that came from MIDI gets back the digits that float32 lost; finer ones stay.
static double exact(float velocity) {
    double from_midi = (double)nearest(velocity, TOP_DATA) / TOP_DATA, away = velocity - from_midi;
    return -1e-6 < away && away < 1e-6 ? from_midi : within(velocity, 0, 1);
}

static void start_note(Plugin *plugin, int32_t offset, const HostEvent *event, Key *key) {
    int64_t frame = plugin->frame + offset;
    *key = (Key){.is_down = true, .overlaps = key->is_down && frame > key->struck_at,
                 .struck_at = frame, .id = event->start.id, .earlier_id = key->id};
    const double *pitches = (const double *)(plugin->sound->patch + PITCHES_OFFSET);
    double cents = event->start.cents, velocity = exact(event->start.velocity);
    double pitch = cents ? pitches[event->key] + cents / 100 : AS_TUNED;
    send_event(plugin, offset, KIND_NOTE_ON, event->key, event->channel, pitch, velocity);
}

// Where a key is struck again before its note-off, that off must not end the new note. Counting
// the offs would leave a key stuck for good after a lost one.
static bool ends_earlier_note(const Plugin *plugin, int32_t offset, const Key *key, int32_t id) {
    if (!key->overlaps) return false;
    if (id != NO_NOTE_ID && key->id != key->earlier_id) return id == key->earlier_id;
    return plugin->frame + offset - key->struck_at < SHORTEST_NOTE_S * plugin->rate_hz;
}

void send_note(Plugin *plugin, int32_t offset, const HostEvent *event) {
    int channel = event->channel, number = event->key;
    if (channel < 0 || channel >= MIDI_CHANNELS || number < 0 || number > TOP_DATA) return;
    Key *key = &plugin->keys[channel][number];
    if (event->type == NOTE_STARTS && event->start.velocity > 0) {
        start_note(plugin, offset, event, key);
    } else if (event->type == NOTE_STARTS || event->type == NOTE_ENDS) {
        int32_t id = event->type == NOTE_ENDS ? event->end.id : NO_NOTE_ID;
        key->is_down = ends_earlier_note(plugin, offset, key, id);
        key->overlaps = false;
        if (!key->is_down) send_event(plugin, offset, KIND_NOTE_OFF, number, channel, 0, 0);
    } else if (event->type == KEY_IS_PRESSED) {
        int pressure = nearest(event->pressure, TOP_DATA);
        send_midi(plugin, offset, STATUS_KEY_PRESSURE | channel, number, pressure);
    }
}
