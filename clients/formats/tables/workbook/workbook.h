#pragma once

#include <vector>

#include "clients/formats/reading.h"

namespace fluxo::formats {

// A document for each visible sheet of a workbook that has cells, named as in plan.xlsx[Links]. Its
// text has a line for each row, tabs between the cells, and CSV's quotes. A cell that is a number
// has a decimal point. Throws an InputError if there is no such sheet, or the file is no workbook,
// is damaged or passes a limit.
std::vector<Document> sheets_of(const Document& workbook, const Tell& tell);

}  // namespace fluxo::formats
