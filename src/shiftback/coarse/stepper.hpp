#pragma once

#include <shiftback/algebra/band_matrix.hpp>
#include <shiftback/coarse/description.hpp>
#include <shiftback/coarse/dispersion.hpp>
#include <shiftback/coarse/impulse_response.hpp>

#include <memory>
#include <optional>

namespace shiftback {

/// A running simulation in a window that can follow a wave.
class Simulation {
 public:
  virtual ~Simulation() = default;

  virtual double time_step() const = 0;
  virtual void step() = 0;
  virtual ConstSpan fields() const = 0;

  /// Moves the window right by whole sites, which enter in the state `ahead`. With a negative count
  /// it moves left, and the first site is repeated.
  virtual void move_window(Index sites, ConstSpan ahead) = 0;
};

/// A simulation that shows all that it knows of each site, so that its ends can be opened.
class MicroscopicSimulation : public Simulation {
 public:
  /// For each of its variables, the field that it is part of.
  virtual std::vector<Index> variables() const = 0;

  /// At all sites. After a change, call `restrict_to_fields`.
  virtual Span variable(Index k) = 0;
  virtual void restrict_to_fields() {}
};

using PlaceOfSite = std::function<double(Index site)>;

/// A stepper with more relative noise than this has some of its own, beside rounding.
inline constexpr double noise_beyond_rounding = 1e-12;

/// All that the solver knows of a model: its macroscopic fields can be advanced in time, between
/// no-flux walls. Only `advance` is required; the rest has general but costlier defaults.
///
/// The maps, simulations and steppers that a stepper returns must not outlive it.
class CoarseStepper {
 public:
  /// Throws InputError for a description that makes no sense.
  explicit CoarseStepper(Description description);
  CoarseStepper(const CoarseStepper&) = delete;
  CoarseStepper& operator=(const CoarseStepper&) = delete;
  virtual ~CoarseStepper() = default;

  const Layout& layout() const { return layout_; }
  const Parameters& initial_parameters() const { return description_.parameters; }
  double duration() const { return description_.duration; }

  /// Its time step is the duration, unless a step is made of shorter ones.
  virtual Mesh mesh() const { return {layout_.grid, duration()}; }
  Vector ahead(const Parameters& parameters) const;

  /// What the description says of the state at an end.
  PartialState given_state(const Parameters& parameters, Side side) const;

  /// The same, if that is all of it.
  std::optional<Vector> whole_state(const Parameters& parameters, Side side) const;

  /// The state ahead or, without one, that behind.
  Vector known_state(const Parameters& parameters) const {
    return whole_state(parameters, description_.unknown_ahead.empty() ? Side::right : Side::left)
        .value();
  }

  /// Throws ComputationError at parameters or states where the model has no meaning; the solver
  /// then tries a shorter step. Any other exception ends the computation, and reaches its caller.
  virtual void advance(const Parameters& parameters, ConstSpan before, Span after) = 0;

  /// The same for a state that may lie a little beyond a bound at which the stepper clips, as the
  /// iterates of Newton's method do. The step is continued smoothly there, which takes a second
  /// one. It then returns the nearest state within the bounds and the step of that, and else
  /// nothing.
  std::optional<std::pair<Vector, Vector>> advance_continued(const Parameters& parameters,
                                                             ConstSpan before, Span after);

  /// Advances states that do not depend on each other, `jobs` of them at once.
  virtual std::vector<Vector> advance_all(const Parameters& parameters,
                                          const std::vector<Vector>& states);
  virtual int jobs() const { return 1; }

  /// Advances, and returns the derivative of `after` with respect to `before`. A stepper that
  /// overrides this with an exact one also overrides `is_linearization_exact`.
  virtual LinearMap linearize(const Parameters& parameters, ConstSpan before, Span after) {
    return linearize_by_differences(parameters, before, after, Differences::central);
  }
  virtual bool is_linearization_exact() const { return false; }

  /// Forward differences take one step per product. Central ones take two and are of second order,
  /// and a noisy stepper always gets those. See DifferenceQuotients.
  enum class Differences { forward, central };
  LinearMap linearize_by_differences(const Parameters& parameters, ConstSpan before, Span after,
                                     Differences kind);

  /// Measures the noise of a stepper without an exact linearisation near a typical state, and
  /// finds where it clips, in about ten steps. Only the first call takes any. A field that is zero
  /// there is taken to be as large as the largest, or as `whole_size`. Throws SettingError if the
  /// noise is a part of its answers that neither differences nor averages can remove.
  void calibrate(const Parameters& parameters, ConstSpan state, double whole_size = 0);

  /// Throws that error too if its answers jump a little farther from a state. This takes ten steps
  /// the first time, and is for when Newton's method has failed.
  void require_smooth_steps(const Parameters& parameters, ConstSpan state);

  /// How large each field typically is, to which differences and their errors are relative.
  void set_field_sizes(Vector sizes) { record_->sizes = std::move(sizes); }

  /// Per field: its largest value in the state, or its typical size if that is more.
  Vector sizes_in(ConstSpan state, double least = 0) const;

  /// Per field, the least and the largest value of the state at which it was calibrated.
  const std::vector<std::ranges::minmax_result<double>>& ranges() const { return record_->ranges; }

  /// Whether `calibrate` got two answers to one request. Such a stepper has no derivatives, and its
  /// waves are found by averaging.
  bool is_random() const { return record_->is_random; }

  /// The largest random error of a step, relative to the size of each field: rounding, unless
  /// `calibrate` found more.
  double noise() const { return record_->noise; }

  /// The relative error of the products of `linearize`.
  double linearization_error() const;

  /// The interleaved Jacobian of a PDE that resembles the model, in the laboratory frame. It only
  /// serves to precondition and to start from, so it decides the cost of a result and not its
  /// value. Without one, the stepper is probed.
  virtual std::optional<BandMatrix> pde_jacobian(const Parameters& parameters, ConstSpan state);

  /// The stepper of the description's approximation, for states near this one; null if it has none.
  std::shared_ptr<CoarseStepper> approximation(const Parameters& parameters, ConstSpan state) const;
  bool has_approximation() const { return static_cast<bool>(description_.approximation); }

  /// Whether it is known that the state ahead is steady; otherwise a step will test it.
  virtual bool has_steady_ahead() const { return false; }

  /// Whether a reaction has a jump or a kink, so that results are less smooth in dx.
  virtual bool has_breaks() const { return false; }

  /// Whether its coefficients vary along a profile in ways that uniform states do not show: with x,
  /// with slopes, or as a diffusion that may vanish.
  virtual bool has_varying_coefficients() const { return false; }

  /// The values at which a wall holds the fields, for a stepper whose walls do.
  virtual PartialState wall_values(const Parameters& /*parameters*/, Side /*side*/) const {
    return PartialState(layout_.fields.size());
  }

  /// The linear dynamics about the uniform state with these values, one per field.
  virtual Dispersion dispersion(const Parameters& parameters, ConstSpan values);

  /// The rate at which that state changes, per field. The default takes a step.
  virtual Vector uniform_rate(const Parameters& parameters, ConstSpan values);

  /// What makes the next few steps from this state non-finite, if it can tell. `x_of` is for the
  /// message.
  virtual std::optional<ComputationError> breakdown(const Parameters& /*parameters*/,
                                                    ConstSpan /*state*/,
                                                    const PlaceOfSite& /*x_of*/) {
    return std::nullopt;
  }

  /// Why a state is none that the model or its scheme can keep, although a step may return it.
  virtual std::optional<ComputationError> objection(const Parameters& /*parameters*/,
                                                    ConstSpan /*state*/,
                                                    const PlaceOfSite& /*x_of*/) const {
    return std::nullopt;
  }

  /// The same model between walls that are so many sites apart; null if it has just one size.
  virtual std::shared_ptr<CoarseStepper> on_sites(Index /*sites*/) { return nullptr; }

  /// The same equations on any mesh; null if it cannot take that one. The default can change only
  /// the count of sites.
  virtual std::shared_ptr<CoarseStepper> on_mesh(const Mesh& other);

  /// Direct simulation from `state`. The default repeats coarse steps. One of your own keeps its
  /// walls, unless it is a MicroscopicSimulation of a stepper that can be `on_sites`.
  virtual std::unique_ptr<Simulation> simulation(const Parameters& parameters, ConstSpan state);

  /// The microscopic steps so far, plain or linearised, as far as the stepper counts them.
  long microscopic_steps() const { return record_->microscopic_steps; }

  /// From now on, its steps are no longer added to those of the stepper that it came from.
  void count_apart() { record_ = std::make_shared<Record>(*record_); }

 protected:
  /// For `on_sites`. The two share their count of steps, their noise and their sizes.
  CoarseStepper(const CoarseStepper& original, Index sites);

  /// The same for `on_mesh`.
  CoarseStepper(const CoarseStepper& original, Grid grid, double duration);

  void count_microscopic_steps(long steps) { record_->microscopic_steps += steps; }

  /// The couplings of a step about a uniform state, in variables of like size.
  Dispersion response_of(const LinearMap& step, std::vector<Index> field_of, Grid grid, double time,
                         double error = 0) const {
    return impulse_response(step, std::move(field_of), grid, time, error, record_->sizes);
  }

 private:
  struct Record {
    long microscopic_steps = 0;
    double noise = 1e-15;
    bool is_calibrated = false;
    bool is_random = false;
    bool is_smooth = false;  ///< whether that has been tested
    Vector sizes;            ///< these two are empty until they are known
    std::vector<std::ranges::minmax_result<double>> ranges;
    std::vector<std::ranges::minmax_result<double>> clips;  ///< per field, if any has one
  };

  Description description_;
  Layout layout_;
  std::shared_ptr<Record> record_ = std::make_shared<Record>();
};

/// Slides one array for Simulation::move_window.
void slide(Span values, Index sites, double entering);

}  // namespace shiftback
