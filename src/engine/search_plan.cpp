#include "engine/search_plan.hpp"

namespace robin {
namespace {

constexpr int kMostSearches = 4;

int with_spare_levels(int levels) {
  constexpr int kAbsurd = 1 << 24;  // and still far from an overflow
  const int wanted = std::min(levels, kAbsurd);
  return wanted + (wanted > 1 ? 2 + wanted / 8 : 0);
}

Room room_for_complex_levels(Index dimension, int levels) {
  constexpr int kFreeVectors = 12;  // more than for real levels, since a restart keeps pairs whole
  Room room = arnoldi_room(dimension, levels);
  if (!room.dense) room.least = std::min<Index>(room.best, Index{levels} + kFreeVectors);
  return room;
}

}  // namespace

Room shrunk_for_floats(Room room, Index dimension, int vectors) {
  // Vectors of up to this size add little to the program, so they keep all that doubles could use.
  constexpr Index kFewStates = 12'500;
  return dimension > kFewStates ? Room{kFewestVectors, vectors, false} : room;
}

Room room_for_real_levels(Index dimension, const Options& options) {
  Room room = arnoldi_room(dimension, options.levels);
  if (!room.dense && options.precision == Precision::kAuto && options.levels == 1)
    room.least = kFewestVectors;
  return room;
}

SearchPlan::SearchPlan(bool has_real_spectrum, Index dimension, const Options& options,
                       NextLevel next, int vectors_for_floats)
    : dimension_(dimension), next_(next), searches_(has_real_spectrum ? 1 : kMostSearches) {
  const bool needs_next_level = next == NextLevel::kSearched;
  if (has_real_spectrum) {
    Options wider = options;
    if (needs_next_level && wider.levels < dimension) ++wider.levels;
    first_levels_ = wider.levels;
    first_room_ = room_for_real_levels(dimension, wider);
  } else {
    first_levels_ = with_spare_levels(std::max(needs_next_level ? 2 : 1, options.levels));
    first_room_ = room_for_complex_levels(dimension, first_levels_);
  }
  if (screens_next_level())
    first_room_ = {kVectorsForGap, kVectorsForGap, false};
  else if (vectors_for_floats > 0 && first_levels_ == 1)
    first_room_ = shrunk_for_floats(first_room_, dimension, vectors_for_floats);
}

int SearchPlan::levels(int search) const {
  const Index wider = first_levels_ + Index{3 + first_levels_ / 2} * search * search;
  return static_cast<int>(std::min(wider, dimension_));
}

int SearchPlan::levels_within(int search, Index vectors) const {
  if (vectors >= room(search).best) return levels(search);
  return static_cast<int>(
      std::clamp<Index>(vectors - kLeastFreeVectors, levels(0), levels(search)));
}

Room SearchPlan::room(int search) const {
  return search == 0 ? first_room_ : room_for_complex_levels(dimension_, levels(search));
}

}  // namespace robin
