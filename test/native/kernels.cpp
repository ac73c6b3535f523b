// The vector kernels against plain loops, without Node.js, so that another architecture's can run
// under emulation: node scripts/check-native.js arm64
#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <vector>

#include "check.h"
#include "kernels/class_sums.h"
#include "kernels/dense_gram.h"
#include "kernels/dense_products.h"
#include "kernels/linear_winners.h"
#include "kernels/rough_sweep.h"
#include "kernels/sparse_products.h"

using namespace fisher;

namespace {

struct Matrix {
  Matrix(size_t rows, size_t cols) : values(rows * cols), view{values.data(), rows, cols} {}
  std::vector<double> values;
  Output view;
};

void expectProduct(const char* what, Input actual, size_t depth, double tolerance,
                   const std::function<double(size_t, size_t, size_t)>& term) {
  double error = 0;
  double size = 0;
  for (size_t i = 0; i < actual.rows; i++) {
    for (size_t j = 0; j < actual.cols; j++) {
      double sum = 0;
      for (size_t k = 0; k < depth; k++) sum += term(i, j, k);
      error += std::pow(actual.row(i)[j] - sum, 2);
      size += sum * sum;
    }
  }
  check(std::sqrt(error / size) < tolerance, what);
}

// The kernels for tall data, for many classes and for bytes.
void checkBytes() {
  constexpr size_t n = 601;
  constexpr size_t d = 53;
  constexpr size_t c = 14;
  std::mt19937 random(2);
  std::vector<uint8_t> x(n * d);
  for (uint8_t& value : x) value = random();
  std::vector<uint32_t> codes(n);
  for (uint32_t& code : codes) code = random() % c;
  Matrix p(n, c), t(d, c), y(n, c), gram(d, d), sums(c + 1, d);
  for (double& value : p.values) value = std::normal_distribution<double>()(random);
  std::vector<double> mean(d, 127);
  const DenseData data{{x.data(), Element::uint8}, n, d, d, mean.data()};
  const auto a = [&](size_t i, size_t j) { return x[i * d + j] - mean[j]; };
  const auto gramTerm = [&](auto j, auto other, auto i) { return a(i, j) * a(i, other); };

  denseColumnGram(data, false, {gram.view});
  expectProduct("Gram of bytes", gram.view, n, 1e-15, gramTerm);
  mean.assign(d, 127.3);
  for (const bool rough : {false, true}) {
    denseColumnGram(data, rough, {gram.view});
    expectProduct("Gram of columns", gram.view, n, rough ? 5e-4 : 1e-13, gramTerm);
  }
  classSums(data, codes.data(), sums.view);
  expectProduct("class sums", sums.view.rowRange(0, c), n, 1e-13,
                [&](auto k, auto j, auto i) { return codes[i] == k ? a(i, j) : 0; });
  denseTransposeTimes(data, p.view, t.view);
  expectProduct("packed projection", t.view, n, 1e-13,
                [&](auto j, auto k, auto i) { return a(i, j) * p.view.row(i)[k]; });
  const auto sweepTerm = [&](auto i, auto k, auto j) { return a(i, j) * t.view.row(j)[k]; };
  roughSweep(data, 1, p.view, y.view);
  expectProduct("sweep of bytes", y.view, d, 3e-7, sweepTerm);

  std::vector<int32_t> winners(n);
  const std::vector<double> offsets(c);
  linearWinners(data, t.view, offsets.data(), winners.data());
  for (size_t i = 0; i < n; i++) {
    std::vector<double> scores(c);
    for (size_t at = 0; at < d * c; at++) scores[at % c] += sweepTerm(i, at % c, at / c);
    check(winners[i] == std::ranges::max_element(scores) - scores.begin(), "winners");
  }
}

}  // namespace

int main() {
  constexpr size_t n = 23;
  constexpr size_t d = 701;
  constexpr size_t c = 7;
  std::mt19937 random(1);
  std::vector<float> x(n * d);
  std::vector<double> mean(d);
  std::vector<uint32_t> indices(n * d);
  std::vector<uint32_t> indptr(n + 1);
  for (size_t at = 0; at < x.size(); at++) {
    x[at] = std::normal_distribution<float>(2)(random);
    mean[at % d] += static_cast<double>(x[at]) / n;
    indices[at] = at % d;
    indptr[at / d + 1] = at + 1;
  }
  Matrix p(n, c), t(d, c), y(n, c), gram(n, n);
  for (double& value : p.values) value = std::normal_distribution<double>()(random);
  const DenseData data{{x.data(), Element::float32}, n, d, d, mean.data()};
  const auto a = [&](size_t i, size_t j) { return x[i * d + j] - mean[j]; };

  denseSweep(data, p.view, y.view, t.view);
  expectProduct("projection", t.view, n, 1e-13,
                [&](auto j, auto k, auto i) { return a(i, j) * p.view.row(i)[k]; });
  expectProduct("sweep", y.view, d, 1e-13,
                [&](auto i, auto k, auto j) { return a(i, j) * t.view.row(j)[k]; });
  roughSweep(data, 1, p.view, y.view);
  expectProduct("sweep in floats", y.view, d, 3e-7,
                [&](auto i, auto k, auto j) { return a(i, j) * t.view.row(j)[k]; });
  const auto gramTerm = [&](auto i, auto other, auto j) { return a(i, j) * a(other, j); };
  denseRowGram(data, true, {gram.view}, {});
  expectProduct("Gram", gram.view, d, 1e-13, gramTerm);
  roughRowGram(data, d, {}, 16, {gram.view}, {});
  expectProduct("rough Gram", gram.view, d, 5e-4, gramTerm);
  sparseTimes({{x.data(), true}, n, d, x.size(), indptr.data(), indices.data()}, t.view, y.view);
  expectProduct("sparse product", y.view, d, 1e-13,
                [&](auto i, auto k, auto j) { return x[i * d + j] * t.view.row(j)[k]; });
  checkBytes();
  std::puts("The kernels passed.");
}
