#include "kernels/read_ranges.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>

#include "runtime/job.h"

namespace fisher {

int readRanges(FileRanges ranges, std::byte* out) {
  constexpr size_t taskBytes = size_t{1} << 20U;
  const size_t total = ranges.count * ranges.length;
  const size_t length = ranges.stride == ranges.length ? total : ranges.length;
  std::atomic<int> outcome{0};
  parallelRanges(total, taskBytes, [&](size_t at, size_t end) {
    while (at < end && outcome == 0) {
      const size_t position = ranges.start + at / length * ranges.stride + at % length;
      const ssize_t got = pread(ranges.fd, out + at, std::min(end - at, length - at % length),
                                static_cast<off_t>(position));
      if (got > 0) {
        at += static_cast<size_t>(got);
      } else if (got == 0 || errno != EINTR) {
        outcome = got == 0 ? -1 : errno;
      }
    }
  });
  return outcome;
}

}  // namespace fisher
