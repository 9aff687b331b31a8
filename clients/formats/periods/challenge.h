#pragma once

#include <map>
#include <span>

#include "clients/formats/text/document.h"
#include "fluxo/v1/schedule.pb.h"

// The files of the ROADEF/EURO 2026 challenge, which Orange set.
namespace fluxo::formats {

struct Challenge {
  // The network has the first period's volumes.
  v1::PeriodList list;
  std::uint32_t max_segments = 0;
  // The challenge's own id of each node, by its name.
  std::map<std::string, std::int64_t> node_ids;
};

// Whether it is the challenge's traffic matrix or its scenario. Its network is like any other.
bool is_of_challenge(const Document& document);

// The network, the traffic matrix and the scenario, in any order. Throws an InputError that names
// the file and the element.
Challenge read_challenge(std::span<const Document> documents);

// The challenge's solution file for a schedule of it that has only node segments. Throws an
// InputError if a demand is unrouted.
std::string challenge_solution(const Challenge& challenge, const v1::Schedule& schedule);

}  // namespace fluxo::formats
