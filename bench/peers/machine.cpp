// Prints what this machine can do on the given number of threads: bytes a second from memory, and
// multiply-adds a second in double precision. It is built for this CPU alone, unlike the addon.
#include <sched.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <thread>
#include <vector>

#if defined(__AVX512F__)
constexpr size_t lanes = 8;
#elif defined(__AVX2__)
constexpr size_t lanes = 4;
#else
constexpr size_t lanes = 2;
#endif
using Vector = double __attribute__((vector_size(8 * lanes), aligned(8)));

// Linux may leave new threads on one core for longer than a measurement takes.
void takeOwnCore([[maybe_unused]] size_t index) {
#ifdef __linux__
  cpu_set_t cores;
  sched_getaffinity(0, sizeof(cores), &cores);
  size_t seen = 0;
  for (int core = 0; core < CPU_SETSIZE; core++) {
    if (CPU_ISSET(core, &cores) && seen++ != index) CPU_CLR(core, &cores);
  }
  sched_setaffinity(0, sizeof(cores), &cores);
#endif
}

template <class Work>
double bestSeconds(size_t threads, Work work) {
  double best = 1e9;
  for (int round = 0; round < 25; round++) {
    const auto start = std::chrono::steady_clock::now();
    std::vector<std::thread> team;
    for (size_t k = 0; k < threads; k++) {
      team.emplace_back([&, k] {
        takeOwnCore(k);
        work(k);
      });
    }
    for (std::thread& each : team) each.join();
    best = std::min(
        best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

int main(int /*count*/, char** arguments) {
  const size_t threads = std::strtoul(arguments[1], nullptr, 10);
  const std::vector<double> data(size_t{1} << 27U, 1);
  const size_t stream = data.size() / threads / 4 / lanes * lanes - 72;
  const double reading = bestSeconds(threads, [&](size_t k) {
    Vector sums[4] = {};
    for (size_t i = 0; i < stream; i += lanes) {
      for (size_t s = 0; s < 4; s++)
        sums[s] += *reinterpret_cast<const Vector*>(&data[(4 * k + s) * stream + i]);
    }
    [[maybe_unused]] volatile double kept = (sums[0] + sums[1] + sums[2] + sums[3])[0];
  });
  constexpr size_t steps = 20'000'000;
  const double computing = bestSeconds(threads, [&](size_t k) {
    Vector sums[12];
    for (size_t s = 0; s < 12; s++) sums[s] = Vector{} + data[k + s];
    const Vector half = sums[0] / 2;
    for (size_t i = 0; i < steps; i++) {
#pragma GCC unroll 12
      for (Vector& sum : sums) sum = sum * half + half;
    }
    for (size_t s = 1; s < 12; s++) sums[0] += sums[s];
    [[maybe_unused]] volatile double kept = sums[0][0];
  });
  std::printf("%g %g\n", 32.0 * stream * threads / reading,
              12.0 * steps * lanes * threads / computing);
}
