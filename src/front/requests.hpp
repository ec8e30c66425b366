// From settings to the library's jobs. The command line and Python both read them here.
#pragma once

#include "front/settings.hpp"
#include "robin/files.hpp"

namespace robin::front {

/// Without callbacks.
Options read_options(const Settings& settings);

SectorGrid read_grid(const Settings& settings);
inline NamedSector read_sector(const Settings& settings) {
  return sector_named(read_grid(settings));
}
/// 0 unless there is just one.
double read_lambda(const Settings& settings);

OwnCouplings read_couplings(const Settings& settings, int nodes);

/// One sector at the size --N, which must agree with the parity that --r fixes.
struct SizedSector {
  Sector sector;
  int nodes;
};

SizedSector read_sized_sector(const Settings& settings);

WeightsJob read_weights_job(const Settings& settings);
SpectrumJob read_spectrum_job(const Settings& settings);
/// Empty without --checkpoint.
std::optional<Checkpointing> read_checkpointing(const Settings& settings);
TransferJob read_transfer_job(const Settings& settings);
TransferWeightsJob read_transfer_weights_job(const Settings& settings);
CouplingJob read_coupling_job(const Settings& settings);
MatrixJob read_matrix_job(const Settings& settings);
ScanJob read_scan_job(const Settings& settings);
/// Adds a TOML file's values where `settings` has none under any name. Its keys are the names of a
/// scan's options.
void read_job_file(const std::filesystem::path& path, Settings& settings);
/// The setting "kind" says which figure it is.
PlotJob read_plot_job(const Settings& settings, std::vector<std::filesystem::path> stores);

/// For `forecast`, with --dry-run: --ranks, or 0. Empty if the job is to be run.
std::optional<int> dry_run_ranks(const Settings& settings);

}  // namespace robin::front
