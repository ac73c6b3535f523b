#include "binding/pin.h"

#include <dlfcn.h>

namespace fisher {
namespace {

// Node-API can hold a buffer, but not its memory. V8 can, by ArrayBuffer::GetBackingStore, whose
// `this` is what a napi_value holds. It is looked up, so that the addon also loads where it is not.
using GetBackingStore = Pin (*)(napi_value);

GetBackingStore findGetBackingStore() {
#if defined(__GLIBCXX__) && defined(__linux__)
  // This name shows that V8's shared_ptr is libstdc++'s, as ours is.
  constexpr auto takesOurs =
      "_ZN2v811ArrayBuffer3NewEPNS_7IsolateESt10shared_ptrINS_12BackingStoreEE";
  if (dlsym(RTLD_DEFAULT, takesOurs) == nullptr) return nullptr;
  return reinterpret_cast<GetBackingStore>(
      dlsym(RTLD_DEFAULT, "_ZN2v811ArrayBuffer15GetBackingStoreEv"));
#else
  return nullptr;
#endif
}

}  // namespace

Pin pin(napi_value arrayBuffer) {
  static const GetBackingStore getBackingStore = findGetBackingStore();
  return getBackingStore == nullptr ? nullptr : getBackingStore(arrayBuffer);
}

}  // namespace fisher
