#include "clients/connect/pcep/labels.h"

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo::connect::pcep {
namespace {

// 0 if it has none, and absent if it is gone or down.
std::optional<std::uint32_t> sid_of(const Catalog& catalog, const Segment& segment) {
  const auto of = [](const auto* element) {
    return element == nullptr || element->down ? std::nullopt : std::optional(element->sid);
  };
  return segment.across_arc ? of(catalog.arc(segment.id)) : of(catalog.node(segment.id));
}

// The network may be newer than the route.
bool joins_its_ends(const Catalog& catalog, const Catalog::Demand& demand) {
  const std::string* place = &demand.source;
  for (const Segment& segment : demand.released->segments) {
    const Catalog::Arc* arc = segment.across_arc ? catalog.arc(segment.id) : nullptr;
    if (segment.across_arc && (arc == nullptr || arc->source != *place)) {
      return false;
    }
    place = segment.across_arc ? &arc->target : &segment.id;
  }
  return *place == demand.target;
}

Stack hindered(v1::InstallCause cause, std::string detail) {
  return {.hindrance = Hindrance{cause, std::move(detail)}};
}

}  // namespace

Stack stack_of(const Catalog& catalog, const Catalog::Demand& demand) {
  if (!demand.released) {
    return {.awaited = true};
  }
  if (demand.released->kind == Route::Kind::kSplit) {
    return hindered(v1::INSTALL_CAUSE_NO_SEGMENT_LIST,
                    "it is split, and a policy has one segment list; set max_paths to 1");
  }
  if (demand.released->kind == Route::Kind::kPathWithoutList) {
    return hindered(v1::INSTALL_CAUSE_NO_SEGMENT_LIST,
                    "its path has no segment list; set forwarding to segments, or max_segments");
  }
  if (demand.released->kind == Route::Kind::kList && !joins_its_ends(catalog, demand)) {
    return {.awaited = true};
  }
  Stack stack;
  for (const Segment& segment : demand.released->segments) {
    const std::optional<std::uint32_t> sid = sid_of(catalog, segment);
    if (!sid) {
      return {.awaited = true};
    }
    if (*sid == 0) {
      return hindered(v1::INSTALL_CAUSE_NO_SID,
                      segment.across_arc
                          ? fmt::format("arc {} has no adjacency_sid", quote(segment.id))
                          : fmt::format("node {} has no node_sid", quote(segment.id)));
    }
    stack.labels.push_back(*sid);
  }
  return stack;
}

std::optional<Hindrance> too_deep(const Labels& labels, std::size_t router_limit,
                                  std::size_t path_limit) {
  for (const std::size_t limit : {router_limit, path_limit}) {
    if (limit != 0 && labels.size() > limit) {
      return Hindrance{
          v1::INSTALL_CAUSE_TOO_DEEP,
          fmt::format("it takes {} labels, and the router allows {}", labels.size(), limit)};
    }
  }
  return std::nullopt;
}

}  // namespace fluxo::connect::pcep
