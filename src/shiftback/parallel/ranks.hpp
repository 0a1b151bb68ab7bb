#pragma once

#include <shiftback/algebra/vector.hpp>

#include <string>

namespace shiftback {

/// Consecutive sites.
struct Stretch {
  Index first = 0;
  Index count = 0;

  Index end() const { return first + count; }
  bool contains(Index site) const { return first <= site && site < end(); }
};

/// The processes that share a lattice; the base class is one process alone.
///
/// All ranks run the same program, and all must call each method but the first three. They stay in
/// step because whatever a decision rests on is the same on all of them, to the last bit.
class Ranks {
 public:
  virtual ~Ranks() = default;

  virtual int rank() const { return 0; }
  virtual int count() const { return 1; }
  bool is_first() const { return rank() == 0; }

  /// The values of one rank after another; each gives as many. Valid until the next call.
  virtual ConstSpan gathered(ConstSpan own) const { return own; }

  /// On the first rank the texts of all in their order, and on the others nothing.
  virtual std::string joined(std::string own) const { return own; }

  /// The text that the rank `from` gives.
  virtual std::string broadcast(std::string text, int /*from*/) const { return text; }

  /// To be called on a failure, before anything else together. If the others do not come, they are
  /// waiting for this rank elsewhere, and it ends them all with the message.
  virtual void meet_after_failure(const std::string& /*message*/) const {}

  void add_up(Span values) const;
  double sum(double value) const;
  double max(double value) const;  ///< NaN if any value is
  double min(double value) const { return -max(-value); }
  bool any(bool holds) const { return max(holds ? 1 : 0) > 0; }
  bool have_same(const std::string& text) const { return !any(broadcast(text, 0) != text); }

  /// Gives every rank the values of the first.
  void agree_on(Span values) const;

  /// Runs a job that talks to no other rank. If it throws on any rank, this throws on all.
  void on_each(const std::function<void()>& job) const;

  /// The same on the first rank only, once all have come.
  void on_first(const std::function<void()>& job) const;
};

const Ranks& single_rank();

}  // namespace shiftback
