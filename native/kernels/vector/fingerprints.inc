// The columns' fingerprints, which lib/backend/kernels/add-rows.ts describes.

constexpr uint64_t lowWord = 0xFFFFFFFFU;

// Adding 0 turns -0 into 0.
FISHER_INLINE Longs hashOf(Doubles values) {
  const auto bits = Longs(values + 0.0);
  return (bits ^ bits >> 32U ^ bits >> 52U) & lowWord;
}

// GCC 12 does not see that the high words are zero, and would multiply them too.
FISHER_INLINE Longs squareOf(Longs hash) {
#if FISHER_VECTOR_BYTES == 64
  return Longs(_mm512_maskz_mul_epu32(0xFF, __m512i(hash), __m512i(hash)));
#elif FISHER_VECTOR_BYTES == 32
  return Longs(_mm256_mul_epu32(__m256i(hash), __m256i(hash)));
#else
  return hash * hash;
#endif
}

template <class T>
struct AddFingerprints {
  static void run(const T* x, DenseData a, uint64_t* sums) {
    constexpr size_t rowsTogether = 8;
    uint64_t* squares = sums + a.cols;
    uint64_t* counts = squares + a.cols;
    for (size_t top = 0; top < a.rows; top += rowsTogether) {
      const size_t bottom = std::min(a.rows, top + rowsTogether);
      size_t j = 0;
      for (; j + lanes <= a.cols; j += lanes) {
        auto sum = loadAs<Longs>(sums + j);
        auto square = loadAs<Longs>(squares + j);
        auto count = loadAs<Longs>(counts + j);
        for (size_t i = top; i < bottom; i++) {
          const Longs hash = hashOf(load(x + i * a.stride + j));
          sum += hash;
          square += squareOf(hash);
          count += (hash + lowWord) >> 32U;
        }
        store(sums + j, sum);
        store(squares + j, square);
        store(counts + j, count);
      }
      for (; j < a.cols; j++) {
        for (size_t i = top; i < bottom; i++) {
          const uint64_t hash = hashOf(Doubles{static_cast<double>(x[i * a.stride + j])})[0];
          sums[j] += hash;
          squares[j] += hash * hash;
          counts[j] += hash == 0 ? 0 : 1;
        }
      }
    }
  }
};

void addFingerprints(const DenseData& a, uint64_t* prints) {
  withElements<AddFingerprints>(a.values, a, prints);
}
