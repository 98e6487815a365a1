// A host that does just what it is told, for what other people's hosts cannot do here: controllers
// between blocks, odd calls, other processors, and Windows without a Windows Python.
// Reads the files `steps` and `project`; writes `samples` (stereo) and `answers`.
#include "abi/instrument.h"
#include "system/system.h"

void *fopen(const char *path, const char *mode);
size_t fwrite(const void *from, size_t size, size_t count, void *file);
void exit(int status);

static volatile int64_t allocations;
#ifdef _WIN32
int _fltused;
void *LoadLibraryW(const Letter *path), *GetProcAddress(void *library, const char *name);
Letter *_wgetenv(const Letter *name);
#define LOAD() LoadLibraryW(_wgetenv(u"PLUGIN"))
#define FIND GetProcAddress
#define ENTRY "InitDll"
#define main wWinMainCRTStartup
#else
void *dlopen(const char *path, int mode), *dlsym(void *library, const char *name);
char *getenv(const char *name);
#define LOAD() dlopen(getenv("PLUGIN"), 2)
#define FIND dlsym
#define ENTRY "ModuleEntry"
// These take the C library's place, also for the plug-in.
void *__libc_calloc(size_t, size_t), *__libc_malloc(size_t), __libc_free(void *);
EXPORTED void *calloc(size_t n, size_t size) { return allocations++, __libc_calloc(n, size); }
EXPORTED void *malloc(size_t size) { return allocations++, __libc_malloc(size); }
EXPORTED void free(void *memory) { allocations++, __libc_free(memory); }
#endif

enum { SET_UP, ACTIVATE, PROCESSING, EVENT, POINT, CONTROL, TRANSPORT, PROCESS };
enum { TAIL = PROCESS + 1, CLASS_ID, RESTORE };
enum { MOST = 1 << 15, MOST_LISTS = 32 };
typedef struct {
    const void *methods;
    uint32_t id;
    int32_t count, offsets[MOST];
    double shares[MOST];
} List;

static HostEvent events[MOST];
static List lists[MOST_LISTS];
static int32_t event_count, list_count;
static float left[MOST], right[MOST];

static int32_t count_events(void *self) { return event_count; }
static Result get_event(void *self, int32_t index, HostEvent *to) { return *to = events[index], OK; }
static int32_t count_lists(void *self) { return list_count; }
static Points *get_list(void *self, int32_t index) { return (Points *)&lists[index]; }
static uint32_t list_id(void *self) { return ((List *)self)->id; }
static int32_t count_points(void *self) { return ((List *)self)->count; }
static Result get_point(void *self, int32_t index, int32_t *offset, double *share) {
    return *offset = ((List *)self)->offsets[index], *share = ((List *)self)->shares[index], OK;
}
static const typeof(*(EventList)0) event_methods = {{0}, count_events, get_event};
static const typeof(*(Changes)0) change_methods = {{0}, count_lists, get_list};
static const typeof(*(Points)0) point_methods = {{0}, list_id, count_points, get_point};

static void add_point(uint32_t id, int32_t offset, double share) {
    List *list = lists;
    while (list < lists + list_count && list->id != id) list++;
    if (list == lists + list_count)
        list->methods = &point_methods, list->id = id, list->count = 0, list_count++;
    list->offsets[list->count] = offset, list->shares[list->count++] = share;
}

static void *project;
static Result read_project(void *self, void *bytes, int32_t size, int32_t *done) {
    return *done = fread(bytes, 1, size, project), OK;
}
static const typeof(*(Stream)0) stream_methods = {{0}, read_project};

static void *answers;
static void answer(double number) { fwrite(&number, sizeof number, 1, answers); }
static void *as(const ComponentMethods **component, Uid wanted) {
    void *found;
    if ((*component)->unknown.query(component, &wanted, &found) != OK) exit(4);
    return found;
}

int main(void) {
    void *library = LOAD();
    if (!library || !((bool (*)(void *))FIND(library, ENTRY))(library)) exit(2);
    const FactoryMethods **factory = ((void *(*)(void))FIND(library, "GetPluginFactory"))();
    if (!(*factory)->count_classes(factory)) exit(3);
    ClassInfo info;
    const ComponentMethods **component;
    (*factory)->describe_class(factory, 0, &info);
    if ((*factory)->create(factory, &info.id, &COMPONENT_UID, (void **)&component) != OK) exit(4);
    const ProcessorMethods **processor = as(component, PROCESSOR_UID);
    const ControllerMethods **controller = as(component, CONTROLLER_UID);
    const MappingMethods **mapping = as(component, MAPPING_UID);
    void *steps = fopen("steps", "rb"), *samples = fopen("samples", "wb");
    answers = fopen("answers", "wb");
    EventList event_list = &event_methods;
    Changes changes = &change_methods;
    Transport transport = {0};
    int64_t while_processing = 0;
    for (double s[8]; fread(s, sizeof s, 1, steps);) {
        uint32_t id;
        switch ((int)s[0]) {
        case SET_UP:
            answer((*processor)->set_up(processor, &(Setup){0, FLOAT32, MOST, s[1]}));
            break;
        case ACTIVATE: (*component)->set_active(component, s[1]); break;
        case PROCESSING: (*processor)->set_processing(processor, s[1]); break;
        case EVENT:
            events[event_count] = (HostEvent){.offset = s[1], .type = s[2], .channel = s[3],
                                              .key = s[4], .start = {s[5], s[6], 0, s[7] - 1}};
            if (s[2] == NOTE_ENDS) events[event_count].end.id = s[7] - 1;
            event_count++;
            break;
        case POINT:
            add_point(s[2], s[1], (*controller)->share_of_value(controller, s[2], s[3]));
            break;
        case CONTROL:
            if ((*mapping)->parameter_for(mapping, 0, s[2], s[3], &id) == OK)
                add_point(id, s[1], s[4]);
            break;
        case TRANSPORT: transport = (Transport){.flags = s[1], .bpm = s[2], .beat = s[3]}; break;
        case TAIL: answer((*processor)->tail_frames(processor)); break;
        case CLASS_ID: for (int n = 0; n < 16; n++) answer(info.id.bytes[n]); break;
        case RESTORE:
            project = fopen("project", "rb");
            answer((*component)->restore(component, &(Stream){&stream_methods}));
            break;
        case PROCESS:
            for (int n = 0; n < s[1]; n++) left[n] = right[n] = 9;  // left lying by the host
            Buffers out = {s[2], 0, (float *[]){left, right}};
            Block block = {0, FLOAT32, s[1], 0, s[2] > 0, NULL, &out, &changes, NULL, &event_list,
                           NULL, transport.flags ? &transport : NULL};
            while_processing -= allocations;
            if ((*processor)->process(processor, &block) != OK) exit(5);
            while_processing += allocations;
            for (int n = 0; n < s[1]; n++) fwrite((float[]){left[n], right[n]}, 4, 2, samples);
            event_count = list_count = 0;
        }
    }
    answer(allocations), answer(while_processing);
    for (int n = 0; n < 3; n++) (*component)->unknown.release(component);
    if ((*component)->unknown.release(component) || (*factory)->unknown.release(factory)) exit(6);
    fclose(samples), fclose(answers);
    exit(0);
}
