#include "clients/formats/tables/no_layout.h"

#include "clients/formats/tables/fields.h"
#include "clients/formats/tables/matrix_layout.h"
#include "clients/formats/tables/table_start.h"

namespace fluxo::formats {

bool is_any_table(const Reading& reading) {
  const TableStart start = start_of(reading, Separator::kTab);
  const std::optional<Rows> rows = first_even_rows(start);
  return rows && start.sheet.width(rows->header) > 2;
}

InputError no_layout(const Reading& reading, const KnownNodes& nodes) {
  for (const Separator separator : separators_of(reading.document)) {
    const TableStart start = start_of(reading, separator);
    const std::optional<Rows> rows = first_even_rows(start);
    if (!rows || (start.spaced() && sample_of(start.sheet, *rows).size() < 2)) {
      continue;
    }
    const std::size_t width = start.sheet.width(rows->header);
    if (rows->header < rows->body) {
      return reading.error(fmt::format(
          "no two columns are a row's ends; name them with --column source=HEADING and --column "
          "target=HEADING. {}",
          listing_of(survey_of(reading, start.sheet, *rows))));
    }
    const std::string as_matrix =
        nodes.size() == 0
            ? "; a matrix with no header needs a topology too"
            : fmt::format("; a matrix for this topology has {0} rows of {0} numbers", nodes.size());
    return reading.document.error(
        start.sheet.line(rows->header),
        fmt::format(
            "the table has {0} columns and no header, and starts with {1}; add a header, or "
            "number the columns, as in --column {2}source=1 --column {2}target=2 --column "
            "{2}capacity=3{3}",
            width, quote(text_of_row(start.sheet, rows->header)), reading.flag_prefix(),
            is_row_of_numbers(start.sheet, rows->header) ? as_matrix : ""));
  }
  return reading.error(
      "unknown format. Fluxo reads tables and .xlsx workbooks, its own JSON, FRR's dumps, SNDlib, "
      "GraphML, GML, node-link JSON, pyNTM, REPETITA and the Planar layout");
}

}  // namespace fluxo::formats
