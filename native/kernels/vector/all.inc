// Included once for each instruction set, inside its namespace.
namespace {
#include "kernels/vector/simd.inc"
// The rest need simd.inc.
#include "kernels/vector/butterflies.inc"
#include "kernels/vector/class_sums.inc"
#include "kernels/vector/fingerprints.inc"
#include "kernels/vector/pack.inc"
#include "kernels/vector/pack_columns.inc"
#include "kernels/vector/preprocess.inc"
#include "kernels/vector/product.inc"
#include "kernels/vector/rough_sweep.inc"
#include "kernels/vector/rows.inc"
#include "kernels/vector/screen.inc"
#include "kernels/vector/shapes.inc"
#include "kernels/vector/sweep.inc"
#include "kernels/vector/thin.inc"
// These need some of the above.
#include "kernels/vector/exponentials.inc"
#include "kernels/vector/integer_sweep.inc"
#include "kernels/vector/logs.inc"
#include "kernels/vector/ranks.inc"
#include "kernels/vector/rotations.inc"
#include "kernels/vector/triangular.inc"
}  // namespace

VectorKernels table() {
  return {
      .lanes = lanes,
      .projectPanel = projectPanel,
      .expandPanel = expandPanel,
      .roughSweepRows = roughSweepRows,
      .projectIntegers = projectIntegers,
      .expandIntegers = expandIntegers,
      .scanRows = scanRows,
      .addByClass = addByClass,
      .addFingerprints = addFingerprints,
      .roundRow = roundRow,
      .snapRow = snapRow,
      .packDoubles = packStrip<Doubles, double>,
      .packPairs = packStrip<Words, uint32_t>,
      .packColumns = packColumns,
      .roundStrip = roundStrip,
      .multiplyDoubles = multiplyPacked<DoubleTile>,
      .multiplyPairs = multiplyPairs,
      .multiplyThin = multiplyThin,
      .groupStrips = groupStrips,
      .rowsToStrip = rowsToStrip,
      .stripToRows = stripToRows,
      .factorCorner = factorCorner,
      .solveForward = solveForward,
      .solveBackward = solveBackward,
      .subtractRankTwo = subtractRankTwo,
      .weighRowsFrom = weighRowsFrom,
      .rotateRows = rotateRows,
      .decay = decay,
      .inverseSinh = inverseSinh,
      .partitionSums = partitionSums,
      .screenBlock = screenBlock,
      .soleLeader = soleLeader,
      .sparseTimes = sparseTimes,
      .sparseSweep = sparseSweep,
      .weighRows = weighRows,
      .addAndSquare = addAndSquare,
      .addScaled = addScaled,
      .tallyRow = tallyRow,
      .viewRow = viewRow,
      .mergeColumns = mergeColumns,
      .rankValues = rankValues,
      .centreLogarithms = centreLogarithms,
      .fireShapes = fireShapes,
      .hadamardStage = butterflyStage<HadamardButterfly>,
      .forwardStage = butterflyStage<FourierButterfly<false>>,
      .inverseStage = butterflyStage<FourierButterfly<true>>,
  };
}
