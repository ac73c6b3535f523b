#pragma once

#include "kernels/views.h"

namespace fisher {

// The fields of a calibration's summary, in their order.
enum CalibrationField : size_t { betaField, kappaField, lossField, hitsField, calibrationFields };

// lib/backend/kernels/calibrate.ts says what this does. It needs a row, and two classes.
void calibrate(Input scores, const uint32_t* truth, double kappaFactor, double* summary);

}  // namespace fisher
