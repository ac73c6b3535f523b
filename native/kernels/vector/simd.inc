// The compiler's vector types at this instruction set's width, and what they lack.

constexpr size_t lanes = FISHER_VECTOR_BYTES / sizeof(double);
constexpr size_t floatLanes = 2 * lanes;
constexpr bool manyRegisters = FISHER_VECTOR_BYTES == 64;
constexpr size_t tileSums = manyRegisters ? 24 : 12;  // vectors that a register tile adds to

using Doubles = double __attribute__((vector_size(FISHER_VECTOR_BYTES)));
using Longs = uint64_t __attribute__((vector_size(FISHER_VECTOR_BYTES)));
using Words = uint32_t __attribute__((vector_size(FISHER_VECTOR_BYTES)));
using Floats = float __attribute__((vector_size(FISHER_VECTOR_BYTES)));
using Ints = int32_t __attribute__((vector_size(FISHER_VECTOR_BYTES)));
using HalfFloats = float __attribute__((vector_size(FISHER_VECTOR_BYTES / 2)));
using HalfInts = int32_t __attribute__((vector_size(FISHER_VECTOR_BYTES / 2)));

template <class Vector>
constexpr size_t lanesOf = sizeof(Vector) / sizeof(Vector{}[0]);

// Through memcpy, GCC would copy a whole register tile by way of the stack.
template <class Vector>
struct __attribute__((packed, may_alias)) Unaligned {
  Vector value;
};

template <class Vector>
FISHER_INLINE Vector loadAs(const void* from) {
  return static_cast<const Unaligned<Vector>*>(from)->value;
}

template <class Vector>
FISHER_INLINE void store(void* to, Vector vector) {
  static_cast<Unaligned<Vector>*>(to)->value = vector;
}

FISHER_INLINE Doubles load(const double* from) { return loadAs<Doubles>(from); }

// GCC 12 splits a generic widening conversion in two, so x86 names the instruction.
FISHER_INLINE Doubles widen(HalfFloats vector) {
#if FISHER_VECTOR_BYTES == 64
  return _mm512_maskz_cvtps_pd(0xFF, vector);
#elif FISHER_VECTOR_BYTES == 32
  return _mm256_cvtps_pd(vector);
#else
  return __builtin_convertvector(vector, Doubles);
#endif
}

FISHER_INLINE Doubles load(const float* from) { return widen(loadAs<HalfFloats>(from)); }

FISHER_INLINE Doubles widen(HalfInts vector) {
#if FISHER_VECTOR_BYTES == 64
  return _mm512_maskz_cvtepi32_pd(0xFF, __m256i(vector));
#elif FISHER_VECTOR_BYTES == 32
  return _mm256_cvtepi32_pd(__m128i(vector));
#else
  return __builtin_convertvector(vector, Doubles);
#endif
}

FISHER_INLINE Doubles load(const int32_t* from) { return widen(loadAs<HalfInts>(from)); }

template <class T>
constexpr bool isSmallInteger = std::is_integral_v<T> && sizeof(T) <= 2;

// A vector of 32-bit integers, from as many of 8 or 16 bits.
template <class Vector, class T>
FISHER_INLINE Vector extend(const T* from) {
#if FISHER_VECTOR_BYTES > 16
  if constexpr (sizeof(Vector) == 64) {
    using Half = int32_t __attribute__((vector_size(32)));
    const __m512i low = _mm512_castsi256_si512(__m256i(extend<Half>(from)));
    return Vector(_mm512_maskz_inserti64x4(0xFF, low, __m256i(extend<Half>(from + 8)), 1));
  } else {
    constexpr size_t bytes = lanesOf<Vector> * sizeof(T);
    __m128i few;
    if constexpr (bytes == 4) few = _mm_cvtsi32_si128(loadAs<int32_t>(from));
    if constexpr (bytes == 8) few = _mm_cvtsi64_si128(loadAs<int64_t>(from));
    if constexpr (bytes == 16) few = loadAs<__m128i>(from);
    if constexpr (sizeof(Vector) == 32) {
      if (std::is_same_v<T, uint8_t>) return Vector(_mm256_cvtepu8_epi32(few));
      if (std::is_same_v<T, int8_t>) return Vector(_mm256_cvtepi8_epi32(few));
      return Vector(std::is_signed_v<T> ? _mm256_cvtepi16_epi32(few) : _mm256_cvtepu16_epi32(few));
    } else {
      if (std::is_same_v<T, uint8_t>) return Vector(_mm_cvtepu8_epi32(few));
      if (std::is_same_v<T, int8_t>) return Vector(_mm_cvtepi8_epi32(few));
      return Vector(std::is_signed_v<T> ? _mm_cvtepi16_epi32(few) : _mm_cvtepu16_epi32(few));
    }
  }
#else
  Vector vector{};
  FISHER_UNROLL
  for (size_t k = 0; k < lanesOf<Vector>; k++) vector[k] = +from[k];
  return vector;
#endif
}

template <class T, class = std::enable_if_t<isSmallInteger<T>>>
FISHER_INLINE Doubles load(const T* from) {
  return widen(extend<HalfInts>(from));
}

// For every type but doubles, whose values a float holds exactly.
template <class T>
FISHER_INLINE Floats loadFloats(const T* from) {
  if constexpr (isSmallInteger<T>) {
    return __builtin_convertvector(extend<Ints>(from), Floats);
  } else {
    return loadAs<Floats>(from);
  }
}

FISHER_INLINE Floats narrow(Doubles low, Doubles high) {
  const HalfFloats halves[] = {__builtin_convertvector(low, HalfFloats),
                               __builtin_convertvector(high, HalfFloats)};
#if FISHER_VECTOR_BYTES == 64
  return _mm512_maskz_insertf32x8(0xFFFF, _mm512_castps256_ps512(halves[0]), halves[1], 1);
#elif FISHER_VECTOR_BYTES == 32
  return _mm256_set_m128(halves[1], halves[0]);
#else
  return Floats{halves[0][0], halves[0][1], halves[1][0], halves[1][1]};
#endif
}

// The first `count` lanes, and zeros after them. No memory beyond them is touched.
FISHER_INLINE Doubles loadFirst(const double* from, size_t count) {
#if FISHER_VECTOR_BYTES == 64
  return _mm512_maskz_loadu_pd(static_cast<__mmask8>((1U << count) - 1), from);
#elif FISHER_VECTOR_BYTES == 32
  return _mm256_maskload_pd(from, __m256i(Longs{0, 1, 2, 3} < count));
#else
  return Doubles{from[0], count > 1 ? from[1] : 0};
#endif
}

FISHER_INLINE void storeFirst(double* to, Doubles vector, size_t count) {
#if FISHER_VECTOR_BYTES == 64
  _mm512_mask_storeu_pd(to, static_cast<__mmask8>((1U << count) - 1), vector);
#else
  // AVX2's masked store is very slow on older AMD cores.
  FISHER_UNROLL
  for (size_t k = 0; k < lanes; k++) {
    if (k < count) to[k] = vector[k];
  }
#endif
}

// How many lanes the last of `span` vectors holds, when `left` numbers remain in the row.
template <size_t span>
FISHER_INLINE size_t lastLanes(size_t left) {
  return std::min(lanes, left - (span - 1) * lanes);
}

// Vector v of a row that spans `span` vectors, with only `last` lanes in the last.
template <size_t span>
FISHER_INLINE Doubles loadPart(const double* row, size_t v, size_t last) {
  return v + 1 < span ? load(row + v * lanes) : loadFirst(row + v * lanes, last);
}

template <size_t span>
FISHER_INLINE void storeRow(double* row, const Doubles* vectors, size_t last) {
  FISHER_UNROLL
  for (size_t v = 0; v + 1 < span; v++) store(row + v * lanes, vectors[v]);
  storeFirst(row + (span - 1) * lanes, vectors[span - 1], last);
}

// Lane i of the result is lane Pick::at(i, count) of a and b laid end to end.
template <class Pick, class Vector, size_t... lane>
FISHER_INLINE Vector shuffleLanes(Vector a, Vector b, std::index_sequence<lane...> /*lanes*/) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, Pick::at(lane, sizeof...(lane))...);
#else
  using Mask = std::conditional_t<sizeof...(lane) == lanes, Longs, Words>;
  return __builtin_shuffle(a, b, Mask{Pick::at(lane, sizeof...(lane))...});
#endif
}

// Takes blocks of `span` lanes from a and b in turn: their even blocks, or their odd ones.
template <size_t span, bool odd>
struct Blocks {
  static constexpr size_t at(size_t lane, size_t count) {
    const size_t fromB = (lane & span) == 0 ? 0 : count;
    return fromB + (lane & ~span) + (odd ? span : 0);
  }
};

template <size_t span, bool odd, class Vector>
FISHER_INLINE Vector blocks(Vector a, Vector b) {
  return shuffleLanes<Blocks<span, odd>>(a, b, std::make_index_sequence<lanesOf<Vector>>{});
}

template <class Vector, size_t span = 1>
FISHER_INLINE void transposeSquare(Vector* square) {
  if constexpr (span < lanesOf<Vector>) {
    FISHER_UNROLL
    for (size_t i = 0; i < lanesOf<Vector>; i++) {
      if ((i & span) != 0) continue;
      const Vector even = blocks<span, false>(square[i], square[i + span]);
      square[i + span] = blocks<span, true>(square[i], square[i + span]);
      square[i] = even;
    }
    transposeSquare<Vector, 2 * span>(square);
  }
}

// Lane i of the result is the sum of vectors[i], for `count` vectors, which are overwritten.
template <size_t count, size_t span = 1>
FISHER_INLINE Doubles sumEach(Doubles* vectors) {
  if constexpr (span == lanes) {
    return vectors[0];
  } else {
    FISHER_UNROLL
    for (size_t i = 0; i < count; i += 2 * span) {
      const Doubles other = vectors[i + span < count ? i + span : i];
      vectors[i] = blocks<span, false>(vectors[i], other) + blocks<span, true>(vectors[i], other);
    }
    return sumEach<count, 2 * span>(vectors);
  }
}

FISHER_INLINE double sumOf(Doubles vector) { return sumEach<1>(&vector)[0]; }

// The size of the next group of at most `most`: even groups beat full ones and a thin last one.
FISHER_INLINE size_t nextGroup(size_t left, size_t most) {
  const size_t groups = (left + most - 1) / most;
  return (left + groups - 1) / groups;
}

// Calls Body::run<count>(...) for a count, from 1 to `most`, that is known only at run time.
template <class Body, size_t most, class... Arguments>
FISHER_INLINE void withCount(size_t count, const Arguments&... arguments) {
  if constexpr (most > 1) {
    if (count < most) return withCount<Body, most - 1>(count, arguments...);
  }
  Body::template run<most>(arguments...);
}

// Calls Body<T>::run(numbers, ...), where the numbers are the values in their own type T. It is
// Values::typed without a lambda, which not every compiler builds for this instruction set.
template <template <class> class Body, class... Arguments>
FISHER_INLINE auto withElements(Values values, const Arguments&... arguments) {
  const void* data = values.data;
  switch (values.element) {
    case Element::float32:
      return Body<float>::run(static_cast<const float*>(data), arguments...);
    case Element::uint8:
      return Body<uint8_t>::run(static_cast<const uint8_t*>(data), arguments...);
    case Element::int8:
      return Body<int8_t>::run(static_cast<const int8_t*>(data), arguments...);
    case Element::uint16:
      return Body<uint16_t>::run(static_cast<const uint16_t*>(data), arguments...);
    case Element::int16:
      return Body<int16_t>::run(static_cast<const int16_t*>(data), arguments...);
    default:
      return Body<double>::run(static_cast<const double*>(data), arguments...);
  }
}
