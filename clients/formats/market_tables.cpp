#include "clients/formats/market_tables.h"

#include <set>

#include <fmt/format.h>

#include "clients/formats/strict_table.h"
#include "solver/model/group_names.h"
#include "solver/model/network_editor.h"

namespace fluxo::formats {
namespace {

double above_zero(const char* field, double value) {
  if (value == 0) {
    throw InputError(fmt::format("{} must be above 0", field));
  }
  return value;
}

}  // namespace

std::map<std::string, Market::Offer> read_prices(const Document& document, const Network& network,
                                                 std::span<const Market::Candidate> candidates,
                                                 const ReadSettings& settings) {
  const auto links_named = [&](const std::string& name) {
    std::set<std::string> links;
    if (std::ranges::any_of(candidates, [&](const auto& one) { return one.link.name == name; })) {
      links.insert(name);
      return links;
    }
    for (const ArcId arc : arcs_of_link(network.nodes(), network.arcs(), name)) {
      links.insert(network.arcs()[arc].link);
    }
    return links;
  };
  std::map<std::string, Market::Offer> offers;
  StrictTable table(document, settings, {"link", "price"}, {"step"});
  table.for_each([&] {
    const Market::Offer offer{table.required("price", Measure::kPlain),
                              table.quantity("step", Measure::kRate)};
    above_zero("step", offer.step.value_or(1));
    for (const std::string& link : links_named(table.text("link"))) {
      if (!offers.emplace(link, offer).second) {
        throw InputError(fmt::format("link {} is listed twice", quote(link)));
      }
    }
  });
  return offers;
}

std::vector<Market::Candidate> read_candidates(const Document& document, const Network& network,
                                               const ReadSettings& settings) {
  std::vector<Market::Candidate> candidates;
  Network grown = network;
  StrictTable table(document, settings, {"source", "target", "capacity", "price"},
                    {"link", "cost", "igp_metric", "delay_ms", "risk_groups", "tags"});
  table.for_each([&] {
    AddLink link{{.name = table.text("link"),
                  .source = table.text("source"),
                  .target = table.text("target"),
                  .capacity = above_zero("capacity", table.required("capacity", Measure::kRate)),
                  .cost = table.quantity("cost", Measure::kPlain),
                  .delay_ms = table.quantity("delay_ms", Measure::kDelay),
                  .risk_groups = table.names("risk_groups"),
                  .tags = table.names("tags"),
                  .igp_metric = table.quantity("igp_metric", Measure::kPlain)}};
    EditedNetwork edited = apply_changes(grown, std::vector<Change>{link});
    grown = std::move(edited.network);
    link.name = grown.arcs()[edited.touched.arcs.front()].link;
    candidates.push_back({std::move(link), table.required("price", Measure::kPlain)});
  });
  return candidates;
}

}  // namespace fluxo::formats
