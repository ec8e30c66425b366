// One suite for every back end, whose kernels are held to it in floats too. Each program of tests
// says which back ends it has.
#pragma once

#include "bench/optional/baselines.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {

/// The back end in doubles that a suite's parameter names, with all that has to last as long. Null
/// if the test is to be skipped, for `reason`. Each program defines this.
std::shared_ptr<Backend> open_for_suite(const std::string& name, std::string& reason);

class BackendSuite : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    std::string reason;
    doubles_ = open_for_suite(GetParam(), reason);
    if (!doubles_) GTEST_SKIP() << reason;
    if (in_floats()) floats_ = doubles_->in_floats();
  }

  static bool in_floats() { return GetParam().ends_with("floats"); }
  static double step_error() { return in_floats() ? kFloatStepError : 1e-12; }
  /// For sums of up to this size.
  static double sum_error(const std::vector<double>& sums) {
    return in_floats() ? 2e-6 * (1 + std::max(std::ranges::max(sums), -std::ranges::min(sums)))
                       : 1e-10;
  }

  Backend& backend() { return floats_ ? *floats_ : *doubles_; }

  Storage filled(Index size, int count) {
    Storage storage = backend().allocate(size, count);
    for (int i = 0; i < count; ++i) backend().fill(storage.vectors[i], noise(i));
    return storage;
  }
  static Noise noise(int vector) { return {static_cast<std::uint64_t>(vector), 0.25}; }

 private:
  std::shared_ptr<Backend> doubles_;
  std::unique_ptr<Backend> floats_;
};

class SolverSuite : public BackendSuite {};
class ReferenceSuite : public BackendSuite {};

inline const auto kNameOfBackend = [](const auto& which) { return which.param; };

/// The plain kernel and the stored matrix, on the emulator or on a device.
void check_baselines(Backend& backend,
                     const std::function<std::unique_ptr<Baselines>(const LinkTerms&)>& make);

}  // namespace robin::test
