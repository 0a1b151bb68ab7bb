#pragma once

#include <shiftback/solver/loca_group.hpp>

#include <LOCA_GlobalData.H>
#include <LOCA_MultiContinuation_ArcLengthGroup.H>
#include <LOCA_MultiPredictor_Tangent.H>

namespace shiftback {

/// LOCA's arclength group around a LocaGroup, with LOCA's tangent predictor. One serves a whole
/// branch.
///
/// LOCA scales the arclength by one factor, for the parameter. Here every unknown has a weight, and
/// those change from point to point, so each step is given its weighted tangent.
class LocaArclength : public LOCA::MultiContinuation::ArcLengthGroup {
 public:
  LocaArclength(const Teuchos::RCP<LOCA::GlobalData>& global_data,
                const Teuchos::RCP<LocaGroup>& group)
      : LocaArclength(global_data, group, Teuchos::parameterList()) {}

  /// The point brings its evaluation along.
  void move_to(const Solution& point) {
    setX(extended(point.point));
    group_->adopt(point);
  }

  /// The tangent at the present point, of any length, whose product with `orientation` is positive.
  Vector tangent(const Vector& orientation, double tolerance) {
    solver_settings_->set("Tolerance", tolerance).set("Border", &orientation);
    isValidPredictor = false;
    computePredictor();
    const auto& found = getPredictorTangent();
    const ConstSpan unknowns = NoxVector::of((*found.getXMultiVec())[0]);
    Vector tangent(unknowns.size() + 1, found.getScalar(0, 0));
    std::ranges::copy(unknowns, tangent.begin());
    if (space_.dot(orientation, tangent) < 0) scale(tangent, -1);
    return tangent;
  }

  /// From now on the constraint is that of this step. Call `move_to` next.
  void take(const ArclengthStep& step) {
    setPrevX(extended(step.origin));
    tangentMultiVec[0] = extended(step.tangent);
    scaledTangentMultiVec[0] = extended(step.normal);
    isValidPredictor = true;
    setStepSize(step.length, 0);
  }

 private:
  LocaArclength(const Teuchos::RCP<LOCA::GlobalData>& global_data,
                const Teuchos::RCP<LocaGroup>& group,
                const Teuchos::RCP<Teuchos::ParameterList>& solver_settings)
      : ExtendedGroup(global_data, global_data->parsedParams, without_scaling(), group,
                      Teuchos::rcp(new LOCA::MultiPredictor::Tangent(
                          global_data, Teuchos::parameterList(), solver_settings)),
                      {0}),
        ArcLengthGroup(global_data, parsedParams, continuationParams, group, predictor, {0}),
        group_(group),
        space_(dynamic_cast<const NoxVector&>(group->getX()).space()),
        solver_settings_(solver_settings) {}

  static Teuchos::RCP<Teuchos::ParameterList> without_scaling() {
    auto settings = Teuchos::parameterList();
    settings->set("Enable Arc Length Scaling", false);
    return settings;
  }

  LOCA::MultiContinuation::ExtendedVector extended(ConstSpan point) const {
    LOCA::MultiContinuation::ExtendedVector result(
        globalData, NoxVector(space_, point.first(point.size() - 1)), 1);
    result.getScalar(0) = point.back();
    return result;
  }

  Teuchos::RCP<LocaGroup> group_;
  Space space_;
  Teuchos::RCP<Teuchos::ParameterList> solver_settings_;
};

}  // namespace shiftback
