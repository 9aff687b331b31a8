#include "clients/formats/market_tables.h"

#include <set>
#include <sstream>

#include <fmt/format.h>

#include "clients/formats/tables/sheet.h"
#include "clients/formats/text/numbers.h"
#include "solver/model/group_names.h"
#include "solver/model/limits.h"
#include "solver/model/network_editor.h"

namespace fluxo::formats {
namespace {

char market_delimiter(const Document& document) {
  if (document.workbook) {
    throw InputError(document.name + ": this table cannot be a workbook; save it as CSV");
  }
  const std::size_t found = document.text.find_first_of(",;\t");
  return found == std::string::npos ? ',' : document.text[found];
}

// A table whose headings are all known, and spelt as Fluxo spells them.
class MarketTable {
 public:
  MarketTable(const Document& document, const ReadSettings& settings,
              const std::vector<std::string>& required, const std::vector<std::string>& optional)
      : document_(&document),
        sheet_(document, market_delimiter(document)),
        mark_(settings.decimal.value_or(sheet_.delimiter() == ';' ? DecimalMark::kComma
                                                                  : DecimalMark::kPoint)) {
    const auto refusal = [&](const std::string& cause) {
      return document.error(sheet_.size() > 0 ? sheet_.line(0) : 1,
                            fmt::format("{}; the header must name {}, and may name {}", cause,
                                        fmt::join(required, ", "), fmt::join(optional, ", ")));
    };
    for (std::size_t place = 0; sheet_.size() > 0 && place < sheet_.width(0); ++place) {
      std::string heading = lowercase(sheet_.cell(0, place));
      std::ranges::replace(heading, ' ', '_');
      if (std::ranges::count(required, heading) + std::ranges::count(optional, heading) == 0) {
        throw refusal(fmt::format("unknown column {}", quote(sheet_.cell(0, place))));
      }
      if (!places_.emplace(heading, place).second) {
        throw refusal(fmt::format("two columns are called {}", heading));
      }
    }
    for (const std::string& heading : required) {
      if (!places_.contains(heading)) {
        throw refusal(fmt::format("no column is called {}", heading));
      }
    }
  }

  // Calls read() with each row as the current one.
  template <class Read>
  void for_each(Read read) {
    for (row_ = 1; row_ < sheet_.size(); ++row_) {
      try {
        if (sheet_.width(row_) > places_.size()) {
          throw InputError("the row has more cells than the header");
        }
        read();
      } catch (const InputError& error) {
        throw document_->error(sheet_.line(row_), error.what());
      }
    }
  }

  std::string text(const std::string& heading) const {
    const auto found = places_.find(heading);
    return std::string(found == places_.end() ? "" : sheet_.cell(row_, found->second));
  }

  // None if the cell is empty.
  std::optional<double> quantity(const std::string& heading, Measure measure) const {
    const std::string cell = text(heading);
    if (cell.empty()) {
      return std::nullopt;
    }
    const auto [value, unit] = parse_amount(heading, cell, measure, mark_);
    return checked_quantity(heading, unit.value_or(Unit())(value));
  }

  double required(const std::string& heading, Measure measure) const {
    const std::optional<double> value = quantity(heading, measure);
    if (!value) {
      throw InputError(heading + " is empty");
    }
    return *value;
  }

  std::vector<std::string> names(const std::string& heading) const {
    std::vector<std::string> names;
    std::istringstream cell(text(heading));
    for (std::string name; std::getline(cell, name, '|');) {
      names.emplace_back(trimmed(name));
    }
    return names;
  }

 private:
  const Document* document_;
  Sheet sheet_;
  DecimalMark mark_;
  std::map<std::string, std::size_t> places_;
  std::size_t row_ = 0;
};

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
  MarketTable table(document, settings, {"link", "price"}, {"step"});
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
  MarketTable table(document, settings, {"source", "target", "capacity", "price"},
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
