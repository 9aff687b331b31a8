#pragma once

#include "clients/formats/settings.h"
#include "clients/formats/text/document.h"
#include "solver/upgrades/market.h"

// The two tables that say what capacity can be bought. Each has a header, and commas, semicolons or
// tabs between its cells. Both functions throw an InputError that names the line.
namespace fluxo::formats {

// The columns are link, price, and perhaps step. A link is one of the candidates, or goes by any
// name that arcs_of_link() takes.
std::map<std::string, Market::Offer> read_prices(const Document& document, const Network& network,
                                                 std::span<const Market::Candidate> candidates,
                                                 const ReadSettings& settings);

// The columns are source, target, capacity, price, and perhaps link, cost, igp_metric, delay_ms,
// risk_groups and tags. Each link has its name, which is new to the network.
std::vector<Market::Candidate> read_candidates(const Document& document, const Network& network,
                                               const ReadSettings& settings);

}  // namespace fluxo::formats
