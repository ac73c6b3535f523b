#pragma once

// Everything the vector kernels include. It comes before the target is switched, so that no shared
// inline function is compiled with instructions that another CPU lacks.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <type_traits>
#include <utility>

#ifdef __x86_64__
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#elif defined(__wasm_simd128__)
#include <wasm_simd128.h>
#endif

#include "kernels/vector/bytes.h"
#include "kernels/vector/table.h"
#include "runtime/isa.h"

#define FISHER_PRAGMA(text) _Pragma(#text)
#define FISHER_UNROLL FISHER_PRAGMA(GCC unroll 32)
#define FISHER_INLINE inline __attribute__((always_inline))

#ifdef __clang__
#define FISHER_TARGET_BEGIN(features) \
  FISHER_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define FISHER_TARGET_END FISHER_PRAGMA(clang attribute pop)
#else
#define FISHER_TARGET_BEGIN(features) \
  FISHER_PRAGMA(GCC push_options) FISHER_PRAGMA(GCC target(features))
#define FISHER_TARGET_END FISHER_PRAGMA(GCC pop_options)
#endif
