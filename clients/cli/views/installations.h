#pragma once

#include <string>

#include "clients/cli/views/output.h"
#include "fluxo/v1/installation.pb.h"

namespace fluxo::cli {

// The most troubled first, and then by demand.
void sort_by_trouble(v1::GetInstallationsResponse& response);

// Both add rows of two columns.
void add_installation_summary(const v1::InstallationSummary& summary, TextTable& table);
void add_installation(const v1::Installation& installation, TextTable& table);

std::string installations_table(const v1::GetInstallationsResponse& response);

}  // namespace fluxo::cli
