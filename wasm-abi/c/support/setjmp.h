// For an installed Clang whose libc is older than WASI's setjmp, as Debian 12's is. libc-gaps.c has the rest.
#ifndef SCRUFF__OWN_SETJMP
#define SCRUFF__OWN_SETJMP

#ifndef __wasm_exception_handling__
#error setjmp needs Clang 19 or later
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  void *invocation;
  unsigned label;
  struct {
    void *target;
    int value;
  } thrown;
} jmp_buf[1];

__attribute__((returns_twice)) int setjmp(jmp_buf target);
__attribute__((noreturn)) void longjmp(jmp_buf target, int value);
#define setjmp setjmp

#ifdef __cplusplus
}
#endif

#endif
