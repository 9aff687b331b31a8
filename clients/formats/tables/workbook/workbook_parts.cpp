#include "clients/formats/tables/workbook/workbook_parts.h"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <optional>

#include "clients/formats/text/encoding.h"
#include "clients/formats/text/numbers.h"
#include "clients/formats/text/xml_stream.h"

namespace fluxo::formats {
namespace {

// Each takes far more memory than its XML. Excel itself stops at 65,490 styles.
constexpr std::size_t kMostTabs = 10'000;
constexpr std::size_t kMostStyles = 100'000;
constexpr std::size_t kMostSharedStrings = 4'000'000;

void check_count(std::size_t count, std::size_t most, std::string_view things) {
  if (count >= most) {
    throw InputError(
        fmt::format("a workbook may have at most {} {}; save the sheets as CSV", most, things));
  }
}

struct Relation {
  // The last word of its type, which strict and transitional files share.
  std::string kind;
  std::string part;
};

using Relations = std::map<std::string, Relation, std::less<>>;

// By id. The part with no name is the archive itself.
Relations relations_of(ZipArchive& archive, const std::filesystem::path& part) {
  const std::filesystem::path folder = part.parent_path();
  const std::string list = folder / "_rels" / (part.filename().string() + ".rels");
  Relations relations;
  const auto open = [&](const XmlTag& tag) {
    if (tag.name == "Relationship") {
      check_count(relations.size(), 2 * kMostTabs, "parts");
      const std::string_view type = tag["Type"];
      relations[std::string(tag["Id"])] = {
          std::string(type.substr(type.rfind('/') + 1)),
          (folder / tag["Target"]).lexically_normal().relative_path()};
    }
  };
  if (archive.has(list)) {
    stream_xml(archive, list, {open});
  }
  return relations;
}

// Empty if there is none.
std::string part_of_kind(const Relations& relations, std::string_view kind) {
  const auto found =
      std::ranges::find_if(relations, [&](const auto& one) { return one.second.kind == kind; });
  return found == relations.end() ? "" : found->second.part;
}

std::string main_part(ZipArchive& archive) {
  std::string part = part_of_kind(relations_of(archive, ""), "officeDocument");
  if (part.empty()) {
    throw InputError("this is a zip file, and no workbook; unpack it, and give the files in it");
  }
  if (part.ends_with(".bin")) {
    throw InputError("this is a binary workbook (.xlsb); save it as .xlsx or CSV");
  }
  return part;
}

void add_tab(const XmlTag& tag, const Relations& relations, WorkbookParts& parts) {
  check_count(parts.tabs.size(), kMostTabs, "sheets");
  const auto relation = relations.find(tag["id"]);
  if (relation == relations.end()) {
    throw InputError(
        fmt::format("the sheet {} is missing; save the workbook again", quote(tag["name"])));
  }
  if (relation->second.kind == "worksheet") {
    parts.tabs.push_back({unescape_cell(tag["name"]), relation->second.part,
                          tag["state"] == "hidden" || tag["state"] == "veryHidden"});
  }
}

void read_main_tag(const XmlTag& tag, const Relations& relations, WorkbookParts& parts) {
  if (tag.parent.empty() && tag.name != "workbook") {
    throw InputError(
        "this is a text document, a presentation or a drawing, and no workbook; copy its tables "
        "into a spreadsheet, and save that as .xlsx or CSV");
  }
  if (tag.name == "sheet" && tag.parent == "sheets") {
    add_tab(tag, relations, parts);
  } else if (tag.name == "workbookPr" && tag.is_true("date1904")) {
    parts.epoch = Epoch::k1904;
  } else if (tag.name == "calcPr") {
    parts.uncalculated = tag.is_true("fullCalcOnLoad");
  }
}

std::vector<std::string> shared_strings(ZipArchive& archive, const std::string& part) {
  std::vector<std::string> strings;
  std::string runs;
  const auto close = [&](std::string_view name, std::string_view parent, std::string_view text) {
    // A phonetic run only says how to pronounce the others.
    if (name == "t" && parent != "rPh") {
      runs += unescape_cell(text);
    } else if (name == "si") {
      check_count(strings.size(), kMostSharedStrings, "different texts");
      strings.push_back(std::exchange(runs, {}));
    }
  };
  stream_xml(archive, part, {nullptr, close});
  return strings;
}

std::size_t style_id(const XmlTag& tag, std::string_view attribute) {
  return tag[attribute].empty() ? 0 : parse_count(attribute, tag[attribute]);
}

void read_styles(ZipArchive& archive, const std::string& part, WorkbookParts& parts) {
  std::map<std::size_t, std::size_t> places;
  std::vector<bool> struck_fonts;
  const auto open = [&](const XmlTag& tag) {
    if (tag.name == "numFmt" && tag.parent == "numFmts") {
      check_count(parts.formats.size(), kMostStyles, "styles");
      places[style_id(tag, "numFmtId")] = parts.formats.size();
      parts.formats.emplace_back(tag["formatCode"]);
    } else if (tag.name == "font") {
      struck_fonts.push_back(false);
    } else if (tag.name == "strike" && tag.parent == "font") {
      struck_fonts.back() = tag["val"].empty() || tag.is_true("val");
    } else if (tag.name == "xf" && tag.parent == "cellXfs") {
      check_count(parts.styles.size(), kMostStyles, "styles");
      const auto [place, added] = places.emplace(style_id(tag, "numFmtId"), parts.formats.size());
      if (added) {
        parts.formats.push_back(NumberFormat::built_in(place->first));
      }
      const std::size_t font = style_id(tag, "fontId");
      parts.styles.push_back({place->second, font < struck_fonts.size() && struck_fonts[font]});
    }
  };
  stream_xml(archive, part, {open});
}

constexpr std::size_t kEscapeSize = 7;

// The UTF-16 unit of the escape that the text starts with.
std::optional<char32_t> escaped_unit(std::string_view text) {
  if (text.size() < kEscapeSize || !text.starts_with("_x") || text[kEscapeSize - 1] != '_') {
    return std::nullopt;
  }
  std::uint16_t unit = 0;
  const char* end = &text[kEscapeSize - 1];
  return std::from_chars(&text[2], end, unit, 16).ptr == end ? std::optional<char32_t>(unit)
                                                             : std::nullopt;
}

}  // namespace

WorkbookParts read_workbook_parts(ZipArchive& archive) {
  const std::string main = main_part(archive);
  const Relations relations = relations_of(archive, main);
  WorkbookParts parts;
  stream_xml(archive, main, {[&](const XmlTag& tag) { read_main_tag(tag, relations, parts); }});
  if (const std::string part = part_of_kind(relations, "sharedStrings"); archive.has(part)) {
    parts.strings = shared_strings(archive, part);
  }
  if (const std::string part = part_of_kind(relations, "styles"); !part.empty()) {
    read_styles(archive, part, parts);
  }
  return parts;
}

std::string unescape_cell(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    std::optional<char32_t> code = escaped_unit(text);
    if (!code) {
      const std::string_view run = text.substr(0, text.find('_', 1));
      plain += run;
      text.remove_prefix(run.size());
      continue;
    }
    text.remove_prefix(kEscapeSize);
    if (const char32_t low = escaped_unit(text).value_or(0);
        (*code & 0xFC00U) == 0xD800U && (low & 0xFC00U) == 0xDC00U) {
      code = 0x10000U + ((*code & 0x3FFU) << 10U) + (low & 0x3FFU);
      text.remove_prefix(kEscapeSize);
    }
    plain += utf8_of(*code);
  }
  return plain;
}

}  // namespace fluxo::formats
