#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace fisher {

// What the threads of one kernel call share.
struct Job {
  // Fixed when the call is made, so that its chunks, and so its bits, do not depend on the load.
  size_t threads = 1;
  // Two words that JavaScript also sees: a request to stop, and the progress in millionths.
  int32_t* control = nullptr;
  // Set when nobody is left to take the result.
  std::atomic<bool> abandoned{false};
  // The part of the whole that the running stage covers.
  double stageStart = 0;
  double stageEnd = 1;
};

// Runs `body` on this thread as the given job. Off the pool, its loops run serially.
void runJob(Job& job, const std::function<void()>& body);

// The number of threads that the current job should cut its work for.
size_t jobThreads();

// Throws if the job should stop, and lets waiting jobs take a turn. Call it every few milliseconds.
void checkpoint();

// Tells JavaScript how far the current kernel has come.
void reportProgress(size_t done, size_t total);

// Runs one stage of a kernel, whose own progress takes the whole from `start` to `end`.
void inStage(double start, double end, const std::function<void()>& stage);

// Runs a whole kernel as one task of a loop: on this thread alone, and with no progress of its own.
void serially(const std::function<void()>& kernel);

// Calls task(0) ... task(count - 1), on several threads where they are free.
void parallelFor(size_t count, const std::function<void(size_t)>& task);

// Calls task(begin, end) on consecutive ranges of at most `grain` that cover [0, total).
void parallelRanges(size_t total, size_t grain, const std::function<void(size_t, size_t)>& task);

constexpr size_t ceilDiv(size_t value, size_t step) { return (value + step - 1) / step; }
constexpr size_t roundUp(size_t value, size_t step) { return ceilDiv(value, step) * step; }

// How many items make a task worth handing to a thread, when each costs `work` operations.
constexpr size_t grainFor(size_t work) { return 1 + (size_t{1} << 16U) / (work + 1); }

}  // namespace fisher
