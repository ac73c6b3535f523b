#include "binding/calls.h"
#include "binding/lanes.h"
#include "binding/settings.h"
#include "linalg/blas.h"

namespace {

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  if (!fisher::prepareBlas()) {
    throw Napi::Error::New(env, "ulimit leaves too little address space for OpenBLAS");
  }
  fisher::exportCalls(env, exports);
  fisher::exportLanes(env, exports);
  fisher::exportSettings(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(fisher_sketch, initialize)
