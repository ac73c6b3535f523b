#include "runtime/isa.h"

#ifdef __x86_64__
#include <cpuid.h>
#endif

#include <algorithm>
#include <atomic>

#include "runtime/failure.h"

namespace fisher {
namespace {

struct Features {
  bool avx2 = false;
  bool avx512 = false;
  bool vnni = false;
};

// Not by __builtin_cpu_supports, whose table the compiler for musl lacks.
Features askCpu() {
#ifdef __x86_64__
  const auto hasAll = [](unsigned word, unsigned bits) { return (word & bits) == bits; };
  unsigned a = 0;
  unsigned b = 0;
  unsigned c = 0;
  unsigned d = 0;
  if (__get_cpuid(1, &a, &b, &c, &d) == 0 || !hasAll(c, bit_OSXSAVE | bit_AVX | bit_FMA)) return {};
  // The registers that the system saves when it switches threads.
  constexpr unsigned avxRegisters = 0x06;
  constexpr unsigned avx512Registers = 0xE6;
  unsigned saved = 0;
  asm volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if (__get_cpuid_count(7, 0, &a, &b, &c, &d) == 0) return {};
  const bool avx2 = hasAll(saved, avxRegisters) && hasAll(b, bit_AVX2);
  const bool avx512 = avx2 && hasAll(saved, avx512Registers) &&
                      hasAll(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512BW | bit_AVX512VL);
  return {avx2, avx512, avx512 && hasAll(c, bit_AVX512VNNI)};
#else
  return {};
#endif
}

const Features& features() {
  static const Features found = askCpu();
  return found;
}

std::atomic<Isa>& active() {
  static std::atomic<Isa> isa{supportedIsas().back()};
  return isa;
}

}  // namespace

std::vector<Isa> supportedIsas() {
  std::vector<Isa> isas{Isa::baseline};
  if (features().avx2) isas.push_back(Isa::avx2);
  if (features().avx512) isas.push_back(Isa::avx512);
  return isas;
}

bool hasVnni() { return features().vnni; }

const char* isaName(Isa isa) {
  if (isa == Isa::baseline) return "baseline";
  return isa == Isa::avx2 ? "avx2" : "avx512";
}

Isa activeIsa() { return active(); }

void limitIsa(const std::string& name) {
  for (const Isa isa : {Isa::baseline, Isa::avx2, Isa::avx512}) {
    if (name == isaName(isa)) {
      active() = std::min(isa, supportedIsas().back());
      return;
    }
  }
  throw Failure("INVALID_ARGUMENT", "The instruction set must be baseline, avx2 or avx512.");
}

}  // namespace fisher
