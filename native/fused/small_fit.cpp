#include "fused/small_fit.h"

#include <array>
#include <cmath>
#include <limits>

#include "kernels/dense_gram.h"
#include "kernels/dense_products.h"
#include "kernels/elementwise.h"
#include "kernels/grid_gram.h"
#include "kernels/inspect.h"
#include "kernels/owned_matrix.h"
#include "linalg/gemm.h"
#include "linalg/packed_factor.h"
#include "runtime/job.h"

namespace fisher {
namespace {

// The same bounds as in lib/backend/kernels/small-fit.ts, which gives their reasons.
constexpr double gramRounding = 16 * std::numeric_limits<double>::epsilon();
constexpr double largestRidge = 1e4;
constexpr double roundingShare = 5e-4;
constexpr double paceMargin = 10;
constexpr double slowestPace = 0.1;

// With more, one column less saves no more than spreading the rows out again costs.
constexpr size_t mostSidesToSave = 12;

class SmallFit {
 public:
  SmallFit(const SmallProblem& problem, const SmallSolution& out)
      : problem_(problem),
        out_(out),
        a_(problem.x),
        memory_(a_.rows * (a_.rows + 2 * problem.targets.cols)),
        gram_{memory_.data(), a_.rows, a_.rows},
        f_{gram_.row(a_.rows), a_.rows, problem.targets.cols},
        correction_{f_.row(a_.rows), a_.rows, problem.targets.cols},
        factor_(a_.rows) {
    a_.mean = out.moments.mean;
  }

  size_t run() {
    // On a grid, the exact matrix is as quick as the rough one.
    if (problem_.rough && !sampleGridStep(problem_.x)) {
      const double longestRow = makeRoughGram();
      if (!settleLambda()) return 0;
      const size_t steps = refine(roundingShare * std::sqrt(longestRow / lambda_));
      if (steps > 0) return steps;
    }
    inStage(0, 0.8, [&] { denseRowGram(problem_.x, true, {gram_}, out_.moments); });
    if (!settleLambda() || !solveFirst()) return 0;
    const double size = updateFitted();
    const double leftOver = std::sqrt(innerProduct(f_, f_));
    out_.errors[0] = gramRounding * trace_ * leftOver / (2 * std::sqrt(lambda_) * size);
    return finish(1);
  }

 private:
  // Returns the largest squared length of a row as it was rounded, which is before it is centred.
  double makeRoughGram() {
    std::fill_n(gram_.data, gram_.size(), 0.0);
    inStage(0, 0.6, [&] {
      roughRowGram(problem_.x, a_.cols, {0, 0, 0}, 16, {gram_, true}, out_.moments);
    });
    double longest = 0;
    for (size_t i = 0; i < a_.rows; i++) longest = std::max(longest, gram_.row(i)[i]);
    mirrorLower(gram_);
    centerGram(gram_);
    return longest;
  }

  // Whether λ is in the range where neither rounding nor cancellation needs watching.
  bool settleLambda() {
    lambda_ = problem_.lambda;
    if (lambda_ == 0) {
      const VarianceSummary summary =
          summarizeVariances(out_.moments.mean, {out_.moments.variance, a_.cols}, nullptr);
      lambda_ =
          problem_.ridgeShare * summary.varying * std::exp(summary.logTotal / summary.varying);
    }
    *out_.lambda = lambda_;
    trace_ = 0;
    for (size_t i = 0; i < a_.rows; i++) trace_ += gram_.row(i)[i];
    return gramRounding * trace_ < lambda_ * problem_.allowedError / 2 &&
           lambda_ * static_cast<double>(a_.rows) < largestRidge * trace_;
  }

  void solve(Input b, Output out) const {
    std::copy_n(b.data, b.size(), out.data);
    factor_.solve(out);
    centerColumns(out);
  }

  bool solveFirst() {
    bool isDefinite = false;
    const double lift = trace_ / static_cast<double>(gram_.size());
    inStage(0, 0, [&] { isDefinite = factor_.factor(gram_, lambda_, lift); });
    if (isDefinite) solve(problem_.targets, f_);
    return isDefinite;
  }

  // Z = targets - λF. Returns the norm of G.
  [[nodiscard]] double updateFitted() const {
    combine(1, problem_.targets, -lambda_, f_, out_.fitted);
    return std::sqrt(innerProduct(f_, out_.fitted));
  }

  // out = product(F), for a linear product. A column that follows from the others needs no pass.
  template <class Product>
  void timesF(Output out, Product product) const {
    const double* weights = problem_.nullVector;
    const size_t others = f_.cols - 1;
    if (weights == nullptr || others == 0 || others > mostSidesToSave) return product(f_, out);
    const OwnedMatrix fewer(f_.rows, others);
    for (size_t i = 0; i < f_.rows; i++) std::copy_n(f_.row(i), others, fewer.row(i));
    // It lies at the end of `out`, so that each row is read before a longer one covers it.
    const Output found{out.data + out.rows, out.rows, others};
    product(fewer, found);
    std::array<double, mostSidesToSave> shares{};
    for (size_t k = 0; k < others; k++) shares[k] = -weights[k] / weights[others];
    for (size_t i = 0; i < out.rows; i++) {
      double last = 0;
      for (size_t k = 0; k < others; k++) last += shares[k] * (out.row(i)[k] = found.row(i)[k]);
      out.row(i)[others] = last;
    }
  }

  size_t refine(double expectedPace) {
    if (!(expectedPace < slowestPace) || !solveFirst()) return 0;
    double lastEnergy = innerProduct(f_, problem_.targets);
    for (size_t step = 1; step < mostSmallSolves; step++) {
      const Output residual = out_.fitted;
      inStage(0.6, 0.85,
              [&] { timesF(residual, [&](Input f, Output out) { denseSweep(a_, f, out, {}); }); });
      combine(1, problem_.targets, -1, residual, residual);
      combine(1, residual, -lambda_, f_, residual);
      solve(residual, correction_);
      const double energy = std::abs(innerProduct(residual, correction_));
      const double pace = std::sqrt(energy / lastEnergy);
      if (!(pace < slowestPace)) return 0;
      combine(1, f_, 1, correction_, f_);
      const double error = std::sqrt(energy) / updateFitted();
      out_.errors[step - 1] = error;
      out_.errors[step] = error * std::max(paceMargin * pace, expectedPace);
      if (finish(step + 1) > 0) return step + 1;
      lastEnergy = energy;
    }
    return 0;
  }

  [[nodiscard]] size_t finish(size_t steps) const {
    if (!(out_.errors[steps - 1] <= problem_.allowedError)) return 0;
    inStage(0.85, 1, [&] {
      timesF(out_.weights, [&](Input f, Output out) { denseTransposeTimes(a_, f, out); });
    });
    inStage(1, 1, [&] { gemm(1, {f_, true}, {out_.fitted}, 0, out_.weightGram); });
    return steps;
  }

  const SmallProblem& problem_;
  const SmallSolution& out_;
  DenseData a_;
  Scratch<double> memory_;
  Output gram_;
  Output f_;
  Output correction_;
  PackedFactor factor_;
  double lambda_ = 0;
  double trace_ = 0;
};

}  // namespace

size_t smallFit(const SmallProblem& problem, const SmallSolution& out) {
  return SmallFit(problem, out).run();
}

}  // namespace fisher
