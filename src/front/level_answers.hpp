// The levels at one size, in each format.
#pragma once

#include "front/answer.hpp"

namespace robin::front {

/// What was computed at each size.
enum class Quantity { kEnergy, kTransfer };

inline Quantity quantity_of(const Heading& heading) {
  return heading.u ? Quantity::kTransfer : Quantity::kEnergy;
}

inline const char* column_for(Quantity quantity) {
  return quantity == Quantity::kEnergy ? "energy" : "eigenvalue";
}

/// To as many digits as its error allows, and marked if it has not converged.
std::string level_text(const Level& level, Quantity quantity, int decimals);

/// All its levels in one line, without its end.
std::string line_of(const SizeResult& size, Quantity quantity);

/// A row for each level.
Table levels_table(const SizeResult& size, Quantity quantity);
Json size_json(const SizeResult& size, Quantity quantity);

/// What was measured, with a row for each level. `may_be_complex` adds imaginary parts.
Table expectations_table(std::span<const Expectations> levels, bool may_be_complex);

/// To the JSON and the page.
void add_expectations(Answer& answer, std::span<const Expectations> levels, bool may_be_complex);

Table connectivity_table(std::span<const Connectivity> levels, bool may_be_complex);
void add_connectivity(Answer& answer, std::span<const Connectivity> levels, bool may_be_complex);
/// "0.25 + 0.5i", with the digits that the error allows.
std::string value_text(std::complex<double> value, double error);

/// Of `spectrum`, or of `transfer` at one size.
Answer answer_to(const Heading& heading, const SpectrumResult& result);

/// The `parts` of a sector without defects, or the `beta12` at which one with defects is a part.
void add_reducibility(Json& json, std::span<const DefectSector> parts,
                      std::optional<double> beta12);
std::string reducibility_text(Parity parity, std::span<const DefectSector> parts,
                              std::optional<double> beta12);

}  // namespace robin::front
