#include "clients/formats/periods/period_files.h"

#include "clients/formats/json/json_reader.h"
#include "clients/formats/json/json_tree.h"
#include "clients/formats/matrix_update.h"
#include "clients/formats/sense.h"
#include "clients/formats/series_files.h"
#include "clients/formats/tables/workbook/workbook.h"

namespace fluxo::formats {
namespace {

void take_source(const std::string& name, PeriodFiles& files) {
  if (!files.source.empty()) {
    throw InputError(fmt::format("{} and {} each have periods; give only one", files.source, name));
  }
  files.source = name;
}

void take_list(const Document& document, PeriodFiles& files) {
  take_source(document.name, files);
  v1::PeriodList list;
  read_json(document, list);
  if (list.periods().empty()) {
    throw InputError(document.name + ": periods is empty");
  }
  files.network = std::move(*list.mutable_network());
  files.periods = std::move(*list.mutable_periods());
}

void take_series(const Series& series, const Tell& tell, PeriodFiles& files) {
  for (const Matrix& matrix : series) {
    v1::Period& period = *files.periods.Add();
    period.set_name(matrix.time);
    files.times.push_back(matrix.stated_time);
    *period.mutable_demands() = matrix_update(matrix.traffic, Fields::kStated).demands();
    // A matrix with no demands has no traffic, and must not stand for the network's own.
    if (period.demands().empty()) {
      period.add_changes()->mutable_replace_demands();
    }
  }
  check_traffic(files.network, busiest(series).traffic,
                [&](Severity severity, std::string_view text) {
                  tell(severity, fmt::format("{}: {}", files.source, text));
                });
}

// The tables of outages that the document consists of. Empty if it holds something else.
std::vector<Document> outage_tables_in(const Document& document, const Tell& tell) {
  if (!document.workbook) {
    return is_outage_table(document) ? std::vector{document} : std::vector<Document>();
  }
  const std::vector<Document> sheets = sheets_of(document, [](Severity, std::string_view) {});
  const auto first = std::ranges::find_if(sheets, is_outage_table);
  if (first == sheets.end()) {
    return {};
  }
  if (!std::ranges::all_of(sheets, is_outage_table)) {
    throw InputError(first->name +
                     ": this sheet has outages, and others have not; save it as a file of its own");
  }
  // Now with what there is to tell of them.
  return sheets_of(document, tell);
}

}  // namespace

PeriodFiles read_periods(std::vector<Document> documents, const std::string& folder,
                         const ReadSettings& settings, const Tell& tell) {
  PeriodFiles files;
  if (std::ranges::any_of(documents, is_of_challenge) && folder.empty()) {
    files.challenge = read_challenge(documents);
    files.network = files.challenge->list.network();
    files.periods = std::move(*files.challenge->list.mutable_periods());
    files.source = std::ranges::find_if(documents, is_of_challenge)->name;
    return files;
  }
  std::vector<Document> rest;
  for (Document& document : documents) {
    if (top_keys(document).contains("periods")) {
      take_list(document, files);
    } else if (std::vector<Document> tables = outage_tables_in(document, tell); !tables.empty()) {
      std::ranges::move(tables, std::back_inserter(files.outage_tables));
    } else {
      rest.push_back(std::move(document));
    }
  }
  if (files.network.nodes().empty() == rest.empty()) {
    throw InputError(rest.empty() ? "no file has the network"
                                  : fmt::format("{} has its own network, so {} has no use",
                                                files.source, rest.front().name));
  }
  NamedSeries found;
  if (!rest.empty()) {
    files.network = read_network(rest, settings, tell, {}, nullptr, &found).network;
  }
  if (!found.series.empty()) {
    take_source(found.name, files);
    take_series(found.series, tell, files);
  }
  if (!folder.empty()) {
    take_source(printable(folder), files);
    take_series(read_series(folder, settings, tell, files.network.nodes()), tell, files);
  }
  if (files.source.empty()) {
    throw InputError(
        "no file has periods; add a file of periods, or a series of two or more matrices");
  }
  files.times.resize(static_cast<std::size_t>(files.periods.size()));
  for (std::size_t place = 0; v1::Period & period : files.periods) {
    std::string& time = files.times[place++];
    period.set_name(period.name().empty() ? std::to_string(place) : period.name());
    time = time.empty() ? period.name() : time;
  }
  return files;
}

}  // namespace fluxo::formats
