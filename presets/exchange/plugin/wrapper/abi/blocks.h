// What a VST3 host hands over with each block of audio. Its objects are declared as far as
// they are called.
#pragma once
#include "base.h"

enum { NOTE_STARTS = 0, NOTE_ENDS = 1, KEY_IS_PRESSED = 3 };
enum { NO_NOTE_ID = -1 };
typedef struct {
    int32_t bus, offset;
    double beat;
    uint16_t flags, type;
    _Alignas(8) int16_t channel;  // other types of event keep pointers from here on
    int16_t key;
    union {
        struct { float cents, velocity; int32_t frames, id; } start;
        struct { float velocity; int32_t id; } end;
        float pressure;
        uint8_t room[20];
    };
} HostEvent;

typedef const struct {  // IEventList
    Unknown unknown;
    int32_t (*count)(void *self);
    Result (*get)(void *self, int32_t index, HostEvent *event);
} *EventList;

typedef const struct {  // IParamValueQueue: one parameter's values within the block
    Unknown unknown;
    uint32_t (*id)(void *self);
    int32_t (*count)(void *self);
    Result (*get)(void *self, int32_t index, int32_t *offset, double *share);
} *Points;

typedef const struct {  // IParameterChanges
    Unknown unknown;
    int32_t (*count)(void *self);
    Points *(*get)(void *self, int32_t index);
} *Changes;

enum { IS_PLAYING = 1 << 1, HAS_BEAT = 1 << 9, HAS_TEMPO = 1 << 10 };
typedef struct {  // the beginning of ProcessContext
    uint32_t flags;
    double rate_hz;
    int64_t song_frame, system_time_ns, running_frame;
    double beat, bar_beat, loop_start_beat, loop_end_beat, bpm;
} Transport;

typedef struct {
    int32_t channels;
    uint64_t silent;  // a bit for each channel
    float **samples;
} Buffers;

enum { FLOAT32 = 0 };
typedef struct {  // ProcessData
    int32_t mode, sample_type, frames, input_buses, output_buses;
    Buffers *inputs, *outputs;
    Changes *changes, *changes_out;
    EventList *events, *events_out;
    const Transport *transport;
} Block;

_Static_assert(sizeof(HostEvent) == 48 && sizeof(Block) == 80, "the sizes that hosts use");
