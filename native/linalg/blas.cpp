#include "linalg/blas.h"

#include <cstdio>
#include <cstdlib>
#include <mutex>

#include "runtime/pool.h"

// Only the pthreads build of OpenBLAS has it.
extern "C" int blas_thread_shutdown_() __attribute__((weak));

namespace fisher {
namespace {

// The OpenMP build keeps its thread count for each calling thread.
void prepareThread() {
  if (openblas_get_parallel() != OPENBLAS_OPENMP) return;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  openblas_set_num_threads(1);
}

// OpenBLAS unmaps its buffers when the process exits, so no thread may be inside it by then.
void haltAtExit() {
#ifdef __GLIBC__
  on_exit(
      [](int status, void* /*unused*/) {
        if (pool::halt(std::chrono::milliseconds(200))) return;
        // A long LAPACK call cannot be stopped, and is not worth waiting for.
        std::fflush(nullptr);
        std::_Exit(status);
      },
      nullptr);
#else
  std::atexit([] { pool::halt(std::chrono::hours(1)); });
#endif
}

}  // namespace

bool prepareBlas() {
  static const bool hasRoom = [] {
    openblas_set_num_threads(1);
    // It started a thread for each of the host's cores when it was loaded.
    if (blas_thread_shutdown_ != nullptr) blas_thread_shutdown_();
    pool::onThreadStart(prepareThread);
    haltAtExit();
    return reserveBlasBuffers();
  }();
  prepareThread();
  return hasRoom;
}

std::string describeBlas() {
  // OpenBLAS builds this text in a static buffer, so only one thread may ask.
  static const std::string description = [] {
    const std::string config = openblas_get_config();
    const size_t afterVersion = config.find(' ', config.find(' ') + 1);
    return config.substr(0, afterVersion) + " (" + openblas_get_corename() + ")";
  }();
  return description;
}

}  // namespace fisher
