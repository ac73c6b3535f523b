#include "linalg/blas_buffers.h"

#include <sys/mman.h>
#include <sys/resource.h>

#include <condition_variable>
#include <mutex>
#include <vector>

#include "runtime/pool.h"

// Not every build of OpenBLAS exports them.
extern "C" void* blas_memory_alloc(int position) __attribute__((weak));
extern "C" void blas_memory_free(void* buffer) __attribute__((weak));

namespace fisher {
namespace {

// OpenBLAS's BUFFER_SIZE on x86-64, which is the largest, and a little for its alignment.
constexpr size_t bufferBytes = size_t{129} << 20U;
// A further buffer may take one part in this many of the room. The rest is for data and threads.
constexpr size_t roomPerBuffer = 8;

struct Stock {
  std::mutex mutex;
  std::condition_variable returned;
  size_t available = 0;
};

// Null without a limit. Never destroyed, since threads may wait in it when the process exits.
Stock* stock = nullptr;

bool isLimited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

bool canMap(size_t bytes) {
  void* region = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return region != MAP_FAILED && munmap(region, bytes) == 0;
}

}  // namespace

bool reserveBlasBuffers() {
  if (!isLimited(RLIMIT_AS) && !isLimited(RLIMIT_DATA)) return true;
  if (blas_memory_alloc == nullptr || blas_memory_free == nullptr) return true;
  if (!canMap(bufferBytes)) return false;
  // Beyond the pool's limit, one thread may pass a long LAPACK call, and JavaScript's may compute.
  const size_t wanted = pool::limit() + 2;
  size_t count = 1;
  while (count < wanted && canMap((count + 1) * roomPerBuffer * bufferBytes)) count++;
  std::vector<void*> buffers(count);
  for (void*& buffer : buffers) buffer = blas_memory_alloc(0);
  for (void* buffer : buffers) blas_memory_free(buffer);
  // Each thread costs address space too: a stack, and an arena of malloc.
  if (count < pool::limit()) pool::setLimit(count);
  stock = new Stock;
  stock->available = count;
  return true;
}

BlasBuffer::BlasBuffer() {
  if (stock == nullptr) return;
  std::unique_lock lock(stock->mutex);
  stock->returned.wait(lock, [] { return stock->available > 0; });
  stock->available--;
}

BlasBuffer::~BlasBuffer() {
  if (stock == nullptr) return;
  const std::lock_guard lock(stock->mutex);
  stock->available++;
  stock->returned.notify_one();
}

}  // namespace fisher
