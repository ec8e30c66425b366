// What the tests share.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <random>
#include <thread>

#include "checks/selftest.hpp"
#include "engine/hardware.hpp"
#include "engine/solve.hpp"
#include "kernels/plan/link_layout.hpp"
#include "solver/matrix.hpp"
#include "vectors/vector_reader.hpp"

namespace robin::test {

using Json = nlohmann::json;
using testing::HasSubstr;

/// The largest sectors take minutes under the sanitizers, and are left to the plain build.
#ifdef __SANITIZE_ADDRESS__
inline constexpr bool kSanitized = true;
#else
inline constexpr bool kSanitized = false;
#endif

/// The lines of a file in tests/data.
std::vector<Json> reference(const std::string& name);
Sector sector_of(const Json& line);
/// λ = 0.6π, w = 3, d = 1.
Sector example();
Sector kac(double lambda, int seam_width, int defects, std::optional<double> xi = {});
Sector fused(double lambda, int seam_width, int defects);

Backend& cpu_backend();
Eigenvalues solve_on_cpu(const Sector& sector, int nodes, const Options& options = {});

/// Twelve levels, and the ground state alone, against a line of the reference `spectra`.
void expect_reference_spectrum(const Json& line, Backend& backend, Options options);

/// Each of the options with Precision::kAuto, and then with Precision::kDouble.
std::vector<Options> in_both_precisions(const std::vector<Options>& options);

class InEachPrecision : public testing::TestWithParam<Precision> {
 protected:
  static Options asking(int levels, Engine engine = Engine::kLink) {
    return {.levels = levels, .engine = engine, .precision = GetParam()};
  }
};
inline const auto kPrecisions = testing::Values(Precision::kAuto, Precision::kDouble);
inline std::string precision_name(const testing::TestParamInfo<Precision>& which) {
  return which.param == Precision::kAuto ? "auto" : "double";
}

/// The operator, not its transpose, in the order of ascending words.
Matrix dense(Backend& backend, Operator& op, const LinkLayout& layout);
Matrix dense(const LinkTerms& terms, int cut);

inline PartReader append_to(std::vector<double>& whole) {
  return [&](std::span<const double> part) { whole.insert(whole.end(), part.begin(), part.end()); };
}

/// For a solve that hands its eigenvectors to `read`.
inline SolveRequest with_vectors_to(const PartReader& read, VectorSide side = VectorSide::kLeft) {
  return {
      .vectors = VectorRequest{false, [](const Eigenbasis&) {},
                               [read](VectorSide, std::span<const double> part) { read(part); }},
      .side = side};
}

/// The columns of its one side.
inline const std::vector<double>& vectors_of(const SpectrumResult& result) {
  const Eigenbasis& basis = result.eigenbasis.value();
  return basis.right.empty() ? basis.left : basis.right;
}

/// Returns once something that another process does has happened. The test's time limit ends a wait
/// in vain.
inline void await(const std::function<bool()>& has_happened) {
  while (!has_happened()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

/// Often at the default ξ and α, and never singular.
Sector random_sector(std::mt19937& random);
Sector random_two_edges(std::mt19937& random, double beta12);

/// The message of the exception of this type that `work` throws; empty if it throws none.
template <class Exception>
std::string thrown(const std::function<void()>& work) {
  try {
    work();
  } catch (const Exception& error) {
    return error.what();
  }
  return "";
}

/// From tests/data to the current folder.
void copy_test_data(const std::string& name);
std::string read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, const std::string& bytes);

/// Makes a new folder the current one for each test.
class InScratchFolder : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

 private:
  std::filesystem::path before_;
  std::filesystem::path folder_;
};

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

std::vector<std::string> split_words(const std::string& text);

using Variables = std::map<std::string, std::string>;

/// robin-gpu, within this process. It sees only these `variables`, and so many `gpus`.
Outcome run_cli(const std::vector<std::string>& arguments,
                const GpuFactory& make_gpu = own_machine().make_gpu,
                const Variables& variables = {}, int gpus = 0);
/// The same, with the arguments split at spaces.
Outcome cli(const std::string& arguments, const GpuFactory& make_gpu = own_machine().make_gpu);
/// Expects success.
Json cli_json(const std::string& arguments);
/// The --max-memory that leaves a `spectrum` job just so many vectors.
std::string memory_for(const std::string& arguments, int vectors);
/// Any program, as a process of its own.
Outcome run_process(const std::vector<std::string>& command);
/// A line of bash, in which $0 is the built robin-gpu.
Outcome shell(const std::string& line);
/// The names in the current folder, sorted.
std::vector<std::string> files_here();
/// The built robin-gpu with these arguments.
std::vector<std::string> program(const std::string& arguments);

}  // namespace robin::test
