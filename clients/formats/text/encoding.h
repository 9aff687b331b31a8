#pragma once

#include "clients/formats/text/document.h"

namespace fluxo::formats {

// Turns the document's bytes into UTF-8, from UTF-16 or UTF-32, or else from Windows-1252 if they
// are not UTF-8 already. Throws an InputError if they are no text.
void make_utf8(Document& document);

// U+FFFD stands in for 0, and for a number that is no character.
std::string utf8_of(char32_t code);

}  // namespace fluxo::formats
