// The register tile of the Gram matrices, in doubles and in pairs of 16-bit integers.

template <class WordType, class VectorType>
struct PlainTile {
  using Word = WordType;
  using Vector = VectorType;
  static constexpr bool lastWordIsOffset = false;

  static FISHER_INLINE Vector prepare(Vector b) { return b; }
};

struct DoubleTile : PlainTile<double, Doubles> {
  static constexpr size_t rows = lanes;
  static constexpr size_t span = lanes == 2 ? 4 : 3;

  static FISHER_INLINE void addProduct(Doubles& sum, double a, Doubles b) { sum += b * a; }

  static FISHER_INLINE void flush(const PackedProduct& product, size_t i, size_t j, Doubles sum) {
    double* out = product.out + i * product.stride + j;
    store(out, load(out) + sum);
  }
};

template <bool fused>
struct PairTile : PlainTile<uint32_t, Words> {
  // On AVX2, a tall tile halves what is read from L2.
  static constexpr size_t rows = lanes == 2 ? 4 : 8;
  static constexpr size_t span = manyRegisters ? 3 : 8 / rows;

  static FISHER_INLINE void addProduct(Words& sum, uint32_t pair, Words b) {
    const Words a = Words{} + pair;
#if FISHER_VECTOR_BYTES == 64
    if constexpr (fused) {
      // As assembly, so that CPUs without VNNI can share this file's target.
      asm("vpdpwssd %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));
    } else {
      sum += Words(_mm512_madd_epi16(__m512i(a), __m512i(b)));
    }
#elif FISHER_VECTOR_BYTES == 32
    sum += Words(_mm256_madd_epi16(__m256i(a), __m256i(b)));
#elif defined(__x86_64__)
    sum += Words(_mm_madd_epi16(__m128i(a), __m128i(b)));
#elif defined(__aarch64__)
    const int16x8_t left = loadAs<int16x8_t>(&a);
    const int16x8_t right = loadAs<int16x8_t>(&b);
    sum += Words(vpaddq_s32(vmull_s16(vget_low_s16(left), vget_low_s16(right)),
                            vmull_high_s16(left, right)));
#elif defined(__wasm_simd128__)
    sum += Words(wasm_i32x4_dot_i16x8(v128_t(a), v128_t(b)));
#else
    sum += Words((Ints(a) >> 16) * (Ints(b) >> 16) + (Ints(a << 16) >> 16) * (Ints(b << 16) >> 16));
#endif
  }

  static FISHER_INLINE void flush(const PackedProduct& product, size_t i, size_t j, Words sum) {
    int32_t counts[2 * lanes];
    store(counts, sum);
    // Otherwise GCC reads the halves from the running sums, and so keeps those out of registers.
    asm("" : "+m"(counts));
    double* out = product.out + i * product.stride + j;
    FISHER_UNROLL
    for (size_t at = 0; at < 2 * lanes; at += lanes) {
      const Doubles steps = load(product.stepsB + j + at) * product.stepsA[i];
      store(out + at, load(out + at) + load(counts + at) * steps);
    }
  }
};

template <class Tile>
struct Multiply {
  using Word = typename Tile::Word;
  using Vector = typename Tile::Vector;
  static constexpr size_t strip = lanesOf<Vector>;

  template <size_t span>
  static void run(PackedProduct product, size_t i, size_t j) {
    const size_t depth = product.depth;
    const Word* a = static_cast<const Word*>(product.a) + i / strip * strip * depth + i % strip;
    const Word* b = static_cast<const Word*>(product.b) + j * depth;
    Vector sums[Tile::rows][span] = {};
    const size_t products = Tile::lastWordIsOffset ? depth - 1 : depth;
    const char* fetched = reinterpret_cast<const char*>(b);
    size_t step = 0;
    if (UpcomingRows* ahead = product.upcoming; ahead != nullptr && ahead->rows > 0) {
      fetched = ahead->row;
      step = ahead->bytesPerWord;
      ahead->row += ahead->stride;
      ahead->rows--;
    }
    for (size_t k = 0; k < products; k++, a += strip, b += strip, fetched += step) {
      __builtin_prefetch(fetched, 0, 2);
      Vector right[span];
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++)
        right[v] = Tile::prepare(loadAs<Vector>(b + v * strip * depth));
      FISHER_UNROLL
      for (size_t r = 0; r < Tile::rows; r++) {
        FISHER_UNROLL
        for (size_t v = 0; v < span; v++) Tile::addProduct(sums[r][v], a[r], right[v]);
      }
    }
    FISHER_UNROLL
    for (size_t r = 0; r < Tile::rows; r++) {
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) {
        Tile::flush(product, i + r, j + v * strip,
                    Tile::lastWordIsOffset ? sums[r][v] + a[r] : sums[r][v]);
      }
    }
  }
};

template <class Tile>
void multiplyPacked(const PackedProduct& product) {
  constexpr size_t strip = Multiply<Tile>::strip;
  for (size_t i = 0; i < product.rows; i += Tile::rows) {
    const size_t cols = product.diagonal ? (i / strip + 1) * strip : product.cols;
    for (size_t j = 0; j < cols; j += Tile::span * strip) {
      withCount<Multiply<Tile>, Tile::span>((cols - j) / strip, product, i, j);
    }
  }
}

void multiplyPairs(const PackedProduct& product) {
  if (manyRegisters && hasVnni()) return multiplyPacked<PairTile<manyRegisters>>(product);
  multiplyPacked<PairTile<false>>(product);
}
