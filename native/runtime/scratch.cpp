#include "runtime/scratch.h"

#include <deque>
#include <mutex>

namespace fisher {
namespace {

void* allocateAligned(size_t bytes) {
  void* memory = nullptr;
  if (posix_memalign(&memory, 64, bytes) != 0) throw std::bad_alloc();
  preferHugePages(memory, bytes);
  return memory;
}

#if defined(__linux__) && !defined(__GLIBC__)
constexpr bool allocatorKeepsBlocks = false;
#else
constexpr bool allocatorKeepsBlocks = true;
#endif

// musl gives each large block back to the system at once, so a small fit would spend most of its
// time on page faults. This keeps the latest, about as glibc does.
class KeptBlocks {
 public:
  static bool suits(size_t bytes) {
    return !allocatorKeepsBlocks && bytes >= leastBytes && bytes <= mostBytes / 2;
  }

  void* take(size_t bytes) {
    const std::lock_guard lock(mutex_);
    const auto found = std::find_if(blocks_.begin(), blocks_.end(),
                                    [&](const Block& block) { return block.bytes == bytes; });
    if (found == blocks_.end()) return nullptr;
    void* memory = found->memory;
    bytes_ -= bytes;
    blocks_.erase(found);
    return memory;
  }

  void keep(void* memory, size_t bytes) noexcept {
    const std::lock_guard lock(mutex_);
    try {
      blocks_.push_front({memory, bytes});
    } catch (const std::bad_alloc&) {
      return std::free(memory);
    }
    for (bytes_ += bytes; bytes_ > mostBytes || blocks_.size() > mostBlocks; blocks_.pop_back()) {
      bytes_ -= blocks_.back().bytes;
      std::free(blocks_.back().memory);
    }
  }

 private:
  static constexpr size_t leastBytes = size_t{16} << 10U;
  static constexpr size_t mostBytes = size_t{64} << 20U;
  static constexpr size_t mostBlocks = 128;

  struct Block {
    void* memory;
    size_t bytes;
  };
  std::mutex mutex_;
  std::deque<Block> blocks_;
  size_t bytes_ = 0;
};

// Never destroyed, since threads may still use it when the process exits.
KeptBlocks& kept() {
  static auto* const blocks = new KeptBlocks;
  return *blocks;
}

}  // namespace

void* takeScratch(size_t bytes) {
  void* memory = KeptBlocks::suits(bytes) ? kept().take(bytes) : nullptr;
  return memory == nullptr ? allocateAligned(bytes) : memory;
}

void returnScratch(void* memory, size_t bytes) noexcept {
  if (KeptBlocks::suits(bytes)) return kept().keep(memory, bytes);
  std::free(memory);
}

}  // namespace fisher
