// Between a parameter's id, its index, the share that hosts deal in, and its value.
#include "plugin.h"

enum { IDS_A_CHANNEL = 256 };  // the settings' ids lie far above all of these
// Many hosts hold shares as float32, and hand the first values back a little off.
static const double SAME_SHARE = 1e-7;

uint32_t id_of(const Sound *sound, int32_t parameter) {
    if (parameter < KNOBS) return sound->knob_ids[parameter];
    return (channel_of(parameter) + 1) * IDS_A_CHANNEL + controller_of(parameter)->number;
}

int32_t parameter_with(const Sound *sound, uint32_t id) {
    uint32_t channel = id / IDS_A_CHANNEL - 1;
    int32_t first = channel < MIDI_CHANNELS ? KNOBS + channel * CONTROLLERS : 0;
    int32_t end = first ? first + CONTROLLERS : KNOBS;
    for (int32_t parameter = first; parameter < end; parameter++)
        if (id_of(sound, parameter) == id) return parameter;
    return NOWHERE;
}

double first_value(const Sound *sound, int32_t parameter) {
    if (parameter < KNOBS) return sound->knobs[parameter].first;
    return (double)controller_of(parameter)->rest / controller_of(parameter)->top;
}

double value_at(const Sound *sound, int32_t parameter, double share) {
    share = within(share, 0, 1);
    if (parameter >= KNOBS) return share;
    const Knob *knob = &sound->knobs[parameter];
    if (knob->steps) return knob->low + (int32_t)within(share * (knob->steps + 1), 0, knob->steps);
    double away = share - share_at(sound, parameter, knob->first);
    if (-SAME_SHARE < away && away < SAME_SHARE) return knob->first;
    double place = share * CURVE_STEPS;
    int32_t step = (int32_t)place;
    if (step == CURVE_STEPS) return knob->curve[step];
    return knob->curve[step] + (place - step) * (knob->curve[step + 1] - knob->curve[step]);
}

double share_at(const Sound *sound, int32_t parameter, double value) {
    if (parameter >= KNOBS) return within(value, 0, 1);
    const Knob *knob = &sound->knobs[parameter];
    if (knob->steps) return within((value - knob->low) / knob->steps, 0, 1);
    int32_t step = 0;
    for (int32_t stride = CURVE_STEPS / 2; stride; stride /= 2)
        if (knob->curve[step + stride] <= value) step += stride;
    double part = (value - knob->curve[step]) / (knob->curve[step + 1] - knob->curve[step]);
    return within((step + part) / CURVE_STEPS, 0, 1);
}
