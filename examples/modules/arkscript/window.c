#include <scruff.h>

typedef struct {
  int64_t width, height;
} Window;

// A module's globals last from one call to the next.
static int open_windows;

static ScruffValue display_window(void *object) {
  Window *window = object;
  return scruff_format("<Window %lldx%lld>", window->width, window->height);
}

static void drop_window(void *object) {
  open_windows--;
  free(object);
}

static ScruffType window_type = {"Window", display_window, drop_window};

static ScruffValue open_window(ScruffVM *vm, int argc, const ScruffValue *args) {
  Window *window = malloc(sizeof *window);
  if (!window) return scruff_error("out of memory");
  *window = (Window){args[0].as_int, args[1].as_int};
  open_windows++;
  return scruff_object(&window_type, window);
}

static ScruffValue area(ScruffVM *vm, int argc, const ScruffValue *args) {
  Window *window = args[0].as_object;
  return scruff_int(window->width * window->height);
}

static ScruffValue count(ScruffVM *vm, int argc, const ScruffValue *args) { return scruff_int(open_windows); }

// This fills the table that the module's getFunctionsMapping export returns.
SCRUFF_MODULE(window, module) {
  scruff_type(module, &window_type);
  scruff_function(module, "window:open", "(width: int, height: int) -> Window", open_window);
  scruff_function(module, "window:area", "(window: Window) -> int", area);
  scruff_function(module, "window:count", "() -> int", count);
  return 0;
}
