#include <shiftback/model/expression_parser.hpp>

#include <shiftback/error/error.hpp>
#include <shiftback/model/operations.hpp>
#include <shiftback/text/number.hpp>
#include <shiftback/text/text.hpp>

#include <fmt/format.h>

#include <numbers>

namespace shiftback {
namespace {

/// Parsing, differentiating and compiling all recurse, so depth must not exhaust the stack.
constexpr int deepest = 400;
constexpr Index largest = 20'000;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
/// The first byte of a Greek letter in UTF-8.
bool starts_letter(char c) { return c == '\xce' || c == '\xcf'; }

bool starts_name(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || starts_letter(c);
}
bool continues_name(char c) { return starts_name(c) || is_digit(c) || (c & 0xc0) == 0x80; }

template <class Map>
std::vector<std::string> keys_of(const Map& map) {
  std::vector<std::string> keys;
  keys.reserve(map.size());
  for (const auto& entry : map) keys.push_back(entry.first);
  return keys;
}

/// Recursive descent, one function per level of precedence.
class Parser {
 public:
  Parser(std::string_view text, const Scope& scope, std::string_view key)
      : text_(text), scope_(scope), key_(key) {}

  Expression whole() {
    Expression result = sum();
    if (peek() == ',') fail("write decimals with a point");
    if (peek() == ')') fail("this \")\" closes nothing");
    if (position_ < text_.size()) fail("expected an operator (a product needs its \"*\")");
    return result;
  }

 private:
  Expression sum() {
    Expression result = product();
    while (peek() == '+' || peek() == '-') {
      const bool adds = text_[position_++] == '+';
      result = checked(adds ? result + product() : result - product());
    }
    return result;
  }

  Expression product() {
    Expression result = signed_power();
    while (peek() == '*' || peek() == '/') {
      const bool multiplies = text_[position_++] == '*';
      result = checked(multiplies ? result * signed_power() : result / signed_power());
    }
    return result;
  }

  /// As in mathematics, -a^2 is -(a^2) and a^b^c is a^(b^c).
  Expression signed_power() {
    if (++nesting_ > deepest) fail_as_too_deep();
    Expression result;
    if (accept('-')) {
      result = -signed_power();
    } else if (accept('+')) {
      result = signed_power();
    } else {
      result = atom();
      if (accept('^')) result = Expression::apply("pow", {result, signed_power()});
    }
    --nesting_;
    return checked(result);
  }

  Expression atom() {
    if (accept('(')) {
      Expression inner = sum();
      expect(')');
      return inner;
    }
    if (is_digit(peek()) || peek() == '.') return number();
    if (!starts_name(peek())) fail("expected a number, a name or \"(\"");
    const std::string_view word = name();
    return accept('(') ? call(word) : value_of(word);
  }

  Expression number() {
    const auto digits_from = [&](std::size_t begin) {
      return std::min(text_.find_first_not_of("0123456789.", begin), text_.size());
    };
    std::size_t end = digits_from(position_);
    if (text_.find_first_of("eEdD", end) == end) {
      const std::size_t exponent = end + (text_.find_first_of("+-", end) == end + 1 ? 2 : 1);
      if (exponent < text_.size() && is_digit(text_[exponent])) end = digits_from(exponent);
    }
    const auto value = parse_number(text_.substr(position_, end - position_));
    if (!value || !std::isfinite(*value)) fail("expected a number up to 1e308");
    position_ = end;
    return *value;
  }

  std::string_view name() {
    if (!starts_name(peek())) fail("expected a name");
    const std::size_t begin = position_;
    while (position_ < text_.size() && continues_name(text_[position_])) ++position_;
    return text_.substr(begin, position_ - begin);
  }

  Expression value_of(std::string_view word) const {
    if (const auto found = scope_.values.find(word); found != scope_.values.end()) {
      return found->second;
    }
    if (word == "pi" || word == "π") return std::numbers::pi;
    if (const auto found = scope_.forbidden.find(word); found != scope_.forbidden.end()) {
      throw InputError(
          fmt::format(R"("{}" cannot be used in "{}": {})", word, key_, found->second));
    }
    if (find_operation(word) != nullptr) fail(fmt::format("expected \"(\" after {}", word));
    auto known = keys_of(scope_.values);
    known.emplace_back("pi");
    fail_as_unknown("name", word, known);
  }

  Expression call(std::string_view word) {
    if (word == "ddx") return slope();
    const Operation* operation = find_operation(word);
    if (operation == nullptr) {
      if (scope_.values.contains(word)) fail(fmt::format(R"(expected "*" after {})", word));
      fail_as_unknown("function", word, function_names());
    }
    std::vector<Expression> operands{sum()};
    while (accept(',')) operands.push_back(sum());
    if (std::ssize(operands) != operation->arity) {
      fail(fmt::format("{} takes {}", word, operation->arity == 1 ? "one value" : "two values"));
    }
    expect(')');
    return Expression::apply(word, std::move(operands));
  }

  Expression slope() {
    if (scope_.slopes.empty()) {
      throw InputError(
          fmt::format(R"(ddx cannot be used in "{}", only in a reaction or a drift)", key_));
    }
    const std::string_view field = name();
    const auto found = scope_.slopes.find(field);
    if (found == scope_.slopes.end()) fail_as_unknown("field", field, keys_of(scope_.slopes));
    if (!accept(')')) fail("ddx takes the name of one field; apply the chain rule yourself");
    return found->second;
  }

  /// The next character that is no white space; zero at the end.
  char peek() {
    position_ = std::min(text_.find_first_not_of(" \t\r\n", position_), text_.size());
    return position_ < text_.size() ? text_[position_] : '\0';
  }

  bool accept(char wanted) {
    if (peek() != wanted) return false;
    ++position_;
    return true;
  }

  void expect(char wanted) {
    if (peek() == ',') fail("write decimals with a point");
    if (!accept(wanted)) fail(fmt::format("expected \"{}\"", wanted));
  }

  const Expression& checked(const Expression& expression) const {
    if (expression.node().depth > deepest || expression.node().size > largest) fail_as_too_deep();
    return expression;
  }

  [[noreturn]] void fail_as_too_deep() const {
    throw InputError(
        fmt::format(R"("{}" nests more than {} operations, or has more than {}; simplify it)", key_,
                    deepest, largest));
  }

  [[noreturn]] void fail_as_unknown(std::string_view what, std::string_view word,
                                    const std::vector<std::string>& known) const {
    throw InputError(
        fmt::format(R"(unknown {} "{}" in "{}"; {})", what, word, key_, suggest(word, known)));
  }

  [[noreturn]] void fail(std::string_view cause) const {
    constexpr std::size_t excerpt = 24;
    const std::string where = position_ < text_.size()
                                  ? fmt::format("before \"{}\"", text_.substr(position_, excerpt))
                                  : "at its end";
    throw InputError(fmt::format(R"(syntax error in "{}" {}: {})", key_, where, cause));
  }

  std::string_view text_;
  const Scope& scope_;
  std::string_view key_;
  std::size_t position_ = 0;
  int nesting_ = 0;
};

}  // namespace

Expression parse_expression(std::string_view text, const Scope& scope, std::string_view key) {
  std::string plain = with_plain_minus(std::string(text));
  for (const auto& [typed, meant] :
       {std::pair{"**", "^"}, std::pair{"×", "*"}, std::pair{"·", "*"}, std::pair{"⋅", "*"},
        std::pair{"²", "^2"}, std::pair{"³", "^3"}}) {
    replace_all(plain, typed, meant);
  }
  return Parser(plain, scope, key).whole();
}

bool is_identifier(std::string_view name) {
  return !name.empty() && starts_name(name.front()) && std::ranges::all_of(name, continues_name);
}

}  // namespace shiftback
