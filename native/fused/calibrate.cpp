#include "fused/calibrate.h"

#include <cmath>
#include <vector>

#include "kernels/median.h"
#include "kernels/vector/table.h"
#include "runtime/job.h"
#include "runtime/scratch.h"

namespace fisher {
namespace {

// The same numbers as in lib/backend/kernels/calibrate.ts, which gives their reasons.
constexpr double leastBeta = 1e-6;
constexpr double leastKappa = 1e-9;
constexpr double tie = 1e-12;
constexpr size_t mostSteps = 200;
// A class that is so far behind has no weight at any β.
constexpr double hopeless = 1e100;

struct Leads {
  double kappa;
  size_t hits;
};

// Writes how far each class is behind the best, with a row for each class.
Leads measureLeads(Input scores, const std::vector<size_t>& truth, Output behind) {
  std::vector<double> leads(scores.rows);
  size_t hits = 0;
  for (size_t i = 0; i < scores.rows; i++) {
    if (i % 256 == 0) checkpoint();
    const double* row = scores.row(i);
    double best = -HUGE_VAL;
    double second = -HUGE_VAL;
    for (size_t k = 0; k < scores.cols; k++) {
      second = std::max(second, std::min(best, row[k]));
      best = std::max(best, row[k]);
    }
    leads[i] = best - second >= 0 ? best - second : 0;
    size_t winner = 0;
    for (size_t k = scores.cols; k-- > 0;) {
      const bool isTied = best - row[k] <= tie;
      behind.row(k)[i] = isTied ? 0 : best - row[k];
      winner = isTied ? k : winner;
    }
    hits += static_cast<size_t>(winner == truth[i]);
  }
  return {std::max(leastKappa, medianOf(leads) / 2), hits};
}

double sumAgainstTargets(Input behind, const std::vector<size_t>& truth) {
  const double doubt = 0.25 / (static_cast<double>(truth.size()) + 0.5);
  double own = 0;
  double others = 0;
  for (size_t k = 0; k < behind.rows; k++) {
    for (size_t i = 0; i < truth.size(); i++) others += k == truth[i] ? 0 : behind.row(k)[i];
  }
  for (size_t i = 0; i < truth.size(); i++) own += behind.row(truth[i])[i];
  return (1 - doubt) * own + doubt / static_cast<double>(behind.rows - 1) * others;
}

}  // namespace

void calibrate(Input scores, const uint32_t* codes, double kappaFactor, double* summary) {
  const VectorKernels& kernels = vectorKernels();
  std::vector<size_t> truth(scores.rows);
  for (size_t i = 0; i < scores.rows; i++) truth[i] = readIndex(codes + i, scores.cols);
  const size_t padded = roundUp(scores.rows, kernels.lanes);
  const auto memory = Scratch<double>::zeroed(scores.cols * padded);
  const Output behind{memory.data(), scores.cols, padded};
  const Leads leads = measureLeads(scores, truth, behind);
  const double kappa = kappaFactor * leads.kappa;
  kernels.inverseSinh(kappa, behind.size(), behind.data);
  // A row that pads the last vector is certain of its first class, and so adds nothing.
  for (size_t k = 1; k < behind.rows; k++)
    std::fill(behind.row(k) + scores.rows, behind.row(k + 1), hopeless);
  const double targetSum = sumAgainstTargets(behind, truth);

  double low = 0;
  double high = HUGE_VAL;
  double beta = 2 * kappaFactor;
  for (size_t step = 1;; step++) {
    checkpoint();
    const PartitionSums sums = kernels.partitionSums(behind, beta);
    (targetSum > sums.means ? high : low) = beta;
    const double newton = beta - (targetSum - sums.means) / sums.variances;
    const double fallback = std::isinf(high) ? 2 * beta : low == 0 ? high / 16 : (low + high) / 2;
    const double next = std::max(leastBeta, newton >= low && newton <= high ? newton : fallback);
    if (std::abs(next - beta) <= 1e-8 * beta || !(sums.variances > 0) || step == mostSteps) {
      summary[betaField] = beta;
      summary[kappaField] = kappa;
      summary[lossField] = beta * targetSum + sums.logs;
      summary[hitsField] = static_cast<double>(leads.hits);
      return;
    }
    beta = next;
  }
}

}  // namespace fisher
