#include <shiftback/parallel/ranks.hpp>

#include <shiftback/error/error.hpp>

namespace shiftback {

const Ranks& single_rank() {
  static const Ranks alone;
  return alone;
}

/// In the order of the ranks, so that all round alike.
void Ranks::add_up(Span values) const {
  if (count() == 1) return;
  const ConstSpan all = gathered(values);
  std::ranges::fill(values, 0.0);
  for (int other = 0; other < count(); ++other)
    add_scaled(values, 1, all.subspan(other * values.size(), values.size()));
}

double Ranks::sum(double value) const {
  add_up({&value, 1});
  return value;
}

double Ranks::max(double value) const {
  double largest = -HUGE_VAL;
  for (const double other : gathered({&value, 1})) {
    if (other > largest || std::isnan(other)) largest = other;
  }
  return largest;
}

void Ranks::agree_on(Span values) const {
  if (count() > 1) std::ranges::copy(gathered(values).first(values.size()), values.begin());
}

void Ranks::on_each(const std::function<void()>& job) const {
  if (count() == 1) return job();
  // The kinds of error that callers tell apart.
  enum Outcome : char { done, bad_input, failed_computation, out_of_memory, other };
  std::exception_ptr failure;
  std::string report(1, done);
  const auto note = [&](Outcome outcome, const std::exception& error) {
    failure = std::current_exception();
    report = std::string(1, outcome) + error.what();
  };
  try {
    job();
  } catch (const InputError& error) {
    note(bad_input, error);
  } catch (const ComputationError& error) {
    failure = std::current_exception();
    report = std::string(1, failed_computation) + error.cause() + '\0' + error.cure();
  } catch (const std::bad_alloc& error) {
    note(out_of_memory, error);
  } catch (const std::exception& error) {
    note(other, error);
  }
  const auto culprit = static_cast<int>(min(failure ? rank() : count()));
  if (culprit == count()) return;
  report = broadcast(std::move(report), culprit);
  if (culprit == rank()) std::rethrow_exception(failure);
  if (report.front() == bad_input) throw InputError(report.substr(1));
  if (report.front() == failed_computation) {
    const auto end = report.find('\0');
    throw ComputationError(report.substr(1, end - 1), report.substr(end + 1));
  }
  if (report.front() == out_of_memory) throw std::bad_alloc();
  throw std::runtime_error(report.substr(1));
}

void Ranks::on_first(const std::function<void()>& job) const {
  sum(0);  // the others may still be reading what the job replaces
  on_each([&] {
    if (is_first()) job();
  });
}

}  // namespace shiftback
