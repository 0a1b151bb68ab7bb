#include <shiftback/lattice/kinetics.hpp>

namespace shiftback {
namespace {

std::vector<Expression> terms_of(const Model& model) {
  const Index count = std::ssize(model.fields);
  std::vector<Expression> terms(2 * count);
  for (Index f = 0; f < count; ++f) {
    const FieldEquation& field = model.fields[f];
    terms[f] = field.reaction;
    if (!field.drift.equals(0)) terms[count + f] = field.drift * Expression::input(f);
  }
  return terms;
}

std::vector<Kinetics::Partial> partials_of(const std::vector<Expression>& terms) {
  std::vector<Kinetics::Partial> partials;
  const Index inputs = std::ssize(terms);  // as many fields and slopes as reactions and fluxes
  for (Index term = 0; term < std::ssize(terms); ++term) {
    for (Index input = 0; input < inputs; ++input) {
      if (!terms[term].derivative(input).equals(0)) partials.push_back({term, input});
    }
  }
  return partials;
}

std::vector<Expression> followed_by(std::vector<Expression> terms,
                                    const std::vector<Kinetics::Partial>& partials) {
  for (const auto& [term, input] : partials) terms.push_back(terms[term].derivative(input));
  return terms;
}

/// step() and sign() have no derivative, so the partials do not tell which inputs are read.
bool reads_input_from(const Expression& expression, Index first) {
  const auto& node = expression.node();
  if (node.kind == Expression::Kind::input) return node.index >= first;
  return std::ranges::any_of(node.operands,
                             [&](const auto& operand) { return reads_input_from(operand, first); });
}

}  // namespace

Kinetics::Kinetics(const Model& model, Index sites)
    : layout_{{sites, model.grid.dx}, model.layout().fields},
      partials_(partials_of(terms_of(model))),
      values_(terms_of(model)),
      values_and_partials_(followed_by(terms_of(model), partials_)),
      outputs_(term_size() + coefficient_size()) {
  const bool needs_slopes = std::ranges::any_of(model.fields, [&](const FieldEquation& field) {
    return reads_input_from(field.reaction, layout_.field_count());
  });
  if (needs_slopes) inputs_.resize(2 * layout_.size());
}

void Kinetics::bind(const Parameters& parameters) {
  values_.bind(parameters.values);
  values_and_partials_.bind(parameters.values);
}

ConstSpan Kinetics::inputs_for(ConstSpan fields) {
  if (inputs_.empty()) return fields;
  std::ranges::copy(fields, inputs_.begin());
  layout_.differentiate(fields, Span(inputs_).subspan(layout_.size()));
  return inputs_;
}

ConstSpan Kinetics::terms(ConstSpan fields) {
  values_.run(inputs_for(fields), outputs_, layout_.grid.sites);
  return ConstSpan(outputs_).first(term_size());
}

ConstSpan Kinetics::terms(ConstSpan fields, Span coefficients) {
  values_and_partials_.run(inputs_for(fields), outputs_, layout_.grid.sites);
  std::copy(outputs_.begin() + term_size(), outputs_.end(), coefficients.begin());
  return ConstSpan(outputs_).first(term_size());
}

ConstSpan Kinetics::linear_terms(ConstSpan change, ConstSpan coefficients) {
  const ConstSpan inputs = inputs_for(change);
  const Span terms = Span(outputs_).first(term_size());
  std::ranges::fill(terms, 0.0);
  for (Index k = 0; k < std::ssize(partials_); ++k) {
    const ConstSpan coefficient = layout_.field(coefficients, k);
    const ConstSpan input = layout_.field(inputs, partials_[k].input);
    const Span term = layout_.writable_field(terms, partials_[k].term);
    for (std::size_t i = 0; i < term.size(); ++i) term[i] += coefficient[i] * input[i];
  }
  return terms;
}

}  // namespace shiftback
