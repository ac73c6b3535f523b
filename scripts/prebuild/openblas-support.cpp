// What Debian's OpenBLAS asks of libraries that a prebuilt binary lacks.
#include <sched.h>

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" {

// Fortran's a // b, cut or padded to a length. LAPACK needs nothing else of libgfortran.
void _gfortran_concat_string(size_t length, char* out, size_t lengthA, const char* a,
                             size_t lengthB, const char* b) {
  const size_t fromA = std::min(length, lengthA);
  const size_t fromB = std::min(length - fromA, lengthB);
  char* end = std::copy_n(b, fromB, std::copy_n(a, fromA, out));
  std::fill(end, out + length, ' ');
}

#ifndef __GLIBC__
// glibc's forms of some functions that check the room in their destination, and two helpers of its
// macros.

void* __memset_chk(void* out, int value, size_t count, size_t room) {
  if (count > room) std::abort();
  return std::memset(out, value, count);
}

char* __strcat_chk(char* out, const char* more, size_t room) {
  if (std::strlen(out) + std::strlen(more) >= room) std::abort();
  return std::strcat(out, more);
}

int __snprintf_chk(char* out, size_t most, int /*level*/, size_t room, const char* format, ...) {
  va_list values;
  va_start(values, format);
  const int length = std::vsnprintf(out, std::min(most, room), format, values);
  va_end(values);
  return length;
}

int __sprintf_chk(char* out, int /*level*/, size_t room, const char* format, ...) {
  va_list values;
  va_start(values, format);
  // A room that is not known comes as the largest size, which musl refuses.
  const int length = std::vsnprintf(out, std::min<size_t>(room, BUFSIZ), format, values);
  va_end(values);
  return length;
}

int __fprintf_chk(FILE* file, int /*level*/, const char* format, ...) {
  va_list values;
  va_start(values, format);
  const int length = std::vfprintf(file, format, values);
  va_end(values);
  return length;
}

int __printf_chk(int /*level*/, const char* format, ...) {
  va_list values;
  va_start(values, format);
  const int length = std::vprintf(format, values);
  va_end(values);
  return length;
}

cpu_set_t* __sched_cpualloc(size_t count) { return CPU_ALLOC(count); }
void __sched_cpufree(cpu_set_t* set) { CPU_FREE(set); }
#endif
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
