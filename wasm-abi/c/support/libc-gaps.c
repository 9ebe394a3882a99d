// What standard C has and WASI's libc lacks, so that a library that merely mentions it still links.
#include <errno.h>
#include <stdint.h>
#include <stdio.h>

// There are no processes and no temporary folder, and C lets each of these fail.
__attribute__((weak)) int system(const char *command) {
  errno = ENOSYS;
  return command ? -1 : 0;
}

__attribute__((weak)) FILE *tmpfile(void) {
  errno = ENOSYS;
  return NULL;
}

__attribute__((weak)) char *tmpnam(char *name) { return NULL; }

#ifdef __wasm_exception_handling__
#include <setjmp.h>
#endif

// Clang turns setjmp and longjmp into calls of these three. A libc that has setjmp.h has its own.
#ifdef SCRUFF__OWN_SETJMP
void __wasm_setjmp(jmp_buf target, uint32_t label, void *invocation) {
  target->invocation = invocation;
  target->label = label;
}

uint32_t __wasm_setjmp_test(jmp_buf target, void *invocation) {
  return target->invocation == invocation ? target->label : 0;
}

void __wasm_longjmp(jmp_buf target, int value) {
  target->thrown.target = target;
  target->thrown.value = value ? value : 1;
  __builtin_wasm_throw(1, &target->thrown);
}
#endif
