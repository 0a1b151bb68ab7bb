#include <shiftback/lattice/kinetics.hpp>

#include <shiftback/model/operations.hpp>

#include <limits>

namespace shiftback {
namespace {

bool varies(const Expression& expression) {
  return expression.reads(0, std::numeric_limits<Index>::max());
}

/// An expression as a product of a part without inputs, and the rest.
std::pair<Expression, Expression> factored(const Expression& expression) {
  if (!varies(expression)) return {expression, 1};
  const auto& node = expression.node();
  const bool is_product = node.kind == Expression::Kind::operation &&
                          (node.operation->name == "*" || node.operation->name == chain_product);
  if (!is_product) return {1, expression};
  const auto [first_factor, first] = factored(node.operands.front());
  const auto [second_factor, second] = factored(node.operands.back());
  return {Expression::apply(node.operation->name, {first_factor, second_factor}),
          Expression::apply(node.operation->name, {first, second})};
}

}  // namespace

/// The terms in the order of Model, and their derivatives.
struct Kinetics::Formulas {
  explicit Formulas(const Model& model) {
    const Index fields = std::ssize(model.fields);
    all.resize(model.term_count());
    for (Index f = 0; f < fields; ++f) {
      const FieldEquation& field = model.fields[f];
      all[f] = model.reaction_on_lattice(f);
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
      if (!all[term]->reads(input, input)) continue;
      const Expression derivative = all[term]->derivative(input);
      if (derivative.equals(0)) continue;
      const auto [factor, rest] = factored(derivative);
      const Index row = rest.equals(1) ? -1 : std::ranges::find(varying, rest) - varying.begin();
      if (row == std::ssize(varying)) varying.push_back(rest);
      partials.push_back({term, input, row});
      factors.push_back(factor);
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
  std::vector<Expression> factors;
};

Kinetics::Kinetics(const Model& model, Index sites) : Kinetics(model, sites, Formulas(model)) {}

Kinetics::Kinetics(const Model& model, Index sites, const Formulas& formulas)
    : sites_(sites),
      field_count_(std::ssize(model.fields)),
      dx_(model.grid.dx),
      partials_(formulas.partials),
      factors_(formulas.factors),
      coefficient_rows_(std::ssize(formulas.varying)),
      reads_populations_(model.has_population_reactions()),
      values_(formulas.present),
      values_and_partials_(formulas.present_and_varying()),
      slopes_(field_count_, sites),
      term_rows_(std::ssize(formulas.present), sites),
      inputs_(model.term_count()) {
  for (const auto& term : formulas.all) {
    if (term) outputs_.push_back(term_rows_[std::ssize(outputs_)]);
    terms_.push_back(term ? outputs_.back() : nullptr);
  }
  outputs_.resize(outputs_.size() + coefficient_rows_);
  for (Index f = 0; f < field_count_; ++f) {
    const auto reads_slope = [&](const Expression& term) {
      return term.reads(field_count_ + f, field_count_ + f);
    };
    if (std::ranges::any_of(formulas.present, reads_slope)) slopes_read_.push_back(f);
  }
  products_.reserve(partials_.size());
}

void Kinetics::bind(const Parameters& parameters) {
  values_.bind(parameters.values);
  values_and_partials_.bind(parameters.values);
  for (std::size_t k = 0; k < partials_.size(); ++k)
    partials_[k].factor = factors_[k].evaluate(parameters.values);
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
  const Index upcoming = 2 * coefficient_rows_ * coefficients.stride();  // the state after next
  auto partial = partials_.begin();
  for (Index term = 0; term < std::ssize(terms_); ++term) {
    if (terms_[term] == nullptr) continue;
    products_.clear();
    for (; partial != partials_.end() && partial->term == term; ++partial) {
      if (partial->factor == 0) continue;  // whatever the row holds
      products_.push_back({partial->factor, inputs_[partial->input],
                           partial->row < 0 ? nullptr : coefficients[first + partial->row]});
    }
    kernels::sum_products(products_, terms_[term], sites_, upcoming);
  }
  return terms_;
}

}  // namespace shiftback
