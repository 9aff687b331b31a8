#include "clients/formats/routers/dump_loss.h"

#include <set>
#include <string_view>

namespace fluxo::formats {
namespace {

// Counts the elements of `live` that are left over when each of `dump` makes up for one with its
// key.
template <class Elements, class Counts, class KeyOf>
DumpLoss::Share share_lost(const Elements& live, const Elements& dump, Counts counts,
                           KeyOf key_of) {
  std::multiset<decltype(key_of(*live.begin()))> left;
  for (const auto& element : live) {
    if (counts(element)) {
      left.insert(key_of(element));
    }
  }
  const std::size_t all = left.size();
  for (const auto& element : dump) {
    if (const auto found = left.find(key_of(element)); found != left.end() && counts(element)) {
      left.erase(found);
    }
  }
  return {left.size(), all};
}

}  // namespace

DumpLoss loss_to_dump(const v1::Network& live, const v1::Network& dump) {
  const auto up = [](const auto& element) { return !element.down(); };
  const auto id = [](const auto& element) { return std::string_view(element.id()); };
  const auto ends = [](const v1::Arc& arc) {
    return std::pair<std::string_view, std::string_view>(arc.source(), arc.target());
  };
  return {share_lost(live.nodes(), dump.nodes(), up, id),
          share_lost(live.arcs(), dump.arcs(), up, ends),
          share_lost(
              live.demands(), (dump.demands().empty() ? live : dump).demands(),
              [](const v1::Demand&) { return true; }, id)};
}

DumpLoss loss_of_all(const v1::Network& live) {
  const auto all = [](const auto& elements) {
    const auto count = static_cast<std::size_t>(elements.size());
    return DumpLoss::Share{count, count};
  };
  return {all(live.nodes()), all(live.arcs()), all(live.demands())};
}

}  // namespace fluxo::formats
