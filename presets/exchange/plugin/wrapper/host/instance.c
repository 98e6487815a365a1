// An instance's birth and end, and its faces.
#include "plugin.h"

enum { RATE_UNTIL_TOLD_HZ = 44100 };

Result create_plugin(const Uid *wanted, void **made) {
    Plugin *plugin = calloc(1, sizeof *plugin);
    if (!plugin || !(plugin->sound = load_sound())) {
        free(plugin);
        return NO_MEMORY;
    }
    plugin->component = (Face){&component_methods, plugin};
    plugin->processor = (Face){&processor_methods, plugin};
    plugin->needs = (Face){&needs_methods, plugin};
    plugin->controller = (Face){&controller_methods, plugin};
    plugin->mapping = (Face){&mapping_methods, plugin};
    plugin->users = 1;
    plugin->engine = best_engine();
    plugin->rate_hz = RATE_UNTIL_TOLD_HZ;
    for (int32_t parameter = 0; parameter < PARAMETERS; parameter++)
        plugin->values[parameter] = first_value(plugin->sound, parameter);
    Result result = query_plugin(&plugin->component, wanted, made);
    release_plugin(&plugin->component);
    return result;
}

static Face *face_for(Plugin *plugin, const Uid *wanted) {
    if (is_uid(wanted, UNKNOWN_UID) || is_uid(wanted, LIFE_UID) || is_uid(wanted, COMPONENT_UID))
        return &plugin->component;
    if (is_uid(wanted, PROCESSOR_UID)) return &plugin->processor;
    if (is_uid(wanted, NEEDS_UID)) return &plugin->needs;
    if (is_uid(wanted, CONTROLLER_UID)) return &plugin->controller;
    if (is_uid(wanted, MAPPING_UID)) return &plugin->mapping;
    return NULL;
}

Result query_plugin(void *self, const Uid *wanted, void **found) {
    if (!(*found = face_for(plugin_of(self), wanted))) return NO_INTERFACE;
    retain_plugin(self);
    return OK;
}

uint32_t retain_plugin(void *self) { return ++plugin_of(self)->users; }

uint32_t release_plugin(void *self) {
    Plugin *plugin = plugin_of(self);
    uint32_t users = --plugin->users;
    if (!users) {
        deactivate(plugin);
        let_go(plugin->noise);
        let_go(plugin->sound);
        free(plugin);
    }
    return users;
}

// Some hosts call these once for the object, others once for each of its two roles.
Result begin_plugin(void *self, void *host) { return OK; }
Result end_plugin(void *self) { return OK; }
