#pragma once

#include "clients/formats/reading.h"
#include "fluxo/v1/schedule.pb.h"
#include "solver/model/network.h"

// A table of planned work. Each row takes one link, node or risk group out of service, from the
// period `start` to the period `end`.
namespace fluxo::formats {

using PeriodMessages = google::protobuf::RepeatedPtrField<v1::Period>;

// By its header, which may stand below a title. The document is no workbook.
bool is_outage_table(const Document& document);

// Adds the changes to the periods. `times` has each one's name, as the user spelt it. Throws an
// InputError that names the line.
void add_outages(const Reading& reading, const Network& network,
                 const std::vector<std::string>& times, PeriodMessages& periods);

}  // namespace fluxo::formats
