#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "clients/connect/demands.h"
#include "clients/connect/prometheus/answer.h"
#include "fluxo/v1/network.pb.h"

namespace fluxo::connect::traffic {

struct MatchSettings {
  // The labels' names.
  std::string demand_label = "demand";
  std::string source_label = "source";
  std::string target_label = "target";
  std::string color_label = "color";
  std::uint32_t default_color = kDefaultColor;
  bool add_demands = false;
};

// Why a series is left out. The message stays the same while the cause does.
class Unusable : public std::runtime_error {
 public:
  enum class Kind : std::uint8_t { kBadValue, kUnknown, kAmbiguous };

  Unusable(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

// The demand that a series measures.
struct Match {
  std::string id;
  // Null if it is to be added, with the fields below.
  const v1::Demand* known = nullptr;
  std::string source;
  std::string target;
  std::uint32_t color = 0;
};

// Finds the demands that the series of one answer name. It borrows the settings and the network.
class Matcher {
 public:
  Matcher(const MatchSettings& settings, const v1::Network& network,
          const std::vector<Series>& answer);

  // None for traffic that stays in one node and has no demand. Throws Unusable.
  std::optional<Match> match(const Series& series) const;

 private:
  using Ends = std::pair<std::string_view, std::string_view>;

  Match by_id(const std::string& id, const Series& series) const;
  std::optional<Match> by_ends(const Series& series) const;
  void check_addition(const Match& added, const Ends& ends) const;
  std::string_view node_in(const Series& series, const std::string& label) const;
  std::uint32_t color_in(const Series& series) const;
  // The default colour and none are the same, and give 0.
  std::uint32_t own_color(std::uint32_t color) const;

  const MatchSettings* settings_;
  // Whether any series has a colour. If so, one that has none measures a demand that has none.
  bool by_color_;
  // By id and by router id. Null for a router id that several nodes have.
  std::unordered_map<std::string_view, const v1::Node*> nodes_;
  std::unordered_map<std::string_view, const v1::Demand*> demands_;
  std::multimap<Ends, const v1::Demand*> by_ends_;
};

}  // namespace fluxo::connect::traffic
