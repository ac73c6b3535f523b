#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>

// Linux has had it since 5.14, which older headers do not know. An older kernel refuses it.
#if defined(__linux__) && !defined(MADV_POPULATE_WRITE)
#define MADV_POPULATE_WRITE 23
#endif

namespace fisher {

constexpr size_t hugePageBytes = size_t{2} << 20U;

// Fresh memory faults in 512 times less often on huge pages. The request is only a hint.
inline void preferHugePages([[maybe_unused]] void* data, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(hugePageBytes, hugePageBytes, data, bytes) != nullptr) {
    madvise(data, bytes / hugePageBytes * hugePageBytes, MADV_HUGEPAGE);
  }
#endif
}

// Maps fresh pages in one call, which is cheaper than a fault for each. Also only a hint.
inline void prepareToWrite([[maybe_unused]] void* data, [[maybe_unused]] size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  constexpr size_t pageBytes = 4096;
  if (bytes >= 16 * pageBytes && std::align(pageBytes, pageBytes, data, bytes) != nullptr) {
    madvise(data, bytes / pageBytes * pageBytes, MADV_POPULATE_WRITE);
  }
#endif
}

// The memory of a Scratch. It is returned with the size that it was taken with.
void* takeScratch(size_t bytes);
void returnScratch(void* memory, size_t bytes) noexcept;

// Uninitialised working memory, aligned to a cache line.
template <class T>
class Scratch {
 public:
  explicit Scratch(size_t count) : count_(count), data_(nullptr, Return{bytesFor(count)}) {
    data_.reset(static_cast<T*>(takeScratch(bytesFor(count))));
  }

  static Scratch zeroed(size_t count) {
    Scratch scratch(count);
    scratch.clear();
    return scratch;
  }

  void clear() { std::fill_n(data(), count_, T{}); }
  [[nodiscard]] T* data() const { return data_.get(); }
  [[nodiscard]] size_t size() const { return count_; }
  T& operator[](size_t index) const { return data()[index]; }

 private:
  static size_t bytesFor(size_t count) {
    if (count >= SIZE_MAX / sizeof(T)) throw std::bad_alloc();
    return count * sizeof(T) + 1;
  }

  struct Return {
    size_t bytes;
    void operator()(T* memory) const { returnScratch(memory, bytes); }
  };
  size_t count_;
  std::unique_ptr<T, Return> data_;
};

}  // namespace fisher
