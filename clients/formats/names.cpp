#include "clients/formats/names.h"

#include "clients/formats/aliases.h"

namespace fluxo::formats {

KnownNodes::KnownNodes(const NodeList& nodes) {
  for (const v1::Node& node : nodes) {
    names_.insert(node.id());
    for (const std::string_view alias : aliases_of(node)) {
      aliases_[alias].push_back(node.id());
    }
    if (const std::string_view whole = without_zero_fraction(node.id()); whole != node.id()) {
      aliases_[whole].push_back(node.id());
    }
  }
}

std::string_view KnownNodes::operator()(std::string_view field, std::string_view name) const {
  if (names_.contains(name)) {
    return name;
  }
  const std::string_view wanted = aliases_.contains(name) ? name : without_zero_fraction(name);
  if (names_.contains(wanted)) {
    return wanted;
  }
  const auto found = aliases_.find(wanted);
  if (found == aliases_.end()) {
    throw InputError(fmt::format("{}: unknown node {}{}", field, quote(name), hint_for(name)));
  }
  const std::vector<std::string_view>& ids = found->second;
  if (const auto other = std::ranges::find_if(ids, [&](auto id) { return id != ids.front(); });
      other != ids.end()) {
    throw InputError(fmt::format("{}: the nodes {} and {} share the name {}; use one of those ids",
                                 field, quote(ids.front()), quote(*other), quote(name)));
  }
  return ids.front();
}

std::string_view KnownNodes::in_heading(std::string_view field, std::string_view name) const {
  if (names_.contains(name) || aliases_.contains(name)) {
    return (*this)(field, name);
  }
  const std::vector<std::string_view> all = all_names();
  const auto alike = [lower = lowercase(name)](std::string_view known) {
    return lowercase(known) == lower;
  };
  return (*this)(field,
                 std::ranges::count_if(all, alike) == 1 ? *std::ranges::find_if(all, alike) : name);
}

std::vector<std::string_view> KnownNodes::all_names() const {
  std::vector<std::string_view> all(names_.begin(), names_.end());
  for (const auto& [alias, ids] : aliases_) {
    if (!names_.contains(alias)) {
      all.push_back(alias);
    }
  }
  return all;
}

std::string KnownNodes::hint_for(std::string_view name) const {
  if (names_.empty()) {
    return "; give a topology too";
  }
  const auto is_number = [](std::string_view text) {
    return text.find_first_not_of("0123456789.") == std::string_view::npos;
  };
  // The daemon keeps no aliases.
  if (aliases_.empty() && std::ranges::all_of(names_, [&](std::string_view id) {
        return is_number(id) != is_number(name);
      })) {
    return fmt::format(
        "; the nodes have ids such as {}. If the topology's file has other names for them, `fluxo "
        "convert TOPOLOGY DEMANDS` turns those into ids",
        quote(*std::ranges::min_element(names_)));
  }
  Suggestion suggestion(name);
  for (const std::string_view known : all_names()) {
    suggestion.consider(known);
  }
  return suggestion.hint();
}

}  // namespace fluxo::formats
