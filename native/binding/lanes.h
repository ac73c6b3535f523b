#pragma once

#include <napi.h>

#include <cstdint>

namespace fisher {

// Adds what lanes need to the exports: loans of memory between threads, and turns on the pool.
void exportLanes(Napi::Env env, Napi::Object exports);

// The control words of the job that this thread runs as a lane, or null.
int32_t* laneControl();

}  // namespace fisher
