#include "kernels/ranks/split_plan.hpp"

#include <array>
#include <map>

#include "kernels/plan/plan_builder.hpp"

namespace robin {
namespace {

/// Pieces are cut into bands of as many rows as the largest tile, each with only its live terms.
constexpr int kBandRows = 16;
constexpr Index kAbsent = -1;
constexpr int kLocal = -1;
/// A tile of such rows stays in the first-level cache.
constexpr int kPackedColumns = 256;

/// Where a fragment of a source row lies on this rank.
struct Location {
  Index round = kLocal;
  int parcel = kLocal;
  Index offset = 0;  // in that round's buffer, or in the rank's part of x
};

/// A coupling, for the rows of one band whose sources lie in one parcel. Those are whole rows of
/// one block, and so evenly spaced; or else there is just one fragment.
struct BandTerm {
  const BlockCoupling* coupling;
  int parcel;
  Span source_columns;
  std::array<Index, kBandRows> offsets;
};

/// Writes one of the split plans, with copies of only the tables that it needs.
class BandWriter {
 public:
  explicit BandWriter(const PlanShare& share)
      : share_(share), whole_(share.plan()), builder_(whole_.neighbour_weight) {}

  /// With the diagonal and the terms within rows, if the whole plan has them.
  void write_local(const Piece& band, std::span<const BandTerm> terms) {
    if (!whole_.square) return write(band, 0, band.rows, terms);
    const auto diagonal = whole_.diagonals.begin() + band.block->row_diagonal + band.first_row;
    write(band, 0, band.rows, terms, row_terms(band),
          builder_.add_diagonal({diagonal, diagonal + band.rows}));
  }

  void write_arrivals(const Piece& band, std::span<const BandTerm> terms) {
    const auto is_live = [&](int row) {
      return std::ranges::any_of(terms, [&](const BandTerm& t) { return t.offsets[row] >= 0; });
    };
    for (int first = 0; first < band.rows; ++first) {
      int last = first;
      while (last < band.rows && is_live(last)) ++last;
      if (last > first) write(band, first, last, terms);
      first = last;
    }
  }

  BlockedPlan finish(std::optional<Index> input_size) { return builder_.finish(input_size); }

 private:
  /// The rows from `first` to before `last` of the band become a block.
  void write(const Piece& band, int first, int last, std::span<const BandTerm> terms,
             RowTerms in_row = {}, int row_diagonal = 0) {
    builder_.skip_to(band.block->base + Index{band.first_row + first} * band.block->columns +
                     band.columns.first - share_.outputs().first);
    builder_.begin_block(last - first, static_cast<int>(band.columns.size), in_row, row_diagonal);
    for (const BandTerm& term : terms) {
      const auto offsets = std::span(term.offsets).subspan(first, last - first);
      Index source = std::ranges::max(offsets);
      for (const Index offset : offsets) source = std::min(source, offset < 0 ? source : offset);
      const auto length = static_cast<int>(term.source_columns.size);
      HalfMap rows;
      for (const Index offset : offsets)
        rows.push_back(offset == kAbsent ? kNoRow : static_cast<int>((offset - source) / length));
      builder_.couple(source, length, builder_.add_row_map(rows),
                      column_map({term.coupling->column_map, term.coupling->column_layers},
                                 *band.block, band.columns, term.source_columns),
                      term.coupling->weight);
    }
  }

  /// The layers of a column map of the whole plan, between parts of two rows.
  std::vector<HalfMap> restricted(StoredMap map, const Block& block, Span columns,
                                  Span sources) const {
    const bool is_mapped = map.offset != kIdentityMap;
    std::vector<HalfMap> layers(map.layers);
    for (Index first = map.offset; HalfMap & images : layers) {
      for (Index column = columns.first; column < columns.end(); ++column) {
        const Index image = is_mapped ? whole_.column_maps[first + column] : column;
        const bool inside = image >= sources.first && image < sources.end();
        images.push_back(inside ? static_cast<int>(image - sources.first) : kNoRow);
        if (is_mapped && !whole_.column_weights.empty())
          images.weights.push_back(whole_.column_weights[first + column]);
      }
      first += block.columns;
    }
    return layers;
  }

  MapHandle column_map(StoredMap map, const Block& block, Span columns, Span sources) {
    const auto [entry, is_new] = column_maps_.try_emplace(
        {map.offset, columns.first, columns.size, sources.first, sources.size});
    if (is_new) entry->second = builder_.add_column_maps(restricted(map, block, columns, sources));
    return entry->second;
  }

  RowTerms row_terms(const Piece& band) {
    const RowTerms& terms = band.block->in_row;
    const auto [entry, is_new] =
        row_terms_.try_emplace({terms.column_diagonal, band.columns.first, band.columns.size});
    if (!is_new) return entry->second;
    const std::vector<HalfMap> neighbours =
        restricted({terms.neighbours, band.has_whole_rows() ? terms.neighbour_slots : 0},
                   *band.block, band.columns, band.columns);
    const auto diagonal = whole_.diagonals.begin() + terms.column_diagonal + band.columns.first;
    return entry->second =
               builder_.add_row_terms(neighbours, {diagonal, diagonal + band.columns.size});
  }

  const PlanShare& share_;
  const BlockedPlan& whole_;
  PlanBuilder builder_;
  std::map<std::array<Index, 5>, MapHandle> column_maps_;
  std::map<std::array<Index, 3>, RowTerms> row_terms_;
};

class Splitter {
 public:
  Splitter(const PlanShare& share, std::span<const Span> fragments,
           std::span<const Parcel> incoming)
      : share_(share), fragments_(fragments), locations_(fragments.size()) {
    for (int p = 0; p < std::ssize(incoming); ++p) {
      Index offset = incoming[p].offset;
      for (Index f = incoming[p].fragments.first; f < incoming[p].fragments.end(); ++f) {
        locations_[f] = {incoming[p].round, p, offset};
        offset += fragments[f].size;
      }
    }
  }

  /// By round, or kLocal.
  std::map<Index, std::vector<BandTerm>> terms_of(const Piece& band,
                                                  std::span<const BlockCoupling> couplings) const {
    std::map<Index, std::vector<BandTerm>> terms{{kLocal, {}}};
    for (const BlockCoupling& coupling : couplings) {
      for (int i = 0; i < band.rows; ++i) {
        const Index image = image_of(coupling, share_.plan().row_maps.data(), band.first_row + i);
        if (image == kNoRow) continue;
        const Span row{coupling.source + image * coupling.source_columns, coupling.source_columns};
        share_.for_each_fragment(row, [&](Span fragment, int owner) {
          const Location at = locate(fragment, owner);
          const Span columns{fragment.first - row.first, fragment.size};
          term_for(terms[at.round], coupling, at.parcel, columns).offsets[i] = at.offset;
        });
      }
    }
    return terms;
  }

 private:
  Location locate(Span fragment, int owner) const {
    if (owner == share_.rank()) return {.offset = fragment.first - share_.inputs().first};
    return locations_[std::ranges::lower_bound(fragments_, fragment.first, {}, &Span::first) -
                      fragments_.begin()];
  }

  static BandTerm& term_for(std::vector<BandTerm>& terms, const BlockCoupling& coupling, int parcel,
                            Span columns) {
    const auto is_whole = [&](Span span) { return span.size == coupling.source_columns; };
    for (auto term = terms.rbegin(); term != terms.rend() && term->coupling == &coupling; ++term) {
      if (term->parcel == parcel && is_whole(columns) && is_whole(term->source_columns))
        return *term;
    }
    terms.push_back({&coupling, parcel, columns, {}});
    terms.back().offsets.fill(kAbsent);
    return terms.back();
  }

  const PlanShare& share_;
  std::span<const Span> fragments_;
  std::vector<Location> locations_;
};

}  // namespace

SplitPlan split_plan(const PlanShare& share, std::span<const Span> fragments,
                     std::span<const Parcel> incoming, Index rounds) {
  const Splitter splitter(share, fragments, incoming);
  BandWriter local(share);
  std::vector<BandWriter> arrivals(rounds, BandWriter(share));
  for (const Piece& piece : share.pieces()) {
    const std::vector<BlockCoupling> couplings = share.couplings_of(piece);
    for (int row = 0; row < piece.rows; row += kBandRows) {
      const Piece band{piece.block, piece.first_row + row, std::min(kBandRows, piece.rows - row),
                       piece.columns};
      for (const auto& [round, terms] : splitter.terms_of(band, couplings)) {
        if (round == kLocal) {
          local.write_local(band, terms);
        } else {
          arrivals[round].write_arrivals(band, terms);
        }
      }
    }
  }
  SplitPlan split{
      local.finish(share.plan().square ? std::nullopt : std::optional(share.inputs().size)), {}};
  for (BandWriter& writer : arrivals) split.arrivals.push_back(writer.finish(share.buffer()));
  return split;
}

BlockedPlan packing_plan(const PlanShare& share, std::span<const Span> fragments) {
  PlanBuilder builder(0);
  const auto copy = [&](Index first, Index rows, Index columns) {
    if (rows * columns == 0) return;
    builder.begin_block(static_cast<int>(rows), static_cast<int>(columns));
    builder.couple(first - share.inputs().first, static_cast<int>(columns), kIdentity, kIdentity,
                   1);
  };
  for (const Span run : runs_of(fragments)) {
    const Index rest = run.size % kPackedColumns;
    copy(run.first, run.size / kPackedColumns, kPackedColumns);
    copy(run.end() - rest, 1, rest);
  }
  return builder.finish(share.inputs().size);
}

}  // namespace robin
