#pragma once

#include <deque>
#include <span>
#include <vector>

#include "clients/formats/format.h"
#include "clients/formats/series.h"

namespace fluxo::formats {

// A file, or a sheet of a workbook, whose format is known.
struct Source {
  Reading reading;
  Format format;
  // The workbook, if it has other sheets and the user has not chosen among them.
  const Document* workbook = nullptr;

  bool holds(TableLayout::Kind kind) const { return format.layout && format.layout->kind == kind; }
  // Whether it can only be read once the nodes are known.
  bool needs_nodes() const;
};

// It borrows the documents, the settings and `tell`, and puts the sheets of workbooks in `sheets`.
std::vector<Source> sources_in(std::span<const Document> documents, const ReadSettings& settings,
                               const Tell& tell, std::deque<Document>& sheets);

// For one that needs no nodes. Its `traffic` is the whole network. `linked` helps a table of nodes.
Matrix read_whole(const Source& source, const NodeList& linked = {});

// For one that needs them. Empty for a sheet that turns out to hold no demands.
Series read_demands(Source& source, const NodeList& nodes);

// Throws an InputError for a --column or a --unit that has applied to none of them.
void check_flags(std::span<const Source> sources, const ReadSettings& settings);

}  // namespace fluxo::formats
