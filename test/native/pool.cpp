// The pool under load, for ThreadSanitizer: node scripts/check-native.js pool
#include "runtime/pool.h"

#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <stdexcept>
#include <thread>
#include <vector>

#include "check.h"
#include "runtime/cpus.h"
#include "runtime/job.h"

using namespace fisher;

namespace {

std::atomic<size_t> finished{0};
std::atomic<size_t> computing{0};
std::atomic<size_t> mostComputing{0};

void compute() {
  const size_t now = ++computing;
  for (size_t most = mostComputing;
       most < now && !mostComputing.compare_exchange_weak(most, now);) {
  }
  std::this_thread::sleep_for(std::chrono::microseconds(300));
  computing--;
}

// By its number, a job succeeds, throws in a task, is abandoned, or blocks for a while.
void runNumbered(size_t number) {
  Job job;
  job.threads = 4;
  bool threw = false;
  try {
    runJob(job, [&] {
      for (int round = 0; round < 3; round++) {
        std::vector<size_t> squares(12);
        parallelFor(squares.size(), [&](size_t i) {
          if (number % 4 == 1 && i == 7) throw std::runtime_error("from a task");
          if (number % 4 == 2 && i == 5) job.abandoned = true;
          compute();
          parallelFor(2, [&](size_t half) { half == 0 ? void(squares[i] = i * i) : compute(); });
        });
        check(std::accumulate(squares.begin(), squares.end(), size_t{0}) == 506, "every task ran");
        if (number % 4 == 3) pool::runUninterrupted(compute);
      }
    });
  } catch (const std::exception&) {
    threw = true;
  }
  check(threw == (number % 4 == 1 || number % 4 == 2), "failures reach their own job");
  finished++;
}

void checkLoad(size_t limit) {
  pool::setLimit(limit);
  finished = mostComputing = 0;
  std::vector<std::thread> callers(3);
  for (std::thread& caller : callers) {
    caller = std::thread([] {
      for (size_t number = 0; number < 20; number++)
        pool::submit([number] { runNumbered(number); });
    });
  }
  for (std::thread& caller : callers) caller.join();
  while (finished < 60) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  check(mostComputing >= limit && mostComputing <= limit + 1,
        "the pool fills its limit, and keeps to it");
}

// Lanes are guests: they keep to the limit together with the pool's own threads.
void checkGuests(size_t limit) {
  pool::setLimit(limit);
  finished = mostComputing = 0;
  std::vector<std::thread> guests(limit + 2);
  for (std::thread& guest : guests) {
    guest = std::thread([] {
      for (size_t turn = 0; turn < 10; turn++) {
        pool::submit([] { runNumbered(0); });
        pool::joinAsGuest();
        check(pool::isGuest(), "a thread that has joined is a guest");
        runNumbered(turn % 3);
        pool::leaveAsGuest();
      }
    });
  }
  for (std::thread& guest : guests) guest.join();
  while (finished < 20 * guests.size()) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  check(mostComputing == limit, "guests count against the limit");
}

void checkQuotas() {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("fisher-cgroup-" + std::to_string(getpid()));
  const auto write = [&](const char* path, const char* text) {
    fs::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text;
  };
  write("proc/self/cgroup", "0::/pod/box\n");
  write("sys/fs/cgroup/pod/box/cpu.max", "max 100000\n");
  check(cgroupCpus(root) > 1e9, "no quota");
  write("sys/fs/cgroup/pod/cpu.max", "250000 100000\n");
  check(cgroupCpus(root) == 2.5, "an ancestor's quota");
  write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/hidden\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  check(cgroupCpus(root) == 0.5, "a version 1 quota");
  fs::remove_all(root);
}

}  // namespace

int main() {
  for (const size_t limit : {1, 3, 6}) checkLoad(limit);
  for (const size_t limit : {1, 3}) checkGuests(limit);
  check(pool::halt(std::chrono::seconds(10)), "the pool halts");
  checkQuotas();
  std::puts("The pool passed.");
}
