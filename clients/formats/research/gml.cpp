#include "clients/formats/research/gml.h"

#include "clients/formats/graph_builder.h"
#include "clients/formats/research/gml_scanner.h"

namespace fluxo::formats {
namespace {

// As for XML.
constexpr std::size_t kMostGmlBytes = std::size_t{256} << 20U;
// Each takes many times the memory of its text.
constexpr std::size_t kMostGmlAttributes = 1000;

// Moves into the next graph, if there is one.
bool enter_graph(GmlScanner& scanner) {
  while (const std::optional<GmlScanner::Entry> entry = scanner.next()) {
    if (entry->key == "graph" && !entry->value) {
      return true;
    }
    if (entry->key == "node" || entry->key == "edge") {
      throw InputError(fmt::format("bad GML: this {} is outside the graph", entry->key));
    }
    scanner.skip(*entry);
  }
  return false;
}

// The rest of a node or an edge. A key that repeats makes a list. Inner lists only say how to draw.
NamedValues gml_values(GmlScanner& scanner) {
  NamedValues values;
  while (const std::optional<GmlScanner::Entry> entry = scanner.next()) {
    if (!entry->value && (entry->key == "graph" || entry->key == "node" || entry->key == "edge")) {
      throw InputError(
          fmt::format("bad GML: this {} is inside a node or an edge; is a ] missing?", entry->key));
    }
    scanner.skip(*entry);
    if (entry->value && entry->value != "_networkx_list_start") {
      append_item(values[std::string(entry->key)], trimmed(without_entities(*entry->value)));
    }
    if (values.size() > kMostGmlAttributes) {
      throw InputError(
          fmt::format("a node or an edge may have at most {} attributes", kMostGmlAttributes));
    }
  }
  return values;
}

std::string take_value(NamedValues& values, const char* key) {
  auto entry = values.extract(key);
  return entry ? std::move(entry.mapped()) : "";
}

bool gml_directed(std::string_view value) {
  const std::string word = lowercase(value);
  if (word != "0" && word != "1" && word != "false" && word != "true") {
    throw InputError(fmt::format("directed must be 0 or 1, not {}", quote(value)));
  }
  return word == "1" || word == "true";
}

class GmlReader {
 public:
  explicit GmlReader(const Reading& reading)
      : document_(&reading.document), builder_(reading, GraphBuilder::Naming::kLabel) {}

  v1::Network read() && {
    // An edge may come before its nodes, and before the graph says that it is directed.
    pass("node", &GmlReader::add_node);
    pass("edge", &GmlReader::add_edge);
    return std::move(builder_).finish();
  }

 private:
  void pass(std::string_view kind, void (GmlReader::*add)(NamedValues)) {
    GmlScanner scanner(document_->text);
    // Of the element that is being added.
    std::optional<std::size_t> start;
    try {
      enter_graph(scanner);
      while (const std::optional<GmlScanner::Entry> entry = scanner.next()) {
        if (lowercase(entry->key) == kind && !entry->value) {
          const std::size_t offset = scanner.offset();
          NamedValues values = gml_values(scanner);
          start = offset;
          (this->*add)(std::move(values));
          start.reset();
        } else if (lowercase(entry->key) == "directed") {
          directed_ = gml_directed(entry->value.value_or("["));
        } else if (entry->value && kind == "node") {
          builder_.describe(std::string(entry->key), *entry->value);
        } else {
          scanner.skip(*entry);
        }
      }
      if (enter_graph(scanner)) {
        throw InputError("a second graph starts here; give each a file of its own");
      }
    } catch (const InputError& error) {
      throw document_->error(document_->line_at(start.value_or(scanner.offset())), error.what());
    }
  }

  void add_node(NamedValues values) {
    const std::string key = take_value(values, "id");
    builder_.add_node(key, values);
  }

  void add_edge(NamedValues values) {
    const std::string source = take_value(values, "source");
    const std::string target = take_value(values, "target");
    const std::string directed = take_value(values, "directed");
    builder_.add_edge(source, target, directed.empty() ? directed_ : gml_directed(directed),
                      values);
  }

  const Document* document_;
  GraphBuilder builder_;
  bool directed_ = false;
};

}  // namespace

bool is_gml(const Document& document) {
  constexpr std::size_t kStart = std::size_t{1} << 16U;
  GmlScanner scanner(std::string_view(document.text).substr(0, kStart));
  try {
    if (!enter_graph(scanner)) {
      return false;
    }
    // A table's title may end in "graph [Gbps]", and DOT has "graph [rankdir=LR ...".
    const std::optional<GmlScanner::Entry> first = scanner.next();
    return first && first->key.find('=') == std::string_view::npos && first->value != "=" &&
           (!first->value || scanner.next());
  } catch (const InputError&) {
    return false;
  }
}

v1::Network read_gml(const Reading& reading) {
  if (reading.document.text.size() > kMostGmlBytes) {
    throw reading.error("GML may have at most 256 MiB");
  }
  return GmlReader(reading).read();
}

}  // namespace fluxo::formats
