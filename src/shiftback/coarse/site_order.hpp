#pragma once

#include <shiftback/coarse/domain.hpp>

namespace shiftback {

/// The sites of a layout, counted towards one end. So code that looks at a wave from behind to
/// ahead serves its mirror image too.
class SiteOrder {
 public:
  /// It must not outlive the layout.
  SiteOrder(const Layout& layout, Side towards) : layout_(layout), towards_(towards) {}

  Index site(Index count) const {
    return towards_ == Side::right ? count : layout_.grid.sites - 1 - count;
  }

  /// The last count from 1 to `last` at which `holds`, or else 0. It is asked of own sites only.
  template <class Predicate>
  Index last_where(Index last, Predicate holds) const {
    const Index first = std::max<Index>(own().first, 1);
    Index count = std::min(last, own().end() - 1);
    while (count >= first && !holds(count)) --count;
    return static_cast<Index>(layout_.ranks().max(count < first ? 0.0 : count));
  }

  /// The same for the first count from `first` to `last`, or else last + 1.
  template <class Predicate>
  Index first_where(Index first, Index last, Predicate holds) const {
    const Index end = std::min(own().end(), last + 1);
    Index count = std::max(first, own().first);
    while (count < end && !holds(count)) ++count;
    return static_cast<Index>(layout_.ranks().min(count < end ? count : last + 1));
  }

 private:
  Stretch own() const {
    const Stretch sites = layout_.own();
    return {std::min(site(sites.first), site(sites.end() - 1)), sites.count};
  }

  const Layout& layout_;
  Side towards_;
};

}  // namespace shiftback
