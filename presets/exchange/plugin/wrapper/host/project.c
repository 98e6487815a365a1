// What a host keeps in its project: the settings that were moved, by id and in their own units.
// The others follow the sound, so an edit that is exported again reaches old projects too.
// This format is for ever: later versions may only add ids.
#include "plugin.h"

enum { PROJECT_MARK = 0x31505753 };  // "SWP1"
typedef struct { uint32_t mark, entries; } Heading;
typedef struct { uint64_t id; double value; } Entry;

static bool read_whole(Stream *stream, void *bytes, int32_t size) {
    int32_t done = 0;
    return (*stream)->read(stream, bytes, size, &done) == OK && done == size;
}

Result save_values(void *self, Stream *stream) {
    Plugin *plugin = plugin_of(self);
    struct { Heading heading; Entry entries[KNOBS]; } kept = {{PROJECT_MARK}};
    for (int32_t knob = 0; knob < KNOBS; knob++) {
        Entry entry = {id_of(plugin->sound, knob), plugin->values[knob]};
        if (entry.value != first_value(plugin->sound, knob))
            kept.entries[kept.heading.entries++] = entry;
    }
    int32_t size = sizeof(Heading) + kept.heading.entries * sizeof(Entry), done = 0;
    return stream && (*stream)->write(stream, &kept, size, &done) == OK && done == size ? OK : NO;
}

Result restore_values(void *self, Stream *stream) {
    Plugin *plugin = plugin_of(self);
    const Sound *sound = plugin->sound;
    Heading heading;
    if (!stream || !read_whole(stream, &heading, sizeof heading)) return NO;
    if (heading.mark != PROJECT_MARK) return NO;
    double values[KNOBS];
    for (int32_t knob = 0; knob < KNOBS; knob++) values[knob] = first_value(sound, knob);
    for (Entry entry; heading.entries--;) {
        if (!read_whole(stream, &entry, sizeof entry)) return NO;
        int32_t knob = parameter_with(sound, (uint32_t)entry.id);
        if (knob != NOWHERE && knob < KNOBS && entry.value == entry.value)
            values[knob] = within(entry.value, sound->knobs[knob].low, sound->knobs[knob].high);
    }
    for (int32_t knob = 0; knob < KNOBS; knob++) plugin->values[knob] = values[knob];
    plugin->must_send_values = true;
    return OK;
}
