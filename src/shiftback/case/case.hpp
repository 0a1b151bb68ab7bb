#pragma once

#include <shiftback/case/case_document.hpp>
#include <shiftback/model/model.hpp>
#include <shiftback/model/settings.hpp>

namespace shiftback {

/// The guess of one field, as its case gives it.
struct FieldGuess {
  std::function<Vector(const Grid&)> on;  ///< empty if there is none; it may throw InputError
  double length = 0;                      ///< up to which a table goes, if the case has no length
};

/// What a case file says, checked.
struct Case {
  std::string name;
  Parameters parameters;
  Model model;  ///< What the case leaves open of its grid and its dt is zero.
  std::optional<double> length;

  /// If it has one, the model gives only the grid, the state ahead, and which fields diffuse. Any
  /// equations are an approximation.
  std::optional<ExternalProgram> program;
  bool has_equations() const { return !program || program->has_approximation; }

  std::vector<FieldGuess> guesses;
  Vector guess;  ///< empty until there is a grid, and a profile for every field
  std::vector<std::ranges::minmax_result<double>> guess_extremes;  ///< per field
  WaveSettings wave;
  CoarseSettings coarse;  ///< a count that the case leaves open is zero
  SolverSettings solver;
  Adaptation adaptation;

  CaseDocument document;  ///< with the defaults filled in
};

/// Throws InputError with the place, the cause and the cure.
Case read_case(CaseDocument document);

/// Throws InputError if a diffusion is not positive, or a given state cannot be made steady, at
/// these parameters.
void check_parameters(const Case& given, const Parameters& parameters);

}  // namespace shiftback
