#pragma once

#include "clients/api/settings.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/output.h"
#include "clients/cli/flags/search.h"
#include "fluxo/v1/change.pb.h"
#include "proto/wire/questions.h"
#include "solver/analysis/situation.h"

namespace fluxo::cli {

// For a question about one routing: the daemon's, or one that is first found for the files.
struct QuestionFlags {
  FileFlags files;
  PolicyUpdate policy;
  SearchFlags search;
  api::Settings server;
  OutputFlags output;
};

void add_question_flags(const Command& command, QuestionFlags& flags);

// The message for question(situation). It asks about the shortest paths first, so that a bad
// question does not wait for the search. `asked` is as for read_files().
template <class Question>
auto ask_on_files(const QuestionFlags& flags, Question question,
                  const v1::DemandUpdate& asked = {}) {
  const Network network = read_files(flags.files, asked);
  question(solved(network, {}, {.method = Method::kShortestPath}));
  const Situation situation =
      solved(network, updated({}, flags.policy), FileSearch(flags.search).options());
  return wire::to_wire(question(situation), 0);
}

}  // namespace fluxo::cli
