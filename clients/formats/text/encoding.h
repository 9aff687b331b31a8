#pragma once

#include "clients/formats/text/document.h"

namespace fluxo::formats {

// Turns the document's bytes into UTF-8, from UTF-16 or UTF-32, or else from Windows-1252 if they
// are not UTF-8 already. Throws an InputError if they are no text.
void make_utf8(Document& document);

}  // namespace fluxo::formats
