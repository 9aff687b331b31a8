#include "clients/formats/research/sndlib_builder.h"

namespace fluxo::formats {

Sndlib read_sndlib_xml(const Reading& reading, const Xml& xml) {
  SndlibBuilder builder;
  for (const char* key : {"time", "unit"}) {
    xml.for_each(xml.root().child("meta"), key,
                 [&](pugi::xml_node entry) { builder.set_meta(key, entry.child_value()); });
  }
  const pugi::xml_node structure = xml.root().child("networkStructure");
  if (structure.empty()) {
    throw xml.error(xml.root(), "an SNDlib network needs a networkStructure");
  }
  const bool geographical =
      std::string_view(
          structure.child("nodes").attribute("coordinatesType").as_string("geographical")) ==
      "geographical";
  xml.for_each(structure.child("nodes"), "node", [&](pugi::xml_node node) {
    builder.topology().add_node(node.attribute("id").value());
    if (const pugi::xml_node place = node.child("coordinates"); geographical && !place.empty()) {
      builder.topology().locate(parse_number("y", place.child_value("y")),
                                parse_number("x", place.child_value("x")));
    }
  });
  const auto or_zero = [](pugi::xml_node parent, const char* name) {
    return parent.child(name).empty() ? 0 : parse_quantity(name, parent.child_value(name));
  };
  xml.for_each(structure.child("links"), "link", [&](pugi::xml_node link) {
    builder.add_link(
        link.attribute("id").value(), link.child_value("source"), link.child_value("target"),
        or_zero(link.child("preInstalledModule"), "capacity"), or_zero(link, "routingCost"));
  });
  xml.for_each(xml.root().child("demands"), "demand", [&](pugi::xml_node demand) {
    builder.add_demand(demand.attribute("id").value(), demand.child_value("source"),
                       demand.child_value("target"),
                       demand.child("routingUnit").empty() ? 1 : or_zero(demand, "routingUnit"),
                       parse_quantity("demandValue", demand.child_value("demandValue")),
                       demand.child_value("maxPathLength"));
    if (!demand.child("admissiblePaths").first_child().empty()) {
      builder.ignore_paths();
    }
  });
  return std::move(builder).finish(reading);
}

}  // namespace fluxo::formats
