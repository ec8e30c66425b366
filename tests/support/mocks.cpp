#include "tests/support/mocks.hpp"

#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <future>

namespace robin::test {
namespace {

class TamperedBackend final : public Backend {
 public:
  TamperedBackend(const char* name, std::function<void(BlockedPlan&)> on_load,
                  std::function<void(Index)> on_allocate)
      : name_(name), on_load_(std::move(on_load)), on_allocate_(std::move(on_allocate)) {}

  std::unique_ptr<BlockedOperator> load(BlockedPlan plan) override {
    if (on_load_) on_load_(plan);
    return cpu_.load(std::move(plan));
  }
  std::string name() const override { return name_; }
  std::string hardware() const override { return "tampered"; }
  Index free_memory() const override { return cpu_.free_memory(); }
  int best_row_length() const override { return cpu_.best_row_length(); }
  std::unique_ptr<Backend> in_floats() const override { return cpu_.in_floats(); }
  Storage allocate(Index size, int count) override {
    if (on_allocate_) on_allocate_(size);
    return cpu_.allocate(size, count);
  }
  VectorSet reuse(VectorSet memory, Index size) override { return cpu_.reuse(memory, size); }
  void convert(double a, Vector x, double b, Vector y) override { cpu_.convert(a, x, b, y); }
  void upload(std::span<const double> host, Vector v, Index first) override {
    cpu_.upload(host, v, first);
  }
  void download(Vector v, Index first, std::span<double> host) override {
    cpu_.download(v, first, host);
  }
  void fill(Vector v, Noise noise) override { cpu_.fill(v, noise); }
  void wait() override {}
  std::vector<double> sum_products(BlockShape block, std::span<const int> sets, Vector x,
                                   Vector y) override {
    return cpu_.sum_products(block, sets, x, y);
  }
  std::vector<double> dots(VectorSet basis, Vector w) override { return cpu_.dots(basis, w); }
  void combine(VectorSet basis, std::span<const double> c, double scale, Vector y) override {
    cpu_.combine(basis, c, scale, y);
  }
  std::vector<double> orthonormalize_with(KrylovHints hints, VectorSet basis, Vector w) override {
    return cpu_.orthonormalize_with(hints, basis, w);
  }
  void rotate(VectorSet basis, std::span<const double> q, int columns) override {
    cpu_.rotate(basis, q, columns);
  }

 private:
  const char* name_;
  std::function<void(BlockedPlan&)> on_load_;
  std::function<void(Index)> on_allocate_;
  Backend& cpu_ = cpu_backend();
};

/// Makes this thread's calls to `call` fail if an argument, under a mask, has a value.
void fail_calls(unsigned call, unsigned argument, unsigned mask, unsigned value, unsigned error) {
  const auto argument_at = static_cast<unsigned>(offsetof(seccomp_data, args)) + 8 * argument;
  sock_filter filter[] = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                          BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 4),
                          BPF_STMT(BPF_LD | BPF_W | BPF_ABS, argument_at),
                          BPF_STMT(BPF_ALU | BPF_AND | BPF_K, mask),
                          BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, 0, 1),
                          BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error),
                          BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
  const sock_fprog program{std::size(filter), filter};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0)
    throw Error("this kernel has no seccomp filters, which the mock file system needs");
}

}  // namespace

GpuFactory tampered_gpu(const std::function<void(BlockedPlan&)>& on_load,
                        const std::function<void(Index)>& on_allocate) {
  return [=](int /*device*/, int /*threads*/) {
    return std::make_unique<TamperedBackend>("cuda", on_load, on_allocate);
  };
}

GpuFactory tampered_cpu(const std::function<void(BlockedPlan&)>& on_load) {
  return [=](int /*device*/, int /*threads*/) {
    return std::make_unique<TamperedBackend>("cpu", on_load, nullptr);
  };
}

void without_locks(int lock_error, const std::function<void()>& work) {
  std::async(std::launch::async,
             [&] {  // the filters end with their thread
               for (const unsigned command : {F_GETLK, F_SETLK, F_SETLKW})
                 fail_calls(SYS_fcntl, 1, ~0U, command, lock_error);
               fail_calls(SYS_flock, 0, 0, 0, lock_error);
               fail_calls(SYS_openat, 2, O_TMPFILE, O_TMPFILE, EOPNOTSUPP);
               work();
             })
      .get();
}

}  // namespace robin::test
