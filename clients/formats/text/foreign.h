#pragma once

#include "clients/formats/text/document.h"

namespace fluxo::formats {

// Each throws an InputError if the file is of a known kind that Fluxo does not read. It names the
// kind, and what to export instead.

// By the marks in a document's bytes, before they are decoded.
void refuse_foreign_bytes(const Document& document);
// By a start that no table, and no other format of Fluxo's, has.
void refuse_foreign_start(const Document& document);
// By lines that a table's titles or cells could have too. Only for text that no reader takes.
void refuse_foreign_lines(const Document& document);

}  // namespace fluxo::formats
