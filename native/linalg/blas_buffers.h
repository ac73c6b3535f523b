#pragma once

// OpenBLAS maps a large buffer for each concurrent caller, keeps it, and retries for ever if the
// mapping fails. So under `ulimit -v` or `-d` its buffers are mapped at the start, and callers
// share them.
namespace fisher {

// Call once, before any use of OpenBLAS. Returns false if there is no room for even one buffer.
bool reserveBlasBuffers();

// Hold one around each call of BLAS or LAPACK, and never across a checkpoint.
class BlasBuffer {
 public:
  BlasBuffer();
  BlasBuffer(const BlasBuffer&) = delete;
  BlasBuffer& operator=(const BlasBuffer&) = delete;
  ~BlasBuffer();
};

}  // namespace fisher
