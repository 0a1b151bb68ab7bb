#include <shiftback/lattice/kinetics.hpp>

namespace shiftback {
namespace {

bool reads(const Expression& expression, Index first, Index last) {
  const auto& node = expression.node();
  if (node.kind == Expression::Kind::input) return first <= node.index && node.index <= last;
  return std::ranges::any_of(node.operands,
                             [&](const auto& operand) { return reads(operand, first, last); });
}

}  // namespace

/// The terms in the order of Model, and their derivatives.
struct Kinetics::Formulas {
  explicit Formulas(const Model& model) {
    const Index fields = std::ssize(model.fields);
    all.resize(model.term_count());
    for (Index f = 0; f < fields; ++f) {
      const FieldEquation& field = model.fields[f];
      all[f] = field.reaction;
      if (!field.drift.equals(0)) all[fields + f] = field.drift * Expression::input(f);
      const Index first = 2 * fields + model.first_population(f);
      for (Index i = 0; i < std::ssize(field.population_reaction); ++i) {
        for (Index j = 0; j < std::ssize(field.population_reaction); ++j) {
          const Expression& rate = field.population_reaction[i][j];
          if (!rate.equals(0))
            all[first + i] = all[first + i].value_or(0) + rate * Expression::input(first + j);
        }
      }
    }
    for (Index term = 0; term < std::ssize(all); ++term) {
      if (all[term]) add(term);
    }
  }

  void add(Index term) {
    present.push_back(*all[term]);
    for (Index input = 0; input < std::ssize(all); ++input) {
      if (!reads(*all[term], input, input)) continue;
      const Expression derivative = all[term]->derivative(input);
      if (derivative.equals(0)) continue;
      const bool varies = reads(derivative, 0, std::ssize(all));
      partials.push_back({term, input, varies ? std::ssize(varying) : -1});
      (varies ? varying : uniform).push_back(derivative);
    }
  }

  std::vector<Expression> present_and_varying() const {
    auto both = present;
    both.insert(both.end(), varying.begin(), varying.end());
    return both;
  }

  std::vector<std::optional<Expression>> all;
  std::vector<Expression> present;
  std::vector<Partial> partials;
  std::vector<Expression> varying;
  std::vector<Expression> uniform;
};

Kinetics::Kinetics(const Model& model, Index sites) : Kinetics(model, sites, Formulas(model)) {}

Kinetics::Kinetics(const Model& model, Index sites, const Formulas& formulas)
    : sites_(sites),
      field_count_(std::ssize(model.fields)),
      dx_(model.grid.dx),
      partials_(formulas.partials),
      uniform_partials_(formulas.uniform),
      coefficient_rows_(std::ssize(formulas.varying)),
      reads_populations_(model.has_population_reactions()),
      values_(formulas.present),
      values_and_partials_(formulas.present_and_varying()),
      slopes_(field_count_, sites),
      uniform_rows_(std::ssize(formulas.uniform), sites),
      term_rows_(std::ssize(formulas.present), sites),
      inputs_(model.term_count()) {
  for (const auto& term : formulas.all) {
    if (term) outputs_.push_back(term_rows_[std::ssize(outputs_)]);
    terms_.push_back(term ? outputs_.back() : nullptr);
  }
  outputs_.resize(outputs_.size() + coefficient_rows_);
  for (Index f = 0; f < field_count_; ++f) {
    const auto reads_slope = [&](const Expression& term) {
      return reads(term, field_count_ + f, field_count_ + f);
    };
    if (std::ranges::any_of(formulas.present, reads_slope)) slopes_read_.push_back(f);
  }
  Index uniform = 0;
  for (const Partial& partial : partials_)
    uniform_values_.push_back(partial.row < 0 ? uniform_rows_[uniform++] : nullptr);
}

const double* Kinetics::values_of(const Partial& partial, const Rows& coefficients,
                                  Index first) const {
  return partial.row < 0 ? uniform_values_[&partial - partials_.data()]
                         : coefficients[first + partial.row];
}

void Kinetics::bind(const Parameters& parameters) {
  if (!bound_.empty() && bound_ == parameters.values) return;
  bound_ = parameters.values;
  values_.bind(bound_);
  values_and_partials_.bind(bound_);
  for (Index k = 0; k < std::ssize(uniform_partials_); ++k) {
    std::ranges::fill(uniform_rows_.span(k), uniform_partials_[k].evaluate(bound_));
  }
}

void Kinetics::gather_inputs(const Lattice& lattice) {
  for (Index f = 0; f < field_count_; ++f) inputs_[f] = lattice.field(f).data();
  for (const Index f : slopes_read_) {
    central_difference(lattice.field(f), dx_, slopes_.span(f));
    inputs_[field_count_ + f] = slopes_[f];
  }
  for (Index k = 2 * field_count_; reads_populations_ && k < std::ssize(inputs_); ++k) {
    inputs_[k] = lattice.population(k - 2 * field_count_).data();
  }
}

Terms Kinetics::terms(const Lattice& lattice) {
  gather_inputs(lattice);
  values_.run(inputs_, outputs_, sites_);
  return terms_;
}

Terms Kinetics::terms(const Lattice& lattice, const Rows& coefficients, Index first) {
  gather_inputs(lattice);
  for (Index k = 0; k < coefficient_rows_; ++k)
    outputs_.end()[k - coefficient_rows_] = coefficients[first + k];
  values_and_partials_.run(inputs_, outputs_, sites_);
  return terms_;
}

Terms Kinetics::linear_terms(const Lattice& change, const Rows& coefficients, Index first) {
  gather_inputs(change);
  auto partial = partials_.begin();
  for (Index term = 0; term < std::ssize(terms_); ++term) {
    if (terms_[term] == nullptr) continue;
    bool is_empty = true;
    for (; partial != partials_.end() && partial->term == term; ++partial, is_empty = false) {
      (is_empty ? kernels::multiply : kernels::multiply_add)(
          values_of(*partial, coefficients, first), inputs_[partial->input], terms_[term], sites_);
    }
    if (is_empty) std::fill_n(terms_[term], sites_, 0.0);
  }
  return terms_;
}

}  // namespace shiftback
