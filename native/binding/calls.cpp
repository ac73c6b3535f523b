#include "binding/calls.h"

#include <condition_variable>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "binding/lanes.h"
#include "binding/registry.h"
#include "runtime/job.h"
#include "runtime/pool.h"

namespace fisher {
namespace {

// About 0.4 milliseconds: below this, the trip to the pool and back costs more than it saves.
constexpr size_t inlineCost = size_t{1} << 23U;

Napi::Error toError(Napi::Env env, const std::exception_ptr& failure) {
  const auto coded = [&](const char* code, const char* message) {
    Napi::Error error = Napi::Error::New(env, message);
    error.Set("code", code);
    return error;
  };
  try {
    std::rethrow_exception(failure);
  } catch (const Napi::Error& error) {
    return error;
  } catch (const Failure& error) {
    return coded(error.code(), error.what());
  } catch (const std::exception&) {
    // The standard library throws only when it cannot get memory.
    return coded("TOO_LARGE", "The system has run out of memory. Use less data at a time.");
  }
}

struct Call {
  Call(Napi::Env env, Work work) : work(std::move(work)), promise(env) {}

  Work work;
  Napi::Promise::Deferred promise;
  Job job;
  std::vector<Arguments::Held> borrowed;
  double result = 0;
  std::exception_ptr failure;
};

// The calls that one environment (the main thread, or a worker) has on the pool.
class Calls {
 public:
  explicit Calls(Napi::Env env) : finished_(Finished::New(env, "fisher-sketch", 0, 1, this)) {
    finished_.Unref(env);
    // Hooks run in reverse, so this one comes before `finished_` and any buffer is freed.
    env.AddCleanupHook([this] { abandon(); });
  }

  Napi::Value start(Napi::Env env, std::unique_ptr<Call> owned) {
    Call* call = owned.get();
    const Napi::Promise promise = call->promise.Promise();
    const std::lock_guard lock(mutex_);
    pool::submit([this, call] { execute(call); });
    running_++;
    if (pending_.empty()) finished_.Ref(env);
    pending_.emplace(call, std::move(owned));
    return promise;
  }

 private:
  void execute(Call* call) {
    try {
      runJob(call->job, [call] { call->result = call->work.run(); });
    } catch (...) {
      call->failure = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    if (!abandoned_) finished_.NonBlockingCall(call);
    running_--;
    idle_.notify_all();
  }

  static void settle(Napi::Env env, Napi::Function /*unused*/, Calls* calls, Call* call) {
    if (env == nullptr) return;
    const auto owned = calls->pending_.extract(call);
    if (owned.empty()) return;
    try {
      if (calls->pending_.empty()) calls->finished_.Unref(env);
      if (call->failure) {
        call->promise.Reject(toError(env, call->failure).Value());
      } else {
        call->promise.Resolve(Napi::Number::New(env, call->result));
      }
    } catch (const Napi::Error&) {
      // The worker is ending, and nobody is left to tell.
      return;
    }
  }

  void abandon() {
    std::unique_lock lock(mutex_);
    abandoned_ = true;
    for (const auto& [call, owned] : pending_) call->job.abandoned = true;
    idle_.wait(lock, [this] { return running_ == 0; });
    pending_.clear();
  }

  using Finished = Napi::TypedThreadSafeFunction<Calls, Call, settle>;
  Finished finished_;
  std::unordered_map<Call*, std::unique_ptr<Call>> pending_;
  std::mutex mutex_;
  std::condition_variable idle_;
  size_t running_ = 0;
  bool abandoned_ = false;
};

Work bind(Napi::Value name, Arguments& arguments) {
  require(name.IsString(), "The kernel's name must be a string.");
  const auto found = binders().find(name.As<Napi::String>().Utf8Value());
  require(found != binders().end(), "No such kernel. Rebuild the addon.");
  return found->second(arguments);
}

Napi::Value runHere(Napi::Env env, const Work& work) {
  Job job;
  job.threads = pool::limit();
  job.control = laneControl();
  double result = 0;
  runJob(job, [&] { result = work.run(); });
  return Napi::Number::New(env, result);
}

// runSync(name, arguments): the kernel's number.
Napi::Value runSync(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    Arguments arguments(info[1]);
    const Work work = bind(info[0], arguments);
    arguments.confirmBorrowed();
    return runHere(info.Env(), work);
  });
}

// run(name, arguments, { control }): the kernel's number, or a promise of it.
Napi::Value run(const Napi::CallbackInfo& info) {
  return guarded(info.Env(), [&] {
    Arguments arguments(info[1]);
    Work work = bind(info[0], arguments);
    if (work.cost <= inlineCost || pool::isGuest()) {
      arguments.confirmBorrowed();
      return runHere(info.Env(), work);
    }
    Arguments channel(info[2]);
    auto* control = reinterpret_cast<int32_t*>(channel.words("control", 2).data());
    arguments.confirmBorrowed();
    channel.confirmBorrowed();
    auto call = std::make_unique<Call>(info.Env(), std::move(work));
    call->job.threads = pool::limit();
    call->job.control = control;
    call->borrowed = arguments.holdBorrowed();
    call->borrowed.push_back(std::move(channel.holdBorrowed().front()));
    return info.Env().GetInstanceData<Calls>()->start(info.Env(), std::move(call));
  });
}

Napi::Value kernels(const Napi::CallbackInfo& info) {
  Napi::Array names = Napi::Array::New(info.Env());
  for (const auto& [name, binder] : binders()) names.Set(names.Length(), name);
  return names;
}

}  // namespace

Napi::Value guarded(Napi::Env env, const std::function<Napi::Value()>& body) {
  try {
    return body();
  } catch (...) {
    throw toError(env, std::current_exception());
  }
}

void exportCalls(Napi::Env env, Napi::Object exports) {
  env.SetInstanceData(new Calls(env));
  exports.Set("run", Napi::Function::New<run>(env));
  exports.Set("runSync", Napi::Function::New<runSync>(env));
  exports.Set("kernels", Napi::Function::New<kernels>(env));
}

}  // namespace fisher
