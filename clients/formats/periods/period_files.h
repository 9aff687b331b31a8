#pragma once

#include "clients/formats/network_files.h"
#include "clients/formats/periods/challenge.h"
#include "clients/formats/periods/outages.h"

namespace fluxo::formats {

// What the files of a schedule hold.
struct PeriodFiles {
  v1::Network network;
  // Each has a name.
  PeriodMessages periods;
  // Their names as the user spelt them, which for a series keeps the time zone.
  std::vector<std::string> times;
  // The name of the file that has them, for messages.
  std::string source;
  // They are read once the network has been checked; see add_outages().
  std::vector<Document> outage_tables;
  std::optional<Challenge> challenge;
};

// Tells the files apart by their content. The periods come from a native file of them, from a
// series of matrices, or from the ROADEF challenge's files. `folder` has a series, or is empty.
PeriodFiles read_periods(std::vector<Document> documents, const std::string& folder,
                         const ReadSettings& settings, const Tell& tell);

}  // namespace fluxo::formats
