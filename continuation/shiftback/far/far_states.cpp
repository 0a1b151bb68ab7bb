#include <shiftback/far/far_states.hpp>

#include <shiftback/far/uniform_state.hpp>

namespace shiftback {

std::vector<Ends> FarStates::ends(const Parameters& parameters,
                                  std::optional<Index> invader) const {
  const Layout& layout = problem_.layout();
  const Vector ahead = problem_.ahead(parameters);
  std::vector<Ends> ends(layout.fields.size());
  for (Index f = 0; f < layout.field_count(); ++f) {
    if (f != invader) ends[f].right = holding(layout.fields[f], ahead[f]);
  }
  return ends;
}

void FarStates::describe(Wave& wave) {
  if (!may_have_wake_) return;
  wave.wake = FreeTail::of(problem_, wave, Side::left).limit;
  may_have_wake_ = wave.wake.has_value();
}

}  // namespace shiftback
