// Everything that allocates or takes time happens here, before the first block.
#include "plugin.h"

static bool has_noise_ready(Plugin *plugin) {
    if (!plugin->sound->has_noise) return true;
    uint64_t key = (uint64_t)(plugin->rate_hz * 1000);
    void *noise = find_shared(NOISE_MEMORY, key);
    if (!noise && (noise = new_memory(NOISE_BYTES))) {
        plugin->engine->make_noise(noise, plugin->rate_hz);
        share(noise, NOISE_MEMORY, key);
    }
    let_go(plugin->noise);  // kept while inactive, since hosts switch off and on to reset
    return (plugin->noise = noise);
}

Result activate(Plugin *plugin) {
    if (!has_noise_ready(plugin) || !(plugin->state = new_memory(ENGINE_BYTES))) return NO_MEMORY;
    // Have the system map the pages now, before the audio thread faults on one.
    for (size_t place = 0; place < USED_ENGINE_BYTES; place += 4096)
        ((volatile char *)plugin->state)[place] = 0;
    plugin->engine->prepare(plugin->state, plugin->rate_hz);
    plugin->engine->set_patch(plugin->state, plugin->sound->patch, plugin->noise);
    start_afresh(plugin);
    return OK;
}

void deactivate(Plugin *plugin) {
    let_go(plugin->state);
    plugin->state = NULL;
}

// Silence at frame 0, from where the same notes give the same samples as `render`.
void start_afresh(Plugin *plugin) {
    plugin->engine->reset(plugin->state);
    plugin->frame = 0, plugin->last_beat = __builtin_nan("");
    memset(plugin->keys, 0, sizeof plugin->keys);
    plugin->must_send_values = true;
}
