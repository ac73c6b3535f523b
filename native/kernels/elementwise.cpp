#include "kernels/elementwise.h"

#include <array>
#include <numeric>
#include <vector>

#include "kernels/partial_sums.h"
#include "kernels/vector/table.h"

namespace fisher {
namespace {

constexpr size_t tile = 32;
constexpr double one = 1;

// Eight running sums let the compiler vectorise without reordering anything.
template <class Term>
double sumTerms(size_t begin, size_t end, Term term) {
  std::array<double, 8> sums{};
  size_t i = begin;
  for (; i + sums.size() <= end; i += sums.size()) {
    for (size_t lane = 0; lane < sums.size(); lane++) sums[lane] += term(i + lane);
  }
  for (; i < end; i++) sums[0] += term(i);
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void combineRange(double alpha, Input a, double beta, Input b, Output out, size_t begin,
                  size_t end) {
  if (b.data == nullptr) {
    for (size_t i = begin; i < end; i++) out.data[i] = alpha * a.data[i];
  } else {
    for (size_t i = begin; i < end; i++) out.data[i] = alpha * a.data[i] + beta * b.data[i];
  }
}

template <class Visit>
void forEachRow(Input m, Visit visit) {
  parallelRanges(m.rows, grainFor(m.cols), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; i++) visit(i);
  });
}

// out(j, i) = m(i, j), in tiles; with `below`, only for j < i.
void copyTransposed(Input m, Output out, bool below) {
  parallelRanges(m.rows, roundUp(grainFor(m.cols), tile), [&](size_t begin, size_t end) {
    for (size_t top = begin; top < end; top += tile) {
      const size_t bottom = std::min(end, top + tile);
      for (size_t j = 0; j < (below ? bottom : m.cols); j++) {
        for (size_t i = below ? std::max(top, j + 1) : top; i < bottom; i++) {
          out.row(j)[i] = m.row(i)[j];
        }
      }
    }
  });
}

}  // namespace

void combine(double alpha, Input a, double beta, Input b, Output out) {
  parallelRanges(out.size(), grainFor(1), [&](size_t begin, size_t end) {
    combineRange(alpha, a, beta, b, out, begin, end);
  });
}

double innerProduct(Input a, Input b) {
  constexpr size_t grain = grainFor(1);
  std::vector<double> sums(ceilDiv(a.size(), grain));
  parallelRanges(a.size(), grain, [&](size_t begin, size_t end) {
    sums[begin / grain] = sumTerms(begin, end, [&](size_t i) { return a.data[i] * b.data[i]; });
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void scaleRows(const double* factors, Input a, double beta, Input b, Output out) {
  forEachRow(a, [&](size_t i) {
    combineRange(factors[i], a, beta, b, out, i * a.cols, (i + 1) * a.cols);
  });
}

// Both of these are thin products with a matrix of ones, which is one number and steps of zero.
void addToRows(const double* row, double factor, Output m) {
  const VectorKernels& kernels = vectorKernels();
  parallelRanges(m.rows, grainFor(m.cols), [&](size_t begin, size_t end) {
    kernels.multiplyThin({factor, &one, 0, 0, {row, 1, m.cols}, 1, m.rowRange(begin, end)});
  });
}

void centerColumns(Output m) {
  const VectorKernels& kernels = vectorKernels();
  const Scratch<double> sums(m.cols);
  const size_t parts = partsFor(4 * m.size(), m.cols);
  const size_t step = 8 + 4096 / (m.cols + 1);
  sumParts(parts, {sums.data(), 1, m.cols}, [&](size_t part, Output sum) {
    const size_t end = m.rows * (part + 1) / parts;
    for (size_t i = m.rows * part / parts; i < end; i += step) {
      checkpoint();
      kernels.multiplyThin({1, &one, 0, 0, m.rowRange(i, std::min(end, i + step)), 1, sum});
    }
  });
  addToRows(sums.data(), -1 / static_cast<double>(m.rows), m);
}

void centerGram(Output gram) {
  const auto n = static_cast<double>(gram.rows);
  const Scratch<double> means(gram.rows);
  forEachRow(gram, [&](size_t i) {
    means[i] = sumTerms(0, gram.cols, [&](size_t j) { return gram.row(i)[j]; }) / n;
  });
  const double grand = sumTerms(0, gram.rows, [&](size_t i) { return means[i]; }) / n;
  forEachRow(gram, [&](size_t i) {
    const double own = means[i];
    for (size_t j = 0; j < gram.cols; j++) gram.row(i)[j] += grand - (own + means[j]);
  });
}

void mirrorLower(Output m) { copyTransposed(m, m, true); }

void transpose(Input m, Output out) { copyTransposed(m, out, false); }

}  // namespace fisher
