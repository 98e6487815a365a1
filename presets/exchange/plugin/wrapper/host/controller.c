// The parameters as a host lists, shows and sets them. Changes reach the engine with a block.
#include "plugin.h"

static const Sound *sound_of(void *self) { return plugin_of(self)->sound; }
static int32_t count_parameters(void *self) { return PARAMETERS; }

static Result describe_parameter(void *self, int32_t parameter, ParameterInfo *info) {
    if (parameter < 0 || parameter >= PARAMETERS) return BAD_ARGUMENT;
    const Sound *sound = sound_of(self);
    *info = (ParameterInfo){id_of(sound, parameter)};
    info->first_share = share_at(sound, parameter, first_value(sound, parameter));
    if (parameter < KNOBS) {
        const Knob *knob = &sound->knobs[parameter];
        memcpy(info->title, knob->title, sizeof knob->title);
        memcpy(info->unit, knob->unit, sizeof knob->unit);
        info->steps = knob->steps;
        info->flags = AUTOMATABLE | (knob->choices[0][0] && knob->steps > 1 ? IS_LIST : 0);
    } else {
        // Hosts that ignore the flag know such parameters by these first words.
        Letter *end = write_words(info->title, "MIDI CC ");
        end = write_words(write_number(end, controller_of(parameter)->number, 0), " channel ");
        write_number(end, channel_of(parameter) + 1, 0);
        info->flags = IS_HIDDEN;
    }
    memcpy(info->short_title, info->title, sizeof info->title);
    return OK;
}

static Result text_of_share(void *self, uint32_t id, double share, Letter *text) {
    const Sound *sound = sound_of(self);
    int32_t parameter = parameter_with(sound, id);
    if (parameter == NOWHERE) return BAD_ARGUMENT;
    double value = value_at(sound, parameter, share);
    if (parameter < KNOBS) write_value(text, &sound->knobs[parameter], value);
    else write_number(text, value * controller_of(parameter)->top, 0);
    return OK;
}

static Result share_of_text(void *self, uint32_t id, const Letter *text, double *share) {
    const Sound *sound = sound_of(self);
    int32_t parameter = parameter_with(sound, id);
    double value;
    if (parameter == NOWHERE) return BAD_ARGUMENT;
    if (parameter < KNOBS) {
        if (!read_value(text, &sound->knobs[parameter], &value)) return NO;
    } else {
        if (!read_number(text, &value)) return NO;
        value /= controller_of(parameter)->top;
    }
    *share = share_at(sound, parameter, value);
    return OK;
}

static double value_of_share(void *self, uint32_t id, double share) {
    int32_t parameter = parameter_with(sound_of(self), id);
    return parameter == NOWHERE ? share : value_at(sound_of(self), parameter, share);
}

static double share_of_value(void *self, uint32_t id, double value) {
    int32_t parameter = parameter_with(sound_of(self), id);
    return parameter == NOWHERE ? value : share_at(sound_of(self), parameter, value);
}

static double get_share(void *self, uint32_t id) {
    int32_t parameter = parameter_with(sound_of(self), id);
    if (parameter == NOWHERE) return 0;
    return share_at(sound_of(self), parameter, plugin_of(self)->values[parameter]);
}

static Result set_share(void *self, uint32_t id, double share) {
    int32_t parameter = parameter_with(sound_of(self), id);
    if (parameter == NOWHERE) return BAD_ARGUMENT;
    plugin_of(self)->values[parameter] = value_at(sound_of(self), parameter, share);
    return OK;
}

// The component is this same object, and there is nothing else to keep.
static Result keep_nothing(void *self, Stream *stream) { return OK; }
static Result meet_handler(void *self, void *handler) { return OK; }
static void *make_window(void *self, const char *name) { return NULL; }

const ControllerMethods controller_methods = {
    PLUGIN_UNKNOWN, PLUGIN_LIFE, keep_nothing, keep_nothing, keep_nothing, count_parameters,
    describe_parameter, text_of_share, share_of_text, value_of_share, share_of_value, get_share,
    set_share, meet_handler, make_window};

static Result parameter_for(
    void *self, int32_t bus, int16_t channel, int16_t number, uint32_t *id) {
    if (bus || channel < 0 || channel >= MIDI_CHANNELS) return NO;
    for (int32_t place = 0; place < CONTROLLERS; place++)
        if (controllers[place].number == number) {
            *id = id_of(sound_of(self), KNOBS + channel * CONTROLLERS + place);
            return OK;
        }
    return NO;
}

const MappingMethods mapping_methods = {PLUGIN_UNKNOWN, parameter_for};
