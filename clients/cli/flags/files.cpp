#include "clients/cli/flags/files.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "clients/cli/flags/choices.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/effect.h"
#include "clients/cli/views/output.h"
#include "clients/formats/network_files.h"
#include "clients/formats/sense.h"
#include "proto/wire/network.h"
#include "solver/model/input_error.h"
#include "solver/model/unknown_tags.h"

namespace fluxo::cli {
namespace {

void add_reading_flags(const Command& command, formats::ReadSettings& settings) {
  const std::string heading = "Reading files";
  const auto declare = [&](const std::string& flag, const std::string& type,
                           const std::string& text, auto& value, auto parse) {
    command.option(flag, type, text, value, parse).under(heading);
  };
  declare("--default-capacity", "C", "The capacity of links that have none, such as 10G",
          settings.default_capacity, rate);
  declare("--direction", "D", "Whether each link in the file is one-way or two-way",
          settings.direction, direction_named);
  declare("--decimal", "MARK", "A table's decimal mark: point or comma", settings.decimal,
          decimal_named);
  declare("--date-order", "O", "For dates such as 01/02/2024: day-first or month-first",
          settings.date_order, date_order_named);
  declare("--matrix-rows", "R", "What the rows of a matrix are: sources or targets",
          settings.matrix_rows, matrix_rows_named);
  const auto collect = [&](const std::string& flag, const std::string& type,
                           const std::string& text, auto& list, auto parse) {
    command
        .repeated(flag, type, text,
                  [&list, parse](const std::string& one) { list.push_back(parse(one)); })
        .under(heading);
  };
  collect("--column", "[FILE:]FIELD=HEADING",
          "The column that holds a field, such as volume=Peak: by heading, by number, or none",
          settings.columns, formats::parse_column_choice);
  collect("--unit", "[FILE:]FIELD=UNIT",
          "The unit of capacity, volume or delay, such as volume=Gbps; or FILE=UNIT",
          settings.units, formats::parse_unit_choice);
  collect("--sheet", "NAME", "Read only these sheets of a workbook", settings.sheets, name);
}

}  // namespace

void add_file_flags(const Command& command, FileFlags& files, const std::string& help,
                    FileCount how_many) {
  command.list("FILE", help, files.paths, how_many == FileCount::kAny ? 0 : 1,
               how_many == FileCount::kOne ? 1 : -1);
  add_reading_flags(command, files.reading);
}

void add_scale_flag(const Command& command, FileFlags& files, const std::string& help) {
  command.option("--scale", "X", help, files.scale, quantity);
}

void allow_only_on_files(const Command& command, const FileFlags& files,
                         std::vector<std::string> flags) {
  command.check([command, &files, flags = std::move(flags)] {
    for (const std::string& flag : flags) {
      if (files.paths.empty() && command.given(flag)) {
        throw misused(flag, "this applies only to files, and none are given");
      }
    }
  });
}

void tell(formats::Severity severity, std::string_view message) {
  severity == formats::Severity::kNote ? note(message) : warn(message);
}

formats::Tell tell_of(const std::string& files) {
  return [files](formats::Severity severity, std::string_view message) {
    tell(severity, fmt::format("{}: {}", files, message));
  };
}

Network checked_network(v1::Network network, const FileFlags& flags) {
  std::vector<std::string> names;
  names.reserve(flags.paths.size());
  std::ranges::transform(flags.paths, std::back_inserter(names), formats::name_of_path);
  const std::string place = fmt::format("{}", fmt::join(names, ", "));
  formats::scale_volumes(network, flags.scale);
  try {
    formats::fill_capacities(network, flags.reading, tell);
    Network checked = wire::from_wire(network);
    formats::check_sense(network, tell_of(place));
    return checked;
  } catch (const InputError& error) {
    throw error.at(place);
  }
}

CheckedFiles read_and_check(const FileFlags& flags, formats::DumpTarget* dump_target) {
  std::vector<formats::Document> documents;
  std::ranges::transform(flags.paths, std::back_inserter(documents), formats::read_document);
  formats::NetworkFiles files =
      formats::read_network(documents, flags.reading, tell, {}, dump_target);
  documents.clear();
  return {checked_network(std::move(files.network), flags), files.dump};
}

Network read_files(const FileFlags& flags, const v1::DemandUpdate& asked) {
  Network network = read_and_check(flags).network;
  TagCheck tags;
  tags.add(network.demands());
  tags.add_tags(asked.avoid_tags().names());
  tags.add_tags(asked.require_tags().names());
  std::ranges::for_each(tags.unknown(network.arcs()), warn_of_unknown_tag);
  return network;
}

void warn_of_missing_risk_groups(const Network& network, const PolicyUpdate& policy) {
  bool missing = policy.survive && policy.survive->has(FailureKind::kRiskGroup);
  network.arcs().for_each(
      [&](ArcId, const Arc& arc) { missing = missing && arc.risk_groups.empty(); });
  if (missing && network.arcs().size() > 0) {
    warn("no arc has a risk group, so --survive risk-group checks no failure");
  }
}

}  // namespace fluxo::cli
