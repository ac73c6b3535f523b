#include "binding/registry.h"
#include "kernels/read_ranges.h"
#include "runtime/scratch.h"

namespace fisher {
namespace {

// The buffer comes as words, since the binding lends no byte array for writing.
const Kernel read("readRanges", [](Arguments& in) -> Work {
  constexpr size_t farthest = size_t{1} << 53U;
  const FileRanges ranges{static_cast<int>(in.count("fd")), in.count("start", farthest),
                          in.count("stride", farthest), in.count("length"), in.count("count")};
  const auto out = std::as_writable_bytes(in.words("out"));
  require(ranges.length > 0 && ranges.count <= out.size() / ranges.length, "out is too short.");
  preferHugePages(out.data(), out.size());
  // Any read may wait for a disk, so none is cheap enough for the caller's thread.
  return {SIZE_MAX, [=] { return readRanges(ranges, out.data()); }};
});

}  // namespace
}  // namespace fisher
