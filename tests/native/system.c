// Exposes C's library to the tests of WASI.
#include <dirent.h>
#include <errno.h>
#include <scruff.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define FUNCTION(name) static ScruffValue name(ScruffVM *vm, int argc, const ScruffValue *args)
#define TEXT(index) args[index].as_string

static ScruffValue outcome(int failed) { return scruff_string(failed ? strerror(errno) : "ok"); }

FUNCTION(say) {
  for (const char *at = TEXT(0); *at; at++) write(args[1].as_int, at, 1);
  return scruff_null();
}

FUNCTION(print) { return scruff_int(printf("%s", TEXT(0))); }

FUNCTION(put) {
  FILE *file = fopen(TEXT(0), TEXT(1));
  if (!file) return outcome(1);
  if (argc > 3) fseek(file, args[3].as_int, SEEK_SET);
  fputs(TEXT(2), file);
  return outcome(fclose(file));
}

FUNCTION(get) {
  static char text[256];
  FILE *file = fopen(TEXT(0), "r");
  if (!file) return outcome(1);
  size_t length = fread(text, 1, sizeof text, file);
  fclose(file);
  return scruff_string_n(text, length);
}

FUNCTION(count_entries) {
  DIR *folder = opendir(TEXT(0));
  if (!folder) return outcome(1);
  int count = 0;
  for (struct dirent *entry; (entry = readdir(folder));) count += entry->d_type == DT_REG;
  closedir(folder);
  return scruff_int(count);
}

FUNCTION(size) {
  struct stat info;
  return stat(TEXT(0), &info) ? outcome(1) : scruff_int(info.st_size);
}

FUNCTION(use_removed) {
  static char text[8];
  FILE *file = fopen("temporary", "w+");
  unlink("temporary");
  fprintf(file, "%s%*s", "kept", (int)args[0].as_int, "");
  rewind(file);
  fread(text, 1, 4, file);
  fclose(file);
  return scruff_string(text);
}

FUNCTION(open_all) {
  int count = 0;
  while (fopen(TEXT(0), "r")) count++;
  return scruff_int(count);
}

FUNCTION(nap) {
  struct timespec before, after;
  clock_gettime(CLOCK_MONOTONIC, &before);
  usleep(args[0].as_int * 1000);
  clock_gettime(CLOCK_MONOTONIC, &after);
  return scruff_float((after.tv_sec - before.tv_sec) * 1e3 + (after.tv_nsec - before.tv_nsec) / 1e6);
}

FUNCTION(entropy) {
  uint8_t bytes[16];
  getentropy(bytes, sizeof bytes);
  return scruff_bytes(bytes, sizeof bytes);
}

FUNCTION(now) { return scruff_int(time(NULL)); }
FUNCTION(variable) { return getenv(TEXT(0)) ? scruff_string(getenv(TEXT(0))) : scruff_null(); }
FUNCTION(make_folder) { return outcome(mkdir(TEXT(0), 0777)); }
FUNCTION(erase) { return outcome(remove(TEXT(0))); }
FUNCTION(move) { return outcome(rename(TEXT(0), TEXT(1))); }
FUNCTION(make_link) { return outcome(symlink(TEXT(0), TEXT(1))); }
FUNCTION(quit) { exit(args[0].as_int); }

#define ADD(name) scruff_function(module, #name, "(...args: any)", name)

SCRUFF_MODULE(m, module) {
  ADD(say), ADD(print), ADD(put), ADD(get), ADD(count_entries), ADD(size), ADD(use_removed), ADD(open_all);
  ADD(nap), ADD(entropy), ADD(now), ADD(variable), ADD(make_folder), ADD(erase), ADD(move), ADD(make_link), ADD(quit);
  return 0;
}
