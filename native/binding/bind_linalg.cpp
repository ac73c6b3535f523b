#include "binding/registry.h"
#include "linalg/cholesky.h"
#include "linalg/gemm.h"
#include "linalg/spectral.h"

namespace fisher {
namespace {

Input square(Arguments& in, const char* name) {
  const Input m = in.input(name);
  require(m.rows == m.cols, "The matrix must be square.");
  return m;
}

const Kernel product("gemm", [](Arguments& in) -> Work {
  const Factor a{in.input("a"), in.flag("transposeA")};
  const Factor b{in.input("b"), in.flag("transposeB")};
  require(a.cols() == b.rows(), "The inner sizes of a product must agree.");
  const double alpha = in.number("alpha");
  const double beta = in.number("beta");
  const Output out = in.output("out", a.rows(), b.cols());
  return {out.size() * (a.cols() + 8) + 8 * (a.matrix.size() + b.matrix.size()),
          [=] { gemm(alpha, a, b, beta, out); }};
});

const Kernel symmetricProduct("gram", [](Arguments& in) -> Work {
  const Factor a{in.input("a"), in.flag("ofColumns")};
  const Output out = in.output("out", a.rows(), a.rows());
  return {out.size() * (a.cols() / 2 + 8) + scalarCost * a.matrix.size(), [=] { gram(a, out); }};
});

const Kernel factorization("cholesky", [](Arguments& in) -> Work {
  const Input m = square(in, "m");
  const double ridge = in.number("ridge");
  const double constant = in.number("constant");
  const Output out = in.output("out", m.rows, m.rows);
  return {m.size() * (scalarCost + m.rows / 4), [=] { return cholesky(m, ridge, constant, out); }};
});

const Kernel solve("solveTriangular", [](Arguments& in) -> Work {
  const Input factor = square(in, "factor");
  const bool transposed = in.flag("transposed");
  const Output b = in.output("b", factor.rows);
  return {factor.size() * (b.cols + 8), [=] { solveTriangular(factor, transposed, b); }};
});

const Kernel eigen("symmetricEigen", [](Arguments& in) -> Work {
  const Input m = square(in, "m");
  double* values = in.doubles("values", m.rows).data();
  const Output vectors = in.output("vectors", m.rows, m.rows);
  return {16 * m.size() * m.rows, [=] { symmetricEigen(m, values, vectors); }};
});

const Kernel svd("thinSvd", [](Arguments& in) -> Work {
  const Input m = in.input("m");
  const size_t rank = std::min(m.rows, m.cols);
  const Output u = in.output("u", m.rows, rank);
  double* values = in.doubles("values", rank).data();
  const Output vt = in.output("vt", rank, m.cols);
  return {32 * m.size() * rank, [=] { thinSvd(m, u, values, vt); }};
});

}  // namespace
}  // namespace fisher
