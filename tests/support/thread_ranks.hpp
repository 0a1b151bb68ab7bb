#pragma once

#include <shiftback/parallel/partition.hpp>

#include <barrier>
#include <mutex>
#include <thread>

namespace shiftback {

/// Ranks that are threads of the test, which start in no time. They take turns, since Trilinos
/// cannot be called from two threads at once.
class ThreadRanks : public Cluster {
 public:
  /// Runs the job on each of so many ranks.
  static void run(int count, const std::function<void(const ThreadRanks&)>& job) {
    Shared shared(count);
    std::vector<std::jthread> threads(count);
    for (int rank = 0; rank < count; ++rank) {
      threads[rank] = std::jthread([&, rank] {
        const std::lock_guard turn(shared.turn);
        job(ThreadRanks(shared, rank));
      });
    }
  }

  int rank() const override { return rank_; }
  int count() const override { return static_cast<int>(shared_.values.size()); }
  int halo_exchanges() const { return halo_exchanges_; }

  ConstSpan gathered(ConstSpan own) const override {
    shared_.values[rank_].assign(own.begin(), own.end());
    wait_for_all();
    gathered_.clear();
    for (const Vector& part : shared_.values)
      gathered_.insert(gathered_.end(), part.begin(), part.end());
    wait_for_all();
    return gathered_;
  }

  std::string broadcast(std::string text, int from) const override {
    const ConstSpan letters = gathered(from == rank_ ? Vector(text.begin(), text.end()) : Vector());
    return {letters.begin(), letters.end()};
  }

  std::shared_ptr<const Partition> split(Index sites, Index halo) const override {
    const Index first = sites * rank_ / count();
    const Stretch own{first, sites * (rank_ + 1) / count() - first};
    const Stretch window = with_halo(own, halo, sites);
    const auto widen = [=, this](ConstSpan in, Span out) {
      ++halo_exchanges_;
      for (Index f = 0; f * own.count < std::ssize(in); ++f) {
        std::copy_n(&gathered(in.subspan(f * own.count, own.count))[window.first], window.count,
                    &out[f * window.count]);
      }
    };
    return std::make_shared<const Partition>(Partition{this, own, window, widen});
  }

 private:
  struct Shared {
    explicit Shared(int count) : barrier(count), values(count) {}
    std::barrier<> barrier;
    std::mutex turn;
    std::vector<Vector> values;
  };

  ThreadRanks(Shared& shared, int rank) : shared_(shared), rank_(rank) {}

  void wait_for_all() const {
    shared_.turn.unlock();
    shared_.barrier.arrive_and_wait();
    shared_.turn.lock();
  }

  Shared& shared_;
  int rank_;
  mutable int halo_exchanges_ = 0;
  mutable Vector gathered_;
};

}  // namespace shiftback
