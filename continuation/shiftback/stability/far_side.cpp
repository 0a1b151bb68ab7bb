#include <shiftback/stability/far_side.hpp>

#include <shiftback/far/critical_speed.hpp>
#include <shiftback/stability/weighted_map.hpp>

#include <boost/math/tools/minima.hpp>

namespace shiftback {
namespace {

double joint_edge(std::span<const FarField> fields, double weight) {
  double edge = -HUGE_VAL;
  for (const FarField& field : fields) edge = std::max(edge, field.edge(weight));
  return edge;
}

/// From the best weight of the approximate PDE to the stepper's, by a parabola.
double polished_weight(std::span<const FarField> fields, double weight, double edge) {
  const double h = 0.02 * weight;
  const double below = joint_edge(fields, weight - h);
  const double above = joint_edge(fields, weight + h);
  const double vertex = weight - h * (above - below) / (2 * (above - 2 * edge + below));
  return std::abs(vertex - weight) < std::abs(weight) && joint_edge(fields, vertex) < edge ? vertex
                                                                                           : weight;
}

/// In a weight, a long step or a wide kernel may be far from its PDE. Then the stepper's own edge
/// is searched, which is convex too.
double own_best_weight(std::span<const FarField> fields, double weight, double steepest,
                       double margin) {
  constexpr double ratio = 1.4;
  const double edge = joint_edge(fields, weight);
  // A steeper one is worth its cost only if this leaves something unstable.
  const bool is_too_gentle = edge > margin && joint_edge(fields, ratio * weight) < edge;
  const bool is_near_best = edge <= margin && joint_edge(fields, weight / ratio) >= edge;
  if (is_near_best) return weight;
  const double last = is_too_gentle   ? std::copysign(steepest, weight)
                      : edge > margin ? ratio * weight
                                      : weight;
  return last * boost::math::tools::brent_find_minima(
                    [&](double share) { return joint_edge(fields, share * last); }, 0.0, 1.0, 18)
                    .first;
}

/// The first pair for which holds(driver, driven).
template <class Part, class Predicate>
std::pair<Part*, Part*> find_pair(std::vector<Part>& parts, Predicate holds) {
  for (Part& driver : parts) {
    for (Part& driven : parts) {
      if (holds(driver, driven)) return {&driver, &driven};
    }
  }
  return {};
}

}  // namespace

FarSide::FarSide(const WaveProblem& problem, const FarField& whole, Setting setting)
    : setting_(setting), problem_(problem) {
  const std::vector<FarField> blocks = whole.blocks();
  const double weight = setting.weight ? *setting.weight : chosen_weight(blocks);
  for (const FarField& block : blocks) parts_.push_back({block, weight, block.edge(weight)});
  spectrum_ = {weight, joint_edge(blocks, 0), edge_of(parts_)};
  const double bound = std::min(spectrum_.essential_edge, spectrum_.weighted_edge);
  spectrum_.absolute_edge = absolute_edge_of(parts_);

  Parts traced = parts_;
  if (blocks.size() > 1 && spectrum_.absolute_edge < bound - setting.margin) {
    traced = weighed_apart(whole);
    if (traced.size() < blocks.size()) spectrum_.absolute_edge = absolute_edge_of(traced);
    if (!setting.weight &&
        edge_of(parts_) > std::max(edge_of(traced) + setting.margin, -setting.margin)) {
      parts_ = traced;
      spectrum_.weighted_edge = edge_of(parts_);
      spectrum_.weight = std::ranges::max(parts_, {}, [](const Part& part) {
                           return std::abs(part.weight);
                         }).weight;
    }
  }
  // A black box shows no faster decay than that to its own error within a step.
  if (const CoarseStepper& stepper = *problem.stepper; !stepper.is_linearization_exact()) {
    spectrum_.absolute_edge = std::max(
        spectrum_.absolute_edge, std::log(stepper.linearization_error()) / stepper.duration());
  }
  spectrum_.absolute_edge = std::min({spectrum_.absolute_edge, bound, spectrum_.weighted_edge});
  if (!setting.is_traced) return;
  for (const Part& part : traced) {
    std::ranges::copy(part.field.essential_spectrum(), std::back_inserter(spectrum_.essential));
    std::ranges::copy(part.field.absolute_spectrum(), std::back_inserter(spectrum_.absolute));
  }
}

/// On a long side, a gentler weight than the best spares cutting the domain short. It is taken if
/// it is nearly as good; and with the small budget of a black box, where the cut would go through
/// the wave, if it will do at all.
double FarSide::chosen_weight(std::span<const FarField> fields) const {
  double best = FarField::best_weight(fields);
  if (best == 0) return 0;
  if (!problem_.stepper->is_linearization_exact())
    best = own_best_weight(fields, best, steepest_decay / 2 / problem_.layout().grid.dx,
                           setting_.margin);
  const double edge = joint_edge(fields, best);
  // A pulled front has just one weight in which nothing grows.
  if (edge > setting_.margin) best = polished_weight(fields, best, edge);
  const double budget = Weighting::largest_exponent(problem_);
  if (std::abs(best) * setting_.room <= budget) return best;
  const double gentle = std::copysign(0.999 * budget / setting_.room, best);
  const double wanted = Weighting::has_local_errors(problem_) ? edge / 2 : 0;
  return joint_edge(fields, gentle) < std::min(wanted, -setting_.margin) ? gentle : best;
}

FarSide::Part FarSide::weighed(const FarField& field) const {
  const double weight = chosen_weight({&field, 1});
  return {field, weight, field.edge(weight)};
}

/// A driven part must not be weighed more steeply than its driver. Where that costs it anything,
/// the two are one part, and have an absolute spectrum together.
FarSide::Parts FarSide::weighed_apart(const FarField& whole) const {
  Parts parts;
  for (const Part& block : parts_) parts.push_back(weighed(block.field));
  const auto is_too_steep = [&](const Part& driver, const Part& driven) {
    return outward(side()) * (driven.weight - driver.weight) > 0 &&
           whole.couples(driver.field.fields(), driven.field.fields());
  };
  while (true) {
    const auto [driver, driven] = find_pair(parts, is_too_steep);
    if (driver == nullptr) return parts;
    if (const double edge = driven->field.edge(driver->weight);
        edge <= edge_of(parts) + setting_.margin) {
      driven->weight = driver->weight;
      driven->edge = edge;
      continue;
    }
    FieldGroup fields;
    std::ranges::merge(driver->field.fields(), driven->field.fields(), std::back_inserter(fields));
    *driver = weighed(whole.of_fields(fields));
    parts.erase(parts.begin() + (driven - parts.data()));
  }
}

double FarSide::absolute_edge_of(Parts parts) const {
  std::ranges::sort(parts, std::greater{}, &Part::edge);
  double edge = -HUGE_VAL;
  for (const Part& part : parts) {
    const double enough = std::min(part.edge, spectrum_.essential_edge) - setting_.margin / 2;
    // The search sets out from a PDE, which a black box may not resemble.
    if (!problem_.stepper->is_linearization_exact() && part.field.has_branch_point_at(part.weight))
      edge = std::max(edge, part.edge);
    if (edge < enough) edge = std::max(edge, std::min(part.field.absolute_edge(enough), part.edge));
  }
  return edge;
}

bool FarSide::has(Index field) const {
  return std::ranges::any_of(
      parts_, [&](const Part& part) { return std::ranges::count(part.field.fields(), field) > 0; });
}

void FarSide::add_to(FarSpectrum& spectrum, bool is_first) const {
  if (is_first) spectrum.weight = spectrum_.weight;
  for (const auto edge :
       {&FarSpectrum::essential_edge, &FarSpectrum::weighted_edge, &FarSpectrum::absolute_edge})
    spectrum.*edge = is_first ? spectrum_.*edge : std::max(spectrum.*edge, spectrum_.*edge);
  for (const auto points : {&FarSpectrum::essential, &FarSpectrum::absolute})
    std::ranges::copy(spectrum_.*points, std::back_inserter(spectrum.*points));
  for (const Part& part : parts_) {
    for (const Index f : part.field.fields()) spectrum.field_weights.at(f) = part.weight;
  }
}

bool FarSide::isolates(Complex rate) const {
  return std::ranges::all_of(parts_, [&](const Part& part) {
    // The slices of an unstable continuum stray from it by several, and must not be counted.
    const double e_foldings = part.edge > setting_.margin ? 12 : 3;
    return rate.real() > part.edge + setting_.margin ||
           part.field.decay(rate, part.weight) * setting_.room > e_foldings;
  });
}

}  // namespace shiftback
