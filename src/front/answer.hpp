// A result in each format, and the parts that several results share. The command line prints one
// of the formats; Python takes the JSON for its attributes, the tables for its data frames, and the
// page for its display.
#pragma once

#include "output/digits.hpp"
#include "output/page.hpp"
#include "output/table.hpp"
#include "robin/robin.hpp"

namespace robin {
struct Parameter;
}

namespace robin::front {

/// What the answer to a solving job says of the job itself.
struct Heading {
  const char* command;
  Sector sector;
  Options options;
  std::optional<int> nodes{};  // of a job of one size
  std::optional<double> u{};   // of a job on the transfer matrix
  std::optional<VectorSide> vectors{};
  OwnCouplings couplings{};
};

Heading heading_of(const SpectrumJob& job);
Heading heading_of(const WeightsJob& job);
Heading heading_of(const TransferJob& job);
Heading heading_of(const TransferWeightsJob& job);
Heading heading_of(const CouplingJob& job);

struct Answer {
  /// A part of another.
  Answer() = default;
  explicit Answer(const std::string& command);
  Answer(const Heading& heading, const Platform& platform);

  Json json;
  Page page;
  Table table;                     // for CSV, LaTeX and data frames
  Table sizes;                     // of a sequence, whose `table` has its weights
  std::optional<Table> csv_table;  // if the CSV has more than `table`
  std::string own_latex;           // if the LaTeX is not that of `table`
  std::vector<Message> warnings;   // to be given besides any of those
  bool is_doubtful = false;        // unconverged, stopped early, or a failed check

  std::string csv() const { return (csv_table ? *csv_table : table).csv(); }
  std::string latex() const;

  /// A result of one row has each of its values as a key and as a column.
  template <class T>
  void add_value(const std::string& name, T value) {
    if (table.rows() == 0) table = Table(1);
    json[name] = table.fill({name}, value).columns().back().cells[0];
  }
  void describe(const Theory& theory);
  void describe(const Sector& sector);
  void describe(const char* engine, const Options& options, const Platform& platform);
  void describe(const OwnCouplings& couplings);
  void add_size(const Sector& sector, int nodes);
  void add_forecast(const JobForecast& forecast);
  void add_verification(const std::optional<Verification>& verification);
};

Answer answer_to(const Heading& heading, const JobForecast& forecast);

/// What a front end reports in place of std::bad_alloc.
OutOfMemory out_of_memory();

Json parameter_json(const Parameter& parameter, const Sector& sector);
Json parameters_json(const Sector& sector);
Table checks_table(const std::vector<Check>& checks);

/// "J = 1, 0.5   h = 2", with those that are given.
std::string couplings_text(const OwnCouplings& couplings);
/// "LM(2,5)", if there is a model.
std::string model_text(const Theory& theory);

std::string verdict_of(const Verification& verification);

}  // namespace robin::front
