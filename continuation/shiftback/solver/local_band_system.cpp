#include <shiftback/solver/local_band_system.hpp>

namespace shiftback {

LocalBandSystem::LocalBandSystem(const Layout& layout, const BandRows& matrix,
                                 std::optional<Pin> pin)
    : size_(layout.size()),
      fields_(layout.field_count()),
      offset_(layout.interleaved(0, layout.own().first - layout.window().first)),
      lower_(matrix.lower()),
      upper_(matrix.upper()),
      inner_begin_(layout.own().first == 0 ? 0 : upper_),
      inner_end_(layout.own().end() == layout.grid.sites ? size_ : size_ - lower_),
      is_reversed_(layout.own().first > 0 && layout.own().end() == layout.grid.sites) {
  if (!pin) return;
  const Index first = layout.interleaved(0, layout.own().first);
  const Stretch own_rows{first, size_};
  if (own_rows.contains(pin->unknown)) pin_ = pin->unknown - first;
  if (own_rows.contains(pin->dropped_row)) dropped_ = pin->dropped_row - first;
  anywhere_ = {pin->unknown - first, pin->dropped_row - first};
}

bool LocalBandSystem::is_odd_order() const {
  Index swaps = is_reversed_ ? count() / 2 + inner_count() / 2 : 0;
  if (pin_) swaps += std::abs(anywhere_.dropped_row - *pin_) + (anywhere_.dropped_row < 0 ? 1 : 0);
  return swaps % 2 != 0;
}

std::pair<Index, bool> LocalBandSystem::row_of(Index equation) const {
  Index row = is_reversed_ ? count() - 1 - equation : equation;
  if (row == pin_) return {row, true};
  if (pin_ && row > *pin_) --row;
  if (dropped_ && row >= *dropped_) ++row;
  return {row, false};
}

template <class Visit>
void LocalBandSystem::for_entries(const BandRows& matrix, Index equation, Visit visit) const {
  const auto [row, is_pin] = row_of(equation);
  if (is_pin) return visit(row, 1.0);
  matrix.for_entries(offset_ + row,
                     [&](Index column, double value) { visit(column - offset_, value); });
}

TallBand LocalBandSystem::inner_band(const BandRows& matrix) const {
  TallBand band{count(), inner_count(), count() - inner_count(), 0};
  // The pin and the dropped row move the equations between them off the diagonal by one.
  const Index at_pin = is_reversed_ ? count() - 1 - pin_.value_or(0) : pin_.value_or(0);
  for (const Index sample : {Index{0}, at_pin - 1, at_pin, at_pin + 1, count() - 1}) {
    const Index equation = std::clamp<Index>(sample, 0, count() - 1);
    for (const Index side : {-lower_, upper_}) {
      const Index distance = inner_position(row_of(equation).first + side) - equation;
      band.lower = std::max(band.lower, -distance);
      band.upper = std::max(band.upper, distance);
    }
  }
  band.fill = [this, &matrix, lower = band.lower, last = band.width() - 1](Index equation,
                                                                           double* entries) {
    if (row_of(equation).second) std::fill_n(entries, last, 0.0);
    entries[0] = entries[last] = 0;
    for_entries(matrix, equation, [=, this](Index unknown, double value) {
      entries[inner_position(unknown) - equation + lower] = value;
    });
  };
  return band;
}

std::optional<Index> LocalBandSystem::row_marching_across(Index cut) const {
  // From the pin to the dropped row its field is marched: each of its equations fixes the next
  // site.
  const auto [from, to] = anywhere_;
  if (from < cut && cut <= to) return cut - 1 - (cut - 1 - from) % fields_;
  if (to < cut && cut <= from) return cut + (from - cut) % fields_;
  return std::nullopt;
}

std::vector<Index> LocalBandSystem::spare_equations() const {
  // A row that marches into the inner unknowns is needed for them, and one that leaves them is not.
  const auto at_begin = row_marching_across(inner_begin_);
  const auto at_end = row_marching_across(inner_end_);
  std::vector<Index> spare;
  for (Index equation = 0; equation < count(); ++equation) {
    const auto [row, is_pin] = row_of(equation);
    const bool is_inner = inner_begin_ <= row && row < inner_end_;
    const bool crosses = !is_pin && (row == at_begin || row == at_end);
    if (is_inner == crosses) spare.push_back(equation);
  }
  return spare;
}

std::vector<LocalBandSystem::Coupling> LocalBandSystem::couplings(const BandRows& matrix) const {
  if (inner_count() == size_) return {};  // no seam: do not have blocks of the matrix made in vain
  std::vector<Coupling> found;
  const Index reach = seam_width() + 1;
  for (Index equation = 0; equation < count(); ++equation) {
    if (equation == reach) equation = std::max(equation, count() - reach);
    for_entries(matrix, equation, [&](Index unknown, double value) {
      if (value == 0) return;
      if (unknown < inner_begin_) found.push_back({equation, unknown + lower_, value});
      if (unknown >= inner_end_)
        found.push_back({equation, seam_width() + unknown - inner_end_, value});
    });
  }
  return found;
}

void LocalBandSystem::arrange(Vector& right_side, double pinned_value) const {
  if (dropped_) right_side.erase(right_side.begin() + *dropped_);
  if (pin_) right_side.insert(right_side.begin() + *pin_, pinned_value);
  if (is_reversed_) std::ranges::reverse(right_side);
}

void LocalBandSystem::place(ConstSpan inner, ConstSpan seams, Span on_window) const {
  const auto own = on_window.begin() + offset_;
  if (is_reversed_) {
    std::ranges::reverse_copy(inner, own + inner_begin_);
  } else {
    std::ranges::copy(inner, own + inner_begin_);
  }
  if (inner_begin_ > 0) std::ranges::copy(seams.first(seam_width()), own - lower_);
  if (inner_end_ < size_) std::ranges::copy(seams.last(seam_width()), own + inner_end_);
}

}  // namespace shiftback
