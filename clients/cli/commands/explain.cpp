#include "clients/api/client.h"
#include "clients/cli/commands/commands.h"
#include "clients/cli/flags/command.h"
#include "clients/cli/flags/policy.h"
#include "clients/cli/flags/question.h"
#include "clients/cli/flags/values.h"
#include "clients/cli/views/explanation.h"
#include "clients/cli/views/output.h"

namespace fluxo::cli {
namespace {

struct ExplainArguments {
  std::string demand;
  QuestionFlags question;
};

void run_explain(const ExplainArguments& arguments) {
  const auto question = [&](const Situation& situation) {
    return fluxo::explain(situation, arguments.demand);
  };
  const v1::Explanation explanation =
      arguments.question.files.paths.empty()
          ? api::Client(arguments.question.server).explain(arguments.demand)
          : ask_on_files(arguments.question, question);
  if (arguments.question.output.json) {
    print_json(explanation);
    return;
  }
  print(explanation_text(explanation));
}

}  // namespace

void add_explain_command(const Command& fluxo) {
  const Command command =
      fluxo.add("explain", "Say why a demand has its path, or none", "fluxo explain 'LIS>WAW'");
  auto& arguments = command.runs(run_explain);
  command.option("DEMAND", "", "The demand's id", arguments.demand, name).required();
  add_question_flags(command, arguments.question);
  add_max_paths_flag(command, arguments.question.policy);
  allow_only_on_files(command, arguments.question.files, {"--max-paths"});
}

}  // namespace fluxo::cli
