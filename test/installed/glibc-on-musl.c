// The little that a Node.js for glibc needs and musl lacks, so that musl's loader can start it.
// The registries have no Node.js for musl.
#define _GNU_SOURCE
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

int fcntl64(int file, int command, void* argument) { return fcntl(file, command, argument); }

size_t __strftime_l(char* out, size_t room, const char* format, const struct tm* time, locale_t locale) {
  return strftime_l(out, room, format, time, locale);
}

int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void)) {
  return pthread_atfork(prepare, parent, child);
}

const char* gnu_get_libc_version(void) { return "musl"; }
int backtrace(void) { return 0; }
void* backtrace_symbols(void) { return NULL; }
int getcontext(void) { return -1; }
int setcontext(void) { return -1; }
void makecontext(void) { abort(); }
void __cpu_indicator_init(void) {}
int __cpu_model[4];
void* __libc_stack_end;
