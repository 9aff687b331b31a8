#include "clients/formats/format.h"

#include "clients/formats/json/json_reader.h"
#include "clients/formats/json/json_tree.h"
#include "clients/formats/research/gml.h"
#include "clients/formats/research/planar.h"
#include "clients/formats/research/repetita.h"
#include "clients/formats/research/sndlib.h"
#include "clients/formats/routers/frr.h"
#include "clients/formats/text/foreign.h"

namespace fluxo::formats {

namespace {

Format::Kind json_format(const Document& document) {
  const JsonKind kind = kind_of_json(document);
  if (kind == JsonKind::kForeign) {
    throw InputError(
        document.name +
        ": this looks like JSON of some other tool, which Fluxo does not read; export its links "
        "and "
        "demands as CSV. Fluxo reads its own JSON (an object with nodes, arcs and demands), "
        "node-link JSON (with links or edges) and FRR's mpls-te database (with ted)");
  }
  return kind == JsonKind::kNative ? Format::Kind::kNative : Format::Kind::kNodeLink;
}

}  // namespace

Format format_of(const Reading& reading) {
  using Kind = Format::Kind;
  const Document& document = reading.document;
  // A sheet's title may start like JSON or XML.
  if (!document.sheet.empty()) {
    return {Kind::kTable, find_layout(reading, nullptr)};
  }
  if (is_frr(document)) {
    return {Kind::kFrr};
  }
  refuse_foreign_start(document);
  if (is_json(document)) {
    return {json_format(document)};
  }
  if (is_xml(document)) {
    return {Kind::kXml};
  }
  if (is_gml(document)) {
    return {Kind::kGml};
  }
  if (is_sndlib_native(document)) {
    return {Kind::kSndlib};
  }
  const bool planar = is_planar(document);
  // Numbers between tabs would pass for a matrix, and a table's title may start like a count.
  const bool only_numbers =
      document.text.find_first_not_of("0123456789.eE+- \t\r\n") == std::string::npos &&
      !document.text.starts_with('\t');
  if (only_numbers && planar) {
    return {Kind::kPlanar};
  }
  const bool repetita = is_repetita_graph(document) || is_repetita_demands(document);
  if (repetita && document.text.find("label") != std::string::npos) {
    return {is_repetita_graph(document) ? Kind::kRepetitaGraph : Kind::kRepetitaDemands};
  }
  if (const std::optional<TableLayout> layout = find_layout(reading, nullptr)) {
    return {Kind::kTable, layout};
  }
  if (repetita) {
    return {is_repetita_graph(document) ? Kind::kRepetitaGraph : Kind::kRepetitaDemands};
  }
  if (planar) {
    return {Kind::kPlanar};
  }
  refuse_foreign_lines(document);
  return {Kind::kTable};
}

}  // namespace fluxo::formats
