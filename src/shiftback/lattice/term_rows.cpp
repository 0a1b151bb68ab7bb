#include <shiftback/lattice/term_rows.hpp>

#include <shiftback/model/operations.hpp>

namespace shiftback {
namespace {

/// An expression as a product of a part without inputs, and the rest.
std::pair<Expression, Expression> factored(const Expression& expression) {
  if (!expression.varies()) return {expression, 1};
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

/// The formulas that exist, and their derivatives.
struct TermRows::Derived {
  Derived(const Formulas& formulas, Inputs inputs, Index added) : is_read(inputs.added(added)) {
    for (Index term = 0; term < std::ssize(formulas); ++term) {
      const auto& formula = formulas[term];
      if (!formula) continue;
      present.push_back(*formula);
      for (Index input = 0; input < std::ssize(is_read); ++input) {
        if (!formula->reads(input, input)) continue;
        is_read[input] = true;
        if (input != inputs.x() && input != inputs.length())
          add(term, input, formula->derivative(input));
      }
    }
  }

  void add(Index term, Index input, const Expression& derivative) {
    if (derivative.equals(0)) return;
    const auto [factor, rest] = factored(derivative);
    const Index row = rest.equals(1) ? -1 : std::ranges::find(varying, rest) - varying.begin();
    if (row == std::ssize(varying)) varying.push_back(rest);
    partials.push_back({term, input, row});
    factors.push_back(factor);
  }

  std::vector<Expression> present_and_varying() const {
    auto both = present;
    both.insert(both.end(), varying.begin(), varying.end());
    return both;
  }

  std::vector<bool> is_read;
  std::vector<Expression> present;
  std::vector<Partial> partials;
  std::vector<Expression> varying;
  std::vector<Expression> factors;
};

TermRows::TermRows(const Formulas& formulas, Inputs inputs, Index added, Index length)
    : TermRows(formulas, Derived(formulas, inputs, added), length) {}

TermRows::TermRows(const Formulas& formulas, const Derived& derived, Index length)
    : length_(length),
      partials_(derived.partials),
      factors_(derived.factors),
      coefficient_rows_(std::ssize(derived.varying)),
      is_read_(derived.is_read),
      values_(derived.present),
      values_and_partials_(derived.present_and_varying()),
      rows_(std::ssize(derived.present), length) {
  for (const auto& formula : formulas) {
    if (formula) outputs_.push_back(rows_[std::ssize(outputs_)]);
    terms_.push_back(formula ? outputs_.back() : nullptr);
  }
  outputs_.resize(outputs_.size() + coefficient_rows_);
  products_.reserve(partials_.size());
}

void TermRows::bind(ConstSpan parameters) {
  values_.bind(parameters);
  values_and_partials_.bind(parameters);
  for (std::size_t k = 0; k < partials_.size(); ++k)
    partials_[k].factor = factors_[k].evaluate(parameters);
}

void TermRows::evaluate(InputRows inputs, const Rows& coefficients, Index first) {
  for (Index k = 0; k < coefficient_rows_; ++k)
    outputs_.end()[k - coefficient_rows_] = coefficients[first + k];
  values_and_partials_.run(inputs, outputs_, length_);
}

void TermRows::apply_linear(InputRows changes, const Rows& coefficients, Index first,
                            Index upcoming_rows) {
  auto partial = partials_.begin();
  for (Index term = 0; term < std::ssize(terms_); ++term) {
    if (terms_[term] == nullptr) continue;
    products_.clear();
    for (; partial != partials_.end() && partial->term == term; ++partial) {
      if (partial->factor == 0) continue;  // whatever the row holds
      products_.push_back({partial->factor, changes[partial->input],
                           partial->row < 0 ? nullptr : coefficients[first + partial->row]});
    }
    kernels::sum_products(products_, terms_[term], length_, upcoming_rows * coefficients.stride());
  }
}

}  // namespace shiftback
