#include <shiftback/coarse/function_stepper.hpp>

#include <shiftback/timing/timing.hpp>

namespace shiftback {
namespace {

class FunctionStepper : public CoarseStepper {
 public:
  FunctionStepper(Description description, CoarseStep step, int count)
      : CoarseStepper(std::move(description)), step_(std::move(step)), count_(count) {}

  void advance(const Parameters& parameters, ConstSpan before, Span after) override {
    const Timed timed(Activity::stepping);
    count_microscopic_steps(count_);
    step_(parameters, before, after);
  }

 private:
  CoarseStep step_;
  int count_;
};

}  // namespace

std::shared_ptr<CoarseStepper> coarse_stepper(Description description, CoarseStep step,
                                              int microscopic_steps) {
  return std::make_shared<FunctionStepper>(std::move(description), std::move(step),
                                           microscopic_steps);
}

}  // namespace shiftback
