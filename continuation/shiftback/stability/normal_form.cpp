#include <shiftback/stability/normal_form.hpp>

#include <shiftback/kind/neutral_modes.hpp>
#include <shiftback/kind/ring_wave.hpp>
#include <shiftback/problem/scales.hpp>
#include <shiftback/solver/linear_solver.hpp>
#include <shiftback/stability/complex_states.hpp>
#include <shiftback/stability/critical_mode.hpp>
#include <shiftback/stability/wave_scales.hpp>

#include <numbers>

namespace shiftback {
namespace {

using Function = std::vector<Complex>;

/// Of the scales. Terms of the fifth order and noise then spoil the third about equally, if noise
/// matters.
double test_amplitude(const WaveProblem& problem) {
  constexpr double least = 0.01;
  constexpr double most = 0.1;
  const double change = std::min(problem.stepper->duration() * problem.scales().rate, 1.0);
  return std::clamp(3 * std::pow(problem.stepper->noise() / change, 0.2), least, most);
}

/// Of a coefficient from this amplitude.
double noise_of_term(const WaveProblem& problem, double amplitude) {
  return problem.stepper->noise() / problem.stepper->duration() / std::pow(amplitude, 3);
}

/// The scale of a field may be far below the size at which it is nonlinear. Larger amplitudes are
/// then tried.
template <class Estimate>
std::optional<CubicTerm> above_noise(const WaveProblem& problem, Estimate term_at) {
  constexpr int most_attempts = 4;
  constexpr double growth = 6;
  constexpr double good_share = 0.03;
  double amplitude = test_amplitude(problem);
  std::optional<CubicTerm> best = term_at(amplitude);
  for (int attempt = 1;
       attempt < most_attempts && best && best->error > good_share * std::abs(best->value);
       ++attempt) {
    const std::optional<CubicTerm> term = term_at(amplitude *= growth);
    if (term && !(term->error < best->error)) break;
    best = term;
  }
  return best;
}

Weighting without_weights(const WaveProblem& problem, const Wave& wave) {
  Weighting weighting = weighting_of(problem, wave, std::nullopt);
  weighting.scales = field_scales(problem, wave.state, 1);
  return weighting;
}

/// The oscillation U + a Re(q z) + a^2 (mean + Re(second z^2)) at the speed c + a^2 speed_change,
/// with z on the unit circle. It is invariant under the map but for terms of the third order. All
/// is in the scales of the fields.
class HarmonicBalance {
 public:
  HarmonicBalance(const WaveProblem& problem, const Wave& wave, double frequency,
                  const Function& guess, Observer& observer)
      : problem_(problem),
        wave_(wave),
        observer_(observer),
        weighting_(without_weights(problem, wave)),
        map_(problem, wave, weighting_),
        frame_(kind_of(problem).perturbation_frame(problem, wave)),
        multiplier_(std::polar(1.0, frequency * map_.duration())),
        q_(solve_bordered(problem, map_, on_both_parts(map_), multiplier_, 0, guess, gmres_,
                          observer)
               .function) {
    const double height = std::abs(peak_of(problem.layout(), q_).value);
    for (Complex& entry : q_) entry /= height;
  }

  /// Returns how large its terms are.
  double balance_second_order(double amplitude) {
    mean_.assign(q_.size(), 0);
    second_.assign(q_.size(), 0);
    speed_change_ = 0;
    Vector rate = parts_of(harmonic(0, amplitude)).first;
    add_scaled(rate, -1, image_at(0, 1));
    scale(rate, 1 / (amplitude * amplitude * map_.duration()));
    Function forcing = harmonic(2, amplitude);
    for (Complex& entry : forcing) entry /= amplitude * amplitude;
    second_ =
        solve_shifted(problem_, map_, multiplier_ * multiplier_, {}, forcing, gmres_, observer_)
            .function;
    balance_mean(std::move(rate));
    return std::max(map_.space().max_norm(mean_),
                    std::abs(peak_of(problem_.layout(), second_).value));
  }

  /// What is left of the first harmonic makes the amplitude grow.
  double cubic_term(double amplitude) {
    const auto [real, imaginary] = parts_of(q_);
    std::array linear{Vector(q_.size()), Vector(q_.size())};
    map_.apply(real, linear[0]);
    map_.apply(imaginary, linear[1]);
    Function forcing = harmonic(1, amplitude);
    for (std::size_t i = 0; i < forcing.size(); ++i)
      forcing[i] =
          (forcing[i] - amplitude * Complex(linear[0][i], linear[1][i])) / std::pow(amplitude, 3);
    const Complex along_q =
        solve_shifted(problem_, map_, multiplier_, q_, forcing, gmres_, observer_).h;
    return (along_q / multiplier_).real() / map_.duration();
  }

 private:
  Vector image_at(double amplitude, Complex z) const {
    const Layout& layout = problem_.layout();
    Vector state(q_.size());
    for (std::size_t i = 0; i < state.size(); ++i)
      state[i] =
          amplitude * ((q_[i] * z).real() + amplitude * (mean_[i] + (second_[i] * z * z).real()));
    scale_fields(layout, state, weighting_.scales);
    add_scaled(state, 1, wave_.state);
    Frame frame = frame_;
    frame.speed += amplitude * amplitude * speed_change_;
    ShiftBackMap(problem_, wave_.parameters, frame, state, WaveMap::Derivative::none).image(state);
    scale_fields(layout, state, reciprocals(weighting_.scales));
    return state;
  }

  /// The h with which the image has the part Re(h z^order).
  Function harmonic(int order, double amplitude) const {
    constexpr int phases = 8;
    Function sum(q_.size());
    for (int k = 0; k < phases; ++k) {
      const Complex z = std::polar(1.0, 2 * std::numbers::pi * k / phases);
      const Complex weight = (order == 0 ? 1.0 : 2.0) / phases * std::pow(std::conj(z), order);
      const Vector image = image_at(amplitude, z);
      for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += weight * image[i];
    }
    return sum;
  }

  /// The equations of the wave hold its place and its totals, and give the change of its speed.
  void balance_mean(Vector rate) {
    const Layout& layout = problem_.layout();
    WaveEquations equations = equations_for(problem_, wave_);
    Vector point = equations.point_of(wave_);
    const auto at = equations.evaluate(point);
    scale_fields(layout, rate, weighting_.scales);
    rate.resize(equations.size());
    at->to_relative(rate);
    const Vector change = LinearSolver(observer_).solve(*at, {}, rate, 1e-8);
    std::copy_n(change.begin(), mean_.size(), mean_.begin());
    scale_fields(layout, mean_, reciprocals(weighting_.scales));
    const double speed = equations.speed_at(point);
    add_scaled(point, 1, change);
    speed_change_ = equations.speed_at(point) - speed;
  }

  const WaveProblem& problem_;
  const Wave& wave_;
  Observer& observer_;
  Gmres gmres_;
  Weighting weighting_;
  WeightedMap map_;
  Frame frame_;
  Complex multiplier_;
  Function q_;
  Vector mean_;
  Function second_;
  double speed_change_ = 0;
};

/// The equations of a wave with a null vector, reduced to the amplitude along that.
class ReducedEquation {
 public:
  ReducedEquation(const WaveProblem& problem, const Wave& wave, Observer& observer)
      : equations_(equations_for(problem, wave)),
        point_(equations_.point_of(wave)),
        at_(equations_.evaluate(point_)),
        solver_(observer),
        null_vector_(equations_.size()) {
    const Layout& layout = problem.layout();
    const Vector scales = field_scales(problem, wave.state, 1);
    for (Index i = 0; i < layout.size(); ++i) null_vector_[i] = layout.space().scattered(i, 0);
    scale_fields(layout, null_vector_, scales);
    Vector unit(equations_.size() + 1);
    unit.back() = 1;
    for (int pass = 0; pass < 2; ++pass) {
      null_vector_ = solver_.solve(*at_, {border(scales)}, unit, 1e-8);
      null_vector_.pop_back();
      scale(null_vector_, 1 / relative_size(layout, null_vector_, scales));
    }
    borders_ = {border(scales)};
  }

  /// The rate at which this amplitude grows, to the third order.
  double growth(double amplitude) {
    constexpr int orders = 2;
    Vector point = point_;
    add_scaled(point, amplitude, null_vector_);
    double force = 0;
    for (int order = 0; order < orders; ++order) {
      Vector rows = difference(at_->residual(), equations_.evaluate(point)->residual());
      at_->to_relative(rows);
      rows.push_back(0);
      Vector change = solver_.solve(*at_, borders_, rows, 1e-7);
      force = std::exchange(change.back(), 0);
      add_scaled(point, 1, change);
    }
    return force * equations_.problem().scales().rate;
  }

 private:
  Border border(const Vector& scales) const {
    const Layout& layout = equations_.problem().layout();
    Vector column(null_vector_.begin(), null_vector_.begin() + layout.size());
    Vector row = column;
    for (int pass = 0; pass < 2; ++pass) scale_fields(layout, row, reciprocals(scales));
    scale(row, 1 / layout.space().dot(row, column));
    scale(column, equations_.problem().scales().rate);
    column.resize(equations_.size());
    row.resize(equations_.size() + 1);
    return {std::move(column), std::move(row)};
  }

  WaveEquations equations_;
  Vector point_;
  std::shared_ptr<const Evaluation> at_;
  LinearSolver solver_;
  Vector null_vector_;
  std::vector<Border> borders_;
};

}  // namespace

std::optional<CubicTerm> cubic_term_at_hopf(const WaveProblem& problem, const Wave& wave,
                                            double frequency, const std::vector<Complex>& function,
                                            Observer& observer) try {
  if (wave.critical_speed || wave.regularization) return std::nullopt;
  HarmonicBalance balance(problem, wave, frequency, function, observer);
  return above_noise(problem, [&](double amplitude) -> std::optional<CubicTerm> {
    // A slow oscillation, or a sharp threshold, is nonlinear at a smaller amplitude.
    constexpr double largest_second_order = 0.03;
    if (const double size = balance.balance_second_order(amplitude / 2);
        amplitude * size > 2 * largest_second_order) {
      amplitude = largest_second_order / size;
      balance.balance_second_order(amplitude / 2);
    }
    const double rough = balance.cubic_term(amplitude);
    const double fine = balance.cubic_term(amplitude / 2);

    return CubicTerm{fine, std::max(std::abs(fine - rough), noise_of_term(problem, amplitude / 2))};
  });
} catch (const ComputationError&) {
  return std::nullopt;
}

/// Two amplitudes remove the linear term that the error of the point leaves.
std::optional<CubicTerm> cubic_term_at_pitchfork(const WaveProblem& problem, const Wave& wave,
                                                 Observer& observer) try {
  ReducedEquation reduced(problem, wave, observer);
  const auto parts = [&](double amplitude) {
    const double right = reduced.growth(amplitude);
    const double left = reduced.growth(-amplitude);
    return std::pair{(right + left) / 2, (right - left) / 2};
  };
  return above_noise(problem, [&](double a) -> std::optional<CubicTerm> {
    // Of the cubic term, at this amplitude.
    constexpr double negligible_share = 0.1;
    const auto [even, odd] = parts(a);
    const auto [far_even, far_odd] = parts(2 * a);
    const CubicTerm cubic{(far_odd - 2 * odd) / (6 * a * a * a), noise_of_term(problem, a)};
    const double quadratic = (far_even - even) / (3 * a * a);
    return std::abs(quadratic) / a < std::max(negligible_share * std::abs(cubic.value), cubic.error)
               ? std::optional(cubic)
               : std::nullopt;
  });
} catch (const ComputationError&) {
  return std::nullopt;
}

std::optional<Criticality> criticality_of(const WaveProblem& problem, const BranchPoint& point,
                                          Observer& observer) {
  if (point.type != PointType::branch && point.type != PointType::hopf) return std::nullopt;
  const Wave& wave = point.wave;
  const WaveProblem own = problem.for_wave(wave);
  const double frequency = point.frequency.value_or(0);
  // On a ring, a uniform state has each pattern twice, and the two differ only by a translation.
  const bool has_twins =
      point.type == PointType::branch && own.wave.is_periodic && is_uniform(own, wave.state);
  if (point.stability && point.stability->count_at(frequency) > (has_twins ? 2 : 1))
    return std::nullopt;
  std::optional<CubicTerm> term;
  if (point.type == PointType::branch) term = cubic_term_at_pitchfork(own, wave, observer);
  if (point.type == PointType::hopf && point.stability && point.stability->count_at(frequency) == 1)
    term =
        cubic_term_at_hopf(own, wave, frequency,
                           CriticalMode(own, wave, frequency, *point.stability).function, observer);
  return term ? term->criticality() : std::nullopt;
}

}  // namespace shiftback
