#include "clients/formats/source.h"

#include <algorithm>
#include <cctype>

#include "clients/formats/json/json_reader.h"
#include "clients/formats/json/node_link.h"
#include "clients/formats/research/gml.h"
#include "clients/formats/research/graphml.h"
#include "clients/formats/research/planar.h"
#include "clients/formats/research/repetita.h"
#include "clients/formats/research/sndlib.h"
#include "clients/formats/routers/frr.h"
#include "clients/formats/tables/no_layout.h"
#include "clients/formats/tables/tables.h"
#include "clients/formats/tables/words/titles.h"
#include "clients/formats/tables/workbook/workbook.h"
#include "clients/formats/units.h"

namespace fluxo::formats {
namespace {

using FormatKind = Format::Kind;

// Says what holds for any format.
Format recognise(const Reading& reading) {
  const Document& document = reading.document;
  const Format format = format_of(reading);
  if (document.legacy) {
    reading.note("it is not UTF-8, and is taken as Windows-1252");
  }
  const bool counts_its_rows = format.kind == FormatKind::kPlanar ||
                               format.kind == FormatKind::kRepetitaGraph ||
                               format.kind == FormatKind::kRepetitaDemands;
  if (counts_its_rows && std::isspace(static_cast<unsigned char>(document.text.back())) == 0) {
    reading.warn("the last line has no line end, so its last number may be cut off");
  }
  return format;
}

std::vector<Document> chosen_sheets(const Document& workbook, const ReadSettings& settings,
                                    const Tell& tell, std::set<std::string>& met) {
  std::vector<Document> sheets = sheets_of(workbook, tell);
  std::vector<std::string> names;
  names.reserve(sheets.size());
  for (const Document& sheet : sheets) {
    names.push_back(quote(sheet.sheet));
    met.insert(lowercase(sheet.sheet));
  }
  std::vector<std::string> left_out;
  std::erase_if(sheets, [&](const Document& sheet) {
    const bool unwanted =
        !settings.sheets.empty() &&
        std::ranges::count(settings.sheets, lowercase(sheet.sheet), lowercase) == 0;
    if (unwanted) {
      left_out.push_back(quote(sheet.sheet));
    }
    return unwanted;
  });
  if (sheets.empty()) {
    throw InputError(fmt::format("{}: --sheet names none of its sheets, which are {}",
                                 workbook.name, fmt::join(names, ", ")));
  }
  if (!left_out.empty()) {
    tell(Severity::kNote,
         fmt::format("{}: --sheet leaves out {}", workbook.name, fmt::join(left_out, ", ")));
  }
  return sheets;
}

Matrix read_xml(const Reading& reading) {
  const Xml xml(reading.document);
  const std::string_view root = xml.root().name();
  if (root == "graphml") {
    return {"", read_graphml(reading, xml)};
  }
  if (root != "network") {
    throw xml.error(
        xml.root(),
        fmt::format("XML must be GraphML or an SNDlib network, but starts with {}", quote(root)));
  }
  Sndlib content = read_sndlib_xml(reading, xml);
  return {std::move(content.time), std::move(content.network)};
}

Matrix read_native(const Reading& reading) {
  Matrix native;
  for (const Measure measure : read_json(reading.document, native.traffic)) {
    reading.converts(measure);
  }
  return native;
}

Matrix read_as_it_is(const Source& source, const NodeList& linked) {
  const Reading& reading = source.reading;
  switch (source.format.kind) {
    case FormatKind::kNative:
      return read_native(reading);
    case FormatKind::kNodeLink:
      return {"", read_node_link(reading)};
    case FormatKind::kFrr:
      return {"", read_frr({&reading, 1})};
    case FormatKind::kXml:
      return read_xml(reading);
    case FormatKind::kGml:
      return {"", read_gml(reading)};
    case FormatKind::kSndlib: {
      Sndlib content = read_sndlib_native(reading);
      return {std::move(content.time), std::move(content.network)};
    }
    case FormatKind::kRepetitaGraph:
      return {"", read_repetita_graph(reading.document)};
    case FormatKind::kPlanar:
      return {"", read_planar(reading.document)};
    default:
      return {"", read_table_network(reading, *source.format.layout, linked)};
  }
}

// A workbook also has notes, prices and distances. Its sheet's name says whether one was meant.
bool passes_over(const Source& source) {
  const Reading& reading = source.reading;
  const Subject subject = subject_of({&reading.document.sheet, 1});
  if (source.workbook == nullptr || subject == Subject::kDemands) {
    return false;
  }
  const std::string advice = "if it is meant to be read, name the sheets with --sheet";
  if (!source.format.layout && subject != Subject::kLinks) {
    const std::string message = "the sheet is skipped, since it has no links, demands or nodes";
    subject == Subject::kNodes || is_any_table(reading) ? reading.warn(message + "; " + advice)
                                                        : reading.note(message);
    return true;
  }
  if (source.holds(TableLayout::Kind::kMatrix) && subject == Subject::kOtherMeasure) {
    reading.warn("the sheet is skipped, since by its name its matrix is not of traffic; " + advice);
    return true;
  }
  return false;
}

}  // namespace

bool Source::needs_nodes() const {
  using Kind = TableLayout::Kind;
  return format.kind == FormatKind::kRepetitaDemands ||
         (format.kind == FormatKind::kTable && !holds(Kind::kNodes) && !holds(Kind::kEdges) &&
          !holds(Kind::kModel));
}

std::vector<Source> sources_in(std::span<const Document> documents, const ReadSettings& settings,
                               const Tell& tell, std::deque<Document>& sheets) {
  std::vector<Source> sources;
  std::set<std::string> met;
  for (const Document& document : documents) {
    if (!document.workbook) {
      sources.push_back({{document, settings, tell}});
      continue;
    }
    std::vector<Document> chosen = chosen_sheets(document, settings, tell, met);
    for (Document& sheet : chosen) {
      sources.push_back(
          {.reading = {sheets.emplace_back(std::move(sheet)), settings, tell},
           .workbook = chosen.size() > 1 && settings.sheets.empty() ? &document : nullptr});
    }
  }
  for (const std::string& name : settings.sheets) {
    if (!met.contains(lowercase(name))) {
      throw InputError(fmt::format("--sheet: no workbook has a visible sheet {}", quote(name)));
    }
  }
  for (Source& source : sources) {
    source.reading.alone = sources.size() == 1;
    source.format = recognise(source.reading);
  }
  return sources;
}

Matrix read_whole(const Source& source, const NodeList& linked) {
  Matrix whole = read_as_it_is(source, linked);
  apply_given_units(source.reading, whole.traffic);
  return whole;
}

Series read_demands(Source& source, const NodeList& nodes) {
  const Reading& reading = source.reading;
  if (source.format.kind != FormatKind::kTable) {
    Series series(1);
    series.front().traffic = read_repetita_demands(reading.document, nodes);
    apply_given_units(reading, series.front().traffic);
    return series;
  }
  const KnownNodes known(nodes);
  if (!source.format.layout && !nodes.empty()) {
    source.format.layout = find_layout(reading, &known);
    // Links would have had to be read before the demands.
    if (source.holds(TableLayout::Kind::kEdges) || source.holds(TableLayout::Kind::kNodes)) {
      source.format.layout.reset();
    }
  }
  if (passes_over(source)) {
    return {};
  }
  if (!source.format.layout) {
    throw no_layout(reading, known);
  }
  return read_table_series(reading, *source.format.layout, nodes);
}

void check_flags(std::span<const Source> sources, const ReadSettings& settings) {
  const auto check = [&](std::string_view flag, const auto& choice, std::string_view cause) {
    const auto called = [&](const Source& one) { return one.reading.is_called(choice.file); };
    if (std::ranges::none_of(sources, [&](const Source& one) {
          return one.reading.findings.flags.contains(choice.text);
        })) {
      throw InputError(
          fmt::format("{} {} applies to nothing: {}", flag, quote(choice.text),
                      std::ranges::any_of(sources, called)
                          ? std::string(cause)
                          : "no file, sheet or field is called " + quote(choice.file)));
    }
  };
  for (const ColumnChoice& choice : settings.columns) {
    check("--column", choice,
          "there is no such heading. Among several files, a column's number needs FILE: in front");
  }
  for (const UnitChoice& choice : settings.units) {
    check("--unit", choice, "there are no such numbers, or their format fixes their unit");
  }
}

}  // namespace fluxo::formats
