// Plays one of the host's blocks. The engine's frame is the host's, and its output comes
// LOOKAHEAD_FRAMES later, so every event is sent in time whatever the size of the blocks.
// Nothing in this folder but activation.c allocates, locks or calls the system.
#include "plugin.h"

static float *channel(const Block *block, int32_t side) {
    const Buffers *bus = block->output_buses > 0 ? block->outputs : NULL;
    return bus && bus->samples && side < bus->channels ? bus->samples[side] : NULL;
}

// Writes the block's frames from `start` to `end`. A channel that the host leaves out goes unheard.
static void render(Plugin *plugin, const Block *block, int32_t start, int32_t end) {
    float *sides[2] = {channel(block, 0), channel(block, 1)};
    while (start < end) {
        int64_t until_sound = plugin->state ? LOOKAHEAD_FRAMES - plugin->frame - start : end;
        int32_t frames = end - start;
        if (until_sound > 0 && frames > until_sound) frames = (int32_t)until_sound;
        if (!(sides[0] && sides[1]) && frames > BLOCK) frames = BLOCK;
        float *left = sides[0] ? sides[0] + start : plugin->unheard[0];
        float *right = sides[1] ? sides[1] + start : plugin->unheard[1];
        if (until_sound > 0) {
            memset(left, 0, frames * sizeof *left);
            memset(right, 0, frames * sizeof *right);
        } else {
            plugin->engine->process(plugin->state, left, right, 1, frames);
        }
        start += frames;
    }
}

static bool next_event(EventList *events, int32_t *index, HostEvent *event) {
    while (events && *index < (*events)->count(events))
        if ((*events)->get(events, (*index)++, event) == OK) return true;
    return false;
}

// Merges the notes and each parameter's points by time, and returns how far it has rendered.
// At one moment parameters come first, so that a note starts with its bend and its settings.
static int32_t play_events(Plugin *plugin, const Block *block) {
    int32_t cursors = open_cursors(plugin, block->changes), index = 0, done = 0;
    int32_t last = block->frames > 0 ? block->frames - 1 : 0;
    HostEvent event;
    bool has_event = next_event(block->events, &index, &event);
    for (Cursor *cursor; (cursor = earliest_cursor(plugin->cursors, cursors)) || has_event;) {
        bool is_point = cursor && (!has_event || cursor->offset <= event.offset);
        int32_t offset = (int32_t)within(is_point ? cursor->offset : event.offset, done, last);
        render(plugin, block, done, offset);
        done = offset;
        if (is_point) {
            send_point(plugin, offset, cursor->parameter, cursor->share);
            advance_cursor(cursor);
        } else {
            send_note(plugin, offset, &event);
            has_event = next_event(block->events, &index, &event);
        }
    }
    return done;
}

// A host may send a block of no frames, also while inactive, only to set parameters.
Result play_block(void *self, const Block *block) {
    Plugin *plugin = plugin_of(self);
    if (block->frames < 0 || (block->frames && block->sample_type != FLOAT32)) return BAD_ARGUMENT;
    if (atomic_exchange(&plugin->must_send_values, false)) send_values(plugin);
    if (block->transport && block->frames) send_tempo(plugin, block->transport);
    render(plugin, block, play_events(plugin, block), block->frames);
    if (block->output_buses > 0 && block->outputs) block->outputs->silent = 0;
    plugin->frame += block->frames;
    return OK;
}
