#include <shiftback/model/program.hpp>

#include <shiftback/model/operations.hpp>

#include <bit>
#include <cstdint>
#include <map>
#include <set>
#include <tuple>

namespace shiftback {

using Kind = Expression::Kind;

/// Numbers the nodes so that equal ones get the same instruction.
class Program::Compiler {
 public:
  explicit Compiler(std::vector<Instruction>& instructions) : instructions_(instructions) {}

  Index compile(const Expression& expression) {
    const auto& node = expression.node();
    if (const auto seen = by_node_.find(&node); seen != by_node_.end()) return seen->second;

    Instruction next{node.kind, node.value, node.index, node.operation};
    next.varies = node.kind == Kind::input;
    if (node.kind == Kind::operation) {
      next.first = compile(node.operands.front());
      next.last = compile(node.operands.back());
      next.varies = instructions_[next.first].varies || instructions_[next.last].varies;
    }
    const Key key{next.kind,  std::bit_cast<std::uint64_t>(next.value),
                  next.index, next.operation,
                  next.first, next.last};
    const auto [entry, is_new] = by_content_.try_emplace(key, std::ssize(instructions_));
    if (is_new) instructions_.push_back(next);
    return by_node_[&node] = entry->second;
  }

 private:
  using Key = std::tuple<Kind, std::uint64_t, Index, const Operation*, Index, Index>;

  std::vector<Instruction>& instructions_;
  std::map<const Expression::Node*, Index> by_node_;
  std::map<Key, Index> by_content_;
};

Program::Program(const std::vector<Expression>& outputs) {
  Compiler compiler(instructions_);
  for (const Expression& output : outputs) outputs_.push_back(compiler.compile(output));
  for (Index k = 0; k < std::ssize(outputs_); ++k) {
    Instruction& last = instructions_[outputs_[k]];
    if (last.varies && last.kind == Kind::operation) last.output = k;
  }
  assign_registers();
  results_.resize(instructions_.size());
}

/// A varying result gives up its register after its last use, so that few are in the cache.
void Program::assign_registers() {
  std::vector<Index> last_use(instructions_.size());
  for (Index k = 0; k < std::ssize(instructions_); ++k) {
    if (instructions_[k].kind != Kind::operation) continue;
    last_use[instructions_[k].first] = last_use[instructions_[k].last] = k;
  }
  const auto is_passing = [](const Instruction& instruction) {
    return instruction.varies && instruction.kind == Kind::operation && instruction.output < 0;
  };
  Index count = 0;
  std::vector<Index> free;
  for (Index k = 0; k < std::ssize(instructions_); ++k) {
    Instruction& instruction = instructions_[k];
    if (!instruction.varies) instruction.place = count++;
    if (!instruction.varies || instruction.kind != Kind::operation) continue;
    for (const Index operand : std::set{instruction.first, instruction.last}) {
      if (last_use[operand] == k && is_passing(instructions_[operand]))
        free.push_back(instructions_[operand].place);
    }
    if (!is_passing(instruction)) continue;
    if (free.empty()) free.push_back(count++);
    instruction.place = free.back();
    free.pop_back();
  }
  registers_ = Rows(count, block);
}

void Program::bind(ConstSpan parameters) {
  for (Index k = 0; k < std::ssize(instructions_); ++k) {
    const Instruction& instruction = instructions_[k];
    if (instruction.varies) continue;
    results_[k] = registers_[instruction.place];
    double value = instruction.value;
    if (instruction.kind == Kind::parameter) value = parameters[instruction.index];
    if (instruction.kind == Kind::operation) {
      instruction.operation->kernel(results_[instruction.first], results_[instruction.last], &value,
                                    1);
    }
    std::fill_n(registers_[instruction.place], block, value);
  }
}

void Program::run(std::span<const double* const> inputs, std::span<double* const> outputs,
                  Index sites) {
  for (Index begin = 0; begin < sites; begin += block) {
    const Index count = std::min(block, sites - begin);
    for (Index k = 0; k < std::ssize(instructions_); ++k) {
      const Instruction& instruction = instructions_[k];
      if (instruction.kind == Kind::input) {
        results_[k] = inputs[instruction.index] + begin;
      } else if (instruction.varies) {
        double* const target = instruction.output < 0 ? registers_[instruction.place]
                                                      : outputs[instruction.output] + begin;
        instruction.operation->kernel(results_[instruction.first], results_[instruction.last],
                                      target, count);
        results_[k] = target;
      }
    }
    for (Index k = 0; k < std::ssize(outputs_); ++k) {
      if (instructions_[outputs_[k]].output != k)
        std::copy_n(results_[outputs_[k]], count, outputs[k] + begin);
    }
  }
}

}  // namespace shiftback
