#pragma once

#include <span>
#include <string>

// A URI may hold a password, so nothing after its scheme is shown.
namespace fluxo {

// Blanks each URI among the program's arguments, and so in the list of processes.
void hide_uris(std::span<char*> arguments);

// Cuts each URI in a message short.
std::string without_uris(const std::string& message);

}  // namespace fluxo
