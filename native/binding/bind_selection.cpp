#include <algorithm>
#include <type_traits>

#include "binding/registry.h"
#include "kernels/svm_descent.h"
#include "linalg/spectral.h"

namespace fisher {
namespace {

constexpr size_t mostPasses = 1'000'000;
constexpr size_t mostAtOnce = 1024;

template <class Data>
Work bindDescent(Arguments& in, const Data& x, size_t stored) {
  const auto outcome = in.doubles("outcome");
  const size_t count = outcome.size() / 3;
  require(count > 0 && count <= mostAtOnce && outcome.size() == 3 * count,
          "outcome has three numbers for each SVM.");
  const SvmProblem problem{count,
                           in.doubles("signs", count * x.rows).data(),
                           in.number("cost"),
                           in.optionalDoubles("copies", x.rows),
                           in.flag("isGram"),
                           in.flag("squared"),
                           in.flag("bias"),
                           in.number("tolerance"),
                           in.count("maxPasses", mostPasses),
                           in.random("random"),
                           in.doubles("duals", count * x.rows).data(),
                           in.doubles("weights", count * (x.cols + 1)).data(),
                           outcome.data(),
                           in.optionalDoubles("margins", count * x.rows)};
  require(!problem.isGram || (std::is_same_v<Data, DenseData> && x.rows == x.cols),
          "A Gram matrix is dense and square.");
  // One SVM's bound on its passes is so generous that it serves for all.
  return {scalarCost * (stored + x.rows + x.cols) * (problem.maxPasses + 3),
          [=] { svmDescent(x, problem); }};
}

const Kernel descent("svmDescent", [](Arguments& in) -> Work {
  if (in.isSparse("x")) {
    const SparseData x = in.sparse("x");
    return bindDescent(in, x, x.stored);
  }
  const DenseData x = in.dense("x");
  return bindDescent(in, x, x.rows * x.cols);
});

const Kernel pivots("pivotRows", [](Arguments& in) -> Work {
  const Input m = in.input("m");
  const auto order = in.words("order");
  const size_t rank = std::min(m.rows, m.cols);
  require(order.size() <= rank, "A matrix has no more pivots than rows or columns.");
  return {scalarCost * m.size() * rank, [=] { pivotRows(m, order); }};
});

}  // namespace
}  // namespace fisher
