#include <shiftback/coarse/function_stepper.hpp>

#include <shiftback/timing/timing.hpp>

namespace shiftback {
namespace {

class FunctionStepper : public CoarseStepper {
 public:
  FunctionStepper(const Description& description, CoarseStep step, int count)
      : CoarseStepper(description),
        step_(std::move(step)),
        count_(count),
        takes_any_length_(description.takes_any_length) {}

  FunctionStepper(const FunctionStepper& original, Index sites)
      : CoarseStepper(original, sites),
        step_(std::cref(original.step_)),
        count_(original.count_),
        takes_any_length_(true) {}

  std::shared_ptr<CoarseStepper> on_sites(Index sites) override {
    return takes_any_length_ ? std::make_shared<FunctionStepper>(*this, sites) : nullptr;
  }

  void advance(const Parameters& parameters, ConstSpan before, Span after) override {
    const Timed timed(Activity::stepping);
    count_microscopic_steps(count_);
    step_(parameters, before, after);
  }

 private:
  CoarseStep step_;
  int count_;
  bool takes_any_length_;
};

}  // namespace

std::shared_ptr<CoarseStepper> coarse_stepper(const Description& description, CoarseStep step,
                                              int microscopic_steps) {
  return std::make_shared<FunctionStepper>(description, std::move(step), microscopic_steps);
}

}  // namespace shiftback
