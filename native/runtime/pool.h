#pragma once

#include <chrono>
#include <cstddef>
#include <functional>

// The process's one thread pool. At most `limit()` of its threads compute at a time. They take
// turns at checkpoints, so a short job never waits for a long one to end. Kernels use job.h.
namespace fisher::pool {

// OpenBLAS keeps a fixed number of work buffers, one for each concurrent caller.
constexpr size_t maxLimit = 64;

size_t limit();
void setLimit(size_t threads);

// Queues `work`, which must not throw.
void submit(std::function<void()> work);

// Runs `work` here, and on up to `helpers` more threads if they come free before it returns.
// `work` must not throw. Off the pool it only runs here.
void runWithHelpers(size_t helpers, const std::function<void()>& work);

// Runs `work`, which is long and has no checkpoints. While such work holds every turn, one more
// thread may compute, so that short jobs still get through.
void runUninterrupted(const std::function<void()>& work);

// A thread that is not the pool's counts against the limit between these two calls, of which the
// first waits for a turn. It gets no helpers, since each other core has such a thread of its own.
void joinAsGuest();
void leaveAsGuest();
bool isGuest();

// Names a function that each new thread calls first.
void onThreadStart(void (*prepare)());

// For the process's exit: parks every thread at its next checkpoint. Returns false if some are
// still computing when the time is up.
bool halt(std::chrono::milliseconds patience);

// Lets a waiting thread compute, if this one has had its time.
void offerTurn();

}  // namespace fisher::pool
