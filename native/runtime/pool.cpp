#include "runtime/pool.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "runtime/cpus.h"
#include "runtime/failure.h"
#include "runtime/worker.h"

namespace fisher::pool {
namespace {

using Lock = std::unique_lock<std::mutex>;

constexpr auto turnLength = std::chrono::milliseconds(4);
// Waking a sleeping core costs more than the gap between two loops of one kernel.
constexpr auto spinLength = std::chrono::microseconds(60);
// Threads beyond the limit hold jobs that wait for their turn.
constexpr size_t spareThreads = 32;

thread_local Worker* self = nullptr;
thread_local std::unique_ptr<Worker> guest;
std::atomic<void (*)()> prepareThread{nullptr};

template <class Condition>
bool spinUntil(Condition done) {
  const auto deadline = Clock::now() + spinLength;
  while (!done()) {
    if (Clock::now() > deadline) return false;
    std::this_thread::yield();
  }
  return true;
}

class Pool {
 public:
  size_t limit() const { return limit_; }

  void setLimit(size_t threads) {
    const Lock lock(mutex_);
    limit_ = std::clamp<size_t>(threads, 1, maxLimit);
    dispatch();
  }

  void submit(std::function<void()> job) {
    const Lock lock(mutex_);
    if (workers_.empty() && !spawn()) {
      throw Failure("TOO_LARGE", "The system refused to start a thread. Raise its thread limit.");
    }
    newJobs_.push_back(std::move(job));
    dispatch();
  }

  void lead(size_t helpers, const std::function<void()>& work) {
    Team team;
    team.work = &work;
    Lock lock(mutex_);
    helpWanted_.insert(helpWanted_.end(), helpers, &team);
    dispatch();
    lock.unlock();
    work();
    lock.lock();
    std::erase(helpWanted_, &team);
    if (team.helping == 0) return;
    lock.unlock();
    spinUntil([&] { return team.helping == 0; });
    lock.lock();
    if (team.helping == 0) return;
    team.sleepingLeader = self;
    passTurn(lock);
  }

  void join() {
    Lock lock(mutex_);
    self->asleep = false;
    paused_.push_back(self);
    dispatch();
    awaitTurn(lock);
  }

  void leave() {
    const Lock lock(mutex_);
    self->hasTurn = false;
    running_--;
    dispatch();
  }

  void offerTurn() {
    if (!contended_.load(std::memory_order_relaxed)) return;
    if (Clock::now() - self->turnStart < turnLength) return;
    Lock lock(mutex_);
    paused_.push_back(self);
    passTurn(lock);
  }

  void beginUninterrupted() {
    Lock lock(mutex_);
    while (uninterrupted_ >= limit_) {
      awaitingLongTurn_.push_back(self);
      passTurn(lock);
    }
    uninterrupted_++;
    dispatch();
  }

  void endUninterrupted() {
    Lock lock(mutex_);
    uninterrupted_--;
    paused_.insert(paused_.end(), awaitingLongTurn_.begin(), awaitingLongTurn_.end());
    awaitingLongTurn_.clear();
    paused_.push_back(self);
    passTurn(lock);
  }

  bool halt(std::chrono::milliseconds patience) {
    Lock lock(mutex_);
    halted_ = true;
    dispatch();
    return stopped_.wait_for(lock, patience, [this] { return running_ == 0; });
  }

 private:
  // Gives up this thread's turn, and returns when it has another.
  void passTurn(Lock& lock) {
    self->hasTurn = false;
    running_--;
    dispatch();
    if (!self->hasTurn && !contended_) {
      lock.unlock();
      spinUntil([] { return self->hasTurn.load(); });
      lock.lock();
    }
    awaitTurn(lock);
  }

  static void awaitTurn(Lock& lock) {
    self->asleep = true;
    self->wake.wait(lock, [] { return self->hasTurn.load(); });
    self->asleep = false;
    self->placement.recordCpu();
    self->placement.release();
    self->turnStart = Clock::now();
  }

  // New and paused jobs alternate, so that neither starves. Helpers get what is left.
  void dispatch() {
    if (halted_) {
      contended_ = true;
      stopped_.notify_all();
      return;
    }
    while (running_ < limit_ + (uninterrupted_ >= limit_ ? 1 : 0)) {
      Worker* next = nullptr;
      if (!newJobs_.empty() && (newJobIsNext_ || paused_.empty()) && findIdle()) {
        next = takeIdle();
        next->job = std::move(newJobs_.front());
        newJobs_.pop_front();
        newJobIsNext_ = false;
      } else if (!paused_.empty()) {
        next = paused_.front();
        paused_.pop_front();
        newJobIsNext_ = true;
      } else if (!helpWanted_.empty() && findIdle()) {
        next = takeIdle();
        next->team = helpWanted_.front();
        next->team->helping++;
        helpWanted_.pop_front();
      } else {
        break;
      }
      giveTurn(*next);
    }
    contended_ = !newJobs_.empty() || !paused_.empty();
  }

  void giveTurn(Worker& next) {
    if (self != nullptr) self->placement.recordCpu();
    std::vector<int> busyCpus;
    for (const auto& worker : workers_) {
      if (worker->hasTurn && !worker->asleep) busyCpus.push_back(worker->placement.cpu());
    }
    if (next.asleep || std::count(busyCpus.begin(), busyCpus.end(), next.placement.cpu()) > 0) {
      next.placement.avoid(next.thread, busyCpus);
    }
    running_++;
    next.hasTurn = true;
    next.wake.notify_one();
  }

  bool findIdle() { return !idle_.empty() || (workers_.size() < limit_ + spareThreads && spawn()); }

  Worker* takeIdle() {
    Worker* worker = idle_.back();
    idle_.pop_back();
    return worker;
  }

  bool spawn();

  [[noreturn]] void serve() {
    Lock lock(mutex_);
    awaitTurn(lock);
    for (;;) {
      Team* team = self->team;
      lock.unlock();
      if (team == nullptr) {
        self->job();
        self->job = nullptr;
      } else {
        (*team->work)();
      }
      lock.lock();
      self->team = nullptr;
      if (team != nullptr && --team->helping == 0 && team->sleepingLeader != nullptr) {
        paused_.push_front(team->sleepingLeader);
      }
      idle_.push_back(self);
      passTurn(lock);
    }
  }

  std::mutex mutex_;
  std::atomic<size_t> limit_{std::min(usableCpus(), maxLimit)};
  std::atomic<bool> contended_{false};
  std::condition_variable stopped_;
  size_t running_ = 0;
  size_t uninterrupted_ = 0;
  bool halted_ = false;
  bool newJobIsNext_ = true;
  std::deque<std::function<void()>> newJobs_;
  std::deque<Worker*> paused_;
  std::vector<Worker*> awaitingLongTurn_;
  std::deque<Team*> helpWanted_;
  std::vector<Worker*> idle_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

// Never destroyed: its threads may still be asleep in it when the process exits.
Pool& instance() {
  static Pool* const pool = new Pool;
  return *pool;
}

bool Pool::spawn() {
  auto worker = std::make_unique<Worker>();
  const bool started = startThread(*worker, [](void* state) -> void* {
    self = static_cast<Worker*>(state);
    if (const auto prepare = prepareThread.load()) prepare();
    instance().serve();
  });
  if (started) {
    idle_.push_back(worker.get());
    workers_.push_back(std::move(worker));
  }
  return started;
}

}  // namespace

size_t limit() { return instance().limit(); }
void setLimit(size_t threads) { instance().setLimit(threads); }
void submit(std::function<void()> work) { instance().submit(std::move(work)); }

void runWithHelpers(size_t helpers, const std::function<void()>& work) {
  if (self == nullptr || isGuest() || helpers == 0) {
    work();
  } else {
    instance().lead(helpers, work);
  }
}

void runUninterrupted(const std::function<void()>& work) {
  if (self == nullptr) return work();
  instance().beginUninterrupted();
  try {
    work();
  } catch (...) {
    instance().endUninterrupted();
    throw;
  }
  instance().endUninterrupted();
}

void joinAsGuest() {
  if (self != nullptr) return;
  if (!guest) {
    guest = std::make_unique<Worker>();
    guest->thread = pthread_self();
  }
  self = guest.get();
  instance().join();
}

void leaveAsGuest() {
  if (!isGuest()) return;
  instance().leave();
  self = nullptr;
}

bool isGuest() { return self != nullptr && self == guest.get(); }

void onThreadStart(void (*prepare)()) { prepareThread = prepare; }

bool halt(std::chrono::milliseconds patience) { return instance().halt(patience); }

void offerTurn() {
  if (self != nullptr) instance().offerTurn();
}

}  // namespace fisher::pool
