#include "binding/registry.h"
#include "fused/calibrate.h"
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

// The values of `Outcome` in lib/backend/kernels/score-classes.ts.
enum Outcome : uint8_t { indefinite, spoilt, scored };

const Kernel scorer("scoreClasses", [](Arguments& in) -> Work {
  const Whitening first = in.has("gram") ? whiteningIn(in) : Whitening{};
  const Input vectors = in.input("vectors");
  const auto counts = in.words("counts");
  require(vectors.size() > 0 && counts.size() > 1, "Scores need some rows, and two classes.");
  const bool hasSums = in.has("classSums");
  const Output scores = in.output("scores", anySize, counts.size());
  const ClassScoring work{vectors,
                          in.number("identity"),
                          in.number("weight"),
                          in.number("constant"),
                          hasSums ? in.input("classSums", vectors.cols, counts.size()) : Input{},
                          hasSums ? in.input("whitening", vectors.cols, vectors.cols) : Input{},
                          in.words("codes", vectors.rows).data(),
                          counts,
                          in.words("starts"),
                          in.words("members"),
                          in.words("informed", scores.rows).data(),
                          scores,
                          in.doubles("diagonal", vectors.rows).data(),
                          in.doubles("summary", calibrationFields).data()};
  // The largest group has at most this many rows.
  const size_t grouped = work.members.size() - std::min(work.members.size(), work.starts.size());
  const size_t products = (vectors.size() + scores.size()) * (8 + counts.size() + grouped);
  return {costOf(first) + products + calibrationCost(scores), [=] {
            if (first.gram.data != nullptr && !whiten(first)) return indefinite;
            return scoreClasses(work) ? scored : spoilt;
          }};
});

}  // namespace
}  // namespace fisher
