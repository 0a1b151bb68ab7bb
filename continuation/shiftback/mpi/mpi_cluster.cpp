#include <shiftback/mpi/mpi_cluster.hpp>

#include <shiftback/timing/timing.hpp>

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_MultiVector.hpp>

#include <map>
#include <thread>

namespace shiftback {
namespace {

using Map = Tpetra::Map<>;
using MultiVector = Tpetra::MultiVector<double>;

/// Tpetra's import of the sites that surround a rank's own.
class Halo {
 public:
  Halo(const Teuchos::RCP<const Map>& sites, Stretch own, Stretch window, Index width)
      : own_(own), window_(window), rim_(std::min(width, own.count)) {
    std::vector<Map::global_ordinal_type> foreign;
    for (Index site = window.first; site < own.first; ++site) foreign.push_back(site);
    for (Index site = own.end(); site < window.end(); ++site) foreign.push_back(site);
    const auto unknown_count = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
    const auto ghosts = Teuchos::rcp(
        new Map(unknown_count, Teuchos::arrayViewFromVector(foreign), 0, sites->getComm()));
    import_ = Teuchos::rcp(new Tpetra::Import<>(sites, ghosts));
  }

  void widen(ConstSpan own, Span window) {
    const Timed timed(Activity::communicating);
    const Index fields = std::ssize(own) / own_.count;
    auto& [source, target] = buffers_[fields];
    if (!source) {
      source = Teuchos::rcp(new MultiVector(import_->getSourceMap(), fields));
      target = Teuchos::rcp(new MultiVector(import_->getTargetMap(), fields));
    }
    for (Index f = 0; f < fields; ++f) {
      // No other rank reads further in.
      const ConstSpan field = own.subspan(f * own_.count, own_.count);
      const auto sent = source->getDataNonConst(f);
      std::ranges::copy(field.first(rim_), sent.get());
      std::ranges::copy(field.last(rim_), sent.get() + own_.count - rim_);
    }
    target->doImport(*source, *import_, Tpetra::INSERT);
    const Index left = own_.first - window_.first;
    for (Index f = 0; f < fields; ++f) {
      const auto received = target->getData(f);
      double* next = std::copy_n(received.get(), left, &window[f * window_.count]);
      next = std::copy_n(&own[f * own_.count], own_.count, next);
      std::copy_n(received.get() + left, window_.end() - own_.end(), next);
    }
  }

 private:
  Stretch own_;
  Stretch window_;
  Index rim_;
  Teuchos::RCP<const Tpetra::Import<>> import_;
  std::map<Index, std::array<Teuchos::RCP<MultiVector>, 2>> buffers_;  ///< by the count of fields
};

class MpiCluster : public Cluster {
 public:
  explicit MpiCluster(std::function<int(const std::string&)> give_up)
      : give_up_(std::move(give_up)) {
    MPI_Init(nullptr, nullptr);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &count_);
    MPI_Comm_dup(MPI_COMM_WORLD, &after_failure_);
  }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;
  ~MpiCluster() override { MPI_Finalize(); }

  int rank() const override { return rank_; }
  int count() const override { return count_; }

  ConstSpan gathered(ConstSpan own) const override {
    const Timed timed(Activity::communicating);
    const auto size = static_cast<int>(own.size());
    gathered_.resize(own.size() * count_);
    MPI_Allgather(own.data(), size, MPI_DOUBLE, gathered_.data(), size, MPI_DOUBLE, MPI_COMM_WORLD);
    return gathered_;
  }

  std::string joined(std::string own) const override {
    const Timed timed(Activity::communicating);
    if (!is_first()) {
      MPI_Send(own.data(), static_cast<int>(own.size()), MPI_CHAR, 0, text_tag, MPI_COMM_WORLD);
      return {};
    }
    for (int other = 1; other < count_; ++other) {
      MPI_Status status;
      MPI_Probe(other, text_tag, MPI_COMM_WORLD, &status);
      int size = 0;
      MPI_Get_count(&status, MPI_CHAR, &size);
      own.resize(own.size() + size);
      MPI_Recv(own.data() + own.size() - size, size, MPI_CHAR, other, text_tag, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
    }
    return own;
  }

  std::string broadcast(std::string text, int from) const override {
    const Timed timed(Activity::communicating);
    auto size = static_cast<int>(text.size());
    MPI_Bcast(&size, 1, MPI_INT, from, MPI_COMM_WORLD);
    text.resize(size);
    MPI_Bcast(text.data(), size, MPI_CHAR, from, MPI_COMM_WORLD);
    return text;
  }

  void meet_after_failure(const std::string& message) const override {
    using namespace std::chrono_literals;
    MPI_Request meeting = MPI_REQUEST_NULL;
    MPI_Ibarrier(after_failure_, &meeting);
    const auto deadline = std::chrono::steady_clock::now() + 10s;
    for (int have_met = 0; MPI_Test(&meeting, &have_met, MPI_STATUS_IGNORE), have_met == 0;) {
      if (std::chrono::steady_clock::now() > deadline) MPI_Abort(MPI_COMM_WORLD, give_up_(message));
      std::this_thread::sleep_for(1ms);
    }
  }

  std::shared_ptr<const Partition> split(Index sites, Index halo) const override {
    const auto map =
        Teuchos::rcp(new Map(sites, 0, Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD))));
    const Index first = map->getMinGlobalIndex();
    const Stretch own{first, static_cast<Index>(map->getMaxGlobalIndex()) + 1 - first};
    const Stretch window = with_halo(own, halo, sites);
    const auto exchange = std::make_shared<Halo>(map, own, window, halo);
    return std::make_shared<const Partition>(Partition{
        this, own, window, [exchange](ConstSpan in, Span out) { exchange->widen(in, out); }});
  }

 private:
  static constexpr int text_tag = 20'000;  // Teuchos counts its own up from 26000

  std::function<int(const std::string&)> give_up_;
  int rank_ = 0;
  int count_ = 1;
  MPI_Comm after_failure_ = MPI_COMM_NULL;
  mutable Vector gathered_;
};

}  // namespace

std::unique_ptr<Cluster> start_mpi(std::function<int(const std::string&)> give_up) {
  return std::make_unique<MpiCluster>(std::move(give_up));
}

}  // namespace shiftback
