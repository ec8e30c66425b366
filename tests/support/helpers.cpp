#include "tests/support/helpers.hpp"

#include <fstream>

#include "cli/program.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/plan/link_plan.hpp"
#include "model/parameters.hpp"
#include "system/process.hpp"
#include "system/stop_signals.hpp"

namespace robin::test {
namespace {

/// The kit has a copy, beside its programs.
std::filesystem::path data_folder() {
  const auto in_kit =
      std::filesystem::read_symlink("/proc/self/exe").parent_path() / "../share/robin/tests";
  return std::filesystem::exists(in_kit) ? in_kit : ROBIN_TEST_DATA;
}

}  // namespace

std::vector<Json> reference(const std::string& name) {
  std::ifstream file(data_folder() / (name + ".jsonl"));
  std::vector<Json> lines;
  for (std::string line; std::getline(file, line);) lines.push_back(Json::parse(line));
  EXPECT_FALSE(lines.empty()) << name;
  return lines;
}

Sector sector_of(const Json& line) {
  Sector sector;
  for (const RightBoundary boundary : kRightBoundaries) {
    if (line.value("boundary", "") == name_of(boundary)) sector.boundary = boundary;
  }
  for (const Parameter& parameter : kParameters) {
    if (!line.contains(parameter.key)) continue;
    const Json& given = line[parameter.key];
    const double value = given.is_string() ? (given == "odd" ? 1 : 0) : given.get<double>();
    parameter.set(sector, parameter.is_angle() ? times_pi(value) : value);
  }
  return sector;
}

Sector example() { return {times_pi(0.6L), 3, 1}; }

Sector kac(double lambda, int seam_width, int defects, std::optional<double> xi) {
  return {.lambda = lambda,
          .seam_width = seam_width,
          .defects = defects,
          .xi = xi,
          .boundary = RightBoundary::kKac};
}

Sector fused(double lambda, int seam_width, int defects) {
  return {.lambda = lambda,
          .seam_width = seam_width,
          .defects = defects,
          .boundary = RightBoundary::kFused};
}

Backend& cpu_backend() {
  static const auto backend = cpu::make_backend();
  return *backend;
}

std::vector<Options> in_both_precisions(const std::vector<Options>& options) {
  std::vector<Options> both;
  for (Options one : options) {
    for (const Precision precision : {Precision::kAuto, Precision::kDouble}) {
      one.precision = precision;
      both.push_back(one);
    }
  }
  return both;
}

Eigenvalues solve_on_cpu(const Sector& sector, int nodes, const Options& options) {
  return solve(Chain(sector), nodes, options, cpu_backend());
}

void expect_reference_spectrum(const Json& line, Backend& backend, Options options) {
  const bool link = options.engine == Engine::kLink;
  const double allowed = link ? 1e-10 : 1e-11;
  SCOPED_TRACE(line.dump());
  const std::vector<double> expected = line["energies"];
  EXPECT_EQ(Chain(sector_of(line)).boundary().dimension(line["N"]), line["dimension"].get<Index>());
  const auto lowest = [&](int levels) {
    options.levels = levels;
    return solve(Chain(sector_of(line)), line["N"], options, backend);
  };
  const Eigenvalues found = lowest(12);
  ASSERT_EQ(found.levels.size(), expected.size());
  EXPECT_TRUE(found.converged());
  for (std::size_t j = 0; j < expected.size(); ++j) {
    const auto is_twin = [&](double other) { return std::abs(other - expected[j]) < 1e-11; };
    const bool jordan =
        link && found.ill_conditioned && std::ranges::count_if(expected, is_twin) > 1;
    EXPECT_NEAR(found.levels[j].real(), expected[j], jordan ? 1e-7 : allowed) << "level " << j;
  }
  if (line["N"] > 14) return;
  EXPECT_NEAR(lowest(1).levels[0].real(), expected[0], allowed);
}

Matrix dense(Backend& backend, Operator& op, const LinkLayout& layout) {
  const auto size = static_cast<int>(layout.size());
  const Storage storage = backend.allocate(size, 2);
  std::vector<int> ranks(size);
  for (int i = 0; i < size; ++i)
    ranks[i] = static_cast<int>(layout.words().rank_of(kBinomials, layout.word_at(i)));
  Matrix matrix(size, size);
  for (int image = 0; image < size; ++image) {
    backend.upload(std::vector{1.0}, storage.vectors[0], image);
    op.apply(storage.vectors[0], storage.vectors[1]);
    backend.upload(std::vector{0.0}, storage.vectors[0], image);
    const std::vector<double> gathered = host_copy(backend, storage.vectors[1]);
    for (int state = 0; state < size; ++state) matrix(ranks[image], ranks[state]) = gathered[state];
  }
  return matrix;
}

Matrix dense(const LinkTerms& terms, int cut) {
  const LinkLayout layout(terms, cut);
  return dense(cpu_backend(), *cpu_backend().load(link_plan(terms, layout)), layout);
}

Sector random_sector(std::mt19937& random) {
  const auto angle = [&](int low, int high) {
    return times_pi((low + static_cast<int>(random() % (high - low + 1))) / 1000.0L);
  };
  for (;;) {
    Sector sector{angle(40, 960), static_cast<int>(random() % 7), static_cast<int>(random() % 5)};
    if (random() % 2 == 0) sector.xi = angle(-500, 500);
    if (random() % 2 == 0) sector.alpha = angle(0, 1000);
    if (thrown<SingularCoupling>([&] { const Chain checked(sector); }).empty()) return sector;
  }
}

Sector random_two_edges(std::mt19937& random, double beta12) {
  Sector sector = random_sector(random);
  const Sector other = random_sector(random);
  sector.defects = 0;
  sector.left = {other.seam_width, 0.01 + other.xi.value_or(0), other.alpha, beta12};
  return sector;
}

void copy_test_data(const std::string& name) { std::filesystem::copy(data_folder() / name, "."); }

std::string read_file(const std::filesystem::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

void write_file(const std::filesystem::path& path, const std::string& bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
}

void InScratchFolder::SetUp() {
  // A shell may have set some to be ignored, which the programs under test would inherit.
  for (const StopSignal signal : kStopSignals) std::signal(signal.number, SIG_DFL);
  before_ = std::filesystem::current_path();
  std::string name = std::filesystem::temp_directory_path() / "robin-test-XXXXXX";
  ASSERT_NE(mkdtemp(name.data()), nullptr);
  folder_ = name;
  std::filesystem::current_path(folder_);
}

void InScratchFolder::TearDown() {
  std::filesystem::current_path(before_);
  std::filesystem::remove_all(folder_);
}

std::vector<std::string> split_words(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

Outcome run_cli(const std::vector<std::string>& arguments, const GpuFactory& make_gpu,
                const Variables& variables, int gpus) {
  std::ostringstream out;
  std::ostringstream err;
  const auto environment = [&](const char* name) {
    return variables.contains(name) ? variables.at(name).c_str() : nullptr;
  };
  const Machine machine{make_gpu, [=] { return gpus; }, environment, own_machine().make_cpu};
  const int status =
      robin::cli::run(robin::cli::robin_gpu(), arguments, {out, err, false, &machine});
  return {status, out.str(), err.str()};
}

Outcome cli(const std::string& arguments, const GpuFactory& make_gpu) {
  return run_cli(split_words(arguments), make_gpu);
}

Json cli_json(const std::string& arguments) {
  const Outcome outcome = cli(arguments + " --format json");
  EXPECT_EQ(outcome.status, 0) << arguments << "\n" << outcome.err;
  return Json::parse(outcome.out);
}

std::string memory_for(const std::string& arguments, int vectors) {
  const Json ample = cli_json(arguments + " --dry-run");
  const double spare = (ample["vectors"].get<int>() - vectors) *
                       krylov_demand({}, ample["dimension"], 0).vector_bytes;
  std::string option =
      " --max-memory " +
      std::to_string(std::llround(ample["memory_bytes"].get<double>() - spare) + 1);
  EXPECT_EQ(cli_json(arguments + option + " --dry-run")["vectors"], vectors);
  return option;
}

Outcome run_process(const std::vector<std::string>& command) {
  const ScratchFile out;
  const ScratchFile err;
  const int status = Process(command, {-1, out.descriptor(), err.descriptor()}).wait();
  return {status, out.contents(), err.contents()};
}

Outcome shell(const std::string& line) { return run_process({"bash", "-c", line, ROBIN_PROGRAM}); }

std::vector<std::string> files_here() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator("."))
    names.push_back(entry.path().filename());
  std::ranges::sort(names);
  return names;
}

std::vector<std::string> program(const std::string& arguments) {
  std::vector<std::string> command = split_words(arguments);
  command.insert(command.begin(), ROBIN_PROGRAM);
  return command;
}

}  // namespace robin::test
