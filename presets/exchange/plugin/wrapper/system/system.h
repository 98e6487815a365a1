// All that the plug-in asks of the system. The C library's few functions are declared here, so
// that building for another system needs none of its headers.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void *calloc(size_t count, size_t size);
void free(void *memory);
void *memset(void *memory, int byte, size_t size);
void *memcpy(void *to, const void *from, size_t size);
int memcmp(const void *one, const void *other, size_t size);
size_t fread(void *to, size_t size, size_t count, void *file);
int fclose(void *file);

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

void *open_sound_file(void);  // of the bundle that this code was loaded from, or NULL
void complain(const char *line);

// Read-only memory that instances share, aligned for the engine. Not for the audio thread.
typedef enum { SOUND_MEMORY, NOISE_MEMORY } Purpose;
enum { ANY_KEY = 0 };
void *new_memory(size_t size);                     // zeroed; NULL if there is none
void share(void *memory, Purpose, uint64_t key);   // once it is filled
void *find_shared(Purpose, uint64_t key);          // the newest that fits, or NULL
void let_go(const void *memory);                   // once for each of `new_memory`, `find_shared`
