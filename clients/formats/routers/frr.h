#pragma once

#include "clients/formats/reading.h"

namespace fluxo::formats {

// What the tags and risk groups of a dump start with.
inline constexpr std::string_view kAdminGroupPrefix = "admin-group-";
inline constexpr std::string_view kSrlgPrefix = "srlg-";

bool is_frr(const Document& document);

// FRR's `show isis mpls-te database json` and `show ip ospf mpls-te database json`. An arc's id has
// its interface's address, so that it stays the same from dump to dump.
v1::Network read_frr(const Reading& reading);

}  // namespace fluxo::formats
