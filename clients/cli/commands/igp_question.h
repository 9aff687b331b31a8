#pragma once

#include "clients/api/settings.h"
#include "clients/cli/flags/files.h"
#include "solver/analysis/situation.h"

// With --method igp a question needs no search, so `fluxo` answers it itself, also for a daemon.
namespace fluxo::cli {

// Declares --method, which is ils or igp, and refuses these flags with igp.
void add_question_method_flag(const Command& command, bool& igp,
                              std::vector<std::string> needless = {});

struct IgpSituation {
  Situation situation;
  // 0 for files.
  std::uint64_t revision = 0;
};

// How the IGP routes the files' network, or with no files the daemon's. The policy is for files.
IgpSituation igp_situation(const FileFlags& files, const PolicyUpdate& policy,
                           const api::Settings& server);

// Warns if demands have constraints, which the IGP does not keep to.
void warn_of_ignored_constraints(const Network& network);

}  // namespace fluxo::cli
