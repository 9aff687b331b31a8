#pragma once

#include <functional>
#include <map>
#include <string_view>
#include <vector>

#include "clients/formats/reading.h"
#include "fluxo/v1/change.pb.h"

namespace fluxo::formats {

// Of nodes or arcs, which it borrows.
template <class Element>
std::map<std::string_view, const Element*> by_id(
    const google::protobuf::RepeatedPtrField<Element>& elements) {
  std::map<std::string_view, const Element*> found;
  for (const Element& element : elements) {
    found.emplace(element.id(), &element);
  }
  return found;
}

// Those that a dump can only mark down, since a drain or a demand would be lost with them.
NodeList nodes_that_stay(const v1::Network& live);

// Which of the elements that a dump lacks may be removed.
struct Removable {
  std::function<bool(const v1::Node&)> node = [](const v1::Node&) { return true; };
  std::function<bool(const v1::Arc&)> arc = [](const v1::Arc&) { return true; };
};

// What turns the `live` topology into that of a router's newer dump, and no more. The demands stay,
// and so do drains and the labels that no dump gave. What the dump lacks is removed, but marked
// down instead if it is drained, a demand refers to it, or it is not `removable`.
std::vector<v1::Change> changes_to_dump(const v1::Network& live, const v1::Network& dump,
                                        const Removable& removable = {});

}  // namespace fluxo::formats
