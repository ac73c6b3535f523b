#include "binding/lanes.h"

#include <mutex>
#include <unordered_map>

#include "binding/calls.h"
#include "binding/pin.h"
#include "binding/registry.h"
#include "runtime/pool.h"

namespace fisher {
namespace {

struct Loan {
  napi_env lender;
  void* data;
  size_t bytes;
  Pin memory;
};

struct Ledger {
  std::mutex mutex;
  std::unordered_map<int64_t, Loan> loans;
  int64_t lastNumber = 0;
};

// Never destroyed: a lane may outlive the exit's destructors.
Ledger& ledger() {
  static auto* const instance = new Ledger;
  return *instance;
}

thread_local int32_t* control = nullptr;

int64_t loanNumber(Napi::Value value) {
  require(value.IsNumber(), "A loan must be a number.");
  return value.As<Napi::Number>().Int64Value();
}

// lend(typedArray): a number by which any thread can borrow it. The lender keeps hold of the array.
Napi::Value lend(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    require(info[0].IsTypedArray(), "Only a typed array can be lent.");
    void* data = nullptr;
    napi_value buffer = nullptr;
    napi_get_typedarray_info(info.Env(), info[0], nullptr, nullptr, &data, &buffer, nullptr);
    require(data != nullptr && Napi::Value(info.Env(), buffer).IsArrayBuffer(),
            "Only an ArrayBuffer that has memory can be lent.");
    Loan loan{info.Env(), data, info[0].As<Napi::TypedArray>().ByteLength(), pin(buffer)};
    const std::lock_guard lock(ledger().mutex);
    ledger().loans.emplace(++ledger().lastNumber, std::move(loan));
    return Napi::Number::New(info.Env(), static_cast<double>(ledger().lastNumber));
  });
}

Napi::Value endLoan(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    const int64_t number = loanNumber(info[0]);
    const std::lock_guard lock(ledger().mutex);
    ledger().loans.erase(number);
    return Napi::Number::New(info.Env(), static_cast<double>(ledger().loans.size()));
  });
}

// borrow(number): an ArrayBuffer over the lent memory, which must not be read once the loan ends.
Napi::Value borrow(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    const int64_t number = loanNumber(info[0]);
    std::unique_lock lock(ledger().mutex);
    const auto found = ledger().loans.find(number);
    require(found != ledger().loans.end(), "That loan has ended.");
    void* data = found->second.data;
    const size_t bytes = found->second.bytes;
    lock.unlock();
    return Napi::ArrayBuffer::New(info.Env(), data, bytes);
  });
}

Napi::Value giveBack(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    require(info[0].IsArrayBuffer(), "Only a borrowed buffer can be given back.");
    info[0].As<Napi::ArrayBuffer>().Detach();
    return info.Env().Undefined();
  });
}

// beginTurn({ control }): waits for a turn. Until endTurn, every kernel runs on this thread.
Napi::Value beginTurn(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    Arguments channel(info[0]);
    control = reinterpret_cast<int32_t*>(channel.words("control", 2).data());
    pool::joinAsGuest();
    return info.Env().Undefined();
  });
}

void leavePool() {
  pool::leaveAsGuest();
  control = nullptr;
}

void endTurn(const Napi::CallbackInfo& /*unused*/) { leavePool(); }

// adjustExternalMemory(bytes): changes what this thread's collector counts beside its heap.
Napi::Value adjustExternalMemory(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    require(info[0].IsNumber(), "The change must be a number of bytes.");
    Napi::MemoryManagement::AdjustExternalMemory(info.Env(),
                                                 info[0].As<Napi::Number>().Int64Value());
    return info.Env().Undefined();
  });
}

}  // namespace

int32_t* laneControl() { return control; }

void exportLanes(Napi::Env env, Napi::Object exports) {
  // A thread's own workers have ended before its hooks run, so nobody borrows from it any more.
  env.AddCleanupHook([lender = static_cast<napi_env>(env)] {
    leavePool();
    const std::lock_guard lock(ledger().mutex);
    std::erase_if(ledger().loans, [&](const auto& entry) { return entry.second.lender == lender; });
  });
  exports.Set("lend", Napi::Function::New<lend>(env));
  exports.Set("endLoan", Napi::Function::New<endLoan>(env));
  exports.Set("borrow", Napi::Function::New<borrow>(env));
  exports.Set("giveBack", Napi::Function::New<giveBack>(env));
  exports.Set("beginTurn", Napi::Function::New<beginTurn>(env));
  exports.Set("adjustExternalMemory", Napi::Function::New<adjustExternalMemory>(env));
  exports.Set("endTurn", Napi::Function::New<endTurn>(env));
}

}  // namespace fisher
