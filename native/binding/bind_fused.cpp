#include "binding/registry.h"
#include "fused/add_rows.h"
#include "fused/calibrate.h"
#include "fused/residual_blocks.h"
#include "fused/score_classes.h"
#include "fused/small_fit.h"
#include "linalg/packed_factor.h"
#include "linalg/whiten.h"

namespace fisher {
namespace {

const Kernel fit("smallFit", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  require(x.rows <= PackedFactor::largestOrder, "x has too many rows for a small fit.");
  const Input targets = in.input("targets", x.rows);
  require(targets.cols > 0, "targets needs a column.");
  const SmallProblem problem{x,
                             targets,
                             in.optionalDoubles("nullVector", targets.cols),
                             in.number("lambda"),
                             in.number("ridgeShare"),
                             in.number("allowedError"),
                             in.flag("rough")};
  double* summary = in.doubles("summary", 1 + mostSmallSolves).data();
  const SmallSolution out{
      {in.doubles("means", x.cols).data(), in.doubles("variances", x.cols).data()},
      in.output("weights", x.cols, targets.cols),
      in.output("fitted", x.rows, targets.cols),
      in.output("weightGram", targets.cols, targets.cols),
      summary,
      summary + 1};
  return {x.rows * x.cols * (scalarCost + x.rows / 2 + 3 * targets.cols),
          [=] { return smallFit(problem, out); }};
});

const Kernel fingerprints("addFingerprints", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  uint32_t* prints = in.words("prints", 2 * printsPerColumn * x.cols).data();
  return {16 * (x.rows + scalarCost) * x.cols, [=] { addFingerprints(x, prints); }};
});

const Kernel addition("addRows", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  require(x.mean != nullptr, "mean is needed.");
  const Input sumsBefore = in.input("sumsBefore", anySize, x.cols);
  const RowAddition work{x,
                         in.words("codes", x.rows).data(),
                         in.input("before", x.cols, x.cols),
                         sumsBefore,
                         in.output("products", x.cols, x.cols),
                         in.output("sums", sumsBefore.rows + 1, x.cols),
                         in.doubles("totals", x.cols).data(),
                         in.doubles("squares", x.cols).data(),
                         in.words("prints", 2 * printsPerColumn * x.cols).data()};
  return {
      x.rows * x.cols * (80 + x.cols) + 32 * work.products.size() + scalarCost * work.sums.size(),
      [=] { addRows(work); }};
});

Whitening whiteningIn(Arguments& in) {
  const Input gram = in.input("gram");
  require(gram.rows == gram.cols && gram.rows > 0, "gram must be square, and not empty.");
  const Input rows = in.has("rows") ? in.input("rows", anySize, gram.rows) : Input{};
  return {gram,
          in.number("ridge"),
          in.number("lift"),
          in.flag("center"),
          in.output("whitening", gram.rows, gram.rows),
          rows,
          rows.data == nullptr ? Output{} : in.output("vectors", rows.rows, gram.rows)};
}

size_t costOf(const Whitening& work) {
  return work.gram.size() * (scalarCost + work.gram.rows / 3 + work.rows.rows / 2);
}

const Kernel whitener("whiten", [](Arguments& in) -> Work {
  const Whitening work = whiteningIn(in);
  return {costOf(work), [=] { return whiten(work); }};
});

size_t calibrationCost(Input scores) { return 16 * scalarCost * scores.size(); }

const Kernel calibrator("calibrate", [](Arguments& in) -> Work {
  const Input scores = in.input("scores");
  require(scores.rows > 0 && scores.cols > 1, "scores needs a row, and two classes.");
  const uint32_t* truth = in.words("truth", scores.rows).data();
  const double kappaFactor = in.number("kappaFactor");
  double* summary = in.doubles("summary", calibrationFields).data();
  return {calibrationCost(scores), [=] { calibrate(scores, truth, kappaFactor, summary); }};
});

// The values of `outcomes` in lib/backend/kernels/residual-blocks.ts.
enum Outcome : uint8_t { indefinite, spoilt, scored };

GroupedResiduals residualsIn(Arguments& in) {
  const Input vectors = in.input("vectors");
  require(vectors.size() > 0, "vectors must not be empty.");
  return {vectors,
          in.number("identity"),
          in.number("weight"),
          in.number("constant"),
          in.words("starts"),
          in.words("members"),
          in.doubles("diagonal", vectors.rows).data()};
}

// The largest group has about this many rows at most.
size_t rowsInGroups(const GroupedResiduals& r) {
  return r.members.size() - std::min(r.members.size(), r.starts.size());
}

// Makes U first, if the arguments have a Gram matrix.
template <typename HoldOut>
Work afterWhitening(Arguments& in, size_t cost, HoldOut holdOut) {
  const Whitening first = in.has("gram") ? whiteningIn(in) : Whitening{};
  return {costOf(first) + cost, [=] {
            if (first.gram.data != nullptr && !whiten(first)) return indefinite;
            return holdOut() ? scored : spoilt;
          }};
}

const Kernel scorer("scoreClasses", [](Arguments& in) -> Work {
  const GroupedResiduals r = residualsIn(in);
  const Input vectors = r.vectors;
  const auto counts = in.words("counts");
  require(counts.size() > 1, "Scores need two classes.");
  const bool hasSums = in.has("classSums");
  const Output scores = in.output("scores", anySize, counts.size());
  const ClassScoring work{r,
                          hasSums ? in.input("classSums", vectors.cols, counts.size()) : Input{},
                          hasSums ? in.input("whitening", vectors.cols, vectors.cols) : Input{},
                          in.words("codes", vectors.rows).data(),
                          counts,
                          in.words("informed", scores.rows).data(),
                          scores,
                          in.doubles("summary", calibrationFields).data()};
  const size_t products = (vectors.size() + scores.size()) * (8 + counts.size() + rowsInGroups(r));
  return afterWhitening(in, products + calibrationCost(scores), [=] { return scoreClasses(work); });
});

const Kernel residuals("heldOutResiduals", [](Arguments& in) -> Work {
  const GroupedResiduals r = residualsIn(in);
  const size_t rows = r.vectors.rows;
  const size_t cols = r.vectors.cols;
  const double* targets = in.doubles("targets", rows).data();
  const double* moments = in.optionalDoubles("moments", cols);
  const Input whitening = moments == nullptr ? Input{} : in.input("whitening", cols, cols);
  double* out = in.doubles("out", rows).data();
  return afterWhitening(in, r.vectors.size() * (8 + rowsInGroups(r)),
                        [=] { return heldOutResiduals(r, targets, moments, whitening, out); });
});

}  // namespace
}  // namespace fisher
