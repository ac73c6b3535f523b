#pragma once

#include "kernels/views.h"

namespace fisher {

constexpr size_t printsPerColumn = 3;

// Adds x's fingerprints to `prints`, which are integers of 64 bits, each as two words.
void addFingerprints(const DenseData& x, uint32_t* prints);

// lib/backend/kernels/add-rows.ts describes these.
struct RowAddition {
  DenseData x;
  const uint32_t* codes = nullptr;
  Input before;
  Input sumsBefore;
  Output products;
  Output sums;
  double* totals = nullptr;
  double* squares = nullptr;
  uint32_t* prints = nullptr;
};

void addRows(const RowAddition& work);

}  // namespace fisher
