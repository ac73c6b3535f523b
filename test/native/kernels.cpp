// The vector kernels against plain loops, without Node.js, so that another architecture's can run
// under emulation: node scripts/check-native.js arm64
#include <cmath>
#include <functional>
#include <random>
#include <vector>

#include "check.h"
#include "kernels/dense_gram.h"
#include "kernels/dense_products.h"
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
  std::puts("The kernels passed.");
}
