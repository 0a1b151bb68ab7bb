#pragma once

#include <Teuchos_TimeMonitor.hpp>

#include <mutex>

namespace shiftback {

/// Belos and Anasazi time their work in a table of the whole process, which is not ours to fill and
/// is not safe for threads. That also costs more than an iteration on a small lattice.
///
/// The timers of what is made while this lives stay out of that table. They are left running, so
/// that Teuchos takes each use for a nested one and skips it.
class PrivateTimers {
 public:
  PrivateTimers() : lock_(mutex()) { Table::counters().swap(hosts_); }
  PrivateTimers(const PrivateTimers&) = delete;
  PrivateTimers& operator=(const PrivateTimers&) = delete;
  ~PrivateTimers() {
    Table::counters().swap(hosts_);
    for (const auto& [name, timer] : hosts_) {
      if (!timer->isRunning()) timer->start();
    }
  }

 private:
  struct Table : Teuchos::TimeMonitor {
    using TimeMonitor::counters;
  };

  static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  std::scoped_lock<std::mutex> lock_;
  std::map<std::string, Teuchos::RCP<Teuchos::Time>> hosts_;
};

}  // namespace shiftback
