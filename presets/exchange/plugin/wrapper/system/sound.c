// Reads the bundle's sound. The engine trusts every byte of it, so none goes unchecked.
#include "plugin.h"

static uint64_t checksum(const Sound *sound, size_t size) {
    const uint32_t *word = (const uint32_t *)((const char *)sound + size);
    const uint32_t *first = (const uint32_t *)(&sound->seal + 1);
    uint64_t sum = 0;
    while (word > first) sum = (sum + *--word) * CHECKSUM_FACTOR;
    return sum;
}

static const Sound *read_sound(void *file) {
    Seal seal;
    if (fread(&seal, sizeof seal, 1, file) != 1 || seal.mark != SOUND_MARK) return NULL;
    if (seal.build != BUILD || seal.size < sizeof(Sound) || seal.size % ALIGNMENT) return NULL;
    Sound *sound = find_shared(SOUND_MEMORY, seal.checksum);
    if (sound || !(sound = new_memory(seal.size))) return sound;
    sound->seal = seal;
    char beyond;
    bool is_whole = fread(&sound->seal + 1, seal.size - sizeof seal, 1, file) == 1 &&
                    !fread(&beyond, 1, 1, file) && checksum(sound, seal.size) == seal.checksum;
    if (!is_whole) {
        let_go(sound);
        return NULL;
    }
    share(sound, SOUND_MEMORY, seal.checksum);
    return sound;
}

// Looks at the file each time, so a new instance plays a new export while the host stays open.
const Sound *load_sound(void) {
    void *file = open_sound_file();
    const Sound *sound = file ? read_sound(file) : NULL;
    if (file) fclose(file);
    // The bundle may have been moved or replaced since this code was loaded from it.
    if (!sound) sound = find_shared(SOUND_MEMORY, ANY_KEY);
    if (!sound)
        complain("Sinewright plug-in: " SOUND_FILE " is missing or damaged; export it again\n");
    return sound;
}
