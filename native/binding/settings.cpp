#include "binding/settings.h"

#include <atomic>

#include "binding/calls.h"
#include "linalg/blas.h"
#include "runtime/isa.h"
#include "runtime/pool.h"

namespace fisher {
namespace {

Napi::Value describe(const Napi::CallbackInfo& info) {
  Napi::Array supported = Napi::Array::New(info.Env());
  for (const Isa isa : supportedIsas()) supported.Set(supported.Length(), isaName(isa));
  Napi::Object result = Napi::Object::New(info.Env());
  result.Set("blas", describeBlas());
  result.Set("instructionSet", isaName(activeIsa()));
  result.Set("multipliesBytes", activeIsa() == Isa::avx512 && hasVnni());
  result.Set("supported", supported);
  result.Set("threads", static_cast<double>(pool::limit()));
  return result;
}

// A number that changes whenever `info` does, and is quicker to ask for.
Napi::Value stamp(const Napi::CallbackInfo& info) {
  const size_t both = (pool::maxLimit + 1) * static_cast<size_t>(activeIsa()) + pool::limit();
  return Napi::Number::New(info.Env(), static_cast<double>(both));
}

Napi::Value setThreads(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    require(info[0].IsNumber(), "threads must be a number.");
    pool::setLimit(info[0].As<Napi::Number>().Uint32Value());
    return info.Env().Undefined();
  });
}

Napi::Value setIsa(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    require(info[0].IsString(), "The instruction set must be a string.");
    limitIsa(info[0].As<Napi::String>().Utf8Value());
    return info.Env().Undefined();
  });
}

// True once in a process, so that a new worker does not undo what `configure` has set.
Napi::Value claimSetUp(const Napi::CallbackInfo& info) {
  static std::atomic<bool> claimed{false};
  return Napi::Boolean::New(info.Env(), !claimed.exchange(true));
}

}  // namespace

void exportSettings(Napi::Env env, Napi::Object exports) {
  exports.Set("info", Napi::Function::New<describe>(env));
  exports.Set("infoStamp", Napi::Function::New<stamp>(env));
  exports.Set("claimSetUp", Napi::Function::New<claimSetUp>(env));
  exports.Set("setThreads", Napi::Function::New<setThreads>(env));
  exports.Set("limitIsa", Napi::Function::New<setIsa>(env));
}

}  // namespace fisher
