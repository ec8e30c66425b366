// cuSPARSE is a few hundred megabytes, so it is loaded only when a GPU is being measured.
#include <cuda_runtime_api.h>
#include <cusparse.h>
#include <dlfcn.h>

#include "bench/peers.hpp"
#include "bench/toolkit.hpp"
#include "robin/errors.hpp"

#define ROBIN_CUSPARSE(function) symbol<decltype(&(function))>(#function)

namespace robin::bench {
namespace {

std::string cusparse_name() { return "libcusparse.so." + std::to_string(CUSPARSE_VER_MAJOR); }

void* cusparse_library() {
  static void* const library = open_cuda_library(cusparse_name());
  return library;
}

template <class Function>
Function symbol(const char* name) {
  void* address = dlsym(cusparse_library(), name);
  if (address == nullptr)
    throw Error(std::string("this cuSPARSE has no ") + name + "; use that of CUDA 12 or later");
  return reinterpret_cast<Function>(address);
}

void check(cusparseStatus_t status) {
  if (status == CUSPARSE_STATUS_SUCCESS) return;
  static_cast<void>(cudaGetLastError());
  throw Error(std::string("cuSPARSE failed: ") + ROBIN_CUSPARSE(cusparseGetErrorString)(status));
}

void check(cudaError_t status) {
  if (status == cudaSuccess) return;
  static_cast<void>(cudaGetLastError());  // or the next launch would report it again
  throw Error(std::string("CUDA failed: ") + cudaGetErrorString(status));
}

/// Calls create(&handle, arguments…), and `destroy` once the last copy has gone.
template <class Object, class Create, class Destroy, class... Arguments>
std::shared_ptr<Object> owned(Create create, Destroy destroy, Arguments... arguments) {
  Object* handle = nullptr;
  check(create(&handle, arguments...));
  return {handle, destroy};
}

}  // namespace

bool has_cusparse() { return cusparse_library() != nullptr; }

std::string cusparse_note() {
  if (!has_cusparse()) {
    return "cuSPARSE was not found, and cannot be timed; put the folder of " + cusparse_name() +
           " in LD_LIBRARY_PATH";
  }
  Dl_info place{};
  dladdr(reinterpret_cast<void*>(ROBIN_CUSPARSE(cusparseSpMV)), &place);
  return std::string("cuSPARSE is ") + place.dli_fname;
}

std::function<void()> cusparse_product(const DeviceCsr& matrix, Step step, Vector x, Vector y) {
  const cusparseIndexType_t index = matrix.wide ? CUSPARSE_INDEX_64I : CUSPARSE_INDEX_32I;
  const auto context =
      owned<cusparseContext>(ROBIN_CUSPARSE(cusparseCreate), ROBIN_CUSPARSE(cusparseDestroy));
  const auto a = owned<cusparseSpMatDescr>(
      ROBIN_CUSPARSE(cusparseCreateCsr), ROBIN_CUSPARSE(cusparseDestroySpMat), matrix.rows,
      matrix.rows, matrix.entries, matrix.offsets, matrix.columns, matrix.values, index, index,
      CUSPARSE_INDEX_BASE_ZERO, CUDA_R_64F);
  const auto dense = [](Vector v) {
    return owned<cusparseDnVecDescr>(ROBIN_CUSPARSE(cusparseCreateDnVec),
                                     ROBIN_CUSPARSE(cusparseDestroyDnVec), v.size, v.data,
                                     CUDA_R_64F);
  };
  const auto call = [=, in = dense(x), out = dense(y), keep = matrix.owner](auto function,
                                                                            auto last) {
    check(function(context.get(), CUSPARSE_OPERATION_NON_TRANSPOSE, &step.a, a.get(), in.get(),
                   &step.c, out.get(), CUDA_R_64F, CUSPARSE_SPMV_ALG_DEFAULT, last));
  };
  std::size_t bytes = 0;
  call(ROBIN_CUSPARSE(cusparseSpMV_bufferSize), &bytes);
  const auto scratch = owned<void>([](void** to, std::size_t size) { return cudaMalloc(to, size); },
                                   cudaFree, bytes);
  // From CUDA 12.4, this speeds up repeated products. It takes the arguments of one.
  if (void* preprocess = dlsym(cusparse_library(), "cusparseSpMV_preprocess"))
    call(reinterpret_cast<decltype(&cusparseSpMV)>(preprocess), scratch.get());
  return [call, scratch, multiply = ROBIN_CUSPARSE(cusparseSpMV)] {
    call(multiply, scratch.get());
    check(cudaDeviceSynchronize());
  };
}

}  // namespace robin::bench
