#include "binding/pin.h"

#include <dlfcn.h>

namespace fisher {
namespace {

#ifdef __GLIBCXX__
using V8Pointer = std::shared_ptr<void>;
#else
// V8 hands out libstdc++'s shared_ptr, and this build has another library. That type's layout is
// part of a frozen ABI, and all that is needed of it here is to let go.
class V8Pointer {
 public:
  V8Pointer(const V8Pointer&) = delete;
  V8Pointer& operator=(const V8Pointer&) = delete;
  ~V8Pointer() {
    if (counts_ == nullptr || !isLast(&counts_->owners)) return;
    counts_->freeObject();
    if (isLast(&counts_->observers)) counts_->freeSelf();
  }

 private:
  struct Counts {
    virtual ~Counts() = default;
    virtual void freeObject() noexcept = 0;
    virtual void freeSelf() noexcept = 0;
    int owners;
    int observers;
  };

  static bool isLast(int* count) { return __atomic_fetch_sub(count, 1, __ATOMIC_ACQ_REL) == 1; }

  [[maybe_unused]] void* object_;
  Counts* counts_;
};
#endif

// Node-API can hold a buffer, but not its memory. V8 can, by ArrayBuffer::GetBackingStore, whose
// `this` is what a napi_value holds. It is looked up, so that the addon also loads where it is not.
using GetBackingStore = V8Pointer (*)(napi_value);

GetBackingStore findGetBackingStore() {
#ifdef __linux__
  // This name shows that V8's shared_ptr is libstdc++'s.
  constexpr auto takesSuch =
      "_ZN2v811ArrayBuffer3NewEPNS_7IsolateESt10shared_ptrINS_12BackingStoreEE";
  if (dlsym(RTLD_DEFAULT, takesSuch) == nullptr) return nullptr;
  return reinterpret_cast<GetBackingStore>(
      dlsym(RTLD_DEFAULT, "_ZN2v811ArrayBuffer15GetBackingStoreEv"));
#else
  return nullptr;
#endif
}

}  // namespace

Pin pin(napi_value arrayBuffer) {
  static const GetBackingStore getBackingStore = findGetBackingStore();
  if (getBackingStore == nullptr) return nullptr;
  return std::shared_ptr<V8Pointer>(new V8Pointer(getBackingStore(arrayBuffer)));
}

}  // namespace fisher
