// The inner loops of the sketches: stages of the Walsh-Hadamard and Fourier transforms.

struct Complex {
  Doubles real;
  Doubles imaginary;
};

struct HadamardButterfly {
  static constexpr bool complex = false;
  static FISHER_INLINE void apply(Complex& low, Complex& high, Complex /*turn*/) {
    const Doubles difference = low.real - high.real;
    low.real += high.real;
    high.real = difference;
  }
};

template <bool inverse>
struct FourierButterfly {
  static constexpr bool complex = true;
  static FISHER_INLINE Complex times(Complex a, Doubles cosine, Doubles sine) {
    return {a.real * cosine - a.imaginary * sine, a.real * sine + a.imaginary * cosine};
  }
  static FISHER_INLINE void apply(Complex& low, Complex& high, Complex turn) {
    if constexpr (inverse) high = times(high, turn.real, turn.imaginary);
    const Complex difference{low.real - high.real, low.imaginary - high.imaginary};
    low = {low.real + high.real, low.imaginary + high.imaginary};
    high = inverse ? difference : times(difference, turn.real, -turn.imaginary);
  }
};

template <class Butterfly>
FISHER_INLINE Complex loadComplex(const double* real, const double* imaginary, size_t at) {
  if constexpr (Butterfly::complex) return {load(real + at), load(imaginary + at)};
  return {load(real + at), Doubles{}};
}

template <class Butterfly>
FISHER_INLINE void storeComplex(const Stage& stage, size_t at, Complex value) {
  store(stage.real + at, value.real);
  if constexpr (Butterfly::complex) store(stage.imaginary + at, value.imaginary);
}

// Moves the partners that lie `span` apart within a or b to equal lanes of the two, or back.
template <size_t span>
FISHER_INLINE void exchange(Complex& a, Complex& b) {
  const Complex low{blocks<span, false>(a.real, b.real),
                    blocks<span, false>(a.imaginary, b.imaginary)};
  b = {blocks<span, true>(a.real, b.real), blocks<span, true>(a.imaginary, b.imaginary)};
  a = low;
}

template <class Butterfly, size_t span = lanes / 2>
void stageWithinVectors(const Stage stage) {
  if constexpr (span > 1) {
    if (stage.half < span) return stageWithinVectors<Butterfly, span / 2>(stage);
  }
  Complex turn{};
  for (size_t lane = 0; Butterfly::complex && lane < lanes; lane++) {
    turn.real[lane] = stage.cosines[span + lane % span];
    turn.imaginary[lane] = stage.sines[span + lane % span];
  }
  for (size_t at = 0; at < stage.length; at += 2 * lanes) {
    Complex a = loadComplex<Butterfly>(stage.real, stage.imaginary, at);
    Complex b = loadComplex<Butterfly>(stage.real, stage.imaginary, at + lanes);
    exchange<span>(a, b);
    Butterfly::apply(a, b, turn);
    exchange<span>(a, b);
    storeComplex<Butterfly>(stage, at, a);
    storeComplex<Butterfly>(stage, at + lanes, b);
  }
}

template <class Butterfly>
void butterflyStage(const Stage& given) {
  // A copy, since the stores could otherwise alias its pointers.
  const Stage stage = given;
  if (stage.half < lanes) return stageWithinVectors<Butterfly>(stage);
  for (size_t first = 0; first < stage.length; first += 2 * stage.half) {
    for (size_t j = 0; j < stage.half; j += lanes) {
      const size_t at = first + j;
      Complex low = loadComplex<Butterfly>(stage.real, stage.imaginary, at);
      Complex high = loadComplex<Butterfly>(stage.real, stage.imaginary, at + stage.half);
      Complex turn{};
      if constexpr (Butterfly::complex) {
        turn = loadComplex<Butterfly>(stage.cosines, stage.sines, stage.half + j);
      }
      Butterfly::apply(low, high, turn);
      storeComplex<Butterfly>(stage, at, low);
      storeComplex<Butterfly>(stage, at + stage.half, high);
    }
  }
}

template <class T>
struct AddScaled {
  static FISHER_INLINE void run(const T* row, double weight, size_t width, double* out) {
    size_t j = 0;
    for (; j + lanes <= width; j += lanes) store(out + j, load(out + j) + load(row + j) * weight);
    for (; j < width; j++) out[j] += weight * row[j];
  }
};

void addScaled(double weight, Values row, size_t width, double* out) {
  withElements<AddScaled>(row, weight, width, out);
}
