// One instance of the plug-in: a single object that is both processor and controller.
// generated.h is written by making/declarations.py, from the engine's own layout.
#pragma once
#include <stdatomic.h>

#include "abi/instrument.h"
#include "generated.h"
#include "system/system.h"

#define COUNT(array) (int32_t)(sizeof(array) / sizeof *(array))

// The parameters are the settings, and after them each MIDI channel's controllers.
enum { MIDI_PARAMETERS = MIDI_CHANNELS * CONTROLLERS, PARAMETERS = KNOBS + MIDI_PARAMETERS };
enum { NOWHERE = -1, TOP_DATA = 127 };

// How far one parameter's points within a block have been read.
typedef struct {
    Points *points;
    int32_t parameter, next, count, offset;
    int32_t repeats;  // how many earlier points had this offset
    double share;
} Cursor;

typedef struct {
    int64_t struck_at;
    int32_t id, earlier_id;  // the host's, of the last two notes
    bool is_down, overlaps;  // the latter until the earlier note's off has come
} Key;

// A host holds the address of one face for each interface.
typedef struct Plugin Plugin;
typedef struct { const void *methods; Plugin *plugin; } Face;

struct Plugin {
    Face component, processor, needs, controller, mapping;
    atomic_uint users;
    const Sound *sound;
    const Engine *engine;

    // Any thread's. Settings are in their own units, controllers are shares.
    _Atomic double values[PARAMETERS];
    atomic_bool must_send_values;

    // Changed only while the host is not processing.
    double rate_hz;
    void *state;  // the engine's; NULL while inactive
    const void *noise;

    // The audio thread's.
    int64_t frame;  // the host's, at the start of this block, which is also the engine's
    double last_beat;
    Key keys[MIDI_CHANNELS][TOP_DATA + 1];
    Cursor cursors[PARAMETERS];
    float unheard[2][BLOCK];
};

static inline Plugin *plugin_of(void *face) { return ((Face *)face)->plugin; }
static inline double within(double value, double low, double high) {
    return value > low ? (value < high ? value : high) : low;  // also for NaN
}
static inline int nearest(double share, int top) { return (int)(within(share, 0, 1) * top + 0.5); }

// system/
const Engine *best_engine(void);  // NULL on a processor that is too old
const Sound *load_sound(void);    // NULL if it is missing or damaged; else `let_go` of it

// host/
extern const ComponentMethods component_methods;
extern const ProcessorMethods processor_methods;
extern const NeedsMethods needs_methods;
extern const ControllerMethods controller_methods;
extern const MappingMethods mapping_methods;
Result create_plugin(const Uid *wanted, void **made);
Result query_plugin(void *self, const Uid *wanted, void **found);
uint32_t retain_plugin(void *self);
uint32_t release_plugin(void *self);
Result begin_plugin(void *self, void *host);
Result end_plugin(void *self);
#define PLUGIN_UNKNOWN {query_plugin, retain_plugin, release_plugin}
#define PLUGIN_LIFE {begin_plugin, end_plugin}
Result save_values(void *self, Stream *stream);
Result restore_values(void *self, Stream *stream);

// parameters/
int32_t parameter_with(const Sound *sound, uint32_t id);  // its index, or NOWHERE
uint32_t id_of(const Sound *sound, int32_t parameter);
double first_value(const Sound *sound, int32_t parameter);
double value_at(const Sound *sound, int32_t parameter, double share);
double share_at(const Sound *sound, int32_t parameter, double value);
static inline const Controller *controller_of(int32_t parameter) {
    return &controllers[(parameter - KNOBS) % CONTROLLERS];
}
static inline int32_t channel_of(int32_t parameter) { return (parameter - KNOBS) / CONTROLLERS; }
Letter *write_words(Letter *text, const char *words);  // these two return the text's end
Letter *write_number(Letter *text, double number, int32_t decimals);
void write_value(Letter *text, const Knob *knob, double value);
bool read_number(const Letter *text, double *number);
bool read_value(const Letter *text, const Knob *knob, double *value);

// playing/
Result activate(Plugin *plugin);
void deactivate(Plugin *plugin);
void start_afresh(Plugin *plugin);
Result play_block(void *self, const Block *block);
void send_event(Plugin *plugin, int32_t offset, int64_t kind, int64_t key, int64_t channel,
                double value, double amount);
void send_midi(Plugin *plugin, int32_t offset, int status, int first, int second);
void send_values(Plugin *plugin);
void send_tempo(Plugin *plugin, const Transport *transport);
void send_point(Plugin *plugin, int32_t offset, int32_t parameter, double share);
void send_note(Plugin *plugin, int32_t offset, const HostEvent *event);
int32_t open_cursors(Plugin *plugin, Changes *changes);  // how many
Cursor *earliest_cursor(Cursor *cursors, int32_t count);  // NULL once all points are read
void advance_cursor(Cursor *cursor);
