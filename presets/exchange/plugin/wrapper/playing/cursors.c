// A host gives each parameter its own list of points. These are read together, in order of time.
#include "plugin.h"

void advance_cursor(Cursor *cursor) {
    int32_t before = cursor->offset;
    Points *points = cursor->points;
    bool has_point = cursor->next < cursor->count &&
                     (*points)->get(points, cursor->next++, &cursor->offset, &cursor->share) == OK;
    if (!has_point) cursor->points = NULL;
    cursor->repeats = cursor->offset == before ? cursor->repeats + 1 : 0;
}

int32_t open_cursors(Plugin *plugin, Changes *changes) {
    int32_t count = 0, lists = changes ? (*changes)->count(changes) : 0;
    for (int32_t list = 0; list < lists && count < PARAMETERS; list++) {
        Points *points = (*changes)->get(changes, list);
        int32_t parameter = points ? parameter_with(plugin->sound, (*points)->id(points)) : NOWHERE;
        if (parameter == NOWHERE) continue;
        Cursor *cursor = &plugin->cursors[count++];
        *cursor = (Cursor){points, parameter, .count = (*points)->count(points), .offset = -1};
        advance_cursor(cursor);
    }
    return count;
}

// The lists do not tell in which order the messages of one moment came. Taking one of each in
// the order of `controllers` rebuilds the usual "choose a parameter, enter its data, close it".
static bool comes_before(const Cursor *one, const Cursor *other) {
    if (one->offset != other->offset) return one->offset < other->offset;
    if (one->repeats != other->repeats) return one->repeats < other->repeats;
    return one->parameter < other->parameter;
}

Cursor *earliest_cursor(Cursor *cursors, int32_t count) {
    Cursor *earliest = NULL;
    for (Cursor *cursor = cursors; cursor < cursors + count; cursor++)
        if (cursor->points && (!earliest || comes_before(cursor, earliest))) earliest = cursor;
    return earliest;
}
