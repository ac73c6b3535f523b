// The inner loops of shapes. There is no product here for a compiler to fuse with a sum, so every
// instruction set gives the same bits, and the JavaScript twin gives them too.

// A block's taps, each less the middle one, so that a flat stretch responds with exactly 0.
struct ShapeTaps {
  Floats values[shapeTaps][shapeBlockLength / floatLanes];
  // A third of the taps' sum, for all positions and for those that need no padding. It is NaN,
  // which passes no threshold, at the others.
  Floats bases[2][shapeBlockLength / floatLanes];
};

FISHER_INLINE void readTaps(const ShapeBlock& block, ShapeTaps& taps) {
  const Floats absent = Floats{} + __builtin_nanf("");
  Ints place{};
  for (size_t lane = 0; lane < floatLanes; lane++) place[lane] = static_cast<int32_t>(lane);
  for (size_t v = 0; v * floatLanes < block.length; v++, place += int32_t{floatLanes}) {
    const float* first = block.firstTaps + v * floatLanes;
    const auto middle = loadAs<Floats>(first + shapeTaps / 2 * block.dilation);
    Floats sum{};
    for (size_t k = 0; k < shapeTaps; k++)
      sum += taps.values[k][v] = loadAs<Floats>(first + k * block.dilation) - middle;
    const Floats base = sum / 3;
    taps.bases[0][v] = place < static_cast<int32_t>(block.length) ? base : absent;
    const Ints isInner = (place >= static_cast<int32_t>(block.innerBegin)) &
                         (place < static_cast<int32_t>(block.innerEnd));
    taps.bases[1][v] = isInner ? base : absent;
  }
}

// A third of one pattern's response, at the vectors from `begin` up to `end`.
struct ShapeResponse {
  const Floats *first, *second, *third, *base;
  size_t begin, end;

  [[nodiscard]] FISHER_INLINE Floats at(size_t v) const {
    return first[v] + second[v] + third[v] - base[v];
  }
};

struct CountPasses {
  template <size_t count>
  static FISHER_INLINE void run(const ShapeResponse& response, const float* thresholds,
                                uint32_t* counts) {
    Ints passes[count] = {};
    FISHER_PRAGMA(GCC unroll 2)
    for (size_t v = response.begin; v < response.end; v++) {
      const Floats value = response.at(v);
      FISHER_UNROLL
      for (size_t k = 0; k < count; k++) {
        // AVX-512 adds under a mask. Elsewhere a comparison that holds gives -1.
        const Ints holds = value > thresholds[k];
        passes[k] = manyRegisters ? (holds ? passes[k] + 1 : passes[k]) : passes[k] - holds;
      }
    }
    FISHER_UNROLL
    for (size_t k = 0; k < count; k++) {
      int32_t sum = 0;
      for (size_t lane = 0; lane < floatLanes; lane++) sum += passes[k][lane];
      counts[k] += sum;
    }
  }
};

FISHER_INLINE void creditPasses(ShapeResponse response, const float* thresholds,
                                const float* weights, size_t count, float* credit) {
  for (size_t v = response.begin; v < response.end; v++) {
    const Floats value = response.at(v);
    auto sum = loadAs<Floats>(credit + v * floatLanes);
    for (size_t k = 0; k < count; k++)
      sum += Floats((value > thresholds[k]) & loadAs<int32_t>(weights + k));
    store(credit + v * floatLanes, sum);
  }
}

void fireShapes(const ShapeBlock& block) {
  constexpr size_t mostAtOnce = 4;
  ShapeTaps taps;
  readTaps(block, taps);
  size_t feature = 0;
  bool isInner = block.startsInner;
  for (size_t a = 0; a < shapeTaps; a++) {
    for (size_t b = a + 1; b < shapeTaps; b++) {
      for (size_t c = b + 1; c < shapeTaps; c++, isInner = !isInner) {
        const ShapeResponse response{
            taps.values[a],
            taps.values[b],
            taps.values[c],
            taps.bases[isInner ? 1 : 0],
            isInner ? block.innerBegin / floatLanes : 0,
            ((isInner ? block.innerEnd : block.length) + floatLanes - 1) / floatLanes};
        for (const size_t end = feature + block.perPattern; feature < end;) {
          const float* thresholds = block.thresholds + feature;
          const size_t count = std::min(mostAtOnce, end - feature);
          if (block.weights == nullptr) {
            withCount<CountPasses, mostAtOnce>(count, response, thresholds, block.counts + feature);
          } else {
            creditPasses(response, thresholds, block.weights + feature, count, block.credit);
          }
          feature += count;
        }
      }
    }
  }
}
