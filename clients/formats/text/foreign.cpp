#include "clients/formats/text/foreign.h"

#include <algorithm>
#include <array>
#include <vector>

#include <fmt/format.h>
#include <fnmatch.h>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

using namespace std::string_view_literals;

struct ForeignKind {
  std::string_view name;
  std::string_view advice;
};

constexpr std::string_view kSaveSheets = "save it as .xlsx or CSV";
constexpr std::string_view kExportTables = "export its tables as CSV";
constexpr std::string_view kExportSource = "export the table behind it as CSV or .xlsx";
constexpr std::string_view kExportGraph = "export it as GraphML, GML or a CSV table of links";
constexpr std::string_view kUnpack = "unpack it first, since Fluxo unpacks only gzip";
constexpr std::string_view kDumpRouter =
    "give a CSV table of links, or from FRR the output of `show isis mpls-te database json` or "
    "`show ip ospf mpls-te database json`";
constexpr std::string_view kExportPlan =
    "export its tables of circuits or interfaces, and of demands, as CSV, each to a file of its "
    "own";

constexpr ForeignKind kImage{"an image", kExportSource};
constexpr ForeignKind kCapture{"a packet capture", "sum its traffic into a CSV table of demands"};
constexpr ForeignKind kPickle{"a Python pickle", "write it out as CSV, GraphML or node-link JSON"};
constexpr ForeignKind kHtml{"an HTML page", "download the raw file, or save its table as CSV"};
constexpr ForeignKind kTar{"a tar archive", "unpack it, and give the files in it"};
constexpr ForeignKind kDot{"a Graphviz DOT file", kExportGraph};
constexpr ForeignKind kPajek{"a Pajek file", kExportGraph};
constexpr ForeignKind kYaml{"YAML", "write its links as a CSV table, or as node-link JSON"};
constexpr ForeignKind kConfiguration{"a router's configuration", kDumpRouter};
constexpr ForeignKind kRouterOutput{"a router's text output", kDumpRouter};
constexpr ForeignKind kOpenDocument{"an OpenDocument file, such as .ods", kSaveSheets};

struct ByteMark {
  std::string_view bytes;
  ForeignKind kind;
  std::size_t offset = 0;
};

constexpr auto kByteMarks = std::to_array<ByteMark>({
    {"mimetypeapplication/vnd.oasis.opendocument.", kOpenDocument, 30},
    {"Index/Document.iwa", {"an Apple Numbers file", kSaveSheets}, 30},
    {"%PDF-", {"a PDF file", kExportSource}},
    {"\x89PNG\r\n", kImage},
    {"\xFF\xD8\xFF", kImage},
    {"GIF87a", kImage},
    {"GIF89a", kImage},
    {"II*\0"sv, kImage},
    {"MM\0*"sv, kImage},
    {"WEBPVP8", kImage, 8},
    {"PAR1\x15", {"a Parquet file", kExportTables}},
    {"ARROW1\0"sv, {"an Arrow or Feather file", kExportTables}},
    {"SQLite format 3\0"sv, {"an SQLite database", kExportTables}},
    {"\0\0Standard Jet DB"sv, {"an Access database", kExportTables}, 2},
    {"\0\0Standard ACE DB"sv, {"an Access database", kExportTables}, 2},
    {"\x89HDF\r\n", {"an HDF5 file", kExportTables}},
    {"\x93NUMPY", {"a NumPy array", "write it out as CSV"}},
    {"MATLAB 5.0 MAT-file", {"a MATLAB file", kExportTables}},
    {"MATLAB 7.3 MAT-file", {"a MATLAB file", kExportTables}},
    {"\x80\x02", kPickle},
    {"\x80\x03", kPickle},
    {"\x80\x04", kPickle},
    {"\x80\x05", kPickle},
    {"1AY&SY", {"a bzip2 file", kUnpack}, 4},
    {"\xFD\x37zXZ", {"an xz file", kUnpack}},
    {"\x28\xB5\x2F\xFD", {"a zstd file", kUnpack}},
    {"\x04\x22\x4D\x18", {"an LZ4 file", kUnpack}},
    {"7z\xBC\xAF\x27\x1C", {"a 7-Zip archive", kUnpack}},
    {"Rar!\x1A\x07", {"a RAR archive", kUnpack}},
    {"ustar\0"sv, kTar, 257},
    {"ustar  \0"sv, kTar, 257},
    {"\xD4\xC3\xB2\xA1", kCapture},
    {"\xA1\xB2\xC3\xD4", kCapture},
    {"\x4D\x3C\x2B\x1A", kCapture, 8},
});

// The patterns are those of a shell, with ksh's extensions, in lower case and for a whole line.
struct LineMark {
  const char* pattern;
  ForeignKind kind;
};

constexpr auto kFirstLines = std::to_array<LineMark>({
    {"version https://git-lfs.github.com/spec/*",
     {"a Git LFS pointer", "fetch the file itself with `git lfs pull`"}},
    {"{\\\\rtf1*", {"an RTF document", "save it as plain text"}},
    {"?(strict )@(digraph|graph)?( @(+([a-z0-9_])|\"*\"))*( ){", kDot},
    {"\\*vertices+( )[0-9]*", kPajek},
    {"%yaml 1.*", kYaml},
    {"%%matrixmarket *", {"a Matrix Market file", "write it out as CSV"}},
    {"{@(master|backup|primary)?(:*)}", kRouterOutput},
    {"\\[edit?( *)]", kConfiguration},
});

constexpr auto kXmlRoots = std::to_array<LineMark>({
    {"html", kHtml},
    {"table", kHtml},
    {"gexf", {"a GEXF file", kExportGraph}},
    {"graph", {"an XGMML file or the like", kExportGraph}},
    {"svg", kImage},
    {"mxfile", {"a draw.io diagram", "write its links as a CSV table"}},
    {"kml", {"a KML map", "write its links as a CSV table"}},
    {"workbook", {"an Excel 2003 XML workbook", kSaveSheets}},
    {"office:document", kOpenDocument},
    {"?(*:)rpc-reply", {"a router's XML output", kDumpRouter}},
});

constexpr auto kAnyLines = std::to_array<LineMark>({
    {"?(strict )digraph?([ {]*)", kDot},
    {"?(strict )graph?( *){*", kDot},
    {"\\*@(vertices|arcs|edges)?( *)", kPajek},
    {"@(building configuration...|current configuration*:*|!! ios xr configuration*)",
     kConfiguration},
    {"@(frr version *|router @(isis|ospf|bgp)?( *)|interface +([a-z-])?( )[0-9]*)", kConfiguration},
    {"@(set @(interfaces|protocols|system) *|@(interfaces|protocols|system) {)", kConfiguration},
    {"*[#>]?( )@(show|sh|display) @(ip|ipv6|isis|ospf|mpls|ted|int*|run*|lldp|cdp)?( *)",
     kRouterOutput},
    {"@(is-is level*link?state database*|*ospf router with id*|ted database:*)", kRouterOutput},
    {"@(*traffic engineering database*|* is @(up|down), line protocol is *)", kRouterOutput},
    {"topology: ( * nodes, * edges )*", {"a BRITE file", kExportGraph}},
});

// How far a file is looked at. They also bound the time that a pattern takes.
constexpr std::size_t kMarkedLines = 60;
constexpr std::size_t kMarkedLineBytes = 120;

[[noreturn]] void refuse_as(const Document& document, const ForeignKind& kind) {
  throw InputError(fmt::format("{}: this looks like {}, which Fluxo does not read; {}",
                               document.name, kind.name, kind.advice));
}

bool matches(const char* pattern, const std::string& line) {
  return fnmatch(pattern, line.c_str(), FNM_EXTMATCH) == 0;
}

template <std::size_t kCount>
void refuse_if_marked(const Document& document, const std::array<LineMark, kCount>& marks,
                      const std::string& line) {
  for (const LineMark& mark : marks) {
    if (matches(mark.pattern, line)) {
      refuse_as(document, mark.kind);
    }
  }
}

// Trimmed and in lower case, without empty lines and comments.
std::vector<std::string> opening_lines(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty() && lines.size() < kMarkedLines) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    const std::string_view line = trimmed(text.substr(0, end));
    if (!line.empty() && !line.starts_with('#') && !line.starts_with("//")) {
      lines.push_back(lowercase(line.substr(0, kMarkedLineBytes)));
    }
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

// In lower case. Empty if the text does not start like XML.
std::string root_element(std::string_view text) {
  for (text = trimmed(text); text.starts_with("<?") || text.starts_with("<!");) {
    if (lowercase(text.substr(0, "<!doctype html"sv.size())) == "<!doctype html") {
      return "html";
    }
    const std::size_t end = text.starts_with("<!--") ? text.find("-->") : text.find('>');
    text.remove_prefix(std::min(text.find('<', end), text.size()));
  }
  text = text.substr(0, kMarkedLineBytes);
  return text.starts_with('<') ? lowercase(text.substr(1, text.find_first_of(" \t\r\n/>") - 1))
                               : "";
}

// A name in angle brackets, and below it no XML but a header with tabs.
bool is_plan_tables(const std::vector<std::string>& lines) {
  return lines.size() > 1 && matches("<+([a-z0-9])>", lines[0]) && !lines[1].starts_with('<') &&
         std::ranges::any_of(lines, [](const auto& line) { return matches("*\t*", line); }) &&
         std::ranges::none_of(lines, [](const auto& line) { return matches("*</*", line); });
}

// A key with a block below it, and nothing but keys and items.
bool is_yaml(const std::vector<std::string>& lines) {
  const auto count = [&](const char* pattern) {
    return std::ranges::count_if(lines, [&](const auto& line) { return matches(pattern, line); });
  };
  return count("@(---|+([a-z0-9_-]):)") > 0 &&
         10 * count("@(---|-|- *|+([!,;: ]):?( *))") >= 9 * std::ssize(lines);
}

// Old Office files and encrypted new ones share a container, whose names are in UTF-16.
ForeignKind kind_of_compound_file(std::string_view bytes) {
  if (bytes.find("E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e"sv) != std::string_view::npos) {
    return {"a password-protected workbook", "save a copy with no password"};
  }
  return {"an old Excel workbook (.xls) or another old Office file", kSaveSheets};
}

}  // namespace

void refuse_foreign_bytes(const Document& document) {
  const std::string_view bytes = document.text;
  if (bytes.starts_with("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")) {
    refuse_as(document, kind_of_compound_file(bytes));
  }
  for (const ByteMark& mark : kByteMarks) {
    if (bytes.substr(std::min(mark.offset, bytes.size())).starts_with(mark.bytes)) {
      refuse_as(document, mark.kind);
    }
  }
  if (lowercase(document.name).ends_with(".pln") && bytes.find('\0') != std::string_view::npos) {
    refuse_as(document, {"a plan file of Cisco WAE or MATE", kExportPlan});
  }
}

void refuse_foreign_start(const Document& document) {
  const std::vector<std::string> lines = opening_lines(document.text);
  if (is_plan_tables(lines)) {
    refuse_as(document, {"the plan tables of Cisco WAE or MATE", kExportPlan});
  }
  if (!lines.empty()) {
    refuse_if_marked(document, kFirstLines, lines.front());
  }
  refuse_if_marked(document, kXmlRoots, root_element(document.text));
}

void refuse_foreign_lines(const Document& document) {
  const std::vector<std::string> lines = opening_lines(document.text);
  if (is_yaml(lines)) {
    refuse_as(document, kYaml);
  }
  for (const std::string& line : lines) {
    refuse_if_marked(document, kAnyLines, line);
  }
}

}  // namespace fluxo::formats
