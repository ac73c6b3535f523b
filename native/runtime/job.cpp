#include "runtime/job.h"

#include <algorithm>
#include <cmath>
#include <exception>
#include <mutex>
#include <utility>

#include "runtime/failure.h"
#include "runtime/pool.h"

namespace fisher {
namespace {

thread_local Job* currentJob = nullptr;

class JobScope {
 public:
  explicit JobScope(Job* job) : outer_(std::exchange(currentJob, job)) {}
  JobScope(const JobScope&) = delete;
  JobScope& operator=(const JobScope&) = delete;
  ~JobScope() { currentJob = outer_; }

 private:
  Job* outer_;
};

}  // namespace

void runJob(Job& job, const std::function<void()>& body) {
  const JobScope scope(&job);
  checkpoint();
  body();
}

size_t jobThreads() { return currentJob == nullptr ? 1 : currentJob->threads; }

void checkpoint() {
  if (currentJob == nullptr) return;
  const int32_t* control = currentJob->control;
  if (currentJob->abandoned.load(std::memory_order_relaxed) ||
      (control != nullptr && __atomic_load_n(control, __ATOMIC_RELAXED) != 0)) {
    throw Failure("ABORTED", "The call was stopped.");
  }
  pool::offerTurn();
}

void reportProgress(size_t done, size_t total) {
  if (currentJob == nullptr || currentJob->control == nullptr || total == 0) return;
  const double share = static_cast<double>(done) / static_cast<double>(total);
  const double fraction = std::lerp(currentJob->stageStart, currentJob->stageEnd, share);
  __atomic_store_n(currentJob->control + 1, static_cast<int32_t>(1e6 * fraction), __ATOMIC_RELAXED);
}

void inStage(double start, double end, const std::function<void()>& stage) {
  if (currentJob == nullptr) return stage();
  currentJob->stageStart = start;
  currentJob->stageEnd = end;
  stage();
  currentJob->stageStart = 0;
  currentJob->stageEnd = 1;
}

void serially(const std::function<void()>& kernel) {
  const JobScope scope(nullptr);
  kernel();
}

void parallelFor(size_t count, const std::function<void(size_t)>& task) {
  if (count == 0) return;
  if (count == 1) return checkpoint(), task(0);
  Job* job = currentJob;
  std::atomic<size_t> next{0};
  std::mutex failureMutex;
  std::exception_ptr failure;
  pool::runWithHelpers(std::min(count, jobThreads()) - 1, [&] {
    const JobScope scope(job);
    try {
      for (size_t index = next++; index < count; index = next++) {
        checkpoint();
        task(index);
      }
    } catch (...) {
      next = count;
      const std::lock_guard lock(failureMutex);
      if (!failure) failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

void parallelRanges(size_t total, size_t grain, const std::function<void(size_t, size_t)>& task) {
  parallelFor(ceilDiv(total, grain),
              [&](size_t index) { task(index * grain, std::min(total, (index + 1) * grain)); });
}

}  // namespace fisher
