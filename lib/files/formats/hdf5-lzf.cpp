// A plugin for the HDF5 library inside h5wasm. It unpacks LZF, which h5py offers beside gzip.
// It is a module of its own, and takes malloc and free from the library that loads it.
#include <stddef.h>

extern "C" void* malloc(size_t size);
extern "C" void free(void* memory);

namespace {

using Byte = unsigned char;

constexpr unsigned kUnpacks = 0x100;
constexpr int kLzfId = 32000;
constexpr size_t kMostBytes = size_t{1} << 31;

// Returns the unpacked length, or 0 for damaged data. With a null `out` it only measures.
size_t unpack(const Byte* packed, size_t length, Byte* out) {
  size_t written = 0;
  for (size_t at = 0; at < length && written < kMostBytes;) {
    const size_t control = packed[at++];
    // The top three bits are 0 for a run of plain bytes, and otherwise the length of a repeat.
    size_t count = control >> 5;
    if (count == 0) {
      count = control + 1;
      if (count > length - at) return 0;
      for (size_t k = 0; out != nullptr && k < count; k++) out[written + k] = packed[at + k];
      at += count;
    } else {
      if (count == 7 && at < length) count += packed[at++];
      if (at == length) return 0;
      const size_t distance = ((control & 31) << 8) + packed[at++] + 1;
      if (distance > written) return 0;
      count += 2;
      for (size_t k = 0; out != nullptr && k < count; k++) {
        out[written + k] = out[written + k - distance];
      }
    }
    written += count;
  }
  return written < kMostBytes ? written : 0;
}

// Replaces `*buffer` with its unpacked bytes, and returns their number, or 0 on failure.
size_t filter(unsigned flags, size_t /*settingCount*/, const unsigned* /*settings*/, size_t length,
              size_t* capacity, void** buffer) {
  const auto* packed = static_cast<const Byte*>(*buffer);
  const size_t size = (flags & kUnpacks) != 0 ? unpack(packed, length, nullptr) : 0;
  auto* out = size == 0 ? nullptr : static_cast<Byte*>(malloc(size));
  if (out == nullptr) return 0;
  unpack(packed, length, out);
  free(*buffer);
  *buffer = out;
  *capacity = size;
  return size;
}

// HDF5's H5Z_class2_t.
struct FilterClass {
  int version = 1;
  int id = kLzfId;
  unsigned canPack = 0;
  unsigned canUnpack = 1;
  const char* name = "lzf";
  const void* canApply = nullptr;
  const void* setLocal = nullptr;
  decltype(&filter) run = filter;
};

constexpr FilterClass kLzf;

}  // namespace

// HDF5 looks these two up by name. The type 0 is a filter.
extern "C" __attribute__((visibility("default"))) int H5PLget_plugin_type() { return 0; }
extern "C" __attribute__((visibility("default"))) const void* H5PLget_plugin_info() {
  return &kLzf;
}
