#pragma once

#include "clients/formats/tables/ends.h"
#include "clients/formats/tables/table_layout.h"
#include "clients/formats/tables/words/titles.h"

namespace fluxo::formats {

// By the title, or else by the file's name.
Subject subject_of(const Document& document, Title title);

// Sets the kind and the lean of a table whose rows have two ends.
void weigh_kind(std::span<const Surveyed> columns, const Ends& ends, Subject subject,
                TableLayout& layout);

// For a table whose rows have no two ends.
bool lists_nodes(std::span<const Surveyed> columns, Subject subject);

}  // namespace fluxo::formats
