// Numbers, angles and lists as people type them. Each throws InvalidInput, with an example.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "robin/files.hpp"

namespace robin {

int parse_integer(std::string_view text);
std::uint64_t parse_seed(std::string_view text);
/// 0.5, 1e-10, 1/2.
double parse_number(std::string_view text);
/// 0.6pi, 3pi/5, 3*Pi/5, 3/5 pi, π/3, 108deg; a bare number is in radians.
double parse_angle(std::string_view text);
/// 8G, 512MiB, 1.5 GB: powers of 1024.
std::int64_t parse_bytes(std::string_view text);
/// 90, 90s, 15m, 2h, 1d, or h:mm:ss. In seconds.
double parse_duration(std::string_view text);

/// The position of the text among `choices`, in any case.
int parse_choice(std::string_view text, const std::vector<std::string>& choices);

/// Items and inclusive ranges first:last[:step], with commas between them. Ascending, without
/// repeats.
std::vector<int> parse_integers(std::string_view text);
/// The same, with halves such as 3/2 or 1.5.
std::vector<double> parse_labels(std::string_view text);
/// Refuses "0,3pi", whose comma might be a decimal one.
std::vector<double> parse_angles(std::string_view text);
/// The same for plain numbers.
std::vector<double> parse_numbers(std::string_view text);
/// "even", "odd", a list of those, or "both". Returns 0 for even and 1 for odd.
std::vector<double> parse_parities(std::string_view text);
/// Throws if a comma in a list could be a decimal one.
void reject_decimal_comma(std::string_view text);
/// "-1:5".
std::pair<double, double> parse_interval(std::string_view text);
/// Pairs p,p′, as in "2,5" or "2,5; 3,5" or "LM(2,5)". Returns each model's λ.
std::vector<double> parse_models(std::string_view text);

/// Throws InvalidInput, naming `origin`, unless 0 ≤ i ≤ n. n/n is 0/n, so that counting from 0 and
/// from 1 both cover the grid.
Shard checked_shard(Shard shard, std::string_view origin);

/// "i/n".
Shard parse_shard(std::string_view text);

/// In lower case and trimmed, with the typographic minus and π spelt in ASCII.
std::string plain_text(std::string_view text);

}  // namespace robin
