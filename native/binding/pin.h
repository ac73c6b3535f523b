#pragma once

#include <napi.h>

#include <memory>

namespace fisher {

// While it exists, an ArrayBuffer's memory stays, even if the buffer is transferred and then freed.
using Pin = std::shared_ptr<void>;

// Empty if this runtime has no way to do that.
Pin pin(napi_value arrayBuffer);

}  // namespace fisher
